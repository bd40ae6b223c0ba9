//! A list of benchmarks: names and heights, and no positions.

use super::head::{Head, ROWS};
use super::header;
use super::separator::CANDIDATES;
use crate::heading::{Heading, Meaning, Quantity};
use crate::source::Origin;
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

/// The head of such a list, and the index of its header.
pub(super) fn find(text: &[u8], origin: Origin) -> Option<(Head, usize)> {
    CANDIDATES.into_iter().find_map(|separator| {
        let split = |limit| Head::split(text, 0, separator, (origin, false), limit);
        let is_header = |rows: &[super::head::Row]| {
            let headings = header::headings(&rows[0], separator);
            let height = headings
                .iter()
                .position(|heading| heading.quantity().is_some());
            are_named_by(&headings)
                && rows[1].cells.len() <= headings.len()
                && height.is_some_and(|column| is_value(rows[1].cell(column)))
        };
        let index = split(TITLES).rows.windows(2).position(is_header)?;
        Some((split(ROWS), index))
    })
}
