//! Any number of pairs, reduced to three.

use crate::fit::moments::Moments;
use crate::matrix::{Matrix, Vector};

/// Any number of centred pairs, reduced by orthogonal transformations to three with the same
/// moments. That keeps the precision of the coordinates, where sums of squares would halve it.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Sums {
    pub(super) count: usize,
    pub(super) weight: f64,
    /// The source's x, y, z and then the target's, as in each of the three pairs.
    pub(super) centre: [f64; 6],
    pub(super) pairs: [[f64; 6]; 3],
    /// The weighted sum of squares that no matrix can lower.
    pub(super) misfit: f64,
}

pub(super) fn sides([x, y, z, u, v, w]: [f64; 6]) -> (Vector, Vector) {
    (Vector::new(x, y, z), Vector::new(u, v, w))
}

impl Sums {
    pub(super) fn moments(&self) -> Moments {
        let ((source_centre, target_centre), pairs) = (sides(self.centre), self.pairs.map(sides));
        Moments {
            count: self.count,
            weight: self.weight,
            source_centre,
            target_centre,
            scatter: pairs
                .iter()
                .map(|(source, _)| source * source.transpose())
                .sum(),
            // As far as a matrix explains it.
            target_scatter: pairs
                .iter()
                .map(|(_, target)| target * target.transpose())
                .sum(),
            cross: pairs
                .iter()
                .map(|(source, target)| target * source.transpose())
                .sum(),
        }
    }

    pub(super) fn misfit_of(&self, matrix: &Matrix) -> f64 {
        self.misfit
            + self
                .pairs
                .map(sides)
                .iter()
                .map(|(source, target)| (matrix * source - target).norm_squared())
                .sum::<f64>()
    }

    pub(super) fn merged(&self, other: &Self) -> Self {
        if self.count == 0 || other.count == 0 {
            return if self.count == 0 { *other } else { *self };
        }
        let weight = self.weight + other.weight;
        let gap: [f64; 6] = std::array::from_fn(|i| other.centre[i] - self.centre[i]);
        let mut both = Self {
            count: self.count.saturating_add(other.count),
            weight,
            centre: std::array::from_fn(|i| self.centre[i] + gap[i] * (other.weight / weight)),
            pairs: [[0.0; 6]; 3],
            misfit: self.misfit + other.misfit,
        };
        let between = gap.map(|gap| gap * (self.weight * other.weight / weight).sqrt());
        self.pairs
            .into_iter()
            .chain(other.pairs)
            .chain([between])
            .for_each(|pair| both.absorb(pair));
        both
    }

    /// Turns a pair into the three, which form a triangle, by Givens rotations.
    pub(super) fn absorb(&mut self, mut pair: [f64; 6]) {
        for (axis, kept) in self.pairs.iter_mut().enumerate() {
            let length = kept[axis].hypot(pair[axis]);
            if length > 0.0 {
                let (cos, sin) = (kept[axis] / length, pair[axis] / length);
                for (kept, value) in kept.iter_mut().zip(&mut pair).skip(axis) {
                    (*kept, *value) = (cos * *kept + sin * *value, cos * *value - sin * *kept);
                }
            }
        }
        self.misfit += sides(pair).1.norm_squared();
    }
}
