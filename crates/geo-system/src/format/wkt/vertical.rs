//! Reading gravity-related heights from WKT1, as GDAL and ESRI write it, and from WKT2.

use super::tree::Node;
use crate::CrsError;
use crate::epsg::verticals;
use crate::format::compound::geoid_files;
use crate::system::definition::Unit;
use crate::system::vertical::VerticalCrs;
use crate::system::vocabulary;
use crate::text::key;

/// `DATUM` is also what an ensemble of vertical datums is read as.
const DATUM_KEYWORDS: [&str; 5] = ["VERT_DATUM", "VDATUM", "VERTICALDATUM", "VRF", "DATUM"];

/// A vertical system, perhaps bound to its geoid, and the unit of its heights.
pub(super) fn read(node: &Node) -> Result<(VerticalCrs, Unit), CrsError> {
    if node.keyword() != "BOUNDCRS" {
        return plain(node);
    }
    node.allow(&["SOURCECRS", "TARGETCRS", "ABRIDGEDTRANSFORMATION"])?;
    let (mut heights, unit) = plain(node.required("SOURCECRS")?.required("VERTCRS")?)?;
    let operation = node.required("ABRIDGEDTRANSFORMATION")?;
    operation.allow(&["METHOD", "PARAMETERFILE"])?;
    let file = operation.required("PARAMETERFILE")?.values.get(1);
    heights.geoid_files = geoid_files(file.map_or("", String::as_str))?;
    Ok((with_a_name(heights), unit))
}

fn plain(node: &Node) -> Result<(VerticalCrs, Unit), CrsError> {
    node.allow(
        &[
            &DATUM_KEYWORDS[..],
            &["UNIT", "CS", "AXIS", "PARAMETER", "GEOIDMODEL"],
        ]
        .concat(),
    )?;
    let datum = DATUM_KEYWORDS
        .iter()
        .find_map(|keyword| node.all(keyword).next());
    let datum = datum.ok_or_else(|| {
        CrsError::invalid(format!("{} has no vertical datum", node.label()), "add one")
    })?;
    if datum.all("ELLIPSOID").count() > 0 || datum.values.get(1).is_some_and(|kind| kind == "2002")
    {
        return Err(CrsError::unsupported(
            format!(
                "{}, whose heights are on another ellipsoid or count downwards from one,",
                node.label()
            ),
            "give the horizontal system alone",
        ));
    }

    let axis = node.optional("AXIS")?;
    let of_axis = axis.map(Node::unit).transpose()?.flatten();
    let (unit_name, metres) = of_axis.or(node.unit()?).ok_or_else(|| {
        CrsError::invalid(
            format!("{} has no unit of length", node.label()),
            "add UNIT[\"metre\",1] or the right one",
        )
    })?;
    // Some programs give a foot the length 1.
    let by_name =
        vocabulary::units().find(|known| metres == 1.0 && key(&known.unit.name) == key(unit_name));
    let unit = by_name.map_or_else(|| vocabulary::unit(unit_name, metres), |known| known.unit);

    let unsupported = |part: &Node| {
        CrsError::unsupported(
            format!("{} in a vertical system", part.label()),
            "give heights that count up or down from their datum",
        )
    };
    let mut depth = match axis.and_then(|axis| Some((axis, key(axis.values.get(1)?)))) {
        Some((_, direction)) if direction == "down" => true,
        Some((axis, direction)) if direction != "up" => return Err(unsupported(axis)),
        _ => false,
    };
    for parameter in node.all("PARAMETER") {
        match (key(parameter.name()).as_str(), parameter.numbers()?) {
            ("direction", [-1.0]) => depth = true,
            ("direction", [1.0]) | ("verticalshift", [0.0]) => {}
            _ => return Err(unsupported(parameter)),
        }
    }

    // GDAL puts a geoid's file in an extension, and PROJ in the name of a model.
    let extensions = datum
        .all("EXTENSION")
        .filter(|it| it.name() == "PROJ4_GRIDS");
    let in_extension = extensions.filter_map(|it| it.values.get(1).map(String::as_str));
    let in_model = node
        .all("GEOIDMODEL")
        .filter_map(|it| it.name().strip_prefix("PROJ "));
    let mut heights = VerticalCrs {
        datum_name: (!is_unnamed(datum.name())).then(|| datum.name().into()),
        datum_epsg: datum.epsg_code(),
        depth,
        geoid_files: in_extension
            .chain(in_model)
            .next()
            .map(geoid_files)
            .transpose()?
            .unwrap_or_default(),
        ..VerticalCrs::named(node.name())
    };
    verticals::identify(&mut heights, &unit, node.epsg_code());
    Ok((with_a_name(heights), unit))
}

/// PROJ's made-up names start so, as in "unknown using geoidgrids=egm96_15.gtx".
fn is_unnamed(name: &str) -> bool {
    let name = key(name);
    name.is_empty() || name.starts_with("unknown") || name == "unnamed"
}

fn with_a_name(mut heights: VerticalCrs) -> VerticalCrs {
    if is_unnamed(&heights.name) && !heights.geoid_files.is_empty() {
        heights.name = VerticalCrs::above(heights.geoid_files.clone()).name;
    }
    heights
}
