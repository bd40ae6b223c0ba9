//! Where the points of a file lie, from one pass through it.

use super::extent::Extent;
use super::steps::Vector;
use crate::source::listing::HEAD_POINTS;

#[derive(Debug, Default)]
pub(crate) struct Sample {
    /// Spread evenly through the file. A height that is not there is NaN.
    pub(crate) points: Vec<Vector>,
    pub(crate) extent: Extent,
    count: u64,
    halvings: u32,
}

impl Sample {
    pub(crate) fn add(&mut self, point: Vector) {
        self.extent.add(point);
        if self.count.trailing_zeros() >= self.halvings {
            if self.points.len() == HEAD_POINTS {
                self.points = self.points.iter().copied().step_by(2).collect();
                self.halvings += 1;
            }
            self.points.push(point);
        }
        self.count += 1;
    }

    /// CAD and GIS programs write 0 for every height of a flat drawing.
    pub(crate) fn has_heights(&self) -> bool {
        self.extent.has(2) && self.extent.greatest[2].max(-self.extent.least[2]) > 1e-9
    }

    /// The median, since drawings have stray points, often at the origin.
    pub(crate) fn middle(&self) -> Vector {
        [0, 1, 2].map(|axis| {
            let values = self.points.iter().map(|point| point[axis]);
            let mut values = Vec::from_iter(values.filter(|value| !value.is_nan()));
            values.sort_unstable_by(f64::total_cmp);
            values.get(values.len() / 2).copied().unwrap_or(0.0)
        })
    }
}
