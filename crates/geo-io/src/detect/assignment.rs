//! The columns of a file while their uses are being given out.

use geo_diagnostic::{Diagnostic, Message, Opt, message};
use geo_ellipsoid::Side;
use std::ops::Range;

use super::layout::FieldUse;
use super::request::Request;
use super::sample::Sample;
use super::spans;
use crate::error::quoted;
use crate::heading::{Heading, HeadingUnit, Meaning, Quantity};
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
    pub(super) remarks: &'a mut Vec<Diagnostic>,
    pub(super) claims: Vec<(Range<usize>, FieldUse)>,
    /// The file's own header, which an option may have overridden.
    pub(super) own_headings: &'a [Heading],
    pub(super) request: Request<'a>,
    /// The form that an option or a precedent gives, and the one that the header does.
    pub(super) given_angles: Option<AngleFormat>,
    pub(super) headed_angles: Option<AngleFormat>,
    pub(super) sign_of_o: Option<f64>,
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
    /// Whether the system has an order of axes that the points do not leave in doubt.
    pub(super) is_order_shown: bool,
}

impl Assignment<'_> {
    pub(super) fn angles(&self) -> AngleFormat {
        self.headed_angles.or(self.given_angles).unwrap_or_default()
    }

    /// The column with this meaning. Two with an equal claim are an error.
    pub(super) fn find(
        &self,
        meaning: Meaning,
        side: Option<Side>,
    ) -> Result<Option<usize>, Message> {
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

    pub(super) fn same_meaning(&self, first: usize, second: usize) -> Message {
        let [first, second] = [first, second].map(|column| {
            format!(
                "{} (column {})",
                quoted(&self.headings[column].name),
                column + 1
            )
        });
        message![
            "{first} and {second} mean the same; choose with ",
            Opt::Columns,
            ", writing - for a column to skip"
        ]
    }

    pub(super) fn is_claimed(&self, column: usize) -> bool {
        self.claims.iter().any(|(span, _)| span.contains(&column))
    }

    pub(super) fn claim(&mut self, span: Range<usize>, role: FieldUse) -> Result<(), Message> {
        if let Some(column) = span.clone().find(|&column| self.is_claimed(column)) {
            return Err(message![
                format!(
                    "column {} could belong to two coordinates; name the columns with ",
                    column + 1
                ),
                Opt::Columns
            ]);
        }
        self.claims.push((span, role));
        Ok(())
    }
}
