//! A projection's distortion, from differences of its own coordinates.
//!
//! Up to 80° of latitude the scales are good to 10⁻⁹, and the convergence to 10⁻⁷ degrees.

use geo_ellipsoid::{Angle, Ellipsoid, Geodetic};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::latitudes::parallel_radius;
use crate::{Distortion, Origin, ProjectError, Projection};

/// Degrees of arc, about 55 m, at which the errors of rounding and of truncation are both 10⁻¹⁰.
const STEP: f64 = 5e-4;
/// Near a pole the parallels curve, so a step along one is no more than these degrees of longitude.
const WIDEST_STEP: f64 = 3e-3;
/// Nearer the pole there is no room for two steps, and the distortion at this latitude is taken.
const BESIDE_POLE: f64 = 90.0 - 4.0 * STEP;

/// The distortion of a projection that does not keep angles.
pub(crate) fn unequal(
    projection: &dyn Projection,
    ellipsoid: &Ellipsoid,
    origin: &Origin,
    position: Geodetic,
) -> Result<Distortion, ProjectError> {
    projection.forward(position)?;
    let latitude = position
        .latitude()
        .degrees()
        .clamp(-BESIDE_POLE, BESIDE_POLE);
    let longitude = position.longitude().wrapped().degrees();
    let at = |north: f64, east: f64| {
        projection.forward(Geodetic::from_degrees(
            latitude + north,
            longitude + east,
            0.0,
        )?)
    };
    let here = at(0.0, 0.0)?;
    // Grid metres for a radian, by the one-sided rule of second order.
    let slope = |north: f64, east: f64| {
        let (near, far) = (at(north, east)?, at(2.0 * north, 2.0 * east)?);
        let rule = |here: f64, near: f64, far: f64| {
            (4.0 * (near - here) - (far - here)) / (2.0 * (north + east).to_radians())
        };
        Ok::<_, ProjectError>([
            rule(here.easting, near.easting, far.easting),
            rule(here.northing, near.northing, far.northing),
        ])
    };
    // Steps towards the origin stay inside the domain, and never cross the map's cut.
    let parallel = Angle::from_degrees(latitude);
    let [x, y] = slope(STEP.copysign((origin.latitude() - parallel).degrees()), 0.0)?;
    let towards = (origin.longitude() - position.longitude())
        .wrapped()
        .degrees();
    let across = slope(
        0.0,
        (STEP / parallel.sin_cos().1)
            .min(WIDEST_STEP)
            .copysign(towards),
    )?;
    Ok(Distortion {
        scale: x.hypot(y) / ellipsoid.meridian_radius(parallel).0,
        convergence: Angle::from_radians(-x.atan2(y)),
        parallel_scale: Some(across[0].hypot(across[1]) / parallel_radius(ellipsoid, parallel)),
    })
}

/// The distortion of a conformal projection.
pub(crate) fn conformal(
    projection: &dyn Projection,
    ellipsoid: &Ellipsoid,
    origin: &Origin,
    position: Geodetic,
) -> Result<Distortion, ProjectError> {
    let found = unequal(projection, ellipsoid, origin, position)?;
    Ok(Distortion::conformal(found.scale, found.convergence))
}

/// Makes a [`Projection`] of a type that has `Formulas`, an `ellipsoid` and an `origin`, and that
/// does not keep angles.
macro_rules! not_conformal {
    ($type:ty) => {
        const _: () = {
            use geo_ellipsoid::{BatchError, Geodetic, Grid, PlaneBatch};

            use $crate::kernel::{Forward, Inverse};
            use $crate::{Distortion, ProjectError, Projection};

            impl Projection for $type {
                #[inline]
                fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError> {
                    Forward(self).point(position)
                }

                #[inline]
                fn inverse(&self, point: Grid) -> Result<Geodetic, ProjectError> {
                    Inverse(self).point(point)
                }

                fn forward_batch(
                    &self,
                    points: PlaneBatch<'_>,
                ) -> Result<(), BatchError<ProjectError>> {
                    points.run(&Forward(self))
                }

                fn inverse_batch(
                    &self,
                    points: PlaneBatch<'_>,
                ) -> Result<(), BatchError<ProjectError>> {
                    points.run(&Inverse(self))
                }

                fn distortion(&self, position: Geodetic) -> Result<Distortion, ProjectError> {
                    $crate::slopes::unequal(self, &self.ellipsoid, &self.origin, position)
                }
            }
        };
    };
}

pub(crate) use not_conformal;
