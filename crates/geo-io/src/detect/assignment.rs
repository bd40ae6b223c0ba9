//! The columns of a file while their uses are being given out.

use std::ops::Range;

use super::layout::FieldUse;
use super::sample::Sample;
use super::spans;
use crate::error::quoted;
use crate::heading::{Heading, HeadingUnit, Meaning, Quantity};
use crate::remark::Remarks;
use crate::system::AxisOrder;
use crate::text::angle::AngleFormat;
use crate::unit::LengthUnit;

/// Where the headings come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Header,
    Listed,
    Guessed,
}

/// The units that the caller states for one side, apart from the file's own word.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct StatedUnits {
    pub(super) plan: Option<LengthUnit>,
    pub(super) height: Option<LengthUnit>,
}

/// The columns while their roles are being given out.
pub(super) struct Assignment<'a> {
    pub(super) headings: Vec<Heading>,
    pub(super) naming: Naming,
    pub(super) sample: &'a Sample<'a>,
    pub(super) remarks: &'a mut Remarks,
    pub(super) claims: Vec<(Range<usize>, FieldUse)>,
    /// The file's own header, which an option may have overridden.
    pub(super) own_headings: &'a [Heading],
    pub(super) angles: AngleFormat,
    pub(super) angles_are_given: bool,
    /// What the options say, for each side.
    pub(super) given_units: [StatedUnits; 2],
    /// What a precedent says.
    pub(super) usual_units: StatedUnits,
    pub(super) usual_order: Option<AxisOrder>,
    /// A title that names a unit of length, and that unit.
    pub(super) title_unit: Option<(String, Heading)>,
    pub(super) has_warned_of_units: bool,
    /// The names of the first two coordinates in the other order, if that fits too.
    pub(super) other_order: Option<[&'static str; 2]>,
    /// Why the axes were taken in their order, for the note on guessed columns.
    pub(super) order_reason: &'static str,
}

impl Assignment<'_> {
    /// The column with this meaning. Two with an equal claim are an error.
    pub(super) fn find(
        &self,
        meaning: Meaning,
        side: Option<usize>,
    ) -> Result<Option<usize>, String> {
        let headings = &self.headings;
        let mut columns: Vec<usize> = (0..headings.len())
            .filter(|&column| headings[column].meaning == meaning && headings[column].side == side)
            .collect();
        if matches!(
            meaning,
            Meaning::Coordinate(Quantity::Latitude | Quantity::Longitude)
        ) {
            let starts = columns.clone();
            columns.retain(|&column| {
                !starts.iter().any(|&start| {
                    start < column && spans::span(headings, self.sample, start).contains(&column)
                })
            });
        }
        // "N;X;Y" is numbered, and so is "N;North;East".
        if columns.len() > 1 && columns[0] == 0 && headings[0].name == "N" {
            columns.remove(0);
        }
        if columns.iter().any(|&column| !self.sample.is_empty(column)) {
            columns.retain(|&column| !self.sample.is_empty(column));
        }
        columns.sort_by_key(|&column| headings[column].rank);
        let is_part = |&column: &usize| {
            matches!(
                headings[column].unit,
                Some(HeadingUnit::Minutes | HeadingUnit::Seconds)
            )
        };
        match columns[..] {
            [first, second, ..]
                if headings[first].rank == headings[second].rank || columns.iter().any(is_part) =>
            {
                Err(self.same_meaning(first, second))
            }
            _ => Ok(columns.first().copied()),
        }
    }

    pub(super) fn same_meaning(&self, first: usize, second: usize) -> String {
        let [first, second] = [first, second].map(|column| {
            format!(
                "{} (column {})",
                quoted(&self.headings[column].name),
                column + 1
            )
        });
        format!(
            "{first} and {second} mean the same; choose with option `columns`, writing - for a column to skip"
        )
    }

    pub(super) fn is_claimed(&self, column: usize) -> bool {
        self.claims.iter().any(|(span, _)| span.contains(&column))
    }

    pub(super) fn claim(&mut self, span: Range<usize>, role: FieldUse) -> Result<(), String> {
        if let Some(column) = span.clone().find(|&column| self.is_claimed(column)) {
            return Err(format!(
                "column {} could belong to two coordinates; name the columns with option `columns`",
                column + 1
            ));
        }
        self.claims.push((span, role));
        Ok(())
    }
}
