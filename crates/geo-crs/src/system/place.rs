//! Where on the Earth a system's points lie.

use geo_ellipsoid::{Cartesian, Geodetic, Grid};

use crate::projection::method::Place;
use crate::projection::parameter::Parameter;
use crate::system::area::wrap;
use crate::system::definition::Coordinates;
use crate::{Crs, PointFault};

/// Degrees by which surveys commonly overstep an area's box.
const MARGIN: f64 = 1.0;
/// From below the deepest borehole to beyond the Moon, in metres.
const HEIGHTS: std::ops::RangeInclusive<f64> = -1e5..=5e8;

impl Crs {
    /// The position of a point on this system's datum, with its longitude from Greenwich.
    pub(crate) fn locate(&self, point: [f64; 3]) -> Result<Geodetic, PointFault> {
        let definition = self.definition();
        let units = definition.metres_per_unit();
        let point: [f64; 3] = std::array::from_fn(|axis| point[axis] * units[axis]);
        if let Some(projector) = self.projector() {
            return Ok(projector.inverse(Grid::from(point))?);
        }
        if definition.coordinates == Coordinates::Geocentric {
            return Ok(self.ellipsoid().to_geodetic(Cartesian::from(point))?);
        }
        let [longitude, latitude, height] =
            Geodetic::from_lon_lat_height(point)?.to_lon_lat_height();
        Ok(Geodetic::from_degrees(
            latitude,
            wrap(longitude + definition.datum.prime_meridian),
            height,
        )?)
    }

    /// Whether a point lies where this system is used, give or take a degree. It tells coordinates
    /// from the same ones with their axes swapped.
    ///
    /// A system with no area of its own has that of its datum, if EPSG knows the datum. Its grid
    /// then reaches 500 km from a central meridian, or 15° of latitude beyond a cone's parallels and
    /// 45° of longitude from its middle, or 15° from the centre of an oblique projection.
    pub fn is_plausible(&self, point: [f64; 3]) -> bool {
        let Ok(position) = self.locate(point) else {
            return false;
        };
        let [longitude, latitude, height] = position.to_lon_lat_height();
        let definition = self.definition();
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
            && self
                .known_area()
                .is_none_or(|area| area.bounds().holds([longitude, latitude], MARGIN))
    }
}
