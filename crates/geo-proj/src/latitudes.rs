//! The isometric and authalic latitudes, on vectors.

use geo_ellipsoid::{Angle, Ellipsoid};
use geo_simd::{Lanes, math};

use crate::kernel::DEGREES_PER_RADIAN;
use crate::series::{self, SineSeries, turn_slightly};

/// The isometric latitude ψ of a latitude in degrees. It is infinite at the poles.
#[inline(always)]
pub(crate) fn isometric<V: Lanes>(latitude: V, eccentricity: f64) -> V {
    let (sin, cos) = math::sin_cos_latitude(latitude);
    let spherical = math::ln((sin.abs() + 1.0) / cos.abs()).times_sign(sin);
    math::atanh(sin * eccentricity).scale_add(-eccentricity, spherical)
}

/// What the isometric latitude gains in a rise from a latitude, to a few ulp however small it is.
pub(crate) fn isometric_gap(ellipsoid: &Ellipsoid, from: Angle, rise: Angle) -> f64 {
    let half = Angle::from_degrees(rise.degrees() / 2.0);
    let ((sin1, cos1), (sin2, cos2)) = (from.sin_cos(), (from + rise).sin_cos());
    let sine_gap = 2.0 * (from + half).sin_cos().1 * half.sin_cos().0;
    let e2 = ellipsoid.eccentricity_squared();
    let e = e2.sqrt();
    (sine_gap / (cos1 * cos2)).asinh() - e * (e * sine_gap / (1.0 - e2 * sin1 * sin2)).atanh()
}

/// The latitude in degrees that has this isometric latitude.
#[inline(always)]
pub(crate) fn latitude_of_isometric<V: Lanes>(isometric: V, from_conformal: &SineSeries) -> V {
    // tan(χ/2) = tanh(ψ/2), from the exponential that cannot overflow.
    let decay = math::exp_m1(-isometric.abs());
    latitude_of_half_tangent(-decay, decay + 2.0, from_conformal).times_sign(isometric)
}

/// The latitude in degrees whose conformal latitude χ has tan(χ/2) = `rise` / `run`.
#[inline(always)]
pub(crate) fn latitude_of_half_tangent<V: Lanes>(
    rise: V,
    run: V,
    from_conformal: &SineSeries,
) -> V {
    let per_norm = rise.splat(1.0) / rise.mul_add(rise, run * run);
    let (sin, cos) = (
        (rise + rise) * run * per_norm,
        (run - rise) * (run + rise) * per_norm,
    );
    let correction = from_conformal.eval(sin * cos, sin * sin) * DEGREES_PER_RADIAN;
    math::atan2_degrees(rise, run).scale_add(2.0, correction)
}

/// The sine and cosine of the latitude on a sphere that has this isometric latitude.
#[inline(always)]
pub(crate) fn on_sphere<V: Lanes>(isometric: V) -> (V, V) {
    let one = isometric.splat(1.0);
    let decay = math::exp(-isometric.abs());
    let per_norm = one / decay.mul_add(decay, one);
    let sin = ((-decay).mul_add(decay, one) * per_norm).times_sign(isometric);
    (sin, (decay + decay) * per_norm)
}

/// The radius of a parallel, in metres.
pub(crate) fn parallel_radius(ellipsoid: &Ellipsoid, latitude: Angle) -> f64 {
    ellipsoid.prime_vertical_radius(latitude).0 * latitude.sin_cos().1
}

/// The sphere that has the ellipsoid's area, and the authalic latitude ξ on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct AuthalicSphere {
    pub(crate) radius: f64,
    to_authalic: SineSeries,
    from_authalic: SineSeries,
}

impl AuthalicSphere {
    pub(crate) fn new(ellipsoid: &Ellipsoid) -> Self {
        let n = ellipsoid.third_flattening();
        Self {
            radius: ellipsoid.authalic_radius().0,
            to_authalic: SineSeries::new(&series::TO_AUTHALIC, n),
            from_authalic: SineSeries::new(&series::FROM_AUTHALIC, n),
        }
    }

    /// sin ξ and cos ξ of a latitude in degrees.
    #[inline(always)]
    pub(crate) fn sin_cos<V: Lanes>(&self, latitude: V) -> (V, V) {
        let (sin, cos) = math::sin_cos_latitude(latitude);
        turn_slightly(sin, cos, self.to_authalic.eval(sin * cos, sin * sin), -1.0)
    }

    /// [`sin_cos`](Self::sin_cos) of one latitude.
    pub(crate) fn sin_cos_at(&self, latitude: Angle) -> (f64, f64) {
        let step = Angle::from_radians(self.to_authalic.at(latitude));
        (latitude + step).sin_cos()
    }

    /// The latitude in degrees that has this sin ξ and cos ξ.
    #[inline(always)]
    pub(crate) fn latitude<V: Lanes>(&self, sin: V, cos: V) -> V {
        let correction = self.from_authalic.eval(sin * cos, sin * sin);
        correction.scale_add(DEGREES_PER_RADIAN, math::atan2_degrees(sin, cos))
    }
}
