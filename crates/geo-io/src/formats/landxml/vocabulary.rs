//! What the schema's elements and attributes hold.

use std::collections::HashMap;
use std::io;

use super::parts::{Part, finite};
use crate::write::steps::Vector;

/// Of an element's text.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Text {
    /// North, east and perhaps a height.
    Position,
    /// Several, each of so many numbers.
    Positions(usize),
    /// Pairs of a station and a level.
    Profile,
    /// Pairs of an offset and a level, at the station of their cross section.
    Section,
    Station,
}

pub(super) fn text(part: &Part, index: usize) -> Option<Text> {
    let element = &part.elements[index];
    Some(match (&*element.name, part.name(element.parent)) {
        (
            "CgPoint" | "P" | "Start" | "End" | "Center" | "PI" | "MapPoint" | "Location"
            | "AddressPoint",
            _,
        ) => Text::Position,
        ("PntList2D", "ProfSurf") | ("PVI" | "ParaCurve" | "UnsymParaCurve" | "CircCurve", _) => {
            Text::Profile
        }
        ("PntList2D", "CrossSectSurf") => Text::Section,
        ("PntList2D", _) => Text::Positions(2),
        ("PntList3D", _) => Text::Positions(3),
        (name, "Superelevation") if name.ends_with("Sta") => Text::Station,
        _ => return None,
    })
}

/// Of an attribute.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Length,
    Area,
    Volume,
    Level,
    Direction,
    Station,
    /// The station of an equation, which its designer has chosen.
    Chainage,
    Slope,
    /// Of a pipe or a structure. It changes only with the unit.
    Diameter,
    /// Another such size or a rate, whose unit the programs do not agree on.
    Physical,
    /// It ties a point to the Earth, or observations to the old north.
    Geodetic,
}

pub(super) fn quantity(element: &str, attribute: &str) -> Option<Quantity> {
    let is_product = element.len() > 6
        && (element.ends_with("Pipe") || element.ends_with("Struct"))
        || element == "Channel";
    Some(match attribute {
        "diameter" => Quantity::Diameter,
        "length" | "width" | "height" | "span" | "thickness" | "widthTop" | "widthBottom"
            if is_product =>
        {
            Quantity::Physical
        }
        "flowIn" | "speed" | "gauge" | "appliedCant" | "areaCatchment" => Quantity::Physical,
        "length" | "lengthIn" | "lengthOut" | "radius" | "radiusStart" | "radiusEnd" | "chord"
        | "tangent" | "external" | "midOrd" | "constant" | "tanLong" | "tanShort" | "totalX"
        | "totalY" => Quantity::Length,
        "area" | "area2DSurf" | "area3DSurf" | "areaCut" | "areaFill" => Quantity::Area,
        "volume" | "volCut" | "volFill" | "volTotal" | "volumeCut" | "volumeFill" => {
            Quantity::Volume
        }
        "elev" | "elevRim" | "elevSump" | "elevMax" | "elevMin" | "hglIn" | "hglOut" => {
            Quantity::Level
        }
        "dir" | "dirStart" | "dirEnd" => Quantity::Direction,
        "sta" | "staStart" | "staEnd" | "staInternal" | "station" => Quantity::Station,
        "staAhead" | "staBack" => Quantity::Chainage,
        "slope" if element == "Pipe" => Quantity::Slope,
        "latitude" | "longitude" | "ellipsoidHeight" | "azimuth" => Quantity::Geodetic,
        _ => return None,
    })
}

/// The attributes that hold a number of a known kind, with their places.
pub(super) fn quantities(
    part: &Part,
    index: usize,
) -> impl Iterator<Item = (&str, Quantity, f64, std::ops::Range<usize>)> {
    part.attributes(index).filter_map(move |(name, span)| {
        Some((
            name,
            quantity(&part.elements[index].name, name)?,
            finite(&part.text[span.clone()])?,
            span,
        ))
    })
}

/// The points that others refer to by `pntRef`.
pub(super) type NamedPoints = HashMap<String, Vector>;

/// An element's own positions, east first. A height that is not there is NaN.
pub(super) fn positions(part: &Part, index: usize) -> io::Result<Vec<Vector>> {
    let (numbers, size) = match text(part, index) {
        Some(Text::Position) => (part.numbers(index, |count| matches!(count, 2 | 3))?, 3),
        Some(Text::Positions(size)) => (part.numbers(index, |count| count % size == 0)?, size),
        _ => return Ok(Vec::new()),
    };
    Ok(numbers
        .chunks(size)
        .map(|own| [own[1], own[0], own.get(2).copied().unwrap_or(f64::NAN)])
        .collect())
}

/// The position of a child, which may be a reference.
pub(super) fn position_of(
    part: &Part,
    index: usize,
    child: &str,
    named: &NamedPoints,
) -> Option<Vector> {
    let child = part.child(index, child)?;
    let own = positions(part, child).ok()?.first().copied();
    own.or_else(|| named.get(part.attribute(child, "pntRef")?).copied())
}
