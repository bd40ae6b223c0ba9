//! MapInfo's `CoordSys` clause.

use super::read::{GEOGRAPHIC, MERCATOR, WEB_DATUM};
use crate::format::refusals::{
    heights_refused, other_hub_refused, projection_refused, refuse_grids,
};
use crate::projection::map_projection::PlaneAffine;
use crate::projection::parameter::Quantity;
use crate::projection::spelling::Dialect;
use crate::projection::terms::Term;
use crate::system::definition::Definition;
use crate::system::definition::{Coordinates, Datum, WGS84_DATUM, other_convention};
use crate::system::vocabulary;
use crate::text::join;
use crate::{CrsError, epsg};

const FORMAT: &str = "MapInfo";

/// Datum numbers that GDAL 3.6 puts on the wrong ellipsoid, and that are therefore never written.
const MISREAD: [u32; 3] = [1013, 1014, 1017];

/// MapInfo rounds some flattenings. An axis may be off by these metres, half of what a survey sees.
const ROUNDED_AXIS: f64 = 5e-4;

pub(crate) fn to_mapinfo(definition: &Definition) -> Result<String, CrsError> {
    if let Some(heights) = &definition.vertical {
        return Err(heights_refused(FORMAT, heights));
    }
    let projection = match definition.coordinates {
        Coordinates::Geographic => {
            return Ok(format!(
                "CoordSys Earth Projection {GEOGRAPHIC}, {}",
                datum(&definition.datum)?
            ));
        }
        Coordinates::Geocentric => return Err(refused("geocentric coordinates")),
        Coordinates::Projected(projection) => projection,
    };
    let plain = projection
        .without_web_sphere()
        .filter(|_| definition.datum.epsg == Some(WGS84_DATUM));
    let spelt = definition.spelt(&plain.unwrap_or(projection), Dialect::MapInfo);
    let (kind, terms) = spelt
        .and_then(|(spelling, terms)| Some((spelling.code?, terms)))
        .ok_or_else(|| projection_refused(FORMAT, &projection))?;
    if definition.has_reversed_axis() {
        return Err(refused("axes that point west or south"));
    }
    let metres = definition.unit.metres;
    let (unit, _) = (vocabulary::unit_of_length(metres).and_then(|known| known.mapinfo))
        .ok_or_else(|| refused(format!("the unit `{}`", definition.unit.name)))?;
    let in_unit = |&(term, value): &(Term, f64)| match term.parameter.quantity() {
        Quantity::Metres => value / metres,
        _ => value,
    };
    let values = join(&terms.iter().map(in_unit).collect::<Vec<_>>(), ", ");
    let affine = projection.derived.map_or_else(
        String::new,
        |PlaneAffine {
             matrix: [[a, b], [d, e]],
             offset: [c, f],
         }| {
            format!(
                " Affine Units \"{unit}\", {}",
                join(&[a, b, c / metres, d, e, f / metres], ", ")
            )
        },
    );
    let datum = match plain.is_some() && kind == MERCATOR {
        true => WEB_DATUM.to_string(),
        false => datum(&definition.datum)?,
    };
    Ok(format!(
        "CoordSys Earth Projection {kind}, {datum}, \"{unit}\", {values}{affine}"
    ))
}

fn refused(feature: impl Into<String>) -> CrsError {
    CrsError::unwritable(FORMAT, feature, "write WKT2 or a PROJ string")
}

fn datum(datum: &Datum) -> Result<String, CrsError> {
    refuse_grids(datum, FORMAT)?;
    let Some(bound) = datum.bound else {
        let is_it = |code: u32| {
            let same_meridian = |known: Datum| {
                (known.prime_meridian - datum.prime_meridian).abs() < vocabulary::ROUNDED_MERIDIAN
            };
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
    let nearest = numbered
        .filter(|&(_, distance)| distance < ROUNDED_AXIS)
        .min_by(|a, b| a.1.total_cmp(&b.1));
    let (ellipsoid, _) =
        nearest.ok_or_else(|| refused(format!("the {} ellipsoid", datum.ellipsoid.label())))?;
    let seven = join(&other_convention(bound.position_vector), ", ");
    Ok(format!(
        "9999, {ellipsoid}, {seven}, {}",
        datum.prime_meridian
    ))
}
