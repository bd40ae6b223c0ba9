//! Notices columns that have slipped in every row alike, which no single row can show.

use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::assignment::{Assignment, Naming};
use super::layout::{Field, FieldUse, LastCoordinate};
use crate::error::quoted;
use crate::text::number::{self, ColumnMark};
use crate::text::value::{is_decimal, is_integer};

/// A whole number so near to the other rows' heights is one more height, in a file that leaves out
/// trailing zeros and has no numeric codes.
const NEAR_OTHER_HEIGHTS: f64 = 10.0;

fn is_coordinate(role: FieldUse) -> bool {
    matches!(
        role,
        FieldUse::Number { slot: 0..3, .. } | FieldUse::Angle { slot: 0..3, .. }
    )
}

impl Assignment<'_> {
    /// Among spaces, a name of two words or a heading of two words moves every later column.
    pub(super) fn check_for_slips(&mut self, is_aligned: bool) {
        let (sample, headings) = (self.sample, &self.headings);
        let spans = self.claims.iter().filter(|(_, role)| is_coordinate(*role));
        let Some(span) = spans.map(|(span, _)| span).min_by_key(|span| span.start) else {
            return;
        };
        let (first, Some(before), 1) = (span.start, span.start.checked_sub(1), span.len()) else {
            return;
        };
        let is_word = |cell: &str| !cell.contains(|c: char| c.is_ascii_digit());
        let may_be_names = sample.all(before, is_word)
            && sample.all(first, |cell| is_integer(cell) && !cell.starts_with('-'))
            && sample.most(first + 1, is_decimal)
            && sample.most(first + 2, is_decimal);
        if may_be_names && self.naming != Naming::Listed {
            let row = sample.rows[0];
            let (name, number) = (
                quoted(&row.cells[before..=first].join(" ")),
                row.cell(first),
            );
            self.remarks.push(Diagnostic::question(Code::ColumnsMayHaveSlipped, message!["{name} may be one name, or a name and the coordinate {number}; put names with a space in quotes, or name the columns with ", Opt::Columns]));
        }
        let named = headings
            .iter()
            .rposition(|heading| heading.quantity().is_some());
        let lacks_a_coordinate = named.is_some_and(|last| !sample.is_numeric(last));
        let could_be_one =
            before > 0 && headings[..first].iter().any(|heading| !heading.is_known());
        if self.naming == Naming::Header
            && !is_aligned
            && could_be_one
            && !sample.rows.is_empty()
            && (lacks_a_coordinate
                || (sample.width < headings.len() && sample.all(before, is_decimal)))
        {
            self.remarks.push(Diagnostic::question(Code::ColumnsMayHaveSlipped, message![format!("the header has {} words and the rows have {} cells, so a heading of two words may have moved the columns; put it in quotes, or name the columns with ", headings.len(), sample.width), Opt::Columns]));
        }
    }

    /// The last coordinate, if it has decimals and other columns follow. A whole number in its
    /// place in a short row may then be a code.
    pub(super) fn last_coordinate(&self, fields: &[Field]) -> Option<LastCoordinate> {
        let index = fields.iter().rposition(|field| is_coordinate(field.role))?;
        let column = fields[..=index]
            .iter()
            .map(|field| field.cells)
            .sum::<usize>()
            - 1;
        let decimals = || self.sample.cells(column).filter(|cell| is_decimal(cell));
        let full_rows = || {
            self.sample
                .rows
                .iter()
                .filter(|row| row.cells.len() > column + 1)
        };
        if index + 1 == fields.len()
            || decimals().next().is_none()
            || 2 * full_rows()
                .filter(|row| is_decimal(row.cell(column)))
                .count()
                < full_rows().count()
        {
            return None;
        }
        let mut counts = decimals().map(|cell| cell.rsplit(['.', ',']).next().map_or(0, str::len));
        let count = counts.next();
        let is_trimmed =
            counts.any(|other| Some(other) != count) && !decimals().any(|cell| cell.ends_with('0'));
        let has_numeric_codes = self.sample.cells(column + 1).any(is_integer);
        let values = || decimals().filter_map(|cell| number::parse(cell, ColumnMark::Either).ok());
        let margin = if is_trimmed && !has_numeric_codes {
            NEAR_OTHER_HEIGHTS
        } else {
            f64::NEG_INFINITY
        };
        Some(LastCoordinate {
            column,
            believable: values().fold(f64::INFINITY, f64::min) - margin
                ..=values().fold(f64::NEG_INFINITY, f64::max) + margin,
        })
    }
}
