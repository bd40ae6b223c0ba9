//! The Mercator projection, and Web Mercator.

use geo_ellipsoid::{Angle, BatchError, Ellipsoid, Geodetic, Grid, PlaneBatch};
use geo_simd::Lanes;
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::kernel::{
    DEGREES_PER_RADIAN, EDGE_ROUNDING, Formulas, Forward, Inverse, WRITTEN_ROUNDING,
};
use crate::latitudes::{isometric, latitude_of_isometric, parallel_radius, true_parallel_radius};
use crate::series::{self, SineSeries};
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection};

/// The domain ends 11 m from the poles, which lie at infinity.
const HIGHEST_LATITUDE: f64 = 89.9999;

/// The Mercator projection (EPSG methods 9804 and 9805), and Web Mercator (1024).
///
/// Closed formulas, within 10 nm times the scale. The domain ends at 89.9999° north and south.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Mercator, Origin, Projection};
///
/// let map = Mercator::web(Ellipsoid::WGS84, Origin::new(Angle::ZERO, Angle::ZERO))?;
/// let grid = map.forward(Geodetic::from_degrees(55.75, 37.6, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "4185612.85 7508807.85");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Mercator {
    ellipsoid: Ellipsoid,
    origin: Origin,
    is_web: bool,
    /// The equator's radius on the grid.
    radius: f64,
    /// Zero for Web Mercator, which takes the ellipsoid's latitudes for those of a sphere.
    eccentricity: f64,
    from_conformal: SineSeries,
}

stored_as!(Mercator, { ellipsoid: Ellipsoid, origin: Origin, is_web: bool }, Mercator::build);

impl Mercator {
    /// The projection that has the origin's scale on the equator (variant A).
    ///
    /// # Errors
    /// If the origin is not on the equator, its scale is not positive, or the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        Self::build(ellipsoid, origin, false)
    }

    /// The projection that has the origin's scale, usually 1, on a parallel (variant B).
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if the parallel is at a pole.
    pub fn with_standard_parallel(
        ellipsoid: Ellipsoid,
        origin: Origin,
        parallel: Angle,
    ) -> Result<Self, DefinitionError> {
        let scale = true_parallel_radius(&ellipsoid, parallel)? / ellipsoid.semi_major_axis().0;
        Self::new(ellipsoid, origin.with_scale(origin.scale() * scale))
    }

    /// Web Mercator: the sphere's formulas on the ellipsoid's latitudes. It is not conformal.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn web(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        Self::build(ellipsoid, origin, true)
    }

    fn build(ellipsoid: Ellipsoid, origin: Origin, is_web: bool) -> Result<Self, DefinitionError> {
        origin.check(&ellipsoid)?;
        origin.check_on_equator()?;
        let (e2, n) = match is_web {
            true => (0.0, 0.0),
            false => (
                ellipsoid.eccentricity_squared(),
                ellipsoid.third_flattening(),
            ),
        };
        Ok(Self {
            ellipsoid,
            origin,
            is_web,
            radius: origin.scale() * ellipsoid.semi_major_axis().0,
            eccentricity: f64::sqrt(e2),
            from_conformal: SineSeries::new(&series::FROM_CONFORMAL, n),
        })
    }

    /// The ellipsoid that is projected.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.ellipsoid
    }

    /// The origin and scale.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// Whether this is Web Mercator.
    pub fn is_web(&self) -> bool {
        self.is_web
    }
}

impl Formulas for Mercator {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let north = isometric(latitude, self.eccentricity) * self.radius;
        (
            [offset * self.radius.to_radians(), north],
            latitude.within(HIGHEST_LATITUDE),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let offset = east * (DEGREES_PER_RADIAN / self.radius);
        let latitude = latitude_of_isometric(north * (1.0 / self.radius), &self.from_conformal);
        let on_map = offset.within(180.0 + WRITTEN_ROUNDING)
            & latitude.within(HIGHEST_LATITUDE + EDGE_ROUNDING);
        ([offset, latitude], on_map)
    }
}

impl Projection for Mercator {
    #[inline]
    fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError> {
        Forward(self).point(position)
    }

    #[inline]
    fn inverse(&self, point: Grid) -> Result<Geodetic, ProjectError> {
        Inverse(self).point(point)
    }

    fn forward_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>> {
        points.run(&Forward(self))
    }

    fn inverse_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>> {
        points.run(&Inverse(self))
    }

    fn distortion(&self, position: Geodetic) -> Result<Distortion, ProjectError> {
        self.forward(position)?;
        let latitude = position.latitude();
        let across = self.radius / parallel_radius(&self.ellipsoid, latitude);
        if !self.is_web {
            return Ok(Distortion::conformal(across, Angle::ZERO));
        }
        Ok(Distortion {
            scale: self.radius
                / (self.ellipsoid.meridian_radius(latitude).0 * latitude.sin_cos().1),
            convergence: Angle::ZERO,
            parallel_scale: Some(across),
        })
    }
}
