//! A point known in both systems.

use geo_ellipsoid::{Cartesian, Metres};

use super::FitError;
use super::model::named;
use crate::matrix::{Matrix, Vector, from_rows, vector};

named! {
    /// One of the two systems.
    Side {
        /// The one transformed from.
        Source = "source",
        /// The one transformed to.
        Target = "target",
    }
}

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
            Self::Unstated => None,
            Self::Weight(weight) => Some(Matrix::from_diagonal_element(1.0 / weight)),
            Self::Sigmas(sigmas) => Some(Matrix::from_diagonal(
                &sigmas.map(|sigma| sigma.0 * sigma.0).into(),
            )),
            Self::Covariance(rows) => Some(from_rows(**rows)),
        }
    }

    fn check(&self, point: usize, dimension: usize) -> Result<(), FitError> {
        let positive = |value: f64| {
            if (1e-30..=1e30).contains(&value) {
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
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Pair {
    pub(super) source: Cartesian,
    pub(super) target: Cartesian,
    pub(super) source_accuracy: Accuracy,
    pub(super) target_accuracy: Accuracy,
    pub(super) unknown_height: Option<Box<(Side, Cartesian)>>,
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
    pub(super) fn rough_weight(&self, dimension: usize) -> f64 {
        let variance = |accuracy: &Accuracy| {
            accuracy
                .covariance()
                .map(|c| c.diagonal().as_slice()[..dimension].iter().sum::<f64>())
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
        let (side, up) = self.unknown_height.as_deref().filter(|_| dimension == 3)?;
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
            .unwrap_or_default();
        if !source
            .iter()
            .chain(&target)
            .chain(&up)
            .all(|value| value.abs() <= 1e15)
        {
            return Err(FitError::NotFinite { point });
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
