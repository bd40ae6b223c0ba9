//! MapInfo's `CoordSys` clause.

use geo_ellipsoid::Geodetic;

use crate::format::refusals::{heights_refused, other_hub_refused, refuse_grids, zones_refused};
use crate::projection::projector::Projector;
use crate::system::definition::{Coordinates, Datum, WGS84_DATUM, other_convention};
use crate::system::vocabulary;
use crate::text::join;
use crate::{Crs, CrsError, epsg};

const FORMAT: &str = "MapInfo";

/// Datum numbers that GDAL 3.6 puts on the wrong ellipsoid, and that are therefore never written.
const MISREAD: [u32; 3] = [1013, 1014, 1017];

impl Crs {
    /// The system as a MapInfo `CoordSys` clause. A shift to WGS 84 that the system carries becomes
    /// datum 9999, whose rotations have the opposite signs to `+towgs84`.
    ///
    /// # Errors
    /// If MapInfo has no number for the ellipsoid or the unit, or the system has neither a shift to
    /// WGS 84 nor a datum that MapInfo numbers; or if it is geocentric, zoned, or points west or south.
    pub fn to_mapinfo(&self) -> Result<String, CrsError> {
        let definition = self.definition();
        if let Some(heights) = &definition.vertical {
            return Err(heights_refused(FORMAT, heights));
        }
        let (kind, origin, shape) = match definition.coordinates {
            Coordinates::Geographic => {
                return Ok(format!(
                    "CoordSys Earth Projection 1, {}",
                    datum(&definition.datum)?
                ));
            }
            Coordinates::TransverseMercator { origin } => (8, origin, vec![origin.scale]),
            Coordinates::Lambert { origin, parallels } if origin.scale == 1.0 => {
                (3, origin, parallels.into())
            }
            Coordinates::Lambert { origin, parallels } => {
                (3, origin, self.true_parallels(parallels)?.into())
            }
            Coordinates::GaussKrugerZones => return Err(zones_refused(FORMAT)),
            Coordinates::Geocentric => return Err(refused("geocentric coordinates")),
        };
        if self.is_westward() || self.is_southward() {
            return Err(refused("axes that point west or south"));
        }
        let metres = definition.unit.metres;
        let (unit, _) = (vocabulary::unit_of_length(metres).and_then(|known| known.mapinfo))
            .ok_or_else(|| refused(format!("the unit `{}`", definition.unit.name)))?;
        let offsets = [
            origin.false_easting / metres,
            origin.false_northing / metres,
        ];
        let values = join(
            &[&[origin.longitude, origin.latitude], &shape[..], &offsets].concat(),
            ", ",
        );
        Ok(format!(
            "CoordSys Earth Projection {kind}, {}, \"{unit}\", {values}",
            datum(&definition.datum)?
        ))
    }

    /// MapInfo's cone has no scale factor, so a scaled one is given by where its scale is 1.
    pub(crate) fn true_parallels(&self, [first, second]: [f64; 2]) -> Result<[f64; 2], CrsError> {
        let too_small =
            |latitude: f64| match (self.projector(), Geodetic::from_degrees(latitude, 0.0, 0.0)) {
                (Some(Projector::Lambert(cone)), Ok(at)) => {
                    cone.distortion(at).is_ok_and(|at| at.scale < 1.0)
                }
                _ => false,
            };
        let middle = first.midpoint(second);
        if !too_small(middle) {
            return Err(refused("a cone whose scale is above 1 everywhere"));
        }
        Ok([-90.0, 90.0].map(|pole| {
            let (mut inside, mut outside) = (middle, pole);
            for _ in 0..64 {
                let trial = inside.midpoint(outside);
                *(if too_small(trial) {
                    &mut inside
                } else {
                    &mut outside
                }) = trial;
            }
            inside
        }))
    }
}

fn refused(feature: impl Into<String>) -> CrsError {
    CrsError::unwritable(FORMAT, feature, "write WKT2 or a PROJ string")
}

fn datum(datum: &Datum) -> Result<String, CrsError> {
    refuse_grids(datum, FORMAT)?;
    let Some(bound) = datum.bound else {
        let is_it = |code: u32| {
            let same_meridian =
                |known: Datum| (known.prime_meridian - datum.prime_meridian).abs() < 1e-12;
            Some(epsg::datums::frame(code)) == datum.frame()
                && epsg::datums::find(code).is_some_and(same_meridian)
        };
        let number = vocabulary::MAPINFO_DATUMS
            .iter()
            .find(|&&(number, code)| !MISREAD.contains(&number) && is_it(code));
        return number.map(|(number, _)| number.to_string()).ok_or_else(|| {
            CrsError::unwritable(
                FORMAT,
                format!("{} without its shift to WGS 84", datum.label()),
                "give the system one",
            )
        });
    };
    if bound.to_epsg_datum != WGS84_DATUM {
        return Err(other_hub_refused(FORMAT));
    }
    let numbered = vocabulary::ellipsoids().filter_map(|(_, numbers, figure)| {
        Some((*numbers.first()?, figure.distance(&datum.ellipsoid)))
    });
    // MapInfo rounds some flattenings; half a millimetre in an axis is the most that is let pass.
    let nearest = numbered
        .filter(|&(_, distance)| distance < 5e-4)
        .min_by(|a, b| a.1.total_cmp(&b.1));
    let (ellipsoid, _) =
        nearest.ok_or_else(|| refused(format!("the {} ellipsoid", datum.ellipsoid.label())))?;
    let seven = join(&other_convention(bound.position_vector), ", ");
    Ok(format!(
        "9999, {ellipsoid}, {seven}, {}",
        datum.prime_meridian
    ))
}
