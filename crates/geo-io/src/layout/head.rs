//! The first records of a file, and the separator that makes a table of them.

use super::header;
use super::sample::is_value;
use crate::source::Origin;
use crate::text::record::{self, Separator};
use crate::text::{number, trim};

/// The records that detection looks at.
const ROWS: usize = 1000;
/// The records that each separator is tried on.
const TRIAL_ROWS: usize = 120;

#[derive(Debug, Clone)]
pub(super) struct Row {
    pub(super) line: u64,
    pub(super) start: usize,
    pub(super) end: usize,
    /// Without the empty ones at the end; of a comment, those after its sign.
    pub(super) cells: Vec<String>,
    /// With the empty ones.
    pub(super) full_width: usize,
    pub(super) comment: bool,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// How many cells hold a number or an angle.
    pub(super) fn values(&self) -> usize {
        self.cells.iter().filter(|cell| is_value(cell)).count()
    }

    pub(super) fn is_point(&self) -> bool {
        !self.comment
            && self
                .cells
                .iter()
                .filter(|cell| is_value(cell))
                .nth(1)
                .is_some()
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

pub(super) struct Head {
    pub(super) separator: Separator,
    /// Without empty lines and rules.
    pub(super) rows: Vec<Row>,
    pub(super) end: usize,
    pub(super) end_line: u64,
}

impl Head {
    pub(super) fn read(text: &[u8], origin: Origin) -> Self {
        let (declared, start) =
            declared_separator(text).map_or((None, 0), |(byte, next)| (Some(byte), next));
        let split = |separator, limit| Self::split(text, start, separator, origin, limit);
        let separator = match (origin, declared) {
            (Origin::Sheet | Origin::Gsi, _) => Separator::Byte(b'\t'),
            (_, Some(b' ')) => Separator::Spaces,
            (_, Some(byte)) => Separator::Byte(byte),
            _ => choose_separator(|separator| split(separator, TRIAL_ROWS)),
        };
        split(separator, ROWS)
    }

    fn split(
        text: &[u8],
        start: usize,
        separator: Separator,
        origin: Origin,
        limit: usize,
    ) -> Self {
        let mut head = Self {
            separator,
            rows: Vec::new(),
            end: start,
            end_line: 1 + u64::from(start > 0),
        };
        let (mut cells, mut counted) = (Vec::new(), 0);
        while head.end < text.len() && counted < limit && head.rows.len() < 4 * ROWS {
            let rest = &text[head.end..];
            let record = record::split(rest, separator, &mut cells);
            let whole = String::from_utf8_lossy(&rest[..record.length]);
            let comment = record::is_comment(rest);
            if !record::is_decoration(&whole) {
                let content = if comment {
                    uncommented(&whole, separator)
                } else {
                    whole.into_owned()
                };
                record::split(content.as_bytes(), separator, &mut cells);
                let mut texts: Vec<String> = cells
                    .iter()
                    .map(|cell| trim(&cell.text(&content)).to_owned())
                    .collect();
                let full_width = texts.len();
                texts.truncate(
                    texts
                        .iter()
                        .rposition(|cell| !cell.is_empty())
                        .map_or(0, |last| last + 1),
                );
                texts.shrink_to_fit();
                let (line, start) = (head.end_line, head.end);
                head.rows.push(Row {
                    line,
                    start,
                    end: start + record.length,
                    cells: texts,
                    full_width,
                    comment,
                });
                counted += usize::from(!comment);
            }
            head.end += record.next;
            head.end_line += if origin == Origin::Sheet {
                1
            } else {
                u64::from(record.lines)
            };
        }
        head
    }

    fn points(&self) -> impl Iterator<Item = &Row> {
        // "1, 2, 3" and "1,2 3,4" both fall apart at spaces, but only the second into numbers.
        let cut_at_comma = |cell: &String| {
            let beside_digit =
                |pair: &[u8]| pair.contains(&b',') && pair.iter().any(u8::is_ascii_digit);
            cell.as_bytes().windows(2).any(beside_digit) && (cell.ends_with(',') || !is_value(cell))
        };
        let spaced = !matches!(self.separator, Separator::Byte(_));
        self.rows.iter().filter(move |row| {
            let last_value = row
                .cells
                .iter()
                .rposition(|cell| is_value(cell))
                .unwrap_or(0);
            row.is_point() && !(spaced && row.cells[..=last_value].iter().any(cut_at_comma))
        })
    }

    fn header(&self) -> Option<&Row> {
        header::find(self).map(|index| &self.rows[index])
    }
}

/// A comment without its sign. A lone `#` before a separator is the name of a column.
fn uncommented(line: &str, separator: Separator) -> String {
    let content = line.trim_start_matches([' ', '#', '/', '`']);
    match separator {
        Separator::Byte(byte) if content.as_bytes().first() == Some(&byte) => {
            format!("id{content}")
        }
        _ => content.to_owned(),
    }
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
    // The less likely a sign is to stand inside a cell, the earlier it comes.
    let order = [b'\t', b';', b'|', b' ', b','];
    let trials = order.map(|byte| {
        split(if byte == b' ' {
            Separator::Spaces
        } else {
            Separator::Byte(byte)
        })
    });
    let counts = trials.each_ref().map(|head| head.points().count());
    let most = counts.into_iter().max().unwrap_or(0);
    let plausible = || {
        trials
            .iter()
            .zip(counts)
            .filter(|(_, count)| 2 * count >= most)
            .map(|(head, _)| head)
    };
    let fits = |head: &&Head| head.header().is_some();
    let chosen = (plausible().find(fits))
        // With no readable row, only the header can tell, and "x, y" is no header of spaces.
        .filter(|_| most > 0)
        .or_else(|| trials.iter().rev().find(fits).filter(|_| most == 0))
        .or_else(|| plausible().next())
        .unwrap_or(&trials[0]);
    match chosen.separator {
        Separator::Byte(b'\t') if is_padded_with_tabs(chosen) => Separator::Gaps,
        Separator::Spaces if cells_hold_spaces(&split(Separator::Gaps), chosen) => Separator::Gaps,
        separator => separator,
    }
}

/// Whether rows have the same number of cells only once the empty ones are left out.
fn is_padded_with_tabs(head: &Head) -> bool {
    let rows: Vec<&Row> = head.header().into_iter().chain(head.points()).collect();
    rows.windows(2)
        .all(|pair| pair[0].filled() == pair[1].filled())
        && rows.windows(2).any(|pair| {
            pair[0].full_width != pair[1].full_width && pair[0].cells.len() != pair[1].cells.len()
        })
}

/// Whether wider gaps part the columns, and single spaces stand within names or angles.
fn cells_hold_spaces(gaps: &Head, spaces: &Head) -> bool {
    let is_decimal = |word: &str| word.contains(['.', ',']) && number::is_number(word);
    let mut evidence = false;
    for row in gaps.points() {
        let last_value = row
            .cells
            .iter()
            .rposition(|cell| is_value(cell))
            .unwrap_or(0);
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
        head.header()
            .is_some_and(|row| Some(header::headings(row, head.separator).len()) == width(head))
    };
    let keeps_header = gaps.header().is_some() || spaces.header().is_none();
    let keeps_points =
        gaps.points().count() + 1 >= spaces.points().count() && gaps.points().next().is_some();
    keeps_points && keeps_header && (evidence || (header_fits(gaps) && !header_fits(spaces)))
}
