//! What a grid does to lengths and directions.

use geo_ellipsoid::{Angle, Geodetic, Metres};
use geo_proj::ProjectError;

use super::coordinates::Coordinates;
use super::crs::Crs;
use super::definition::Definition;
use super::zones::METRES_PER_PREFIX;
use crate::projection::methods::transverse_mercator::utm_origin;

/// The scale factors and the meridian convergence at a point of a grid.
///
/// ```
/// use geo_crs::Crs;
///
/// let utm = Crs::parse("wgs84/utm32n")?;
/// let factors = utm.factors([500_000.0, 5_500_000.0, 638.0]).expect("UTM is a grid")?;
/// assert!((factors.scale - 0.9996).abs() < 1e-12);
/// assert!((factors.combined_scale - 0.9995).abs() < 1e-7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Factors {
    /// A short length on the grid over the same length on the ellipsoid. Where that depends on the
    /// direction, this is the scale along the meridian.
    pub scale: f64,
    /// The scale along the parallel; `None` where the scale is the same in all directions.
    pub parallel_scale: Option<f64>,
    /// The bearing of grid north, clockwise from true north.
    pub convergence: Angle,
    /// A length on the grid over the same length on the ground: [`scale`](Self::scale) times
    /// R / (R + h), with R the mean radius of curvature and h the ellipsoidal height.
    pub combined_scale: f64,
}

impl Crs {
    /// Whether the system is a map projection, and so has [`factors`](Self::factors). A topocentric
    /// system is none.
    pub fn is_map(&self) -> bool {
        self.projector()
            .is_some_and(|projector| !projector.projection().is_spatial())
    }

    /// Whether the system is a map whose scale at a point is the same in all directions.
    pub fn is_conformal(&self) -> bool {
        let at_origin = self.projector().and_then(|projector| {
            let origin = projector.projection().values.origin();
            projector
                .distortion(Geodetic::new(origin.latitude(), origin.longitude(), Metres(0.0)).ok()?)
        });
        // The only origin with no scale is the apex of a conformal cone.
        at_origin.is_some_and(|found| !matches!(found, Ok((_, _, Some(_)))))
    }

    /// The factors at a point of this system, whose height is taken as ellipsoidal. `None` if the
    /// system is no map: geographic, geocentric or topocentric.
    ///
    /// # Errors
    /// If the point is off the map.
    pub fn factors(&self, point: [f64; 3]) -> Option<Result<Factors, ProjectError>> {
        let projector = self.projector().filter(|_| self.is_map())?;
        let units = self.definition().metres_per_unit();
        let point: [f64; 3] = std::array::from_fn(|axis| point[axis] * units[axis]);
        if let Some(zone) = self.zone_of_overlap(point) {
            return zone.factors([point[0] % METRES_PER_PREFIX, point[1], point[2]]);
        }
        let at = |position: Geodetic| {
            let (ellipsoid, latitude) = (self.ellipsoid(), position.latitude());
            let radius = (ellipsoid.meridian_radius(latitude).0
                * ellipsoid.prime_vertical_radius(latitude).0)
                .sqrt();
            let found = projector.distortion(position)?;
            Some(found.map(|(scale, convergence, parallel_scale)| Factors {
                scale,
                parallel_scale,
                convergence,
                combined_scale: scale * radius / (radius + position.height().0),
            }))
        };
        projector
            .inverse(point.into())
            .map_or_else(|error| Some(Err(error)), at)
    }

    /// The one zone, without its prefix, of a point that lies beyond the edge of the zone that its
    /// easting names.
    fn zone_of_overlap(&self, point: [f64; 3]) -> Option<Self> {
        let projector = self.projector().filter(|projector| projector.is_zoned())?;
        let prefix = |easting: f64| (easting / METRES_PER_PREFIX) as u8;
        let again = projector.forward(projector.inverse(point.into()).ok()?);
        if again.is_ok_and(|again| prefix(again.easting) == prefix(point[0])) {
            return None;
        }
        let mut origin = utm_origin(prefix(point[0]), false);
        if !self.has_utm_zones() {
            (origin.longitude, origin.scale) = (origin.longitude + 180.0, 1.0);
        }
        Self::build(
            Definition::new(
                self.definition().datum.clone(),
                Coordinates::transverse_mercator(origin),
            ),
            None,
        )
        .ok()
    }
}
