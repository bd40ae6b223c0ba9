//! A list of benchmarks: names and heights, and no positions.

use geo_diagnostic::{Message, Opt, message};

use super::head::{Head, ROWS, Row};
use super::header::{self, Header};
use super::separator::CANDIDATES;
use crate::heading::{Heading, Meaning, Quantity};
use crate::source::Origin;
use crate::text::record::Separator;
use crate::text::value::is_value;

/// The header stands below at most so many titles.
const TITLES: usize = 20;

/// Whether there is one height, and nothing that could be a position.
pub(super) fn are_named_by(headings: &[Heading]) -> bool {
    let is_name = |column: usize, heading: &Heading| {
        heading.meaning == Meaning::Id || (column == 0 && !heading.is_known())
    };
    let quantities = Vec::from_iter(headings.iter().filter_map(Heading::quantity));
    matches!(quantities[..], [Quantity::Height | Quantity::Z])
        && headings
            .iter()
            .enumerate()
            .any(|(column, heading)| is_name(column, heading))
        && headings
            .iter()
            .skip(1)
            .all(|heading| heading.is_known() && heading.meaning != Meaning::Unit)
}

/// Whether a row that was split at its spaces has commas before them.
fn is_parted_by_commas(row: &Row) -> bool {
    row.cells.iter().any(|cell| cell.ends_with(','))
}

/// The head of such a list, and the index of its first point, below its header.
pub(super) fn find(text: &[u8], origin: Origin) -> Option<(Head, usize)> {
    CANDIDATES.into_iter().find_map(|separator| {
        let split = |limit| Head::split(text, 0, separator, (origin, false), limit);
        let head = split(TITLES);
        let is_header = |&index: &usize| {
            let row = &head.rows[index];
            let headings = header::headings(row, separator);
            let Some(height) = headings
                .iter()
                .position(|heading| heading.quantity().is_some())
            else {
                return false;
            };
            let below = &head.rows[index + 1..];
            are_named_by(&headings)
                && !is_parted_by_commas(row)
                && below
                    .first()
                    .is_some_and(|row| row.cells.len() <= headings.len())
                && below.iter().any(|row| is_value(row.cell(height)))
        };
        let index = (0..head.rows.len()).find(is_header)?;
        Some((split(ROWS), index + 1))
    })
}

/// The same where an option lists the columns. With one number in a row, only their count shows the separator.
pub(super) fn find_listed(
    text: &[u8],
    (origin, hash_names): (Origin, bool),
    listed: &[Heading],
) -> Result<(Head, usize), Message> {
    let height = listed
        .iter()
        .position(|heading| heading.quantity().is_some());
    let is_point = |row: &Row| {
        !row.comment
            && row.cells.len() == listed.len()
            && !is_parted_by_commas(row)
            && height.is_some_and(|column| is_value(row.cell(column)))
    };
    let mut fitting = CANDIDATES.into_iter().filter_map(|separator| {
        let head = Head::split(text, 0, separator, (origin, hash_names), ROWS);
        // Only a header may stand above, so that no faulty point passes for a title.
        let rows = head.rows.iter().enumerate().filter(|(_, row)| !row.comment);
        let (first, _) = rows.take(2).find(|(_, row)| is_point(row))?;
        let is_header = |row: &Row| row.comment || !row.cells.iter().any(|cell| is_value(cell));
        head.rows[..first]
            .iter()
            .all(is_header)
            .then_some((head, first))
    });
    match (fitting.next(), fitting.next()) {
        (Some((head, _)), Some(_)) if head.separator == Separator::Spaces => Err(
            "both spaces and commas could part the columns; put semicolons or tabs between them"
                .into(),
        ),
        (Some(found), _) => Ok(found),
        (None, _) => Err(message![
            format!(
                "the rows are not {} columns with a height where ",
                listed.len()
            ),
            Opt::Columns,
            " puts it; list every column, writing - for one to skip"
        ]),
    }
}

/// The header of a list whose first point is known.
pub(super) fn header(head: &Head, first: usize) -> Header<'_> {
    match head.rows[..first].split_last() {
        Some((row, titles))
            if !row.comment || are_named_by(&header::headings(row, head.separator)) =>
        {
            Header::new(
                Some(row),
                header::headings(row, head.separator),
                first,
                titles,
            )
        }
        _ => Header::new(None, Vec::new(), first, &head.rows[..first]),
    }
}
