//! The accuracy of one adjusted point or displacement.

use geo_datum::fit::{Covariance, Ellipse};
use geo_ellipsoid::Metres;

/// What a covariance says of a point, in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spread {
    /// The standard deviations along the three axes.
    pub sigmas: [Metres; 3],
    /// The standard ellipse of the first two.
    pub ellipse: Option<Ellipse>,
}

impl Spread {
    pub(super) fn of(covariance: &[[f64; 3]; 3]) -> Self {
        let [[xx, xy, _], [_, yy, _], _] = *covariance;
        let plan = Covariance::from_rows(&[[xx.max(0.0), xy], [xy, yy.max(0.0)]]);
        Self {
            sigmas: [0, 1, 2].map(|axis| Metres(covariance[axis][axis].max(0.0).sqrt())),
            ellipse: plan.and_then(|plan| plan.ellipse(0, 1)).ok(),
        }
    }
}
