//! WKT1 as GDAL writes it, which LAS headers and older programs need.

use super::write::quoted;
use crate::epsg::systems::by_code;
use crate::format::refusals::{other_hub_refused, projection_refused, refuse_grids};
use crate::projection::map_projection::MapProjection;
use crate::projection::parameter::Quantity;
use crate::projection::spelling::Dialect;
use crate::system::definition::{
    Coordinates, Datum, Definition, Direction, GRAD, Unit, WGS84_DATUM,
};
use crate::system::vocabulary;
use crate::text::join;
use crate::{CrsError, VerticalCrs};

const FORMAT: &str = "WKT1";
const GRADS: &str = r#"UNIT["grad",0.015707963267949]"#;
const DEGREE: &str = r#"UNIT["degree",0.0174532925199433]"#;

pub(crate) fn to_wkt1(definition: &Definition) -> Result<String, CrsError> {
    let horizontal = system(&definition.horizontal())?;
    let Some(heights) = &definition.vertical else {
        return Ok(horizontal);
    };
    Ok(format!(
        "COMPD_CS[{},{horizontal},{}{}]",
        quoted(&format!("{} + {}", definition.name, heights.name)),
        vertical(heights, &definition.height_unit),
        authority(heights.compound_epsg)
    ))
}

fn authority(code: Option<u32>) -> String {
    code.map_or_else(String::new, |code| {
        format!(r#",AUTHORITY["EPSG","{code}"]"#)
    })
}

fn unit(unit: &Unit) -> String {
    format!("UNIT[{},{}]", quoted(&unit.name), unit.metres)
}

fn system(definition: &Definition) -> Result<String, CrsError> {
    let datum = datum(&definition.datum)?;
    let axes = |name: fn(Direction) -> String| {
        definition
            .axes
            .map(|axis| format!(r#"AXIS["{}",{}]"#, name(axis), axis.name().to_uppercase()))
            .join(",")
    };
    let length = unit(&definition.unit);
    let is_in_grads = definition.hints.degrees_per_unit == Some(GRAD);
    let (keyword, body) = match definition.coordinates {
        Coordinates::Geographic => {
            let axes = axes(|axis| {
                if axis.is_meridional() {
                    "Latitude"
                } else {
                    "Longitude"
                }
                .into()
            });
            let unit = if is_in_grads { GRADS } else { DEGREE };
            ("GEOGCS", format!("{datum},{unit},{axes}"))
        }
        Coordinates::Geocentric => {
            let axes = r#"AXIS["Geocentric X",OTHER],AXIS["Geocentric Y",OTHER],AXIS["Geocentric Z",NORTH]"#;
            ("GEOCCS", format!("{datum},{length},{axes}"))
        }
        Coordinates::Projected(projection) => {
            let axes = axes(|axis| {
                format!(
                    "{}{}ing",
                    axis.name()[..1].to_uppercase(),
                    &axis.name()[1..]
                )
            });
            let (base, method) = (
                quoted(&definition.datum.label()),
                method(definition, &projection)?,
            );
            (
                "PROJCS",
                format!("GEOGCS[{base},{datum},{DEGREE}],{method},{length},{axes}"),
            )
        }
    };
    // A code would promise EPSG's axes and units, and ours may be reordered.
    let code = definition.epsg.filter(|&code| {
        by_code(code).is_ok_and(|(known, _)| {
            known.axes == definition.axes
                && known.hints.degrees_per_unit == definition.hints.degrees_per_unit
        })
    });
    Ok(format!(
        "{keyword}[{},{body}{}]",
        quoted(&definition.name),
        authority(code)
    ))
}

fn datum(datum: &Datum) -> Result<String, CrsError> {
    refuse_grids(datum, FORMAT)?;
    let shift = match datum.bound {
        Some(bound) if bound.to_epsg_datum != WGS84_DATUM => return Err(other_hub_refused(FORMAT)),
        Some(bound) => format!(",TOWGS84[{}]", join(&bound.position_vector, ",")),
        None => String::new(),
    };
    let figure = &datum.ellipsoid;
    let meridian =
        vocabulary::meridian_near(datum.prime_meridian).map_or("unknown", |(name, _)| name);
    Ok(format!(
        r#"DATUM[{},SPHEROID[{},{},{}]{shift}{}],PRIMEM["{meridian}",{}]"#,
        quoted(datum.name.as_deref().unwrap_or("unknown")),
        quoted(if figure.name.is_empty() {
            "unknown"
        } else {
            &figure.name
        }),
        figure.semi_major_axis,
        figure.inverse_flattening,
        authority(datum.epsg),
        datum.prime_meridian,
    ))
}

/// A method that GDAL has no name for gets EPSG's, which PROJ reads in WKT1 too.
fn method(definition: &Definition, projection: &MapProjection) -> Result<String, CrsError> {
    if projection.derived.is_some() || projection.is_spatial() {
        return Err(CrsError::unwritable(
            FORMAT,
            "a derived or topocentric system",
            "write WKT2",
        ));
    }
    let spelt = [Dialect::Wkt1, Dialect::Epsg]
        .into_iter()
        .find_map(|dialect| definition.spelt(projection, dialect));
    let (spelling, terms) = spelt.ok_or_else(|| projection_refused(FORMAT, projection))?;
    let mut text = format!(r#"PROJECTION["{}"]"#, spelling.names[0].replace(' ', "_"));
    for (term, value) in terms {
        let is_length = term.parameter.quantity() == Quantity::Metres;
        let value = if is_length {
            value / definition.unit.metres
        } else {
            value
        };
        text += &format!(r#",PARAMETER["{}",{value}]"#, term.name);
    }
    Ok(text)
}

fn vertical(heights: &VerticalCrs, length: &Unit) -> String {
    let axis = if heights.depth {
        r#""Depth",DOWN"#
    } else {
        r#""Gravity-related height",UP"#
    };
    // GDAL's way of naming a geoid's file.
    let geoid = match heights.geoid_files.is_empty() {
        true => String::new(),
        false => format!(
            r#",EXTENSION["PROJ4_GRIDS",{}]"#,
            quoted(&heights.geoid_list())
        ),
    };
    format!(
        "VERT_CS[{},VERT_DATUM[{},2005{geoid}{}],{},AXIS[{axis}]{}]",
        quoted(&heights.name),
        quoted(heights.datum_name().unwrap_or("unknown")),
        authority(heights.datum_epsg),
        unit(length),
        authority(heights.epsg)
    )
}
