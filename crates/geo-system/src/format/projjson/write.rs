//! Writing PROJJSON, from the WKT2 that says the same.

use serde_json::{Value, json};

use crate::CrsError;
use crate::format::wkt::tree::{self, Node};
use crate::system::definition::Definition;

const SCHEMA: &str = "https://proj.org/schemas/v0.7/projjson.schema.json";
/// EPSG's codes of a Helmert shift's parameters. WKT leaves their units out, and PROJJSON does not.
const TRANSLATIONS: std::ops::RangeInclusive<u32> = 8605..=8607;
const ROTATIONS: std::ops::RangeInclusive<u32> = 8608..=8610;
const SCALE_DIFFERENCE: u32 = 8611;

pub(crate) fn to_projjson(definition: &Definition) -> Result<String, CrsError> {
    let wkt = crate::format::wkt::write::to_wkt(definition).map_err(|error| match error {
        CrsError::Unwritable {
            feature, remedy, ..
        } => CrsError::unwritable("PROJJSON", feature, &remedy),
        other => other,
    })?;
    let mut value = tree::parse(&wkt)?.first().map(object).unwrap_or_default();
    value["$schema"] = SCHEMA.into();
    Ok(value.to_string())
}

fn number(node: &Node, index: usize) -> f64 {
    node.values
        .get(index)
        .and_then(|text| text.parse().ok())
        .unwrap_or_default()
}

fn push(list: &mut Value, item: Value) {
    match list.as_array_mut() {
        Some(items) => items.push(item),
        None => *list = json!([item]),
    }
}

fn object(node: &Node) -> Value {
    let mut value = json!({});
    if !node.values.is_empty() {
        value["name"] = node.name().into();
    }
    let kind = match node.spelling.as_str() {
        "GEOGCRS" | "BASEGEOGCRS" => "GeographicCRS",
        "GEODCRS" => "GeodeticCRS",
        "PROJCRS" | "BASEPROJCRS" => "ProjectedCRS",
        "DERIVEDPROJCRS" => "DerivedProjectedCRS",
        "BOUNDCRS" => "BoundCRS",
        "COMPOUNDCRS" => "CompoundCRS",
        "VERTCRS" => "VerticalCRS",
        "DATUM" => "GeodeticReferenceFrame",
        "VDATUM" => "VerticalReferenceFrame",
        _ => "",
    };
    if !kind.is_empty() {
        value["type"] = kind.into();
    }
    // WKT gives a base no axes, and PROJJSON must have them.
    let axes = |subtype, unit, axes: [[&str; 3]; 2]| {
        let axes = axes.map(|[name, letter, direction]| json!({"name": name, "abbreviation": letter, "direction": direction, "unit": unit}));
        json!({"subtype": subtype, "axis": axes})
    };
    match node.spelling.as_str() {
        "BASEGEOGCRS" => {
            value["coordinate_system"] = axes(
                "ellipsoidal",
                "degree",
                [["latitude", "lat", "north"], ["longitude", "lon", "east"]],
            )
        }
        "BASEPROJCRS" => {
            value["coordinate_system"] = axes(
                "Cartesian",
                "metre",
                [["easting", "E", "east"], ["northing", "N", "north"]],
            )
        }
        _ => {}
    }
    for child in &node.children {
        add(&mut value, node, child);
    }
    value
}

fn add(value: &mut Value, owner: &Node, child: &Node) {
    let inner = || child.children.first().map(object).unwrap_or_default();
    match child.keyword() {
        "ID" => value["id"] = json!({"authority": child.name(), "code": number(child, 1) as u32}),
        _ if owner.keyword() == "COMPOUNDCRS" => push(&mut value["components"], object(child)),
        "GEODCRS" | "PROJCRS" => value["base_crs"] = object(child),
        "SOURCECRS" => value["source_crs"] = inner(),
        "TARGETCRS" => value["target_crs"] = inner(),
        "ABRIDGEDTRANSFORMATION" => value["transformation"] = object(child),
        "CONVERSION" | "DERIVINGCONVERSION" => value["conversion"] = object(child),
        "METHOD" => value["method"] = object(child),
        "PARAMETER" | "PARAMETERFILE" => push(&mut value["parameters"], parameter(child)),
        "DATUM" | "VDATUM" => value["datum"] = object(child),
        "PRIMEM" => {
            value["datum"]["prime_meridian"] =
                json!({"name": child.name(), "longitude": number(child, 1)})
        }
        "ELLIPSOID" => {
            value["ellipsoid"] = match [1, 2].map(|index| number(child, index)) {
                [radius, 0.0] => json!({"name": child.name(), "radius": radius}),
                [a, inverse] => {
                    json!({"name": child.name(), "semi_major_axis": a, "inverse_flattening": inverse})
                }
            }
        }
        "CS" => value["coordinate_system"]["subtype"] = child.name().into(),
        "AXIS" => {
            let (name, letter) = child.name().split_once('(').unwrap_or((child.name(), ""));
            let mut axis = object(child);
            axis["name"] = name.trim().into();
            axis["abbreviation"] = letter.trim_end_matches(')').into();
            axis["direction"] = json!(child.values.get(1));
            push(&mut value["coordinate_system"]["axis"], axis);
        }
        "UNIT" => value["unit"] = unit(&child.spelling, child.name(), number(child, 1)),
        "USAGE" => child
            .children
            .iter()
            .for_each(|part| add(value, child, part)),
        "SCOPE" => value["scope"] = child.name().into(),
        "AREA" => value["area"] = child.name().into(),
        "BBOX" => {
            let [south, west, north, east] = [0, 1, 2, 3].map(|index| number(child, index));
            value["bbox"] = json!({"south_latitude": south, "west_longitude": west, "north_latitude": north, "east_longitude": east});
        }
        // The order of the axes is that of their list.
        _ => {}
    }
}

fn unit(keyword: &str, name: &str, size: f64) -> Value {
    let kind = match (keyword, name) {
        ("LENGTHUNIT", "metre") if size == 1.0 => return name.into(),
        ("ANGLEUNIT", "degree") | ("SCALEUNIT", "unity") => return name.into(),
        ("LENGTHUNIT", _) => "LinearUnit",
        ("ANGLEUNIT", _) => "AngularUnit",
        _ => "ScaleUnit",
    };
    json!({"type": kind, "name": name, "conversion_factor": size})
}

fn parameter(node: &Node) -> Value {
    let (mut value, given) = (object(node), number(node, 1));
    value["value"] = given.into();
    match node.epsg_code() {
        _ if node.keyword() == "PARAMETERFILE" => value["value"] = json!(node.values.get(1)),
        Some(code) if TRANSLATIONS.contains(&code) => value["unit"] = "metre".into(),
        Some(code) if ROTATIONS.contains(&code) => {
            value["unit"] = unit("ANGLEUNIT", "arc-second", 1f64.to_radians() / 3600.0)
        }
        Some(SCALE_DIFFERENCE) => {
            // Sixteen digits of a factor near 1 are nine decimals of a part per million.
            value["value"] = (((given - 1.0) * 1e15).round() / 1e9).into();
            value["unit"] = unit("SCALEUNIT", "parts per million", 1e-6);
        }
        _ => {}
    }
    value
}
