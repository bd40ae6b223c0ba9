//! The auxiliary latitudes of conformal projections, in closed form.

#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::point::check_latitude;
use crate::{Angle, CoordinateError, Ellipsoid};

/// A latitude with a greater tangent rounds to 90°.
const POLAR_TANGENT: f64 = 1e17;
/// Newton's method squares its error, so after a step of these radians only rounding is left.
pub(crate) const LAST_STEP: f64 = 1e-9;
/// The Earth needs two rounds; this leaves room for a flattening of ½.
const MAX_ROUNDS: usize = 10;

impl Ellipsoid {
    /// The latitude χ on the sphere to which the ellipsoid maps conformally.
    ///
    /// # Errors
    /// If the latitude is beyond a pole.
    pub fn conformal_latitude(&self, latitude: Angle) -> Result<Angle, CoordinateError> {
        let (sin, cos) = check_latitude(latitude)?.sin_cos();
        Ok(Angle::from_radians(self.conformal_sine(sin).atan2(cos)))
    }

    /// The geodetic latitude that has this conformal latitude.
    ///
    /// # Errors
    /// If the latitude is beyond a pole.
    pub fn latitude_from_conformal(&self, conformal: Angle) -> Result<Angle, CoordinateError> {
        let (sin, cos) = check_latitude(conformal)?.sin_cos();
        Ok(self.latitude_from_conformal_tangent(sin / cos))
    }

    /// The isometric latitude ψ, a pure number. It is infinite at the poles.
    ///
    /// # Errors
    /// If the latitude is beyond a pole.
    pub fn isometric_latitude(&self, latitude: Angle) -> Result<f64, CoordinateError> {
        let (sin, cos) = check_latitude(latitude)?.sin_cos();
        Ok((self.conformal_sine(sin) / cos).asinh())
    }

    /// The geodetic latitude that has this isometric latitude.
    ///
    /// # Errors
    /// If it is not a number.
    pub fn latitude_from_isometric(&self, isometric: f64) -> Result<Angle, CoordinateError> {
        check_latitude(self.latitude_from_conformal_tangent(isometric.sinh()))
    }

    /// tan χ · cos φ, which stays finite at the poles.
    fn conformal_sine(&self, sin: f64) -> f64 {
        let e = self.e2.sqrt();
        let sigma = (e * (e * sin).atanh()).sinh();
        sin * sigma.hypot(1.0) - sigma
    }

    /// Newton's method on the tangents, between which the relation is nearly linear (Karney 2011).
    fn latitude_from_conformal_tangent(&self, wanted: f64) -> Angle {
        if wanted.abs() > POLAR_TANGENT {
            return Angle::from_degrees(90f64.copysign(wanted));
        }
        let axis_ratio_squared = 1.0 - self.e2;
        let mut tangent = wanted / axis_ratio_squared;
        for _ in 0..MAX_ROUNDS {
            let secant = tangent.hypot(1.0);
            let got = self.conformal_sine(tangent / secant) * secant;
            let slope = axis_ratio_squared * got.hypot(1.0) * secant
                / (1.0 + axis_ratio_squared * tangent * tangent);
            let step = (wanted - got) / slope;
            tangent += step;
            if step.abs() < LAST_STEP * secant {
                break;
            }
        }
        Angle::from_radians(tangent.atan())
    }
}
