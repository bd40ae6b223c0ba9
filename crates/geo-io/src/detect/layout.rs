//! What detection finds: how to read each row.

use std::ops::RangeInclusive;

use geo_diagnostic::Message;
use geo_ellipsoid::HeightKind;

use super::regroup::Regrouping;
use crate::options::Reading;
use crate::source::Origin;
use crate::system::{CoordinateKind, SigmaKind};
use crate::text::angle::{AngleFormat, Axis};
use crate::text::number::ColumnMark;
use crate::text::record::Separator;
use crate::text::value::{HIGHEST_NULL, is_null_height};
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

    /// The first slot of a side. A file that holds no pairs has only the first side.
    pub(crate) fn base(side: Option<geo_ellipsoid::Side>) -> usize {
        side.map_or(0, |side| [0, SIDE][side])
    }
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
    /// It would have been used, had the first rows filled it.
    pub(crate) must_be_blank: bool,
}

/// What the columns hold for one set of points. A file of pairs has two.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CoordinateSet {
    pub(crate) kind: CoordinateKind,
    pub(crate) has_third: bool,
    pub(crate) needs_third: bool,
    pub(crate) height_kind: HeightKind,
    /// What the file's third coordinates are multiplied by.
    pub(crate) height_scale: f64,
    /// Its angles are bare numbers, and nothing says that they are decimal degrees.
    pub(crate) may_be_packed: bool,
    pub(crate) x_is_north: bool,
    pub(crate) axes_are_named: bool,
    /// Of the positions and of the heights, as the file has them.
    pub(crate) file_units: [Option<LengthUnit>; 2],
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
    pub(crate) sides: Vec<CoordinateSet>,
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
    pub(crate) header: String,
    pub(crate) first_line: u64,
    /// Lines above the rows, other than the header, are left out.
    pub(crate) has_titles: bool,
    pub(crate) may_have_prose: bool,
    pub(crate) hash_rows: HashRows,
    /// 1 if the hemisphere O is east, and −1 if it is west.
    pub(crate) sign_of_o: Option<f64>,
    /// The columns of a stream's standard deviations, which it carries along.
    pub(crate) sigma_columns: Option<(SigmaKind, [Option<usize>; 3])>,
    /// The output has its columns in the same order.
    pub(crate) is_order_kept: bool,
    /// The format lists a point once for each image that shows it.
    pub(crate) repeats_points: bool,
    /// The second side has only a height of its own.
    pub(crate) shares_positions: bool,
}

/// What a row is that begins with a name such as `#12`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum HashRows {
    Points,
    Comments,
    Unknown,
}

impl Layout {
    /// The text cells that are kept of each row. The name's place is always the first.
    pub(crate) fn texts_per_row(&self) -> usize {
        if self.has_id || !self.extras.is_empty() {
            1 + self.extras.len()
        } else {
            0
        }
    }

    pub(crate) fn width(&self) -> usize {
        self.fields.iter().map(|field| field.cells).sum()
    }

    /// Each field's first column and its role.
    pub(super) fn roles(&self) -> impl Iterator<Item = (usize, FieldUse)> {
        self.fields.iter().scan(0, |next, field| {
            Some((std::mem::replace(next, *next + field.cells), field.role))
        })
    }

    /// The first column of each of the first `count` coordinates.
    pub(crate) fn coordinate_columns(&self, count: usize) -> impl Iterator<Item = usize> {
        self.roles()
            .filter(move |(_, role)| role.slot().is_some_and(|slot| slot < count))
            .map(|(column, _)| column)
    }

    /// The index among the extras of a column that is carried along.
    pub(crate) fn extra_at(&self, column: usize) -> Option<usize> {
        match self.roles().find(|&(own, _)| own == column)? {
            (_, FieldUse::Text(place)) => place.checked_sub(1),
            _ => None,
        }
    }

    /// The column that a place among a row's texts is filled from.
    pub(crate) fn column_of_text(&self, place: usize) -> Option<usize> {
        self.roles()
            .find(|&(_, role)| role == FieldUse::Text(place))
            .map(|(column, _)| column)
    }

    /// Whether a row's cell in this column is looked at.
    pub(crate) fn reads(&self, column: usize) -> bool {
        let is_passed = |((own, role), field): ((usize, FieldUse), &Field)| {
            own == column && role == FieldUse::Ignored && !field.must_be_blank
        };
        !self.roles().zip(&self.fields).any(is_passed)
            || self.hemispheres.iter().any(|own| own.column == column)
    }

    pub(crate) fn is_headless_text(&self) -> bool {
        self.origin == Origin::Text && self.header.is_empty()
    }

    /// One side's share of a row's numbers.
    #[inline]
    pub(crate) fn values_of(&self, side: usize, values: &slot::Values) -> [f64; slot::SIDE] {
        let mut own = values.as_chunks().0[side];
        if self.shares_positions {
            own[..2].copy_from_slice(&values[..2]);
        }
        if self.sides[side].null_height(own[2]).is_some() {
            own[2] = f64::NAN;
        }
        own
    }
}

impl FieldUse {
    pub(crate) fn slot(self) -> Option<usize> {
        match self {
            Self::Number { slot, .. } | Self::Angle { slot, .. } => Some(slot),
            Self::Text(_) | Self::Ignored | Self::Empty => None,
        }
    }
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

impl CoordinateSet {
    /// If a third coordinate is none: NaN for a blank, or the file's number that stands for one.
    #[inline]
    pub(crate) fn null_height(&self, height: f64) -> Option<f64> {
        if height > (HIGHEST_NULL + 1.0) * self.height_scale {
            return None;
        }
        if height.is_nan() {
            return Some(height);
        }
        let written = (height / self.height_scale * 1e4).round() / 1e4;
        let is_null = !self.needs_third && is_null_height(height / self.height_scale, self.kind);
        is_null.then_some(written)
    }

    /// Refuses a point that lacks a coordinate other than a height.
    pub(crate) fn check_position(&self, point: [f64; 3]) -> Result<(), Message> {
        let needed = if self.needs_third { 3 } else { 2 };
        match point[..needed].iter().position(|value| !value.is_finite()) {
            None => Ok(()),
            Some(axis) => Err(format!(
                "the coordinate {} is missing; fill it in, and check the row's separators",
                self.kind.names()[axis]
            )
            .into()),
        }
    }
}
