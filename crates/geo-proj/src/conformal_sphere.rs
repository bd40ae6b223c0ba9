//! The sphere through which the oblique conformal projections go.

use geo_ellipsoid::{Angle, Ellipsoid};
use geo_simd::{Lanes, Mask, math};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::DefinitionError;
use crate::kernel::EDGE_ROUNDING;
use crate::latitudes::{
    isometric, isometric_gap, latitude_of_isometric, on_sphere, parallel_radius,
};
use crate::local::LocalPolynomial;
use crate::series::{self, SineSeries};

/// The band about the true parallel reaches this share of the way to the pole, and at most these
/// degrees. Polynomials of so many terms then leave less than the rounding of their values.
const BAND_SHARE: f64 = 0.25;
const WIDEST_BAND: f64 = 8.0;
const BAND_TERMS: usize = 14;

/// A conformal map of the ellipsoid to a sphere, with the scale 1 on one parallel.
///
/// A point of it is a unit vector: towards the central meridian's equator, east, and to the
/// north pole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ConformalSphere {
    pub(crate) radius: f64,
    /// The sine and cosine of that parallel's latitude on the sphere.
    pub(crate) centre: (f64, f64),
    eccentricity: f64,
    /// Longitudes and isometric latitudes are multiplied by `ratio`, and the latter get `lift`.
    ratio: f64,
    lift: f64,
    from_conformal: SineSeries,
    /// That parallel, and the degrees from it within which a grid is used. There polynomials in
    /// those degrees give the sine and the cosine of the sphere's latitude.
    parallel: f64,
    reach: f64,
    band: [LocalPolynomial<BAND_TERMS>; 2],
}

impl ConformalSphere {
    /// Gauss's sphere, whose scale stays 1 to the third order about the parallel.
    pub(crate) fn gauss(ellipsoid: &Ellipsoid, latitude: Angle) -> Result<Self, DefinitionError> {
        let (sin, cos) = latitude.sin_cos();
        let stretch = ellipsoid.second_eccentricity_squared() * cos * cos;
        let ratio = (1.0 + stretch * cos * cos).sqrt();
        let tangent = sin / (cos * (1.0 + stretch).sqrt());
        Self::new(ellipsoid, latitude, ratio, tangent.asinh())
    }

    /// The sphere of the conformal latitude, which keeps longitudes.
    pub(crate) fn keeping_longitudes(
        ellipsoid: &Ellipsoid,
        latitude: Angle,
    ) -> Result<Self, DefinitionError> {
        Self::new(
            ellipsoid,
            latitude,
            1.0,
            ellipsoid.isometric_latitude(latitude)?,
        )
    }

    fn new(
        ellipsoid: &Ellipsoid,
        latitude: Angle,
        ratio: f64,
        isometric_on_sphere: f64,
    ) -> Result<Self, DefinitionError> {
        let degrees = latitude.degrees();
        let rule = "it must lie off the poles, where the polar stereographic projection serves";
        DefinitionError::require(degrees.abs() < 90.0, "latitude of origin", degrees, rule)?;
        let cosh = isometric_on_sphere.cosh();
        let centre @ (sin, cos) = (isometric_on_sphere.tanh(), 1.0 / cosh);
        let reach = (BAND_SHARE * (90.0 - degrees.abs())).min(WIDEST_BAND);
        // The changes of the sine and the cosine in a degree, by the addition formulas.
        let slopes = |rise: f64| {
            let gap = ratio * isometric_gap(ellipsoid, latitude, Angle::from_degrees(rise));
            let (sinh, excess) = (gap.sinh(), 2.0 * (gap / 2.0).sinh().powi(2));
            let growth = excess + sin * sinh;
            [cos * cos * sinh, -cos * growth].map(|change| change / (1.0 + growth) / rise)
        };
        Ok(Self {
            parallel: degrees,
            reach,
            band: [0, 1].map(|part| LocalPolynomial::new(reach, |rise| slopes(rise)[part])),
            radius: parallel_radius(ellipsoid, latitude) * cosh / ratio,
            centre,
            eccentricity: ellipsoid.eccentricity_squared().sqrt(),
            ratio,
            lift: isometric_on_sphere - ratio * ellipsoid.isometric_latitude(latitude)?,
            from_conformal: SineSeries::new(&series::FROM_CONFORMAL, ellipsoid.third_flattening()),
        })
    }

    /// The point of a position. A sliver opposite the central meridian would overlap, and has none.
    #[inline(always)]
    pub(crate) fn point<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 3], V::Mask) {
        let rise = latitude - self.parallel;
        let mut sin = rise.mul_add(self.band[0].eval(rise), rise.splat(self.centre.0));
        let mut cos = rise.mul_add(self.band[1].eval(rise), rise.splat(self.centre.1));
        let in_band = rise.within(self.reach);
        if !in_band.all() {
            let lifted =
                isometric(latitude, self.eccentricity).scale_add(self.ratio, rise.splat(self.lift));
            let far = on_sphere(lifted);
            (sin, cos) = (
                V::select(in_band, sin, far.0),
                V::select(in_band, cos, far.1),
            );
        }
        let turn = offset * self.ratio;
        let (sin_east, cos_east) = math::sin_cos_degrees_near_zero(turn);
        (
            [cos * cos_east, cos * sin_east, sin],
            turn.within(180.0 + EDGE_ROUNDING),
        )
    }

    /// Degrees east of the central meridian, and latitude.
    #[inline(always)]
    pub(crate) fn position<V: Lanes>(&self, [x, y, z]: [V; 3]) -> [V; 2] {
        let from_axis = x.mul_add(x, y * y).sqrt();
        let lifted = math::ln((z.abs() + 1.0) / from_axis).times_sign(z);
        let isometric = (lifted - self.lift) * (1.0 / self.ratio);
        [
            math::atan2_degrees(y, x) * (1.0 / self.ratio),
            latitude_of_isometric(isometric, &self.from_conformal),
        ]
    }
}

/// A point's components up, east and north at the place on the central meridian whose latitude has
/// this sine and cosine.
#[inline(always)]
pub(crate) fn seen_from<V: Lanes>((sin, cos): (f64, f64), [x, y, z]: [V; 3]) -> [V; 3] {
    [x.scale_add(cos, z * sin), y, z.scale_add(cos, x * -sin)]
}

/// The inverse of [`seen_from`].
#[inline(always)]
pub(crate) fn placed_at<V: Lanes>((sin, cos): (f64, f64), local: [V; 3]) -> [V; 3] {
    seen_from((-sin, cos), local)
}
