//! What detection finds: how to read each row.

use std::ops::RangeInclusive;

use super::regroup::Regrouping;
use crate::options::Reading;
use crate::source::Origin;
use crate::system::{CoordinateKind, SigmaKind};
use crate::text::angle::{AngleFormat, Axis};
use crate::text::number::ColumnMark;
use crate::text::record::Separator;
use crate::unit::LengthUnit;

/// Where a row's numbers go. Each side has three coordinates, three sigmas and a weight.
pub(crate) mod slot {
    pub(crate) const SIGMA: usize = 3;
    pub(crate) const WEIGHT: usize = 6;
    pub(crate) const SIDE: usize = 7;
    pub(crate) const ENABLE: usize = 2 * SIDE;
    pub(crate) const COUNT: usize = 16;

    /// A row's numbers by slot; NaN where the cell is blank or there is none.
    pub(crate) type Values = [f64; COUNT];
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum FieldUse {
    /// The name, at index 0, or a cell that is carried along.
    Text(usize),
    Number {
        slot: usize,
        scale: f64,
    },
    Angle {
        slot: usize,
        scale: f64,
        axis: Axis,
    },
    Ignored,
    /// Has neither a name nor, in the head, any content.
    Empty,
}

/// One value of a row, which for an angle may take up several cells.
#[derive(Debug, Clone)]
pub(crate) struct Field {
    pub(crate) role: FieldUse,
    pub(crate) cells: usize,
    pub(crate) name: String,
    pub(crate) mark: ColumnMark,
    /// The user gave the mark, so the other one surely groups digits.
    pub(crate) mark_is_given: bool,
}

/// What the columns hold for one set of points. A file of pairs has two.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Side {
    pub(crate) kind: CoordinateKind,
    pub(crate) has_third: bool,
    pub(crate) needs_third: bool,
    /// The unit that the positions are delivered in, if it is known.
    pub(crate) unit: Option<LengthUnit>,
    pub(crate) sigmas: Option<SigmaKind>,
    /// One column serves both plan coordinates.
    pub(crate) one_plan_sigma: bool,
    pub(crate) has_weight: bool,
}

#[derive(Debug, Clone)]
pub(crate) struct Layout {
    pub(crate) origin: Origin,
    pub(crate) separator: Separator,
    pub(crate) fields: Vec<Field>,
    pub(crate) sides: Vec<Side>,
    pub(crate) has_id: bool,
    /// The names of the cells that are carried along.
    pub(crate) extras: Vec<String>,
    /// How many of those, at the end, the caller has added.
    pub(crate) added_extras: usize,
    pub(crate) unwritten_extras: Vec<usize>,
    pub(crate) angles: AngleFormat,
    pub(crate) regrouping: Regrouping,
    pub(crate) last_coordinate: Option<LastCoordinate>,
    /// How each side is read.
    pub(crate) readings: Vec<Reading>,
    pub(crate) hemispheres: Vec<HemisphereColumn>,
    /// Among spaces, the last field is a description that runs to the end of the line.
    pub(crate) open_ended: bool,
    /// With fewer cells than this, a row's cells cannot be told apart.
    pub(crate) fewest_cells: usize,
    /// Rows of the head leave out their last cells.
    pub(crate) ragged: bool,
    /// The header as it stands, which recurs where files were joined.
    pub(crate) header: Vec<u8>,
    pub(crate) first_line: u64,
}

/// The column into which a code slips, among spaces, when a row leaves out its height.
#[derive(Debug, Clone)]
pub(crate) struct LastCoordinate {
    pub(crate) column: usize,
    /// The whole numbers that are believed to be the coordinate all the same.
    pub(crate) believable: RangeInclusive<f64>,
}

/// Its cells give the angles their signs, and are carried along too.
#[derive(Debug, Clone, Copy)]
pub(crate) struct HemisphereColumn {
    pub(crate) column: usize,
    /// The slot of its side's longitude, which the latitude's follows.
    pub(crate) base: usize,
}

impl Side {
    /// Refuses a point that lacks a coordinate other than a height.
    pub(crate) fn check_position(&self, point: [f64; 3]) -> Result<(), String> {
        let needed = if self.needs_third { 3 } else { 2 };
        match point[..needed].iter().position(|value| !value.is_finite()) {
            None => Ok(()),
            Some(axis) => Err(format!(
                "the coordinate {} is missing; fill it in, and check the row's separators",
                self.kind.names()[axis]
            )),
        }
    }
}
