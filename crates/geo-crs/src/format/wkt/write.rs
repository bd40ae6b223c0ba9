//! WKT2 (ISO 19162:2019).

use crate::format::refusals::zones_refused;
use crate::system::definition::{
    Coordinates, Datum, Definition, Direction, EAST_NORTH, NORTH_EAST, Unit, WGS84_DATUM,
};
use crate::system::vocabulary;
use crate::text::one_line;
use crate::{Crs, CrsError, VerticalCrs, epsg};

const FORMAT: &str = "WKT";
const DEGREE: &str = r#"ANGLEUNIT["degree",0.0174532925199433]"#;
const METRE: &str = r#"LENGTHUNIT["metre",1]"#;
const UNITY: &str = r#"SCALEUNIT["unity",1]"#;

impl Crs {
    /// The system as one line of WKT2; a `BOUNDCRS` if it carries a datum shift.
    ///
    /// PROJ 9.5 ignores the shift of a geocentric system; give it [`geographic`](Self::geographic).
    ///
    /// # Errors
    /// If the zone changes from point to point.
    pub fn to_wkt(&self) -> Result<String, CrsError> {
        let horizontal = self.horizontal();
        let text = bound(system(horizontal.definition())?, horizontal.definition())?;
        let Some(heights) = self.vertical() else {
            return Ok(text);
        };
        Ok(format!(
            "COMPOUNDCRS[{},{text},{}{}]",
            quoted(&format!("{} + {}", self.name(), heights.name)),
            vertical(heights, &self.definition().height_unit)?,
            id(heights
                .compound_epsg
                .filter(|_| text.ends_with(&(id(horizontal.epsg()) + "]"))))
        ))
    }

    /// A `DERIVEDPROJCRS` whose east and north, in metres, are `matrix` times this grid's east and
    /// north in metres, plus `offset`.
    #[cfg(any(feature = "fit", test))]
    pub(crate) fn to_derived_wkt(
        &self,
        name: &str,
        matrix: [[f64; 2]; 2],
        offset: [f64; 2],
        unit: crate::system::definition::Unit,
    ) -> Result<String, CrsError> {
        let definition = self.definition();
        let base = format!(
            "BASEPROJCRS[{},{}]",
            quoted(&definition.name),
            base_and_conversion(definition)?
        );
        let [[a1, a2], [b1, b2]] = matrix;
        let coefficient = r#"SCALEUNIT["coefficient",1]"#;
        let parameters = [
            ("A0", 8623, offset[0], METRE),
            ("A1", 8624, a1, coefficient),
            ("A2", 8625, a2, coefficient),
            ("B0", 8639, offset[1], METRE),
            ("B1", 8640, b1, coefficient),
            ("B2", 8641, b2, coefficient),
        ];
        let affine = operation("Affine parametric transformation", 9624, &parameters);
        let axes = axes(&Definition {
            unit,
            ..Definition::new(definition.datum.clone(), definition.coordinates)
        });
        let name = quoted(name);
        bound(
            format!(
                r#"DERIVEDPROJCRS[{name},{base},DERIVINGCONVERSION["Affine",{affine}],{axes}]"#
            ),
            definition,
        )
    }
}

/// Curly quotes become apostrophes, as some readers would end the text at one.
fn quoted(text: &str) -> String {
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
        _ => ("PROJCRS", base_and_conversion(definition)?),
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
        quoted(&heights.geoid_files.join(",")),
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

fn base_and_conversion(definition: &Definition) -> Result<String, CrsError> {
    let (o, parallels) = match definition.coordinates {
        Coordinates::TransverseMercator { origin } => (origin, None),
        Coordinates::Lambert { origin, parallels } => (origin, Some(parallels)),
        Coordinates::GaussKrugerZones => return Err(zones_refused(FORMAT)),
        _ => {
            return Err(CrsError::unwritable(
                FORMAT,
                "a grid derived from no projection",
                "give a projected base",
            ));
        }
    };
    let natural = [
        ("Latitude of natural origin", 8801, o.latitude, DEGREE),
        ("Longitude of natural origin", 8802, o.longitude, DEGREE),
        ("Scale factor at natural origin", 8805, o.scale, UNITY),
        ("False easting", 8806, o.false_easting, METRE),
        ("False northing", 8807, o.false_northing, METRE),
    ];
    let method = match parallels {
        None => operation("Transverse Mercator", 9807, &natural),
        Some(parallels) if parallels == [o.latitude; 2] => {
            operation("Lambert Conic Conformal (1SP)", 9801, &natural)
        }
        Some([first, second]) => {
            let parameters = [
                ("Latitude of false origin", 8821, o.latitude, DEGREE),
                ("Longitude of false origin", 8822, o.longitude, DEGREE),
                ("Latitude of 1st standard parallel", 8823, first, DEGREE),
                ("Latitude of 2nd standard parallel", 8824, second, DEGREE),
                ("Easting at false origin", 8826, o.false_easting, METRE),
                ("Northing at false origin", 8827, o.false_northing, METRE),
                ("Ellipsoid scaling factor", 1038, o.scale, UNITY),
            ];
            if o.scale == 1.0 {
                operation("Lambert Conic Conformal (2SP)", 9802, &parameters[..6])
            } else {
                operation("Lambert Conic Conformal (2SP Michigan)", 1051, &parameters)
            }
        }
    };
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

/// A method and its parameters, each a name, a code, a value and a unit (or none).
fn operation(method: &str, code: u32, parameters: &[(&str, u32, f64, &str)]) -> String {
    let mut text = format!(r#"METHOD["{method}"{}]"#, id(Some(code)));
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
    if axes.len() == 2 && definition.height_unit.metres != 1.0 {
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
        let text = Crs::parse(base).unwrap().to_derived_wkt(
            "Site \"A\"",
            matrix,
            [1000.0, 5000.0],
            crate::system::definition::Unit::metre(),
        );
        insta::assert_snapshot!(text.unwrap());
    }
}
