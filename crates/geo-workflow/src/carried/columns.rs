//! A carried quantity, and the columns that hold it.

use geo_ellipsoid::Metres;
use geo_io::{Block, PointStream, TextColumn};
use nalgebra::Matrix3;

use super::axes::{Along, Axes};

/// A change below this share of a value is the noise of the derivatives, or a datum's rotation.
const UNCHANGED: f64 = 1e-6;
/// A component that adds less than this share to another may be unknown.
const NEGLIGIBLE: f64 = 1e-2;

/// Something in a point's columns that depends on the axes.
pub(super) trait Quantity: Sync {
    /// What a message calls it.
    fn name(&self) -> &'static str;

    /// The directions of its components, as it is read and as it is written.
    fn along(&self) -> [Along; 2] {
        [Along::Coordinates; 2]
    }

    /// The turn or the change of scale, as a share, that leaves it right enough.
    fn tolerance(&self) -> f64;

    /// Rewrites one point's cells, or tells why they cannot be.
    fn carry(&self, row: &mut Row<'_>, jacobian: Matrix3<f64>) -> Result<(), &'static str>;
}

/// A column of numbers, with the size of its unit as it is read and as it is written.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub(super) text: TextColumn,
    pub(super) units: [f64; 2],
}

impl Column {
    pub(super) fn plain(text: TextColumn) -> Self {
        Self {
            text,
            units: [1.0; 2],
        }
    }

    pub(super) fn of_lengths(text: TextColumn, input: &PointStream, axes: &[Axes; 2]) -> Self {
        let unit = |side: &Axes| input.column_unit(text).unwrap_or(side.usual_unit());
        Self {
            text,
            units: axes.each_ref().map(unit).map(|Metres(unit)| unit),
        }
    }

    /// Gives it another heading, which names no unit.
    pub(super) fn rename(&mut self, name: &str, input: &mut PointStream, target: &Axes) {
        input.rename_column(self.text, name);
        self.units[1] = target.usual_unit().0;
    }
}

/// The columns of these names, if the input has them all.
pub(super) fn find<const N: usize>(
    input: &PointStream,
    names: [&str; N],
) -> Option<[TextColumn; N]> {
    let found = names.iter().map(|name| input.find_column(name));
    found.collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// One point's cells.
pub(super) struct Row<'a> {
    pub(super) block: &'a mut Block,
    pub(super) index: usize,
    /// Those of the coordinates.
    pub(super) decimals: u8,
}

impl Row<'_> {
    pub(super) fn read(&self, column: impl Into<Option<Column>>) -> Option<f64> {
        let column = column.into()?;
        Some(self.block.number(column.text, self.index)? * column.units[0])
    }

    /// Writes a value with the decimals of the coordinates, and at least `digits` digits of `size`.
    /// A cell that is blank, or would say the same, stays as it is.
    pub(super) fn write(
        &mut self,
        column: impl Into<Option<Column>>,
        value: f64,
        size: f64,
        digits: u8,
    ) {
        let Some(Column {
            text,
            units: [_, unit],
        }) = column.into()
        else {
            return;
        };
        let (value, size) = (value / unit, size / unit);
        if self
            .block
            .number(text, self.index)
            .is_some_and(|old| (value - old).abs() > UNCHANGED * size)
        {
            let needed = (f64::from(digits - 1) - size.log10().floor()).min(20.0) as u8;
            let decimals = needed
                .max(self.decimals)
                .max(self.block.decimals(text, self.index));
            self.block.set_number(text, self.index, value, decimals);
        }
    }
}

/// Refuses a turn that would mix an unknown component into a known one.
pub(super) fn check_known(
    values: &[Option<f64>; 3],
    jacobian: &Matrix3<f64>,
) -> Result<(), &'static str> {
    let mixes = |known: usize, unknown: usize| {
        jacobian[(known, unknown)].abs() > NEGLIGIBLE * jacobian.row(known).norm()
    };
    let mut pairs = (0..3).flat_map(|known| (0..3).map(move |unknown| (known, unknown)));
    match pairs.any(|(known, unknown)| {
        values[known].is_some() && values[unknown].is_none() && mixes(known, unknown)
    }) {
        true => Err("one component is missing; give all three, or none"),
        false => Ok(()),
    }
}
