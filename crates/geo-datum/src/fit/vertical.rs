//! Heights, which often scatter more than positions.

use geo_ellipsoid::{Cartesian, Metres};

use crate::matrix::{Vector, vector};

/// Which way is up in the target system.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vertical {
    /// Along the third axis, as on a grid.
    Z,
    /// Away from the origin, as in geocentric coordinates.
    Geocentric,
}

impl Vertical {
    /// The unit vector up, unless that is the third axis. The radius is within 0.2° of the normal.
    pub(super) fn slanted_at(self, target: Cartesian) -> Option<Vector> {
        (self == Self::Geocentric).then(|| vector(target).try_normalize(0.0))?
    }
}

/// The scatter of positions and of heights, each estimated from its own residuals.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Scatter {
    /// The standard deviation of east or of north, for a point of weight 1.
    pub plan: Metres,
    /// That of a height.
    pub height: Metres,
    /// Whether the parameters' standard deviations follow from these two, and not from sigma0.
    pub in_covariance: bool,
    /// Whether the points were also weighted by them.
    pub in_weights: bool,
}

/// Heights are known to be worse as a rule, so weak evidence of it is enough to widen intervals.
pub(super) const WORSE_HEIGHTS_LEVEL: f64 = 0.1;
