//! WKT2 (ISO 19162:2019).

use super::derived;
use crate::format::refusals::projection_refused;
use crate::projection::map_projection::{MapProjection, PlaneAffine};
use crate::projection::parameter::Quantity;
use crate::projection::spelling::Dialect;
use crate::system::definition::{
    Coordinates, Datum, Definition, Direction, EAST_NORTH, NORTH_EAST, Unit, WGS84_DATUM,
};
use crate::system::vocabulary;
use crate::text::one_line;
use crate::{CrsError, VerticalCrs, epsg};

const FORMAT: &str = "WKT";
const DEGREE: &str = r#"ANGLEUNIT["degree",0.0174532925199433]"#;
const METRE: &str = r#"LENGTHUNIT["metre",1]"#;
const COEFFICIENT: &str = r#"SCALEUNIT["coefficient",1]"#;
const UNITY: &str = r#"SCALEUNIT["unity",1]"#;

pub(crate) fn to_wkt(definition: &Definition) -> Result<String, CrsError> {
    let horizontal = definition.horizontal();
    let text = bound(system(&horizontal)?, &horizontal)?;
    let Some(heights) = &definition.vertical else {
        return Ok(text);
    };
    Ok(format!(
        "COMPOUNDCRS[{},{text},{}{}]",
        quoted(&format!("{} + {}", definition.name, heights.name)),
        vertical(heights, &definition.height_unit)?,
        id(heights
            .compound_epsg
            .filter(|_| text.ends_with(&(id(horizontal.epsg) + "]"))))
    ))
}

/// Curly quotes become apostrophes, as some readers would end the text at one.
pub(super) fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        one_line(text).replace(['“', '”'], "'").replace('"', "\"\"")
    )
}

fn id(code: Option<u32>) -> String {
    code.map_or_else(String::new, |code| format!(r#",ID["EPSG",{code}]"#))
}

fn system(definition: &Definition) -> Result<String, CrsError> {
    let (keyword, body) = match definition.coordinates {
        Coordinates::Geographic => ("GEOGCRS", datum(&definition.datum)),
        Coordinates::Geocentric => ("GEODCRS", datum(&definition.datum)),
        Coordinates::Projected(projection) => match projection.derived {
            Some(affine) => (
                "DERIVEDPROJCRS",
                derivation(definition, &projection, affine)?,
            ),
            None => ("PROJCRS", base_and_conversion(definition, &projection)?),
        },
    };
    let usage = definition.area.as_ref().map_or_else(String::new, |area| {
        let b = area.bounds();
        format!(
            r#",USAGE[SCOPE["unknown"],AREA[{}],BBOX[{},{},{},{}]]"#,
            quoted(area.name()),
            b.south,
            b.west,
            b.north,
            b.east
        )
    });
    // A code would promise EPSG's axes and units, and ours may be reordered, or degrees for grads.
    let as_in_epsg = |&code: &u32| {
        let known = crate::epsg::systems::by_code(code)
            .is_ok_and(|(known, _)| known.axes == definition.axes);
        known
            && (definition.coordinates != Coordinates::Geographic
                || definition.datum.prime_meridian == 0.0)
    };
    let id = id(definition.epsg.filter(as_in_epsg));
    Ok(format!(
        "{keyword}[{},{body},{}{usage}{id}]",
        quoted(&definition.name),
        axes(definition)
    ))
}

/// A `VERTCRS`, bound to its geoid if it names one.
fn vertical(heights: &VerticalCrs, unit: &Unit) -> Result<String, CrsError> {
    let axis = match heights.depth {
        true => r#""depth (D)",down"#,
        false => r#""gravity-related height (H)",up"#,
    };
    let text = format!(
        "VERTCRS[{},VDATUM[{}{}],CS[vertical,1],AXIS[{axis},LENGTHUNIT[{},{}]]{}]",
        quoted(&heights.name),
        quoted(heights.datum_name().unwrap_or("unknown")),
        id(heights.datum_epsg),
        quoted(&unit.name),
        unit.metres,
        id(heights.epsg)
    );
    if heights.geoid_files.is_empty() {
        return Ok(text);
    }
    let (wgs84, _) = crate::epsg::systems::by_code(4979)?;
    let hub = format!(
        r#"GEOGCRS["WGS 84",{},CS[ellipsoidal,3],AXIS["latitude",north,{DEGREE}],AXIS["longitude",east,{DEGREE}],AXIS["ellipsoidal height",up,{METRE}]{}]"#,
        datum(&wgs84.datum),
        id(wgs84.epsg)
    );
    Ok(format!(
        r#"BOUNDCRS[SOURCECRS[{text}],TARGETCRS[{hub}],ABRIDGEDTRANSFORMATION["Geoid",METHOD["GravityRelatedHeight to Geographic3D"],PARAMETERFILE["Geoid (height correction) model file",{}{}]]]"#,
        quoted(&heights.geoid_list()),
        id(Some(8666))
    ))
}

fn datum(datum: &Datum) -> String {
    let figure = &datum.ellipsoid;
    let shape = if figure.name.is_empty() {
        "unknown"
    } else {
        &figure.name
    };
    let name = datum
        .name
        .clone()
        .unwrap_or_else(|| format!("Unknown based on {shape} ellipsoid"));
    let meridian =
        vocabulary::meridian_near(datum.prime_meridian).map_or("unknown", |(name, _)| name);
    format!(
        r#"DATUM[{},ELLIPSOID[{},{},{},{METRE}]{}],PRIMEM["{meridian}",{},{DEGREE}]"#,
        quoted(&name),
        quoted(shape),
        figure.semi_major_axis,
        figure.inverse_flattening,
        id(datum.epsg),
        datum.prime_meridian,
    )
}

/// The base and the deriving conversion of a derived grid.
fn derivation(
    definition: &Definition,
    projection: &MapProjection,
    affine: PlaneAffine,
) -> Result<String, CrsError> {
    let PlaneAffine {
        matrix: [[a1, a2], [b1, b2]],
        offset: [a0, b0],
    } = affine;
    // The map gives the grid's own numbers: no reader converts them to the unit of its axes.
    let unit = &definition.unit;
    let length = format!("LENGTHUNIT[{},{}]", quoted(&unit.name), unit.metres);
    let parameters = derived::PARAMETERS
        .iter()
        .zip([a0, a1, a2, b0, b1, b2])
        .map(|(&(name, code, quantity), value)| {
            (
                name,
                code,
                value / unit.metres,
                if quantity == Quantity::Metres {
                    length.as_str()
                } else {
                    COEFFICIENT
                },
            )
        });
    let affine = operation(
        derived::METHOD.0,
        derived::METHOD.1,
        &parameters.collect::<Vec<_>>(),
    );
    // WKT gives a base no axes, and PROJ would take those of any system that it knows by the name.
    Ok(format!(
        r#"BASEPROJCRS["Base projection",{}],DERIVINGCONVERSION["Affine",{affine}]"#,
        base_and_conversion(definition, projection)?
    ))
}

fn base_and_conversion(
    definition: &Definition,
    projection: &MapProjection,
) -> Result<String, CrsError> {
    let (spelling, terms) = definition
        .spelt(projection, Dialect::Epsg)
        .ok_or_else(|| projection_refused(FORMAT, projection))?;
    let parameters = terms.iter().map(|&(term, value)| {
        let unit = match term.parameter.quantity() {
            Quantity::Degrees => DEGREE,
            Quantity::Metres => METRE,
            Quantity::Number => UNITY,
        };
        (term.name, term.code.unwrap_or(0), value, unit)
    });
    let method = operation(
        spelling.names[0],
        spelling.code.unwrap_or(0),
        &parameters.collect::<Vec<_>>(),
    );
    let base = &definition.datum;
    let name = quoted(&if base.name.is_some() {
        base.label()
    } else {
        "unknown".into()
    });
    Ok(format!(
        r#"BASEGEOGCRS[{name},{}],CONVERSION["unnamed",{method}]"#,
        datum(base)
    ))
}

/// A method and its parameters, each a name, a code, a value and a unit (or none). A method that EPSG
/// does not have has the code 0.
fn operation(method: &str, code: u32, parameters: &[(&str, u32, f64, &str)]) -> String {
    let mut text = format!(
        r#"METHOD["{method}"{}]"#,
        id(Some(code).filter(|&code| code != 0))
    );
    for &(name, code, value, unit) in parameters {
        let comma = if unit.is_empty() { "" } else { "," };
        text += &format!(
            r#",PARAMETER["{name}",{}{comma}{unit}{}]"#,
            value + 0.0,
            id(Some(code))
        );
    }
    text
}

fn axes(definition: &Definition) -> String {
    let length = |unit: &Unit| format!("LENGTHUNIT[{},{}]", quoted(&unit.name), unit.metres);
    let geographic = definition.coordinates == Coordinates::Geographic;
    let unit = if geographic {
        DEGREE.into()
    } else {
        length(&definition.unit)
    };
    let horizontal = |direction: Direction| match (geographic, direction) {
        (true, Direction::North) => r#""latitude",north"#.into(),
        (true, _) => r#""longitude",east"#.into(),
        (false, _) => format!(r#""{0}ing",{0}"#, direction.name()),
    };
    let mut axes: Vec<(String, String)> = match definition.coordinates {
        Coordinates::Geocentric => ["X", "Y", "Z"]
            .map(|a| (format!(r#""({a})",geocentric{a}"#), unit.clone()))
            .into(),
        _ => definition
            .axes
            .map(|direction| (horizontal(direction), unit.clone()))
            .into(),
    };
    if definition.coordinates.is_spatial() {
        axes.push((r#""topocentric height (W)",up"#.into(), unit));
    }
    if axes.len() == 2 && (definition.hints.has_height_axis || definition.has_own_height_unit()) {
        axes.push((
            r#""ellipsoidal height (h)",up"#.into(),
            length(&definition.height_unit),
        ));
    }
    let mut text = format!(
        "CS[{},{}]",
        if geographic {
            "ellipsoidal"
        } else {
            "Cartesian"
        },
        axes.len()
    );
    for (index, (axis, unit)) in axes.iter().enumerate() {
        text += &format!(",AXIS[{axis},ORDER[{}],{unit}]", index + 1);
    }
    text
}

/// Wraps a system in a `BOUNDCRS` if its datum carries a shift.
fn bound(source: String, definition: &Definition) -> Result<String, CrsError> {
    crate::format::refusals::refuse_grids(&definition.datum, FORMAT)?;
    let Some(binding) = definition.datum.bound else {
        return Ok(source);
    };
    let hub = epsg::datums::find(binding.to_epsg_datum).ok_or_else(|| {
        CrsError::unwritable(
            FORMAT,
            format!("a shift to the unknown datum {}", binding.to_epsg_datum),
            "bind it to WGS 84",
        )
    })?;
    let name = hub.label();
    let (coordinates, axes, wgs84, domain, method) = match definition.coordinates {
        Coordinates::Geocentric => (
            Coordinates::Geocentric,
            EAST_NORTH,
            4978,
            "geocentric",
            1033,
        ),
        _ => (Coordinates::Geographic, NORTH_EAST, 4326, "geog2D", 9606),
    };
    let epsg = (hub.epsg == Some(WGS84_DATUM)).then_some(wgs84);
    let target = system(&Definition {
        name: name.clone(),
        epsg,
        axes,
        ..Definition::new(hub, coordinates)
    })?;
    let [tx, ty, tz, rx, ry, rz, s] = binding.position_vector;
    let parameters = [
        ("X-axis translation", 8605, tx, ""),
        ("Y-axis translation", 8606, ty, ""),
        ("Z-axis translation", 8607, tz, ""),
        ("X-axis rotation", 8608, rx, ""),
        ("Y-axis rotation", 8609, ry, ""),
        ("Z-axis rotation", 8610, rz, ""),
        ("Scale difference", 8611, 1.0 + s * 1e-6, ""),
    ];
    let shift = operation(
        &format!("Position Vector transformation ({domain} domain)"),
        method,
        &parameters,
    );
    let name = quoted(&format!("Shift to {name}"));
    Ok(format!(
        "BOUNDCRS[SOURCECRS[{source}],TARGETCRS[{target}],ABRIDGEDTRANSFORMATION[{name},{shift}]]"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// PROJ 9.5 takes 37.6°E 55.75°N to (1020, 5010) by this text: the origin's
    /// false coordinates (10, 20) through the matrix, plus the offset.
    #[test]
    fn derived_grid_is_written_as_proj_reads_it() {
        let base = "+proj=tmerc +lat_0=55.75 +lon_0=37.6 +x_0=10 +y_0=20 +datum=WGS84";
        let matrix = [[0.8, 0.6], [-0.6, 0.8]];
        let affine = PlaneAffine {
            matrix,
            offset: [1000.0, 5000.0],
        };
        let text = crate::Crs::parse(base)
            .unwrap()
            .derived("Site \"A\"", affine, Unit::metre())
            .unwrap()
            .to_wkt();
        insta::assert_snapshot!(text.unwrap());
    }
}
