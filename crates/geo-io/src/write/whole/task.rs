//! What the caller of a stream asks for, whatever the kind of file.

use crate::error::ReadError;
use crate::stream::Block;
use crate::write::options::WriteOptions;

pub(crate) struct Task<'a> {
    pub(crate) file: &'a str,
    pub(crate) options: &'a WriteOptions,
    pub(crate) threads: usize,
    /// The first positions, in the units of the system.
    pub(crate) head: &'a [[f64; 3]],
    /// From the units of the file to those of the system.
    pub(crate) scales: [f64; 3],
    pub(crate) transform: &'a (dyn Fn(&mut Block) + Sync),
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
    /// Transforms a block. Each point that fails is NaN, and is among the failures once, in order.
    pub(super) fn move_block(&self, block: &mut Block) {
        block.failures.clear();
        (self.transform)(block);
        let [first, second, third] = &mut block.coordinates;
        let is_finite = |column: &[f64]| {
            column
                .iter()
                .fold(true, |all, value| all & value.is_finite())
        };
        if is_finite(first) && is_finite(second) && is_finite(third) && block.failures.is_empty() {
            return;
        }
        for index in 0..first.len() {
            if !(first[index] + second[index] + third[index]).is_finite() {
                block.failures.push((index, crate::stream::NO_IMAGE.into()));
            }
        }
        block.failures.retain(|&(index, _)| index < first.len());
        block.failures.sort_by_key(|&(index, _)| index);
        block.failures.dedup_by_key(|&mut (index, _)| index);
        for &(index, _) in &block.failures {
            [first[index], second[index], third[index]] = [f64::NAN; 3];
        }
    }

    /// Transforms positions in the system's units, of which no height is NaN, in place. Gives the
    /// first failure of each, in order.
    pub(super) fn move_points(
        &self,
        points: &mut [[f64; 3]],
        block: &mut Block,
    ) -> Vec<(usize, String)> {
        let mut failures = Vec::new();
        for (number, points) in points.chunks_mut(crate::stream::BLOCK_POINTS).enumerate() {
            for (axis, column) in block.coordinates.iter_mut().enumerate() {
                column.clear();
                column.extend(points.iter().map(|point| point[axis]));
            }
            self.move_block(block);
            for (index, point) in points.iter_mut().enumerate() {
                *point = block.coordinates.each_ref().map(|column| column[index]);
            }
            let first = number * crate::stream::BLOCK_POINTS;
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
