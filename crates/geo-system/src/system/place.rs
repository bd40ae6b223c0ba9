//! Where on the Earth a system's points lie.

use geo_ellipsoid::{Cartesian, Geodetic, Grid};

use super::built::Built;
use crate::projection::method::Place;
use crate::projection::parameter::Parameter;
use crate::system::area::wrap;
use crate::system::definition::Coordinates;
use geo_proj::ProjectError;

/// Degrees by which surveys commonly overstep an area's box.
const MARGIN: f64 = 1.0;
/// From below the deepest borehole to beyond the Moon, in metres.
const HEIGHTS: std::ops::RangeInclusive<f64> = -1e5..=5e8;

pub(crate) fn locate(crs: &Built, point: [f64; 3]) -> Result<Geodetic, ProjectError> {
    let definition = &crs.definition;
    let units = definition.metres_per_unit();
    let point: [f64; 3] = std::array::from_fn(|axis| point[axis] * units[axis]);
    if let Some(projector) = crs.projector.as_ref() {
        return projector.inverse(Grid::from(point));
    }
    if definition.coordinates == Coordinates::Geocentric {
        return Ok(crs.ellipsoid.to_geodetic(Cartesian::from(point))?);
    }
    let [longitude, latitude, height] = Geodetic::from_lon_lat_height(point)?.to_lon_lat_height();
    Ok(Geodetic::from_degrees(
        latitude,
        wrap(longitude + definition.datum.prime_meridian),
        height,
    )?)
}

pub(crate) fn is_plausible(crs: &Built, point: [f64; 3]) -> bool {
    let Ok(position) = locate(crs, point) else {
        return false;
    };
    let [longitude, latitude, height] = position.to_lon_lat_height();
    let definition = &crs.definition;
    let near_origin = match definition.coordinates {
        Coordinates::Geocentric => HEIGHTS.contains(&height),
        _ if definition.area.is_some() => true,
        Coordinates::Projected(projection) => {
            let meridian =
                definition.datum.prime_meridian + projection.values[Parameter::Longitude];
            let east = match projection.derived {
                Some(_) => 0.0,
                None => {
                    point[0] * definition.metres_per_unit()[0]
                        - projection.values[Parameter::FalseEasting]
                }
            };
            (projection.method.is_near)(
                &projection.values,
                Place {
                    offset: wrap(longitude - meridian),
                    latitude,
                    east,
                },
            )
        }
        Coordinates::Geographic => true,
    };
    near_origin
        && crs
            .known_area()
            .is_none_or(|area| area.bounds().holds([longitude, latitude], MARGIN))
}
