//! A plate's rotation, as the place of its axis and its rate.

use geo_adjust::{Covariance, Ellipse};
use geo_ellipsoid::Angle;

use super::{Estimate, Unit};
use crate::matrix::Vector;

/// The pole about which a plate turns counter-clockwise, seen from above.
///
/// ```
/// use geo_datum::fit::EulerPole;
///
/// // Australia in ITRF2014 (Altamimi and others 2017), in arc-seconds a year.
/// let pole = EulerPole::of([1.510e-3, 1.182e-3, 1.215e-3], None).unwrap();
/// assert_eq!(format!("{:.1} {:.1}", pole.latitude.degrees(), pole.longitude.degrees()), "32.4 38.1");
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EulerPole {
    /// On the sphere.
    pub latitude: Angle,
    /// East of Greenwich.
    pub longitude: Angle,
    /// In arc-seconds a year.
    pub rate: Estimate,
    /// The standard ellipse of its place, in degrees of arc east and north.
    pub ellipse: Option<Ellipse>,
}

impl EulerPole {
    /// Of the rates about x, y and z, in arc-seconds a year and in the position-vector convention,
    /// and of their covariance. `None` if nothing turns.
    pub fn of(rates: [f64; 3], covariance: Option<&Covariance>) -> Option<Self> {
        let (up, rate) = (
            Vector::from(rates).try_normalize(0.0)?,
            Vector::from(rates).norm(),
        );
        let longitude = up.y.atan2(up.x);
        let east = Vector::new(-longitude.sin(), longitude.cos(), 0.0);
        let in_degrees = rate.recip().to_degrees();
        let slopes = [east * in_degrees, up.cross(&east) * in_degrees, up].map(<[f64; 3]>::from);
        let local = covariance.and_then(|covariance| covariance.propagate(&slopes).ok());
        Some(Self {
            latitude: Angle::from_degrees(up.z.atan2(up.xy().norm()).to_degrees()),
            longitude: Angle::from_degrees(longitude.to_degrees()),
            rate: Estimate::new(
                rate,
                local.as_ref().map(|local| local.sigmas()[2]),
                Unit::ArcsecondPerYear,
            ),
            ellipse: local.and_then(|local| local.ellipse(0, 1).ok()),
        })
    }
}
