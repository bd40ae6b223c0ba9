//! Finds the separator that makes a table of the first records.

use super::head::{Head, ROWS, Row};
use super::header;
use crate::source::Origin;
use crate::text::record::{self, Separator};
use crate::text::value::{is_decimal, is_value};

/// The records that each separator is tried on.
const TRIAL_ROWS: usize = 120;

/// The less likely a sign is to stand inside a cell, the earlier it comes.
pub(super) const CANDIDATES: [Separator; 5] = [
    Separator::Byte(b'\t'),
    Separator::Byte(b';'),
    Separator::Byte(b'|'),
    Separator::Spaces,
    Separator::Byte(b','),
];

pub(super) fn split_head(text: &[u8], origin: Origin, hash_names: bool) -> Head {
    let (declared, start) =
        declared_separator(text).map_or((None, 0), |(byte, next)| (Some(byte), next));
    let split = |separator, limit| Head::split(text, start, separator, (origin, hash_names), limit);
    let separator = match (origin, declared) {
        (Origin::Sheet | Origin::Lines, _) => Separator::Byte(b'\t'),
        (_, Some(b' ')) => Separator::Spaces,
        (_, Some(byte)) => Separator::Byte(byte),
        _ => choose_separator(|separator| split(separator, TRIAL_ROWS)),
    };
    split(separator, ROWS)
}

fn header_row(head: &Head) -> Option<&Row> {
    header::find(head).map(|index| &head.rows[index])
}

/// Excel's `sep=;` on the first line, and where the next line starts.
fn declared_separator(text: &[u8]) -> Option<(u8, usize)> {
    let length = record::line_length(text);
    let line = text[..length]
        .strip_prefix(b"\"")
        .unwrap_or(&text[..length]);
    let (key, rest) = line.split_at_checked(4)?;
    let byte = *rest
        .first()
        .filter(|byte| matches!(byte, b' ' | b'\t') || byte.is_ascii_punctuation())?;
    (key.eq_ignore_ascii_case(b"sep=") && !b"\".-".contains(&byte))
        .then(|| (byte, record::after_line_end(text, length).unwrap_or(length)))
}

fn choose_separator(split: impl Fn(Separator) -> Head) -> Separator {
    let trials = CANDIDATES.map(&split);
    let counts = trials.each_ref().map(|head| head.points().count());
    let most = counts.into_iter().max().unwrap_or(0);
    let plausible = || {
        trials
            .iter()
            .zip(counts)
            .filter(|(_, count)| 2 * count >= most)
            .map(|(head, _)| head)
    };
    let fits = |head: &&Head| header_row(head).is_some();
    let chosen = (plausible().find(fits))
        // With no readable row, only the header can tell, and "x, y" is no header of spaces.
        .filter(|_| most > 0)
        .or_else(|| trials.iter().rev().find(fits).filter(|_| most == 0))
        .or_else(|| plausible().next())
        .unwrap_or(&trials[0]);
    match chosen.separator {
        Separator::Byte(b'\t') if is_padded_with_tabs(chosen) => Separator::Gaps,
        // RTKLIB pads to a width, so a long number may have only one space before it.
        Separator::Spaces
            if chosen
                .rows
                .first()
                .is_some_and(|row| row.comment && row.cell(0) == "program") =>
        {
            Separator::Spaces
        }
        Separator::Spaces if cells_hold_spaces(&split(Separator::Gaps), chosen) => Separator::Gaps,
        separator => separator,
    }
}

/// Whether rows have the same number of cells only once the empty ones are left out.
fn is_padded_with_tabs(head: &Head) -> bool {
    let rows: Vec<&Row> = header_row(head).into_iter().chain(head.points()).collect();
    rows.windows(2)
        .all(|pair| pair[0].filled() == pair[1].filled())
        && rows.windows(2).any(|pair| {
            pair[0].full_width != pair[1].full_width && pair[0].cells.len() != pair[1].cells.len()
        })
}

/// Whether wider gaps part the columns, and single spaces stand within names or angles.
fn cells_hold_spaces(gaps: &Head, spaces: &Head) -> bool {
    let mut evidence = false;
    for row in gaps.points() {
        let last_value = row.value_columns().next_back().unwrap_or(0);
        let spaced = row
            .cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| cell.contains(' '));
        let (values, texts): (Vec<_>, Vec<_>) = spaced.partition(|(_, cell)| is_value(cell));
        if texts
            .iter()
            .any(|(_, cell)| cell.split(' ').take(2).any(is_decimal))
        {
            return false;
        }
        evidence |= values.len() >= 2 || texts.iter().any(|&(column, _)| column < last_value);
    }
    let width = |head: &Head| head.points().map(|row| row.cells.len()).max();
    let header_fits = |head: &Head| {
        header_row(head)
            .is_some_and(|row| Some(header::headings(row, head.separator).len()) == width(head))
    };
    let keeps_header = header_row(gaps).is_some() || header_row(spaces).is_none();
    let keeps_points =
        gaps.points().count() + 1 >= spaces.points().count() && gaps.points().next().is_some();
    keeps_points && keeps_header && (evidence || (header_fits(gaps) && !header_fits(spaces)))
}
