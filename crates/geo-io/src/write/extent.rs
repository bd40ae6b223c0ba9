//! The bounds of points.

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

    pub(crate) fn has(&self, axis: usize) -> bool {
        self.least[axis] <= self.greatest[axis]
    }
}
