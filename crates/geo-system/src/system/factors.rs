//! What a grid does to lengths and directions.

use geo_ellipsoid::{Angle, Geodetic, Metres};
use geo_proj::ProjectError;

use super::built::Built;
use super::coordinates::Coordinates;
use super::definition::Definition;
use super::zones::METRES_PER_PREFIX;
use crate::projection::methods::transverse_mercator::utm_origin;

/// The scale factors and the meridian convergence at a point of a grid.
///
/// ```
/// use geo_system::Crs;
///
/// let utm = Crs::parse("wgs84/utm32n")?;
/// let factors = utm.factors([500_000.0, 5_500_000.0, 638.0]).expect("UTM is a grid")?;
/// assert!((factors.scale - 0.9996).abs() < 1e-12);
/// assert!((factors.combined_scale - 0.9995).abs() < 1e-7);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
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

pub(crate) fn is_conformal(crs: &Built) -> bool {
    let at_origin = crs.projector.as_ref().and_then(|projector| {
        let origin = projector.projection().values.origin();
        projector
            .distortion(Geodetic::new(origin.latitude(), origin.longitude(), Metres(0.0)).ok()?)
    });
    // The only origin with no scale is the apex of a conformal cone.
    at_origin.is_some_and(|found| !matches!(found, Ok((_, _, Some(_)))))
}

pub(crate) fn factors(crs: &Built, point: [f64; 3]) -> Option<Result<Factors, ProjectError>> {
    let projector = crs.projector.as_ref().filter(|_| crs.is_map())?;
    let units = crs.definition.metres_per_unit();
    let point: [f64; 3] = std::array::from_fn(|axis| point[axis] * units[axis]);
    if let Some(zone) = zone_of_overlap(crs, point) {
        return factors(&zone, [point[0] % METRES_PER_PREFIX, point[1], point[2]]);
    }
    let at = |position: Geodetic| {
        let (ellipsoid, latitude) = (crs.ellipsoid, position.latitude());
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
fn zone_of_overlap(crs: &Built, point: [f64; 3]) -> Option<Built> {
    let projector = crs
        .projector
        .as_ref()
        .filter(|projector| projector.is_zoned())?;
    let prefix = |easting: f64| (easting / METRES_PER_PREFIX) as u8;
    let again = projector.forward(projector.inverse(point.into()).ok()?);
    if again.is_ok_and(|again| prefix(again.easting) == prefix(point[0])) {
        return None;
    }
    let mut origin = utm_origin(prefix(point[0]), false);
    if !super::zones::has_utm_zones(crs) {
        (origin.longitude, origin.scale) = (origin.longitude + 180.0, 1.0);
    }
    Built::new(Definition::new(
        crs.definition.datum.clone(),
        Coordinates::transverse_mercator(origin),
    ))
    .ok()
}
