//! The isometric and authalic latitudes and the meridian arc, on vectors.

use geo_ellipsoid::{Angle, Ellipsoid};
use geo_simd::{Lanes, math};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::DefinitionError;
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

/// The radius of the parallel on which a cylinder's scale is true.
pub(crate) fn true_parallel_radius(
    ellipsoid: &Ellipsoid,
    parallel: Angle,
) -> Result<f64, DefinitionError> {
    let degrees = parallel.degrees();
    DefinitionError::require(
        degrees.abs() < 90.0,
        "standard parallel",
        degrees,
        "it must lie between the poles",
    )?;
    Ok(parallel_radius(ellipsoid, parallel))
}

/// Lengths along the meridian, from the latitude of an origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct MeridianArc {
    semi_major_axis: f64,
    eccentricity_squared: f64,
    /// The mean length of a degree, and the arc from the equator to the origin.
    metres_per_degree: f64,
    origin_arc: f64,
    to_rectifying: SineSeries,
}

impl MeridianArc {
    pub(crate) fn new(ellipsoid: &Ellipsoid, origin: Angle) -> Result<Self, DefinitionError> {
        Ok(Self {
            semi_major_axis: ellipsoid.semi_major_axis().0,
            eccentricity_squared: ellipsoid.eccentricity_squared(),
            metres_per_degree: ellipsoid.meridian_arc(Angle::from_degrees(90.0))?.0 / 90.0,
            origin_arc: ellipsoid.meridian_arc(origin)?.0,
            to_rectifying: SineSeries::new(&series::TO_RECTIFYING, ellipsoid.third_flattening()),
        })
    }

    /// The arc to a latitude in degrees that has this sine and cosine.
    #[inline(always)]
    pub(crate) fn to<V: Lanes>(&self, latitude: V, sin: V, cos: V) -> V {
        let rectifying = self
            .to_rectifying
            .eval(sin * cos, sin * sin)
            .scale_add(DEGREES_PER_RADIAN, latitude);
        rectifying.scale_add(self.metres_per_degree, sin.splat(-self.origin_arc))
    }

    /// The radii of curvature of the meridian and of the prime vertical.
    #[inline(always)]
    pub(crate) fn radii<V: Lanes>(&self, sin: V) -> [V; 2] {
        let squared =
            sin.splat(1.0) / (sin * sin).scale_add(-self.eccentricity_squared, sin.splat(1.0));
        let normal = squared.sqrt() * self.semi_major_axis;
        [normal * squared * (1.0 - self.eccentricity_squared), normal]
    }

    /// The latitude at the end of an arc, to half a degree.
    #[inline(always)]
    pub(crate) fn rough_latitude<V: Lanes>(&self, arc: V) -> V {
        (arc + self.origin_arc) * (1.0 / self.metres_per_degree)
    }

    /// The latitude at the end of an arc. Each of Newton's steps more than doubles the digits.
    #[inline(always)]
    pub(crate) fn latitude<V: Lanes>(&self, arc: V) -> V {
        let mut latitude = self.rough_latitude(arc);
        for _ in 0..3 {
            let (sin, cos) = math::sin_cos_degrees(latitude);
            let step = (arc - self.to(latitude, sin, cos)) / self.radii(sin)[0];
            latitude = step.scale_add(DEGREES_PER_RADIAN, latitude);
        }
        latitude
    }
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

    /// The latitude in degrees that has this sin ξ, and whether any has.
    #[inline(always)]
    pub(crate) fn latitude_of_sine<V: Lanes>(&self, sin: V) -> (V, V::Mask) {
        // World maps give their edge rounded to a metre.
        const ROUNDING: f64 = 2e-7;
        let cos = ((-sin + 1.0) * (sin + 1.0)).max(sin.splat(0.0)).sqrt();
        (self.latitude(sin, cos), sin.within(1.0 + ROUNDING))
    }

    /// The latitude in degrees that has this sin ξ and cos ξ.
    #[inline(always)]
    pub(crate) fn latitude<V: Lanes>(&self, sin: V, cos: V) -> V {
        let correction = self.from_authalic.eval(sin * cos, sin * sin);
        correction.scale_add(DEGREES_PER_RADIAN, math::atan2_degrees(sin, cos))
    }
}
