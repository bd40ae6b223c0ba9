//! Systems in WKT1 (as GDAL and ESRI write it) and WKT2.

use super::datum::{binding, datum};
use super::derived::affine;
use super::projection::{Units, projection};
use super::tree::{self, Node};
use crate::epsg::systems::{extended_area, identify};
use crate::epsg::verticals;
use crate::format::proj;
use crate::projection::map_projection::MapProjection;
use crate::projection::parameter::Parameter;
use crate::system::area::Bounds;
use crate::system::definition::{
    Coordinates, Definition, Direction, EAST_NORTH, NORTH_EAST, Reading, Unit,
};
use crate::system::vocabulary;
use crate::text::{excerpt, key};
use crate::{Area, CrsError, EpsgSystem};

pub(crate) fn read(text: &str) -> Result<Reading, CrsError> {
    from_nodes(&tree::parse(text)?)
}

/// Reads the outermost nodes of a text.
pub(crate) fn from_nodes(nodes: &[Node]) -> Result<Reading, CrsError> {
    let mut definition = parts(&nodes.iter().collect::<Vec<_>>())?;
    let note = definition.count_angles_in(nodes.iter().find_map(angle_unit).unwrap_or(1.0));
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
        // Some programs that write LAS put the heights inside the horizontal system.
        [only]
            if only.keyword() != "COMPOUNDCRS"
                && let Some(inner) = only.optional("VERTCRS")? =>
        {
            let mut outer = only.clone();
            outer.children.retain(|child| child.keyword() != "VERTCRS");
            parts(&[&outer, inner])
        }
        [only] => system(only),
        [horizontal, vertical] if matches!(vertical.keyword(), "VERTCRS" | "BOUNDCRS") => {
            let mut definition = system(horizontal)?;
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
            definition.hints.has_height_axis = true;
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
        "DERIVEDPROJCRS" => derived(node)?,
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
    if definition.area.is_none() && matches!(definition.coordinates, Coordinates::Projected(_)) {
        definition.area = extended_area(&definition);
    }
    if let Some(cited) =
        cited.filter(|_| node.keyword() == "PROJCS" && node.all("AXIS").count() == 0)
    {
        take_unwritten_axes(&mut definition, cited);
    }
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
    let axes = ordered_axes(node)?;
    let unit = length_unit(node, &axes[..axes.len().min(2)])?;
    let (mut definition, implied) = projected_base(node, unit)?;
    // A WKT2 unit that follows the axes is that of them all, the height included.
    let shared = node
        .unit()?
        .map(|(name, metres)| vocabulary::unit(name, metres));
    orient(&mut definition, node, &axes, shared)?;
    match implied {
        Some(implied) if axes.is_empty() => definition.axes = implied,
        Some([first, second])
            if !(definition.axes.contains(&first) && definition.axes.contains(&second)) =>
        {
            let cause = format!(
                "the projection's axes point {} and {}, but the system's do not",
                first.name(),
                second.name()
            );
            return Err(CrsError::invalid(cause, "correct the one that is wrong"));
        }
        _ => {}
    }
    Ok(definition)
}

/// A projected system without its axes, and the axes that its method implies.
fn projected_base(
    node: &Node,
    unit: Unit,
) -> Result<(Definition, Option<[Direction; 2]>), CrsError> {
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
    let units = Units {
        degrees: base.degrees_per_unit()?.unwrap_or(1.0),
        metres: unit.metres,
    };
    let mut datum = datum(base, units.degrees)?;
    let (mut projection, given) = projection(conversion, datum.checked_ellipsoid()?, units)?;
    let mut allowed = [own, &["UNIT", "AXIS"]].concat();
    if let Some(web) = projection.as_web_mercator() {
        // GDAL's WKT1 has no name for Web Mercator, and corrects itself in an extension.
        let extension = node
            .optional("EXTENSION")?
            .and_then(|extension| proj::read::read(extension.values.get(1)?).ok());
        if let Some((meant, _)) = extension.filter(|(meant, _)| is_like(meant, &web)) {
            (projection, datum) = (web, meant.datum);
            allowed.push("EXTENSION");
        } else if is_called_web_mercator(node, &web) {
            projection = web;
        }
    }
    node.allow(&allowed)?;
    base.allow(&["DATUM", "PRIMEM", "UNIT", "LINUNIT", "CS", "AXIS"])?;
    if conversion.keyword() == "CONVERSION" {
        conversion.allow(&["METHOD", "PARAMETER"])?;
    }
    Ok((
        Definition {
            unit,
            ..Definition::new(datum, Coordinates::Projected(projection))
        },
        given.axes,
    ))
}

fn is_like(definition: &Definition, projection: &MapProjection) -> bool {
    definition
        .coordinates
        .agrees_with(&Coordinates::Projected(*projection))
}

/// Programs drop that extension, and the plain Mercator that is left would be up to 43 km off.
fn is_called_web_mercator(node: &Node, web: &MapProjection) -> bool {
    let name = key(node.name());
    let cited = node
        .epsg_code()
        .and_then(|code| EpsgSystem::find(code)?.definition().ok());
    ["pseudomercator", "webmercator"]
        .iter()
        .any(|words| name.contains(words))
        || cited.is_some_and(|cited| is_like(&cited, web))
}

/// GDAL's WKT1 leaves out axes that point south and west, or along meridians, and relies on the code.
fn take_unwritten_axes(definition: &mut Definition, cited: EpsgSystem) {
    if cited.axes().contains(&Direction::South) || is_polar(definition) {
        let mut trial = Definition {
            axes: cited.axes(),
            epsg: None,
            ..definition.clone()
        };
        identify(&mut trial, [cited]);
        if trial.epsg.is_some() {
            *definition = trial;
        }
    }
}

/// Whether the grid is centred on a pole, so that both its axes run along meridians.
fn is_polar(definition: &Definition) -> bool {
    definition
        .coordinates
        .projection()
        .is_some_and(|projection| {
            projection.values[Parameter::Latitude].abs() == 90.0
                && !projection
                    .method
                    .parameters
                    .contains(&Parameter::SecondParallel)
        })
}

fn derived(node: &Node) -> Result<Definition, CrsError> {
    node.allow(&["PROJCRS", "DERIVINGCONVERSION", "CS", "AXIS", "UNIT"])?;
    let base = node.required("PROJCRS")?;
    let (mut definition, implied) = projected_base(base, Unit::metre())?;
    // WKT gives a base no axes, and PROJ takes those of the system that has its code or name.
    let known = (base.epsg_code().and_then(EpsgSystem::find))
        .or_else(|| EpsgSystem::all().find(|system| system.name() == base.name()));
    let own = if base.all("AXIS").count() > 0 {
        Some(projected(base)?)
    } else {
        known.and_then(|system| system.definition().ok())
    };
    let is_plain = own.is_none_or(|own| own.axes == EAST_NORTH && own.unit.metres == 1.0)
        && base.unit()?.is_none_or(|(_, metres)| metres == 1.0)
        && implied.is_none();
    let axes = ordered_axes(node)?;
    definition.unit = length_unit(node, &axes[..axes.len().min(2)])?;
    orient(&mut definition, node, &axes, None)?;
    if !is_plain || definition.axes != EAST_NORTH {
        return Err(CrsError::unsupported(
            "a derived grid whose axes, or whose base's axes, are not east and north in that order, or whose base is not in metres",
            "programs read these differently, so write the affine parameters for east and north in metres",
        ));
    }
    let affine = affine(node.required("DERIVINGCONVERSION")?, definition.unit.metres)?;
    if let Coordinates::Projected(projection) = &mut definition.coordinates {
        *projection = projection.then(affine);
    }
    Ok(definition)
}

/// Whether an axis is called by this letter, as in `northing (X)` or `X`.
fn has_letter(axis: &Node, letter: &str) -> bool {
    let name = axis.name().to_lowercase();
    name == letter || name.ends_with(&format!("({letter})"))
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
            "MERIDIAN",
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
    let horizontal = |axis: &Node| direction(axis).parse::<Direction>().map_err(|_| refused());
    definition.axes = match axes {
        [] => EAST_NORTH,
        // Both axes of a polar grid point south, or north, so only their names tell them apart.
        [first, second, ..]
            if is_polar(definition)
                && horizontal(first)?.is_meridional()
                && direction(first) == direction(second) =>
        {
            let is_northing = key(first.name()).starts_with("northing") || has_letter(first, "n");
            if is_northing { NORTH_EAST } else { EAST_NORTH }
        }
        [first, second] | [first, second, _] => [horizontal(first)?, horizontal(second)?],
        _ => return Err(refused()),
    };
    let x_axis = axes
        .iter()
        .zip(definition.axes)
        .find(|(axis, _)| has_letter(axis, "x"));
    definition.hints.x_is_north = x_axis.map(|(_, direction)| direction.is_meridional());
    if let Some(height) = axes.get(2) {
        if direction(height) != "up" {
            return Err(refused());
        }
        let own = height
            .unit()?
            .map(|(name, metres)| vocabulary::unit(name, metres));
        definition.hints.has_height_axis = true;
        definition.height_unit = own.or(shared).unwrap_or_else(Unit::metre);
    }
    if let Some(unit) = node.optional("LINUNIT")? {
        let (name, metres) = unit.as_unit()?;
        definition.hints.has_height_axis = true;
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
            datum.has_frame_of(&horizontal.datum)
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
