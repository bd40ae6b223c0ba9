//! Points in memory, as columns.

use crate::error::Error;

/// Points that a [`Transformer`](crate::Transformer) converts in place, with east or longitude first.
#[derive(Debug)]
pub struct PointColumns<'a> {
    pub(super) coordinates: [&'a mut [f64]; 3],
    /// If not, the third column holds zeros, and no geoid is needed.
    pub has_heights: bool,
    /// Whether the work is spread over rayon's threads. The result does not depend on their number.
    pub is_parallel: bool,
    /// Each point's own epoch, as a decimal year.
    pub epochs: Option<&'a [f64]>,
    /// The metres a year by which each point moves to the target epoch: along the axes of a
    /// geocentric system, and east, north and up in any other.
    pub velocities: Option<&'a [[f64; 3]]>,
}

impl<'a> PointColumns<'a> {
    /// Three columns of one length.
    pub fn new(coordinates: [&'a mut [f64]; 3]) -> Self {
        Self {
            coordinates,
            has_heights: true,
            is_parallel: false,
            epochs: None,
            velocities: None,
        }
    }

    /// The number of points.
    pub(super) fn count(&self) -> Result<usize, Error> {
        let count = self.coordinates[0].len();
        let others = [self.epochs.map(<[_]>::len), self.velocities.map(<[_]>::len)];
        let mut lengths = (self.coordinates.iter().map(|column| column.len()))
            .chain(others.into_iter().flatten());
        match lengths.find(|&length| length != count) {
            Some(other) => Err(Error::usage(format!(
                "the columns hold {count} and {other} values; give each one value for every point"
            ))),
            None => Ok(count),
        }
    }

    pub(super) fn point(&self, index: usize) -> [f64; 3] {
        self.coordinates.each_ref().map(|column| column[index])
    }

    pub(super) fn set(&mut self, index: usize, point: [f64; 3]) {
        for (column, value) in self.coordinates.iter_mut().zip(point) {
            column[index] = value;
        }
    }
}
