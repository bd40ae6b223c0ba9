//! What the caller of a stream asks of a file that stays whole.

use geo_diagnostic::Diagnostic;

use super::form::Form;
use crate::block::{BLOCK_POINTS, Block, Shape};
use crate::detect::{FieldUse, Layout};
use crate::error::ReadError;
use crate::system::{CoordinateKind, SystemHint};

pub(crate) struct Task<'a> {
    pub(crate) file: &'a str,
    pub(crate) options: &'a Form,
    pub(crate) threads: usize,
    pub(crate) skips_bad: bool,
    /// The first positions, in the system.
    pub(crate) head: &'a [[f64; 3]],
    pub(crate) axes: FileAxes,
    pub(crate) transform: &'a (dyn Fn(&mut Block) + Sync),
}

/// How the numbers of a cloud or a GIS file stand to the coordinates of their system.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FileAxes {
    pub(crate) kind: CoordinateKind,
    pub(crate) is_north_first: bool,
    /// From the file's units to the system's. The first two are alike.
    pub(crate) scales: [f64; 3],
    /// The metres in the system's unit of positions, and in that of heights.
    pub(crate) system_units: [f64; 2],
}

impl FileAxes {
    pub(crate) fn of(layout: &Layout, system: &SystemHint) -> Self {
        let (kind, mut scales) = (layout.sides[0].kind, [1.0; 3]);
        for field in &layout.fields {
            if let FieldUse::Number {
                slot: slot @ 0..3,
                scale,
            }
            | FieldUse::Angle {
                slot: slot @ 0..3,
                scale,
                ..
            } = field.role
            {
                scales[slot] = scale;
            }
        }
        let usual_height_unit = if kind == CoordinateKind::Cartesian {
            system.unit
        } else {
            1.0
        };
        Self {
            kind,
            is_north_first: kind == CoordinateKind::Grid && system.is_north_first_in_gis,
            scales,
            system_units: [system.unit, system.height_unit.unwrap_or(usual_height_unit)],
        }
    }

    pub(crate) fn in_system(&self, [a, b, c]: [f64; 3]) -> [f64; 3] {
        let ordered = if self.is_north_first {
            [b, a, c]
        } else {
            [a, b, c]
        };
        [0, 1, 2].map(|axis| ordered[axis] * self.scales[axis])
    }
}

/// Hears of a bad point or feature. An error ends the run.
pub(crate) type Complaint<'a> = &'a mut (dyn FnMut(ReadError) -> Result<(), ReadError> + Send);

/// How many points were written.
#[derive(Debug, Default)]
pub(crate) struct Written {
    pub(crate) points: u64,
    pub(crate) without_height: u64,
}

impl Task<'_> {
    /// Transforms a block onto the output's axes. Each point that fails is NaN, and is among the
    /// failures once, in order.
    pub(crate) fn move_block(&self, block: &mut Block) {
        block.failures.clear();
        (self.transform)(block);
        self.options.put_on_gis_axes(block);
        block.settle_failures();
        for &(index, _) in &block.failures {
            block
                .coordinates
                .iter_mut()
                .for_each(|column| column[index] = f64::NAN);
        }
    }

    /// The same in place for positions in the system, of which no height is NaN. Gives the failures.
    pub(crate) fn move_points(
        &self,
        points: &mut [[f64; 3]],
        shapes: &[Shape],
        block: &mut Block,
    ) -> Vec<(usize, Diagnostic)> {
        let mut failures = Vec::new();
        for (number, points) in points.chunks_mut(BLOCK_POINTS).enumerate() {
            for (axis, column) in block.coordinates.iter_mut().enumerate() {
                column.clear();
                column.extend(points.iter().map(|point| point[axis]));
            }
            let (first, count) = (number * BLOCK_POINTS, points.len());
            let within = |index: usize| index.saturating_sub(first).min(count);
            let later = &shapes[shapes.partition_point(|shape| shape.points.end <= first)..];
            let parts = later.iter().map(|shape| Shape {
                points: within(shape.points.start)..within(shape.points.end),
                middle: shape.middle,
            });
            block.shapes = parts.take_while(|part| !part.points.is_empty()).collect();
            self.move_block(block);
            for (index, point) in points.iter_mut().enumerate() {
                *point = block.coordinates.each_ref().map(|column| column[index]);
            }
            failures.extend(
                block
                    .failures
                    .drain(..)
                    .map(|(index, why)| (first + index, why)),
            );
        }
        failures
    }
}
