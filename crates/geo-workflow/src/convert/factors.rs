//! The columns of scale and convergence.

use geo_crs::{Crs, CrsKind, Factors, Pipeline};
use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::{HeightKind, Side};
use geo_io::{Block, PointStream, TextColumn};

use crate::error::Error;
use crate::journal::Journal;

/// A millimetre in a thousand kilometres.
const SCALE_DECIMALS: u8 = 9;
/// The same across, in degrees.
const ANGLE_DECIMALS: u8 = 8;

pub(super) struct FactorColumns {
    grid: Crs,
    side: Side,
    /// The side that gives the heights, and the grid's units of height in one of its.
    heights: (Side, f64),
    scale: TextColumn,
    parallel_scale: Option<TextColumn>,
    convergence: TextColumn,
    combined_scale: Option<TextColumn>,
}

impl FactorColumns {
    /// The factors are the target's, or the source's if only that is a map.
    pub(super) fn new(
        points: &mut PointStream,
        pipeline: &Pipeline,
        has_columns: bool,
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        if !has_columns {
            return Err(Error::usage(message![
                "this output has no columns for ",
                Opt::Factors,
                "; write a table"
            ]));
        }
        let systems = [pipeline.source(), pipeline.target()];
        let side = [Side::Target, Side::Source].into_iter().find(|&side| systems[side].is_map()).ok_or_else(|| {
            Error::usage(message![Opt::Factors, " needs a grid, and neither system is one; convert to the grid whose factors you want"])
        })?;
        let (grid, other) = (systems[side].horizontal(), systems[side.other()]);
        if side == Side::Source {
            journal.note(
                Code::FactorsOfSource,
                format!("the factors are those of the source's grid, {grid}"),
            );
        }
        let has_heights = points.has_heights();
        let mut heights = side;
        let kinds = [points.height_kind(), pipeline.height_kind()];
        let is_above_the_sea = |side: Side| {
            matches!(
                kinds[side],
                HeightKind::Levelled | HeightKind::InVerticalSystem
            )
        };
        if is_above_the_sea(side) && has_heights {
            let is_ellipsoidal = !is_above_the_sea(side.other())
                && (other.is_map() || other.kind() == CrsKind::Geographic);
            if is_ellipsoidal && pipeline.shift().is_same_datum() {
                heights = side.other();
            } else {
                journal.warn(Code::CombinedScaleApproximate, "the combined scale is computed from heights above the geoid, not the ellipsoid; it is off by 1 ppm for each 6.4 m between the two");
            }
        }
        let is_depth = systems[heights]
            .vertical()
            .is_some_and(|vertical| vertical.is_depth());
        let unit = systems[heights].height_unit().0 / grid.height_unit().0
            * if is_depth { -1.0 } else { 1.0 };
        let keeps_angles = grid.is_conformal();
        if !keeps_angles {
            journal.note(Code::ScaleDependsOnDirection, format!(
                "the scale of {grid} depends on the direction: `scale` is that along the meridian, and `parallel_scale` that along the parallel"
            ));
        }
        let mut add = |name: &str| {
            if let Some(old) = points.find_column(name) {
                journal.note(
                    Code::ColumnReplaced,
                    format!("the input's column `{name}` is replaced by the new values"),
                );
                points.remove_column(old);
            }
            points.add_column(name)
        };
        Ok(Self {
            scale: add("scale"),
            parallel_scale: (!keeps_angles).then(|| add("parallel_scale")),
            convergence: add("convergence"),
            combined_scale: has_heights.then(|| add("combined_scale")),
            heights: (heights, unit),
            grid,
            side,
        })
    }

    /// Runs a conversion on a block, and fills the columns.
    pub(super) fn around(&self, block: &mut Block, convert: impl FnOnce(&mut Block)) {
        let copy = |block: &mut Block| block.coordinates().map(|values| values.to_vec());
        let given = copy(block);
        convert(block);
        let sides = [given, copy(block)];
        let ([east, north, _], (heights, unit)) = (&sides[self.side], self.heights);
        for index in 0..east.len() {
            let point = [east[index], north[index], sides[heights][2][index] * unit];
            // A point that has no factors keeps blank cells.
            if let Some(Ok(factors)) = self.grid.factors(point) {
                self.fill(block, index, factors);
            }
        }
    }

    fn fill(&self, block: &mut Block, index: usize, factors: Factors) {
        block.set_number(self.scale, index, factors.scale, SCALE_DECIMALS);
        block.set_number(
            self.convergence,
            index,
            factors.convergence.degrees(),
            ANGLE_DECIMALS,
        );
        if let Some(column) = self.parallel_scale {
            block.set_number(
                column,
                index,
                factors.parallel_scale.unwrap_or(factors.scale),
                SCALE_DECIMALS,
            );
        }
        if let Some(column) = self.combined_scale.filter(|_| block.has_height(index)) {
            block.set_number(column, index, factors.combined_scale, SCALE_DECIMALS);
        }
    }
}
