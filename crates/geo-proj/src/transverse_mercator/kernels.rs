//! The transverse Mercator formulas.
//!
//! ζ′ = ξ′ + iη′ is the transverse Mercator of the conformal sphere, and ζ that of the ellipsoid.
//! Latitude and northing differ by three small angles, which are summed before the large one is
//! added: that keeps the rounding low, and near the meridian the polynomials short.

use geo_ellipsoid::Geodetic;
use geo_simd::{Kernel, Lanes, math};

use super::TransverseMercator;
use crate::ProjectError;
use crate::kernel::{DEGREES_PER_RADIAN, Forward, INTERLEAVED, Inverse, east_of, longitude_at};
use crate::series::{complex_product, turn_slightly};

/// A grid point on the conformal sphere: the functions of ξ′ and of η′.
pub(super) struct OnSphere<V: Lanes> {
    pub(super) sin: V,
    pub(super) cos: V,
    pub(super) sinh: V,
    pub(super) cosh: V,
    xi_degrees: V,
    /// ξ − ξ′, in radians.
    along: V,
    pub(super) on_map: V::Mask,
}

impl TransverseMercator {
    /// Easting from the central meridian, and northing.
    #[inline(always)]
    pub(crate) fn project<V: Lanes>(&self, east_of_meridian: V, latitude: V) -> ([V; 2], V::Mask) {
        let (sin, cos) = math::sin_cos_latitude(latitude);
        let to_conformal = self.to_conformal.eval(sin * cos, sin * sin);
        let (sin, cos) = turn_slightly(sin, cos, to_conformal, -1.0);
        let (sin_east, cos_east) = math::sin_cos_degrees_near_zero(east_of_meridian);

        // The point on the unit sphere, with `up` towards the central meridian's equator.
        let (east, up) = (cos * sin_east, cos * cos_east);
        let xi_less_conformal =
            math::atan2_degrees_near_zero(sin * (cos - up), cos.mul_add(up, sin * sin));
        let eta = math::atanh(east);

        let [along, across] = self.sphere_to_ellipsoid(sin, east, up);
        let small = (to_conformal + along).scale_add(
            self.metres_per_radian,
            xi_less_conformal * self.metres_per_degree,
        );
        let northing = latitude.scale_add(self.metres_per_degree, small) + self.equator_northing;
        (
            [(eta + across) * self.metres_per_radian, northing],
            east.within(self.reach_sine),
        )
    }

    /// ζ − ζ′ for the point of the unit sphere with these parts north, east and up.
    #[inline(always)]
    pub(super) fn sphere_to_ellipsoid<V: Lanes>(&self, sin: V, east: V, up: V) -> [V; 2] {
        let one = sin.splat(1.0);
        // sin ζ′ = (sin + i·up·east) w and cos ζ′ = (up − i·sin·east) w, with w = cosh² η′.
        let w = one / (-east).mul_add(east, one);
        let (sin_w, up_w) = (sin * w, up * w);
        let (sin_zeta, cos_zeta) = ([sin_w, up_w * east], [up_w, -(sin_w * east)]);
        self.from_sphere
            .eval_complex(complex_product(sin_zeta, cos_zeta), square(sin_zeta))
    }

    #[inline(always)]
    pub(super) fn on_sphere<V: Lanes>(&self, east_of_meridian: V, northing: V) -> OnSphere<V> {
        let (north, [high, low]) = (northing - self.equator_northing, self.degrees_per_metre);
        let xi_degrees = north.scale_add(high, north * low);
        let eta = east_of_meridian * (1.0 / self.metres_per_radian);
        let (sin, cos) = math::sin_cos_degrees(xi_degrees);
        let (sinh, cosh) = math::sinh_cosh(eta);
        let (sin_zeta, cos_zeta) = ([sin * cosh, cos * sinh], [cos * cosh, -(sin * sinh)]);
        let [along, across] = self
            .to_sphere
            .eval_complex(complex_product(sin_zeta, cos_zeta), square(sin_zeta));
        let (sin, cos) = turn_slightly(sin, cos, -along, -1.0);
        let (sinh, cosh) = turn_slightly(sinh, cosh, -across, 1.0);
        let on_map = xi_degrees.within(180.0 + 1e-12) & eta.within(self.reach_on_grid);
        OnSphere {
            sin,
            cos,
            sinh,
            cosh,
            xi_degrees,
            along,
            on_map,
        }
    }

    /// Degrees east of the central meridian, and latitude.
    #[inline(always)]
    pub(crate) fn unproject<V: Lanes>(
        &self,
        east_of_meridian: V,
        northing: V,
    ) -> ([V; 2], V::Mask) {
        let one = northing.splat(1.0);
        let OnSphere {
            sin,
            cos,
            sinh,
            xi_degrees,
            along,
            on_map,
            ..
        } = self.on_sphere(east_of_meridian, northing);

        // On the sphere, tan χ = sin ξ′ / radial.
        let radial = sinh.mul_add(sinh, cos * cos).sqrt();
        let sin_squared = sin * sin;
        let conformal_less_xi =
            math::atan2_degrees_near_zero(sin * (cos - radial), cos.mul_add(radial, sin_squared));
        let per_cosh_squared = one / sinh.mul_add(sinh, one);
        let from_conformal = self.from_conformal.eval(
            sin * radial * per_cosh_squared,
            sin_squared * per_cosh_squared,
        );

        let latitude =
            xi_degrees + (from_conformal - along).scale_add(DEGREES_PER_RADIAN, conformal_less_xi);
        let latitude = latitude.min(one.splat(90.0)).max(one.splat(-90.0));
        ([math::atan2_degrees_near_zero(sinh, cos), latitude], on_map)
    }
}

#[inline(always)]
fn square<V: Lanes>([real, imaginary]: [V; 2]) -> [V; 2] {
    [
        real.mul_add(real, -(imaginary * imaginary)),
        (real + real) * imaginary,
    ]
}

impl Kernel<2> for Forward<'_, TransverseMercator> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [longitude, latitude]: [V; 2]) -> ([V; 2], V::Mask) {
        let origin = &self.0.origin;
        let offset = east_of(longitude.splat(origin.longitude().degrees()), longitude);
        let ([east, northing], in_reach) = self.0.project(offset, latitude);
        (
            [east + origin.false_easting().0, northing],
            in_reach & Geodetic::valid_lanes(longitude, latitude),
        )
    }

    fn explain(&self, point: [f64; 2]) -> ProjectError {
        ProjectError::of_position(point, self.0.origin.longitude())
    }
}

impl Kernel<2> for Inverse<'_, TransverseMercator> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [easting, northing]: [V; 2]) -> ([V; 2], V::Mask) {
        let origin = &self.0.origin;
        let ([offset, latitude], on_map) = self
            .0
            .unproject(easting - origin.false_easting().0, northing);
        (
            [
                longitude_at(offset.splat(origin.longitude().degrees()), offset),
                latitude,
            ],
            on_map,
        )
    }

    fn explain(&self, point: [f64; 2]) -> ProjectError {
        ProjectError::of_grid_point(point)
    }
}
