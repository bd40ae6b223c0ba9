//! What the parameters' errors do to a transformed point.

use geo_adjust::Covariance;
use geo_ellipsoid::Cartesian;

/// The covariance of a fitted transformation, in a form that serves every model.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Stored", into = "Stored")
)]
pub struct Uncertainty(Stored);

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Stored {
    centroid: [f64; 3],
    /// Of the centroid's image, and then of the matrix by rows. About the centroid the terms of a
    /// point's variance do not cancel, as they would about the origin.
    covariance: [[f64; 12]; 12],
}

impl Uncertainty {
    pub(super) fn new(centroid: Cartesian, covariance: &Covariance) -> Self {
        let rows = covariance.to_rows();
        Self(Stored {
            centroid: centroid.into(),
            covariance: std::array::from_fn(|i| std::array::from_fn(|j| rows[i][j])),
        })
    }

    /// The covariance, in square metres, of the image of an error-free source point.
    pub fn at(&self, source: Cartesian) -> [[f64; 3]; 3] {
        let [x, y, z] = (source - self.0.centroid.into()).to_array();
        let terms = |axis: usize| {
            [
                (axis, 1.0),
                (3 * axis + 3, x),
                (3 * axis + 4, y),
                (3 * axis + 5, z),
            ]
        };
        let between = |a, b| -> f64 {
            terms(a)
                .iter()
                .flat_map(|&(i, u)| terms(b).map(|(j, v)| u * v * self.0.covariance[i][j]))
                .sum()
        };
        std::array::from_fn(|a| {
            std::array::from_fn(|b| {
                if a == b {
                    between(a, a).max(0.0)
                } else {
                    between(a, b)
                }
            })
        })
    }
}

impl From<Uncertainty> for Stored {
    fn from(uncertainty: Uncertainty) -> Self {
        uncertainty.0
    }
}

impl TryFrom<Stored> for Uncertainty {
    type Error = geo_adjust::AdjustError;
    fn try_from(stored: Stored) -> Result<Self, Self::Error> {
        Covariance::from_rows(&stored.covariance).map(|_| Self(stored))
    }
}
