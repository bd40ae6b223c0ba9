//! Systems in WKT1 (as GDAL and ESRI write it) and WKT2.

use super::datum::{binding, datum};
use super::projection::projection;
use super::tree::{self, Node};
use crate::epsg::systems::identify;
use crate::epsg::verticals;
use crate::system::area::Bounds;
use crate::system::definition::{
    Coordinates, Definition, Direction, EAST_NORTH, Reading, Unit, WEST_SOUTH,
};
use crate::system::vocabulary;
use crate::text::{excerpt, key};
use crate::{Area, CrsError, EpsgSystem};

pub(crate) fn read(text: &str) -> Result<Reading, CrsError> {
    let nodes = tree::parse(text)?;
    let definition = parts(&nodes.iter().collect::<Vec<_>>())?;
    let note = definition.note_on_angles(nodes.iter().find_map(angle_unit).unwrap_or(1.0));
    Ok((definition, note))
}

/// The degrees in the unit of the first geographic system's coordinates.
fn angle_unit(node: &Node) -> Option<f64> {
    if !matches!(node.keyword(), "GEOGCS" | "GEODCRS") {
        return node.children.iter().find_map(angle_unit);
    }
    let mut holders = node.all("AXIS").take(1).chain([node]);
    holders.find_map(|holder| holder.degrees_per_unit().ok()?)
}

/// One system, or a horizontal one and its heights.
fn parts(nodes: &[&Node]) -> Result<Definition, CrsError> {
    match *nodes {
        [only] => system(only),
        [horizontal, vertical] if matches!(vertical.keyword(), "VERTCRS" | "BOUNDCRS") => {
            let definition = system(horizontal)?;
            if definition.vertical.is_some() {
                return Err(CrsError::invalid(
                    "the WKT holds two vertical systems",
                    "give one",
                ));
            }
            if !has_ellipsoidal_heights(vertical, &definition)? {
                return Ok(verticals::joined(
                    definition,
                    super::vertical::read(vertical)?,
                ));
            }
            Ok(Definition {
                height_unit: length_unit(vertical, &[])?,
                ..definition
            })
        }
        _ => Err(CrsError::invalid(
            format!("the WKT holds {} systems", nodes.len()),
            "give one",
        )),
    }
}

fn system(node: &Node) -> Result<Definition, CrsError> {
    let mut definition = match node.keyword() {
        "GEOGCS" | "GEOCCS" | "GEODCRS" => geodetic(node)?,
        "PROJCS" | "PROJCRS" => projected(node)?,
        "BOUNDCRS" => return bound(node),
        "COMPOUNDCRS" => {
            let is_system =
                |child: &&Node| child.spelling.ends_with("CS") || child.spelling.ends_with("CRS");
            return parts(&node.children.iter().filter(is_system).collect::<Vec<_>>());
        }
        "VERTCRS" => {
            return Err(CrsError::GravityHeights {
                name: excerpt(node.name()),
                horizontal: None,
            });
        }
        _ => {
            let feature = format!("the WKT system {}", node.label());
            return Err(CrsError::unsupported(
                feature,
                "give a geographic, geocentric or projected system",
            ));
        }
    };
    if !matches!(key(node.name()).as_str(), "unknown" | "unnamed") {
        definition.name = node.name().into();
    }
    definition.area = area(node);
    let cited = node.epsg_code().and_then(EpsgSystem::find);
    identify(&mut definition, cited);
    // PROJ gives a GEOGCS that has a code but no AXIS the order of that code.
    if node.keyword() == "GEOGCS" && node.all("AXIS").count() == 0 && definition.epsg.is_some() {
        definition.axes = cited.map_or(EAST_NORTH, |system| system.axes());
    }
    Ok(definition)
}

fn bound(node: &Node) -> Result<Definition, CrsError> {
    node.allow(&["SOURCECRS", "TARGETCRS", "ABRIDGEDTRANSFORMATION"])?;
    let side = |keyword| parts(&node.required(keyword)?.children.iter().collect::<Vec<_>>());
    let (mut source, target) = (side("SOURCECRS")?, side("TARGETCRS")?);
    if source.datum.bound.is_some() {
        return Err(CrsError::invalid(
            "the BOUNDCRS's source has a shift of its own",
            "remove one of the two",
        ));
    }
    source.datum.bound = Some(binding(
        node.required("ABRIDGEDTRANSFORMATION")?,
        &target.datum,
    )?);
    Ok(source)
}

fn geodetic(node: &Node) -> Result<Definition, CrsError> {
    node.allow(&["DATUM", "PRIMEM", "UNIT", "LINUNIT", "CS", "AXIS"])?;
    let kind = node.optional("CS")?.map(|cs| key(cs.name()));
    let coordinates = match (node.keyword(), kind.as_deref()) {
        ("GEOCCS", _) | ("GEODCRS", Some("cartesian")) => Coordinates::Geocentric,
        ("GEOGCS", _) | (_, Some("ellipsoidal")) => Coordinates::Geographic,
        _ => {
            let feature = format!("the kind of coordinates in {}", node.label());
            return Err(CrsError::unsupported(
                feature,
                "give CS[ellipsoidal,2] or CS[Cartesian,3]",
            ));
        }
    };
    let axes = ordered_axes(node)?;
    if coordinates == Coordinates::Geocentric {
        let points = |wanted: [&str; 3]| axes.iter().map(|axis| direction(axis)).eq(wanted);
        let usual = [
            ["geocentricx", "geocentricy", "geocentricz"],
            ["other", "other", "north"],
            ["other", "east", "north"],
        ];
        if !axes.is_empty() && !usual.into_iter().any(points) {
            return Err(CrsError::unsupported(
                "a geocentric system whose axes are not X, Y, Z",
                "put them in that order",
            ));
        }
        let unit = length_unit(node, &axes)?;
        return Ok(Definition {
            unit,
            ..Definition::new(datum(node, 1.0)?, coordinates)
        });
    }
    let of_axis = axes
        .first()
        .map(|axis| axis.degrees_per_unit())
        .transpose()?
        .flatten();
    let degrees = of_axis.or(node.degrees_per_unit()?).unwrap_or(1.0);
    let mut definition = Definition::new(datum(node, degrees)?, coordinates);
    orient(&mut definition, node, &axes, None)?;
    Ok(definition)
}

fn projected(node: &Node) -> Result<Definition, CrsError> {
    let (base, conversion, own): (_, _, &[&str]) = match node.keyword() {
        "PROJCS" => (
            node.required("GEOGCS")?,
            node,
            &["GEOGCS", "METHOD", "PARAMETER", "LINUNIT"],
        ),
        _ => (
            node.required("GEODCRS")?,
            node.required("CONVERSION")?,
            &["GEODCRS", "CONVERSION", "CS"],
        ),
    };
    let axes = ordered_axes(node)?;
    let unit = length_unit(node, &axes[..axes.len().min(2)])?;
    let degrees = base.degrees_per_unit()?.unwrap_or(1.0);
    let (coordinates, south_orientated) = projection(conversion, degrees, unit.metres)?;
    node.allow(&[own, &["UNIT", "AXIS"]].concat())?;
    base.allow(&["DATUM", "PRIMEM", "UNIT", "LINUNIT", "CS", "AXIS"])?;
    if conversion.keyword() == "CONVERSION" {
        conversion.allow(&["METHOD", "PARAMETER"])?;
    }
    let mut definition = Definition {
        unit,
        ..Definition::new(datum(base, degrees)?, coordinates)
    };
    // A WKT2 unit that follows the axes is that of them all, the height included.
    let shared = node
        .unit()?
        .map(|(name, metres)| vocabulary::unit(name, metres));
    orient(&mut definition, node, &axes, shared)?;
    if south_orientated {
        if axes.is_empty() {
            definition.axes = WEST_SOUTH;
        } else if !WEST_SOUTH.iter().all(|axis| definition.axes.contains(axis)) {
            let cause =
                "the projection is south orientated, but its axes do not point west and south";
            return Err(CrsError::invalid(cause, "correct the one that is wrong"));
        }
    }
    Ok(definition)
}

fn direction(axis: &Node) -> String {
    axis.values
        .get(1)
        .map_or_else(String::new, |direction| key(direction))
}

fn ordered_axes(node: &Node) -> Result<Vec<&Node>, CrsError> {
    let axes: Vec<&Node> = node.all("AXIS").collect();
    for (index, axis) in axes.iter().enumerate() {
        axis.allow(&[
            "ORDER",
            "UNIT",
            "AXISMINVALUE",
            "AXISMAXVALUE",
            "RANGEMEANING",
        ])?;
        if axis
            .optional("ORDER")?
            .is_some_and(|order| order.name().parse() != Ok(index + 1))
        {
            return Err(CrsError::invalid(
                format!("{} is not where its ORDER says", axis.label()),
                "list the axes in order",
            ));
        }
    }
    Ok(axes)
}

/// Sets the directions of the two horizontal axes, and the unit of the height.
fn orient(
    definition: &mut Definition,
    node: &Node,
    axes: &[&Node],
    shared: Option<Unit>,
) -> Result<(), CrsError> {
    let refused = || {
        let directions: Vec<String> = axes.iter().map(|axis| direction(axis)).collect();
        let feature = format!(
            "a system whose axes point ({})",
            excerpt(&directions.join(", "))
        );
        CrsError::unsupported(
            feature,
            "give two of east, north, west and south, and optionally up",
        )
    };
    let horizontal = |axis: &Node| Direction::from_name(&direction(axis)).ok_or_else(refused);
    definition.axes = match axes {
        [] => EAST_NORTH,
        [first, second] | [first, second, _] => [horizontal(first)?, horizontal(second)?],
        _ => return Err(refused()),
    };
    if let Some(height) = axes.get(2) {
        if direction(height) != "up" {
            return Err(refused());
        }
        let own = height
            .unit()?
            .map(|(name, metres)| vocabulary::unit(name, metres));
        definition.height_unit = own.or(shared).unwrap_or_else(Unit::metre);
    }
    if let Some(unit) = node.optional("LINUNIT")? {
        let (name, metres) = unit.as_unit()?;
        definition.height_unit = vocabulary::unit(name, metres);
    }
    Ok(())
}

/// The one unit of these axes, given on each or after them all.
fn length_unit(node: &Node, axes: &[&Node]) -> Result<Unit, CrsError> {
    let mut units = Vec::new();
    for axis in axes {
        units.push(axis.unit()?.or(node.unit()?));
    }
    let first = if axes.is_empty() {
        node.unit()?
    } else {
        units[0]
    };
    let (name, metres) = first.ok_or_else(|| {
        CrsError::invalid(
            format!("{} has no unit of length", node.label()),
            "add UNIT[\"metre\",1] or the right one",
        )
    })?;
    if units
        .iter()
        .any(|unit| unit.is_none_or(|(_, other)| other != metres))
    {
        return Err(CrsError::unsupported(
            "a system whose axes have different units",
            "give them one",
        ));
    }
    Ok(vocabulary::unit(name, metres))
}

/// Whether a vertical system's heights are above the horizontal system's ellipsoid.
fn has_ellipsoidal_heights(vertical: &Node, horizontal: &Definition) -> Result<bool, CrsError> {
    // ESRI says so with a geodetic DATUM, and OGC's WKT1 with the datum type 2002.
    let own_datum = vertical
        .optional("DATUM")?
        .filter(|node| node.all("ELLIPSOID").count() > 0);
    let ellipsoidal = match own_datum {
        Some(_) => {
            let datum = datum(vertical, 1.0)?;
            datum.frame() == horizontal.datum.frame()
                && datum.ellipsoid.resembles(&horizontal.datum.ellipsoid)
        }
        None => vertical
            .all("VERT_DATUM")
            .any(|datum| datum.values.get(1).is_some_and(|kind| kind == "2002")),
    };
    let is_plain = |parameter: &Node| {
        let usual = if key(parameter.name()) == "direction" {
            1.0
        } else {
            0.0
        };
        parameter.numbers() == Ok([usual])
    };
    let upwards = vertical.all("AXIS").all(|axis| direction(axis) == "up");
    Ok(ellipsoidal && upwards && vertical.all("PARAMETER").all(is_plain))
}

fn area(node: &Node) -> Option<Area> {
    let usage = node.all("USAGE").next().unwrap_or(node);
    let edges = usage
        .all("BBOX")
        .next()?
        .values
        .iter()
        .map(|value| value.parse().ok());
    let [south, west, north, east] = edges.collect::<Option<Vec<f64>>>()?.try_into().ok()?;
    let name = usage.all("AREA").next().map_or("unnamed area", Node::name);
    Area::new(
        name,
        Bounds {
            west,
            south,
            east,
            north,
        },
    )
}
