//! The polar stereographic projection.

use geo_ellipsoid::{Angle, BatchError, Ellipsoid, Geodetic, Grid, PlaneBatch};
use geo_simd::{Lanes, math};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::kernel::{EDGE_ROUNDING, Formulas, Forward, Inverse};
use crate::latitudes::latitude_of_half_tangent;
use crate::series::{self, SineSeries};
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection};

/// The domain ends at this latitude in the other hemisphere, where the scale is 15.
const FARTHEST_LATITUDE: f64 = -60.0;

/// The polar stereographic projection (EPSG methods 9810 and 9829).
///
/// Closed formulas, within 10 nm times the scale. The domain reaches 60° beyond the equator.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Origin, PolarStereographic, Projection};
///
/// let degrees = Angle::from_degrees;
/// let origin = Origin::new(degrees(-90.0), Angle::ZERO);
/// let map = PolarStereographic::with_standard_parallel(Ellipsoid::WGS84, origin, degrees(-71.0))?;
/// let grid = map.forward(Geodetic::from_degrees(-75.0, 120.0, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "1419227.92 -819391.62");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PolarStereographic {
    ellipsoid: Ellipsoid,
    origin: Origin,
    /// 1 at the north pole, and −1 at the south pole.
    sign: f64,
    eccentricity: f64,
    /// The equator's radius on the grid.
    radius: f64,
    from_conformal: SineSeries,
}

stored_as!(PolarStereographic, { ellipsoid: Ellipsoid, origin: Origin }, PolarStereographic::new);

impl PolarStereographic {
    /// The projection that has the origin's scale at the pole (variant A).
    ///
    /// # Errors
    /// If the origin is not at a pole, its scale is not positive, or the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        origin.check(&ellipsoid)?;
        let latitude = origin.latitude().degrees();
        DefinitionError::require(
            latitude.abs() == 90.0,
            "latitude of origin",
            latitude,
            "it must be 90 or -90",
        )?;
        let e = ellipsoid.eccentricity_squared().sqrt();
        Ok(Self {
            ellipsoid,
            origin,
            sign: latitude.signum(),
            eccentricity: e,
            radius: 2.0
                * origin.scale()
                * ellipsoid.polar_curvature_radius().0
                * (-e * e.atanh()).exp(),
            from_conformal: SineSeries::new(&series::FROM_CONFORMAL, ellipsoid.third_flattening()),
        })
    }

    /// The projection that has the origin's scale, usually 1, on a parallel (variant B).
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if the parallel is not in the origin's hemisphere.
    pub fn with_standard_parallel(
        ellipsoid: Ellipsoid,
        origin: Origin,
        parallel: Angle,
    ) -> Result<Self, DefinitionError> {
        let true_at_pole = Self::new(ellipsoid, origin.with_scale(1.0))?;
        let is_near = (0.0..=90.0).contains(&(parallel.degrees() * true_at_pole.sign));
        let rule = "it must lie between the equator and the pole of the origin";
        DefinitionError::require(is_near, "standard parallel", parallel.degrees(), rule)?;
        Self::new(
            ellipsoid,
            origin.with_scale(origin.scale() / true_at_pole.scale_at(parallel)),
        )
    }

    /// The ellipsoid that is projected.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.ellipsoid
    }

    /// The origin and scale.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    fn scale_at(&self, latitude: Angle) -> f64 {
        let (e, sin) = (self.eccentricity, latitude.sin_cos().0 * self.sign);
        self.radius * (e * (e * sin).atanh()).exp()
            / ((1.0 + sin) * self.ellipsoid.prime_vertical_radius(latitude).0)
    }
}

impl Formulas for PolarStereographic {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let polewards = latitude * self.sign;
        let (sin, cos) = math::sin_cos_latitude(polewards);
        let growth = math::exp(math::atanh(sin * self.eccentricity) * self.eccentricity);
        let distance = cos / (sin + 1.0) * growth * self.radius;
        let (sin_east, cos_east) = math::sin_cos_degrees(offset);
        (
            [distance * sin_east, distance * cos_east * -self.sign],
            sin.splat(FARTHEST_LATITUDE).le(polewards),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        // The tangent of half the conformal colatitude.
        let tangent = east.mul_add(east, north * north).sqrt() * (1.0 / self.radius);
        let polewards =
            latitude_of_half_tangent(-tangent + 1.0, tangent + 1.0, &self.from_conformal);
        (
            [
                math::atan2_degrees(east, north * -self.sign),
                polewards * self.sign,
            ],
            east.splat(FARTHEST_LATITUDE - EDGE_ROUNDING).le(polewards),
        )
    }
}

impl Projection for PolarStereographic {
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
        let offset = (position.longitude() - self.origin.longitude()).wrapped();
        let convergence = Angle::from_degrees(self.sign * offset.degrees());
        Ok(Distortion::conformal(
            self.scale_at(position.latitude()),
            convergence,
        ))
    }
}
