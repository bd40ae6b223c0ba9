//! A point known in both systems.

use geo_ellipsoid::{Cartesian, Metres};

use super::{FitError, Side};
use crate::matrix::{Matrix, Vector, from_rows, vector};

/// Beyond this many metres, a number no longer holds decimetres.
pub(super) const FARTHEST: f64 = 1e15;

/// Weights and standard deviations whose squares and products stay finite.
pub(super) const USABLE: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

/// How well a point is known in one system.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Accuracy {
    /// Nothing is said: it is exact if the other side has an accuracy, and otherwise of weight 1.
    #[default]
    Unstated,
    /// The inverse of its variance, up to a factor common to all points.
    Weight(f64),
    /// A standard deviation for each of x, y and z.
    Sigmas([Metres; 3]),
    /// The covariance of x, y and z, in square metres.
    Covariance(Box<[[f64; 3]; 3]>),
}

impl Accuracy {
    /// The same standard deviation in every direction.
    pub const fn sigma(sigma: Metres) -> Self {
        Self::Sigmas([sigma; 3])
    }

    #[inline]
    pub(super) fn covariance(&self) -> Option<Matrix> {
        match self {
            Self::Covariance(rows) => Some(from_rows(**rows)),
            _ => Some(Matrix::from_diagonal(&self.variances()?.into())),
        }
    }

    #[inline(always)]
    fn variances(&self) -> Option<[f64; 3]> {
        match self {
            Self::Unstated => None,
            Self::Weight(weight) => Some([1.0 / weight; 3]),
            Self::Sigmas([x, y, z]) => Some([x.0 * x.0, y.0 * y.0, z.0 * z.0]),
            Self::Covariance(rows) => Some([rows[0][0], rows[1][1], rows[2][2]]),
        }
    }

    /// The variance if it is the same in every direction; 0 if none is stated.
    #[inline(always)]
    pub(super) fn round_variance(&self) -> Option<f64> {
        let [x, y, z] = self.variances().unwrap_or_default();
        (x == y && x == z && !matches!(self, Self::Covariance(_))).then_some(x)
    }

    fn check(&self, point: usize, dimension: usize) -> Result<(), FitError> {
        let positive = |value: f64| {
            if USABLE.contains(&value) {
                Ok(())
            } else {
                Err(FitError::Accuracy { point, value })
            }
        };
        match self {
            Self::Unstated => Ok(()),
            Self::Weight(weight) => positive(*weight),
            Self::Sigmas(sigmas) => sigmas[..dimension]
                .iter()
                .try_for_each(|sigma| positive(sigma.0)),
            Self::Covariance(rows) => {
                let matrix = Matrix::from_fn(|i, j| {
                    if i.max(j) < dimension {
                        rows[i][j]
                    } else if i == j {
                        rows[0][0]
                    } else {
                        0.0
                    }
                });
                let symmetric = (matrix - matrix.transpose()).norm() <= 1e-9 * matrix.norm();
                (symmetric && matrix.cholesky().is_some())
                    .then_some(())
                    .ok_or(FitError::Covariance { point })
            }
        }
    }
}

/// A point's coordinates in the source system and in the target system.
///
/// ```
/// use geo_datum::Metres;
/// use geo_datum::fit::{Accuracy, Pair, Side};
///
/// let pair = Pair::new([10.0, 20.0, 5.0], [110.0, 220.0, 6.0])
///     .with_accuracy(Side::Target, Accuracy::Sigmas([0.008, 0.008, 0.02].map(Metres)));
/// assert_eq!(pair.target().z, 6.0);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Pair {
    pub(super) source: Cartesian,
    pub(super) target: Cartesian,
    pub(super) source_accuracy: Accuracy,
    pub(super) target_accuracy: Accuracy,
    pub(super) unknown_height: Option<Box<(Side, Cartesian)>>,
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Option::is_none")
    )]
    pub(super) unknown_position: Option<Box<(Side, Cartesian)>>,
    pub(super) check: bool,
}

impl Pair {
    /// A point of unstated accuracy.
    pub fn new(source: impl Into<Cartesian>, target: impl Into<Cartesian>) -> Self {
        Self {
            source: source.into(),
            target: target.into(),
            source_accuracy: Accuracy::Unstated,
            target_accuracy: Accuracy::Unstated,
            unknown_height: None,
            unknown_position: None,
            check: false,
        }
    }

    /// Sets the accuracy on one side. With errors in the source, the fit solves the rigorous
    /// errors-in-variables problem.
    #[must_use]
    pub fn with_accuracy(mut self, side: Side, accuracy: Accuracy) -> Self {
        match side {
            Side::Source => self.source_accuracy = accuracy,
            Side::Target => self.target_accuracy = accuracy,
        }
        self
    }

    /// Says that on one side the point may lie anywhere along the direction `up`, so that it gives
    /// two equations only. Its coordinates there should hold a rough height.
    #[must_use]
    pub fn with_unknown_height(self, side: Side, up: Cartesian) -> Self {
        Self {
            unknown_height: Some(Box::new((side, up))),
            unknown_position: None,
            ..self
        }
    }

    /// Says that on one side only the point's height along `up` is known, as of a benchmark, so
    /// that it gives one equation. Its coordinates there should hold a rough position. It is for
    /// models in space.
    #[must_use]
    pub fn with_unknown_position(self, side: Side, up: Cartesian) -> Self {
        Self {
            unknown_position: Some(Box::new((side, up))),
            unknown_height: None,
            ..self
        }
    }

    /// Keeps the point out of the fit, which then reports how well it transforms.
    #[must_use]
    pub fn as_check_point(self) -> Self {
        Self {
            check: true,
            ..self
        }
    }

    /// The coordinates in the source system.
    pub const fn source(&self) -> Cartesian {
        self.source
    }

    /// The coordinates in the target system.
    pub const fn target(&self) -> Cartesian {
        self.target
    }

    /// Source and target, with z dropped in the plane.
    #[inline]
    pub(super) fn vectors(&self, dimension: usize) -> (Vector, Vector) {
        let (mut source, mut target) = (vector(self.source), vector(self.target));
        if dimension == 2 {
            (source.z, target.z) = (0.0, 0.0);
        }
        (source, target)
    }

    /// A single weight, good enough for start values.
    #[inline(always)]
    pub(super) fn rough_weight(&self, dimension: usize) -> f64 {
        let variance = |accuracy: &Accuracy| {
            let [x, y, z] = accuracy.variances()?;
            Some(x + y + if dimension == 3 { z } else { 0.0 })
        };
        match (
            variance(&self.source_accuracy),
            variance(&self.target_accuracy),
        ) {
            (None, None) => 1.0,
            (source, target) => dimension as f64 / (source.unwrap_or(0.0) + target.unwrap_or(0.0)),
        }
    }

    /// The unit vector of the target system along which the residual says nothing.
    pub(super) fn free_direction(&self, matrix: &Matrix, dimension: usize) -> Option<Vector> {
        Self::upward(self.unknown_height.as_deref(), matrix, dimension)
    }

    /// The unit vector of the target system along which alone the residual says something.
    pub(super) fn only_direction(&self, matrix: &Matrix, dimension: usize) -> Option<Vector> {
        Self::upward(self.unknown_position.as_deref(), matrix, dimension)
    }

    #[inline]
    fn upward(up: Option<&(Side, Cartesian)>, matrix: &Matrix, dimension: usize) -> Option<Vector> {
        let (side, up) = up.filter(|_| dimension == 3)?;
        Some(
            if *side == Side::Source {
                matrix * vector(*up)
            } else {
                vector(*up)
            }
            .normalize(),
        )
    }
}

/// What the pairs' accuracies are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Weighting {
    Equal,
    Relative,
    Sigmas,
}

/// Checks every pair's numbers, and that their accuracies are of one kind.
pub(super) fn check_pairs(pairs: &[Pair], dimension: usize) -> Result<Weighting, FitError> {
    let kind = |accuracy: &Accuracy| match accuracy {
        Accuracy::Unstated => Weighting::Equal,
        Accuracy::Weight(_) => Weighting::Relative,
        _ => Weighting::Sigmas,
    };
    let (mut with_sigmas, mut without_sigmas, mut relative) = (false, None, false);
    for (point, pair) in pairs.iter().enumerate() {
        let (source, target) = pair.vectors(dimension);
        let up = pair
            .free_direction(&Matrix::identity(), dimension)
            .or_else(|| pair.only_direction(&Matrix::identity(), dimension))
            .unwrap_or_default();
        if !source
            .iter()
            .chain(&target)
            .chain(&up)
            .all(|value| value.abs() <= FARTHEST)
        {
            return Err(FitError::NotFinite { point });
        }
        if dimension == 2 && pair.unknown_position.is_some() {
            return Err(FitError::Options(
                "a plane model cannot use a point that has only a height; leave it out",
            ));
        }
        pair.source_accuracy.check(point, dimension)?;
        pair.target_accuracy.check(point, dimension)?;
        let kinds = [kind(&pair.source_accuracy), kind(&pair.target_accuracy)];
        with_sigmas |= kinds.contains(&Weighting::Sigmas);
        relative |= kinds.contains(&Weighting::Relative);
        if kinds.contains(&Weighting::Relative) || !kinds.contains(&Weighting::Sigmas) {
            without_sigmas.get_or_insert(point);
        }
    }
    match (with_sigmas, without_sigmas) {
        (true, Some(point)) => Err(FitError::MixedAccuracies { point }),
        (true, None) => Ok(Weighting::Sigmas),
        (false, _) => Ok(if relative {
            Weighting::Relative
        } else {
            Weighting::Equal
        }),
    }
}
