//! Steps and cofactors from the triangle, by its singular values after scaling its columns.

use faer::{Col, ColRef, Mat};

use crate::sums::length;
use crate::{AdjustError, Covariance};

/// A parameter is named as undetermined if it has this much of a null vector; less is rounding.
const INVOLVED: f64 = 1e-4;

/// A singular value below this share of the largest leaves fewer than four good digits.
const RANK_TOLERANCE: f64 = 1e-12;

pub(super) struct Steps {
    directions: Mat<f64>,
    scales: Vec<f64>,
    /// Whether those are the lengths of this triangle's columns, and none is left from an earlier one.
    pub(super) has_own_scales: bool,
    /// The right singular vectors, by falling singular value.
    vectors: Mat<f64>,
    singular: Vec<f64>,
    rank: usize,
    /// The residuals' part along each left singular vector.
    projected: Vec<f64>,
}

pub(super) struct Step {
    pub(super) change: Vec<f64>,
    /// Its length in scaled parameters.
    pub(super) length: f64,
    /// The fall of the cost that the linearised problem predicts.
    pub(super) gain: f64,
}

impl Steps {
    /// `scales` holds the greatest column lengths so far, and is raised to the present ones.
    pub(super) fn new(
        triangle: &Mat<f64>,
        directions: Mat<f64>,
        scales: &mut Vec<f64>,
    ) -> Result<Self, AdjustError> {
        let (count, free) = directions.shape();
        let mut design = triangle.subcols(0, count) * &directions;
        scales.resize(free, 0.0);
        let (mut used_scales, mut has_own_scales) = (Vec::with_capacity(free), true);
        for (scale, column) in scales.iter_mut().zip(design.col_iter_mut()) {
            let length = column.norm_l2();
            has_own_scales &= length >= *scale;
            *scale = scale.max(length);
            let used = if *scale > 0.0 { *scale } else { 1.0 };
            column.iter_mut().for_each(|value| *value /= used);
            used_scales.push(used);
        }
        let (mut vectors, mut singular, mut projected) = (Mat::new(), Vec::new(), Vec::new());
        if free > 0 {
            let svd = design
                .thin_svd()
                .map_err(|_| AdjustError::NoConvergence { iterations: 0 })?;
            vectors = svd.V().to_owned();
            singular.extend(svd.S().column_vector().iter());
            projected.extend((svd.U().transpose() * triangle.col(count)).iter());
        }
        let rank = singular
            .iter()
            .take_while(|&&value| value > RANK_TOLERANCE * singular[0])
            .count();
        Ok(Self {
            directions,
            scales: used_scales,
            has_own_scales,
            vectors,
            singular,
            rank,
            projected,
        })
    }

    pub(super) fn directions(&self) -> &Mat<f64> {
        &self.directions
    }

    pub(super) fn check_rank(&self, names: &[String]) -> Result<(), AdjustError> {
        if self.rank == self.singular.len() {
            return Ok(());
        }
        let null = &self.directions * self.vectors.get(.., self.rank..);
        let involved = names
            .iter()
            .zip(null.row_iter())
            .filter(|(_, row)| row.norm_l2() > INVOLVED);
        Err(AdjustError::Undetermined {
            parameters: involved.map(|(name, _)| name.clone()).collect(),
        })
    }

    /// The length of a vector of parameters, as steps are measured.
    pub(super) fn length_of(&self, parameters: &[f64]) -> f64 {
        let free = self.directions.transpose() * ColRef::from_slice(parameters);
        length(
            &free
                .iter()
                .zip(&self.scales)
                .map(|(value, scale)| value * scale)
                .collect::<Vec<_>>(),
        )
    }

    /// The fall of the cost that the full Gauss–Newton step predicts.
    pub(super) fn full_gain(&self) -> f64 {
        length(&self.projected[..self.rank]).powi(2)
    }

    /// The best step no longer than `radius`.
    pub(super) fn within(&self, radius: f64) -> Step {
        let damped = |damping: f64| -> Vec<f64> {
            let parts = self.singular[..self.rank].iter().zip(&self.projected);
            parts
                .map(|(value, part)| -value * part / (value * value + damping))
                .collect()
        };
        let mut parts = damped(0.0);
        if length(&parts) > radius {
            // The length falls as the damping grows; bisect its logarithm.
            let (mut low, mut high) = (1e-40f64, 1e40f64);
            for _ in 0..16 {
                let middle = (low * high).sqrt();
                *(if length(&damped(middle)) > radius {
                    &mut low
                } else {
                    &mut high
                }) = middle;
            }
            parts = damped(high);
        }
        let effects = parts
            .iter()
            .zip(&self.singular)
            .map(|(part, value)| part * value);
        let gain = effects
            .zip(&self.projected)
            .map(|(effect, part)| -effect * (2.0 * part + effect))
            .sum();
        Step {
            change: self.unscale(&parts),
            length: length(&parts),
            gain,
        }
    }

    /// The Newton step for a gradient (of half the cost) that was computed elsewhere.
    pub(super) fn against(&self, gradient: &[f64]) -> Vec<f64> {
        let free = self.directions.transpose() * ColRef::from_slice(gradient);
        let turned =
            self.vectors.transpose() * Col::from_fn(free.nrows(), |i| free[i] / self.scales[i]);
        self.unscale(
            &turned
                .iter()
                .zip(&self.singular)
                .map(|(part, value)| -part / (value * value))
                .collect::<Vec<_>>(),
        )
    }

    /// The change of the parameters that has these parts along the singular vectors.
    fn unscale(&self, parts: &[f64]) -> Vec<f64> {
        let scaled = self.vectors.subcols(0, parts.len()) * ColRef::from_slice(parts);
        let change =
            &self.directions * Col::from_fn(scaled.nrows(), |i| scaled[i] / self.scales[i]);
        change.iter().copied().collect()
    }

    /// The parameters' cofactor matrix, held as its root and never formed by inverting normals.
    pub(super) fn cofactors(&self) -> Covariance {
        let free = self.singular.len();
        let root = &self.directions
            * Mat::from_fn(free, free, |i, j| {
                self.vectors[(i, j)] / (self.scales[i] * self.singular[j])
            });
        Covariance::from_root(
            root.row_iter()
                .map(|row| row.iter().copied().collect())
                .collect(),
        )
    }
}
