//! The bounds of points.

use crate::system::CoordinateKind;

/// The least and the greatest of some points.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Extent {
    pub(crate) least: [f64; 3],
    pub(crate) greatest: [f64; 3],
}

impl Default for Extent {
    fn default() -> Self {
        Self {
            least: [f64::INFINITY; 3],
            greatest: [f64::NEG_INFINITY; 3],
        }
    }
}

impl Extent {
    /// What is NaN is passed over.
    #[inline(always)]
    pub(crate) fn add(&mut self, point: [f64; 3]) {
        self.join(&Self {
            least: point,
            greatest: point,
        });
    }

    #[inline(always)]
    pub(crate) fn join(&mut self, other: &Self) {
        for axis in 0..3 {
            if other.least[axis] < self.least[axis] {
                self.least[axis] = other.least[axis];
            }
            if other.greatest[axis] > self.greatest[axis] {
                self.greatest[axis] = other.greatest[axis];
            }
        }
    }

    pub(crate) fn middle(&self) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.least[axis].midpoint(self.greatest[axis]))
    }

    pub(crate) fn corners(&self) -> [[f64; 3]; 8] {
        std::array::from_fn(|corner| {
            [0, 1, 2].map(|axis| [self.least, self.greatest][corner >> axis & 1][axis])
        })
    }

    pub(crate) fn has(&self, axis: usize) -> bool {
        self.least[axis] <= self.greatest[axis]
    }
}

/// The extent of positions, and what a `bbox` across the antimeridian needs besides.
#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Bounds {
    pub(crate) plain: Extent,
    /// Of the eastern longitudes along its first axis, and of the western ones along its second.
    pub(crate) halves: Extent,
}

impl Bounds {
    pub(crate) fn of(positions: &[[f64; 3]]) -> Self {
        let mut bounds = Self::default();
        for &position in positions {
            bounds.plain.add(position);
            let mut half = [f64::NAN; 3];
            half[usize::from(position[0] < 0.0)] = position[0];
            bounds.halves.add(half);
        }
        bounds
    }

    /// Of the box, which may lie across the antimeridian.
    pub(crate) fn middle(&self, kind: CoordinateKind) -> [f64; 3] {
        let mut middle = self.plain.middle();
        let (west, east) = (self.halves.least[0], self.halves.greatest[1]);
        if kind == CoordinateKind::Geodetic && (west - east).is_finite() && west - east > 180.0 {
            middle[0] = west.midpoint(east + 360.0);
        }
        middle
    }

    pub(crate) fn join(&mut self, other: &Self) {
        self.plain.join(&other.plain);
        self.halves.join(&other.halves);
    }
}
