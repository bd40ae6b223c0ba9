//! Reading PROJJSON, as the WKT2 that says the same.

use serde_json::{Map, Value};

use crate::CrsError;
use crate::format::wkt::read::from_nodes;
use crate::format::wkt::tree::Node;
use crate::limits::MAX_WKT_DEPTH;
use crate::system::definition::Reading;
use crate::text::{excerpt, one_line};

type Object = Map<String, Value>;

/// Members that describe an object and never change its coordinates, or that their owner reads.
const PASSED_OVER: &[&str] = &[
    "$schema",
    "type",
    "name",
    "abbreviation",
    "scope",
    "remarks",
    "members",
    "accuracy",
    "anchor",
    "anchor_epoch",
    "frame_reference_epoch",
    "deformation_models",
    "vertical_extent",
    "temporal_extent",
    "minimum_value",
    "maximum_value",
    "range_meaning",
    "subtype",
    "meridian",
];

pub(crate) fn read(text: &str) -> Result<Reading, CrsError> {
    let value: Value = serde_json::from_str(text).map_err(|error| {
        CrsError::invalid(
            format!("the JSON is malformed: {}", one_line(&error.to_string())),
            "check that it was copied whole",
        )
    })?;
    if depth(&value) > MAX_WKT_DEPTH {
        return Err(CrsError::invalid(
            format!("the JSON is nested more than {MAX_WKT_DEPTH} levels deep"),
            "give one system's PROJJSON",
        ));
    }
    from_nodes(&[system(&value)?])
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Object(members) => 1 + members.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

fn leaf(keyword: &str, values: impl IntoIterator<Item = String>) -> Node {
    Node {
        spelling: keyword.into(),
        values: values.into_iter().collect(),
        children: Vec::new(),
    }
}

fn text(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), String::from)
}

fn member(object: &Value, key: &str) -> String {
    object.get(key).map(text).unwrap_or_default()
}

fn members(value: &Value) -> Result<&Object, CrsError> {
    value.as_object().ok_or_else(|| {
        CrsError::invalid(
            format!(
                "the PROJJSON has `{}` where an object belongs",
                excerpt(&value.to_string())
            ),
            "check that it was copied whole",
        )
    })
}

fn items(value: &Value) -> &[Value] {
    value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice)
}

fn system(value: &Value) -> Result<Node, CrsError> {
    let has = |key| value.get(key).is_some();
    let keyword = match member(value, "type").as_str() {
        "GeographicCRS" | "GeodeticCRS" => "GEODCRS",
        "ProjectedCRS" => "PROJCRS",
        "DerivedProjectedCRS" => "DERIVEDPROJCRS",
        "BoundCRS" => "BOUNDCRS",
        "CompoundCRS" => "COMPOUNDCRS",
        "VerticalCRS" => "VERTCRS",
        // A base may leave its type out.
        "" if has("conversion") => "PROJCRS",
        "" if has("datum") || has("datum_ensemble") => "GEODCRS",
        other => {
            return Err(CrsError::unsupported(
                format!("JSON of the type `{}`", excerpt(other)),
                "give the PROJJSON of a geographic, geocentric, projected or compound system",
            ));
        }
    };
    object(keyword, value)
}

fn object(keyword: &str, value: &Value) -> Result<Node, CrsError> {
    let mut node = leaf(keyword, [member(value, "name")]);
    for (key, value) in members(value)? {
        let wrapped = |keyword| {
            Ok::<_, CrsError>(Node {
                children: vec![system(value)?],
                ..leaf(keyword, [])
            })
        };
        let each = |keyword| {
            items(value)
                .iter()
                .map(|item| object(keyword, item))
                .collect::<Result<Vec<_>, _>>()
        };
        let children = match key.as_str() {
            key if PASSED_OVER.contains(&key) => continue,
            "id" | "ids" => items(value)
                .iter()
                .map(|id| leaf("ID", [member(id, "authority"), member(id, "code")]))
                .collect(),
            "base_crs" => vec![system(value)?],
            "components" => items(value).iter().map(system).collect::<Result<_, _>>()?,
            "source_crs" if keyword == "ABRIDGEDTRANSFORMATION" => continue,
            "source_crs" => vec![wrapped("SOURCECRS")?],
            "target_crs" => vec![wrapped("TARGETCRS")?],
            "transformation" => each("ABRIDGEDTRANSFORMATION")?,
            "conversion" if keyword == "DERIVEDPROJCRS" => each("DERIVINGCONVERSION")?,
            "conversion" => each("CONVERSION")?,
            "method" => each("METHOD")?,
            "parameters" => items(value)
                .iter()
                .map(parameter)
                .collect::<Result<_, _>>()?,
            "datum" | "datum_ensemble" if keyword == "VERTCRS" => each("VDATUM")?,
            // WKT has the prime meridian beside the datum, and not in it.
            "datum" | "datum_ensemble" => {
                let meridian = value
                    .get("prime_meridian")
                    .map(prime_meridian)
                    .transpose()?;
                each("DATUM")?.into_iter().chain(meridian).collect()
            }
            "prime_meridian" if keyword == "DATUM" => continue,
            "ellipsoid" => vec![ellipsoid(value)?],
            "coordinate_system" => coordinate_system(value)?,
            "geoid_model" | "geoid_models" => items(value)
                .iter()
                .map(|model| leaf("GEOIDMODEL", [member(model, "name")]))
                .collect(),
            "usages" => each("USAGE")?,
            "area" => vec![leaf("AREA", [text(value)])],
            "bbox" => {
                let edges = [
                    "south_latitude",
                    "west_longitude",
                    "north_latitude",
                    "east_longitude",
                ];
                vec![leaf("BBOX", edges.map(|edge| member(value, edge)))]
            }
            "unit" => vec![unit(value)?],
            "value" | "direction" => {
                node.values.push(text(value));
                continue;
            }
            _ => {
                return Err(CrsError::invalid(
                    format!(
                        "the PROJJSON member `{}` is not known, and could change the result",
                        excerpt(key)
                    ),
                    "correct its spelling or remove it",
                ));
            }
        };
        node.children.extend(children);
    }
    Ok(node)
}

fn parameter(value: &Value) -> Result<Node, CrsError> {
    let is_file = value.get("value").is_some_and(Value::is_string);
    object(
        if is_file {
            "PARAMETERFILE"
        } else {
            "PARAMETER"
        },
        value,
    )
}

fn unit(value: &Value) -> Result<Node, CrsError> {
    let size = match value.as_str() {
        Some("metre" | "unity") => "1".into(),
        Some("degree") => 1f64.to_radians().to_string(),
        Some(name) => {
            return Err(CrsError::invalid(
                format!("the PROJJSON unit `{}` has no size", excerpt(name)),
                "write metre, degree or unity, or an object with a conversion_factor",
            ));
        }
        None => member(value, "conversion_factor"),
    };
    Ok(leaf(
        "UNIT",
        [value.get("name").map_or_else(|| text(value), text), size],
    ))
}

/// A bare number in degrees or metres, or an object with a value and a unit. The result is in the
/// unit that `usual` names.
fn measure(value: &Value, usual: &str) -> Result<f64, CrsError> {
    let number = |value: &Value| crate::text::number(&text(value), "the PROJJSON");
    let Some(given) = value.get("unit") else {
        return number(value);
    };
    let holder = Node {
        children: vec![unit(given)?],
        ..leaf("", [])
    };
    let size = if usual == "degree" {
        holder.degrees_per_unit()?
    } else {
        holder.unit()?.map(|(_, metres)| metres)
    };
    Ok(number(&value["value"])? * size.unwrap_or(1.0))
}

fn prime_meridian(value: &Value) -> Result<Node, CrsError> {
    let degrees = measure(&value["longitude"], "degree")?;
    Ok(Node {
        children: vec![unit(&"degree".into())?],
        ..leaf("PRIMEM", [member(value, "name"), degrees.to_string()])
    })
}

fn ellipsoid(value: &Value) -> Result<Node, CrsError> {
    let length = |key| {
        value
            .get(key)
            .map(|length| measure(length, "metre"))
            .transpose()
    };
    let (a, inverse_flattening) = match (
        length("radius")?,
        length("semi_major_axis")?,
        length("semi_minor_axis")?,
        length("inverse_flattening")?,
    ) {
        (Some(radius), None, None, None) => (radius, 0.0),
        (None, Some(a), Some(b), None) => (a, if a == b { 0.0 } else { a / (a - b) }),
        (None, Some(a), None, Some(inverse)) => (a, inverse),
        _ => {
            return Err(CrsError::invalid(
                "the PROJJSON's ellipsoid does not have exactly one size and shape",
                "give semi_major_axis with inverse_flattening or semi_minor_axis, or else radius",
            ));
        }
    };
    Ok(leaf(
        "ELLIPSOID",
        [
            member(value, "name"),
            a.to_string(),
            inverse_flattening.to_string(),
        ],
    ))
}

fn coordinate_system(value: &Value) -> Result<Vec<Node>, CrsError> {
    let mut nodes = vec![leaf("CS", [member(value, "subtype")])];
    for axis in items(&value["axis"]) {
        let mut node = object("AXIS", axis)?;
        node.values[0] = format!(
            "{} ({})",
            member(axis, "name"),
            member(axis, "abbreviation")
        );
        nodes.push(node);
    }
    Ok(nodes)
}
