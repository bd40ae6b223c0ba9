//! Straight between the transverse Mercator grid and geocentric coordinates.
//!
//! A position is carried as the direction of its normal, so no angle is made from a sine only to
//! have its sine taken again. That is the way of every datum shift between two such grids.

use geo_ellipsoid::{Batch, BatchError, Cartesian, Grid};
use geo_simd::{Kernel, Lanes, math};

use super::TransverseMercator;
use crate::ProjectError;
use crate::kernel::{INTERLEAVED, rotate};
use crate::series::SineSeries;

impl TransverseMercator {
    /// Geocentric coordinates to the grid and the ellipsoidal height. It is as accurate as the way
    /// through latitude and longitude, and faster.
    ///
    /// # Errors
    /// If either step of that way would refuse the point.
    #[inline(always)]
    pub fn forward_geocentric(&self, point: Cartesian) -> Result<Grid, ProjectError> {
        FromGeocentric(self).convert(point.into()).map(Grid::from)
    }

    /// The reverse of [`forward_geocentric`](Self::forward_geocentric).
    ///
    /// # Errors
    /// As for [`inverse`](Self::inverse).
    #[inline(always)]
    pub fn inverse_geocentric(&self, point: Grid) -> Result<Cartesian, ProjectError> {
        ToGeocentric(self)
            .convert(point.into())
            .map(Cartesian::from)
    }

    /// Rows of X, Y, Z to easting, northing and height, in place.
    ///
    /// # Errors
    /// The rows that [`forward_geocentric`](Self::forward_geocentric) would refuse.
    pub fn forward_geocentric_batch(
        &self,
        points: Batch<'_>,
    ) -> Result<(), BatchError<ProjectError>> {
        points.run(&FromGeocentric(self))
    }

    /// Rows of easting, northing and height to X, Y, Z, in place.
    ///
    /// # Errors
    /// The rows that [`inverse_geocentric`](Self::inverse_geocentric) would refuse.
    pub fn inverse_geocentric_batch(
        &self,
        points: Batch<'_>,
    ) -> Result<(), BatchError<ProjectError>> {
        points.run(&ToGeocentric(self))
    }
}

/// Adds a series in the latitude to the latitude of a unit vector. The cosine of the latitude
/// cancels, so the poles need no care.
#[inline(always)]
fn tilted<V: Lanes>([x, y, sin]: [V; 3], series: &SineSeries) -> [V; 3] {
    let sin_squared = sin * sin;
    let cos_squared = sin.splat(1.0) - sin_squared;
    let step_per_cos = series.eval(sin, sin_squared);
    let square = step_per_cos * step_per_cos * cos_squared;
    let sin_step_per_cos = step_per_cos * math::polynomial(square, &[1.0, -1.0 / 6.0, 1.0 / 120.0]);
    let cos_step_less_one = square * math::polynomial(square, &[-0.5, 1.0 / 24.0, -1.0 / 720.0]);
    let widening = (-sin).mul_add(sin_step_per_cos, cos_step_less_one);
    let rise = cos_squared.mul_add(sin_step_per_cos, sin * cos_step_less_one);
    [x.mul_add(widening, x), y.mul_add(widening, y), sin + rise]
}

struct FromGeocentric<'a>(&'a TransverseMercator);

impl Kernel<3> for FromGeocentric<'_> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, point: [V; 3]) -> ([V; 3], V::Mask) {
        let this = self.0;
        let ([x, y, z], height, is_position) = this.ellipsoid.normal_lanes(point);
        let (sin, cos) = this.meridian;
        let [x, y] = rotate([x, y], (-sin, cos));
        let [up, east, sin] = tilted([x, y, z], &this.to_conformal);
        let [along, across] = this.sphere_to_ellipsoid(sin, east, up);
        let small = along.scale_add(this.metres_per_radian, along.splat(this.equator_northing));
        let false_easting = along.splat(this.origin.false_easting().0);
        (
            [
                (math::atanh(east) + across).scale_add(this.metres_per_radian, false_easting),
                math::atan2_degrees(sin, up).scale_add(this.metres_per_degree, small),
                height,
            ],
            is_position & east.within(this.reach_sine),
        )
    }

    fn explain(&self, point: [f64; 3]) -> ProjectError {
        match self.0.ellipsoid.to_geodetic(point.into()) {
            Ok(position) => {
                let [longitude, latitude, _] = position.to_lon_lat_height();
                ProjectError::of_position([longitude, latitude], self.0.origin.longitude())
            }
            Err(error) => error.into(),
        }
    }
}

struct ToGeocentric<'a>(&'a TransverseMercator);

impl Kernel<3> for ToGeocentric<'_> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [easting, northing, height]: [V; 3]) -> ([V; 3], V::Mask) {
        let this = self.0;
        let sphere = this.on_sphere(easting - this.origin.false_easting().0, northing);
        let per_cosh = height.splat(1.0) / sphere.cosh;
        let direction = [
            sphere.cos * per_cosh,
            sphere.sinh * per_cosh,
            sphere.sin * per_cosh,
        ];
        let [up, east, z] = tilted(direction, &this.from_conformal);
        let [x, y] = rotate([up, east], this.meridian);
        let (point, is_position) = this.ellipsoid.point_lanes([x, y, z], height);
        (point, is_position & sphere.on_map)
    }

    fn explain(&self, point @ [easting, northing, _]: [f64; 3]) -> ProjectError {
        let error = self.0.inverse(point.into()).err();
        error.unwrap_or_else(|| ProjectError::of_grid_point([easting, northing]))
    }
}
