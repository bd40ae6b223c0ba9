//! How well a point is known.

use geo_ellipsoid::Metres;

use super::FitError;
use crate::matrix::{Matrix, from_rows};

/// Weights and standard deviations whose squares and products stay finite.
pub(super) const USABLE: std::ops::RangeInclusive<f64> = 1e-30..=1e30;

/// How well a point is known in one system.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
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
    pub(super) fn variances(&self) -> Option<[f64; 3]> {
        match self {
            Self::Unstated => None,
            Self::Weight(weight) => Some([1.0 / weight; 3]),
            Self::Sigmas([x, y, z]) => Some([x.0 * x.0, y.0 * y.0, z.0 * z.0]),
            Self::Covariance(rows) => Some([rows[0][0], rows[1][1], rows[2][2]]),
        }
    }

    #[inline(always)]
    pub(super) fn check(&self, point: usize, dimension: usize) -> Result<(), FitError> {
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
            Self::Covariance(rows) => is_covariance(rows, dimension)
                .then_some(())
                .ok_or(FitError::Covariance { point }),
        }
    }
}

fn is_covariance(rows: &[[f64; 3]; 3], dimension: usize) -> bool {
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
    symmetric && matrix.cholesky().is_some()
}
