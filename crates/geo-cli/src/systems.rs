//! Coordinate systems as the user names them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use geo_crs::{AxisOrder, Crs, CrsKind, MAX_DEFINITION_BYTES};
use geo_io::{CoordinateKind, SystemHint};

use crate::console;
use crate::failure::Failure;

/// How many of the first points are tested against a system's own area.
const TESTED_POINTS: usize = 100;

/// Reads a name, a code or a definition, or the file that holds one, and passes on its note.
pub(crate) fn parse(text: &str) -> Result<Crs, Failure> {
    let crs = parse_quietly(text)?;
    if let Some(note) = crs.note() {
        console::note(note);
    }
    Ok(crs)
}

pub(crate) fn parse_quietly(text: &str) -> Result<Crs, Failure> {
    // A name wins over a file of that name, so that a command means the same in any directory.
    Crs::parse(text).or_else(|error| {
        if !names_a_file(text) {
            return Err(error.into());
        }
        Crs::parse(&read_definition(text)?)
            .map_err(|error| Failure::data(format!("{text}: {error}")))
    })
}

pub(crate) fn names_a_file(text: &str) -> bool {
    let path = Path::new(text);
    let is_definition = |extension: &std::ffi::OsStr| {
        ["prj", "wkt", "qpj"]
            .iter()
            .any(|known| extension.eq_ignore_ascii_case(known))
    };
    path.extension().is_some_and(is_definition) || (path.exists() && !path.is_dir())
}

fn read_definition(path: &str) -> Result<String, Failure> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| {
            file.take(MAX_DEFINITION_BYTES as u64 + 1)
                .read_to_end(&mut bytes)
        })
        .map_err(|error| Failure::data(format!("cannot read {path}: {error}")))?;
    if bytes.len() > MAX_DEFINITION_BYTES {
        return Err(Failure::data(format!(
            "{path} is longer than the limit of {MAX_DEFINITION_BYTES} bytes; give one system's definition"
        )));
    }
    Ok(geo_io::decode_text(&bytes))
}

pub(crate) fn coordinate_kind(crs: &Crs) -> CoordinateKind {
    match crs.kind() {
        CrsKind::Geographic => CoordinateKind::Geodetic,
        CrsKind::Geocentric => CoordinateKind::Cartesian,
        CrsKind::Projected => CoordinateKind::Grid,
    }
}

/// What the reader needs to know of a file's system, if it has one.
pub(crate) fn hint(crs: Option<&Crs>) -> SystemHint {
    let Some(crs) = crs.cloned() else {
        return SystemHint::plain();
    };
    let order = match crs.axis_order() {
        AxisOrder::EastNorth => geo_io::AxisOrder::EastNorth,
        AxisOrder::NorthEast => geo_io::AxisOrder::NorthEast,
    };
    let hint = match crs.kind() {
        CrsKind::Geocentric => return SystemHint::geocentric().with_unit(crs.unit()),
        CrsKind::Geographic => SystemHint::geodetic(order),
        CrsKind::Projected => SystemHint::grid(order),
    };
    hint.with_unit(crs.unit())
        .with_height_unit(crs.height_unit())
        .with_area(move |[east, north]| crs.is_plausible([east, north, 0.0]))
}

/// A warning if some of the first points lie where the system is not used.
pub(crate) fn outside_area(crs: &Crs, points: impl Iterator<Item = [f64; 3]>) -> Option<String> {
    let tested: Vec<_> = points.take(TESTED_POINTS).collect();
    let strays: Vec<_> = tested
        .iter()
        .filter(|&&point| !crs.is_plausible(point))
        .collect();
    let &&[east, north, height] = strays.first()?;
    let lacks = |zone: &u8| crs.is_plausible([east + 1e6 * f64::from(*zone), north, height]);
    let has_six_digits = crs.kind() == CrsKind::Projected && (1e5..1e6).contains(&east);
    let remedy = match (1..=120)
        .find(|zone| has_six_digits && lacks(zone) && crs.name().ends_with(&format!("zone {zone}")))
    {
        Some(zone) => format!(
            "the eastings seem to lack their leading {zone}, so add it or name the system without a prefix"
        ),
        None => "check the system and the order of the columns".into(),
    };
    let area = crs
        .area()
        .map(|area| format!(", {area}"))
        .unwrap_or_default();
    Some(format!(
        "{} of the first {} points lie outside the area of {crs}{area}; {remedy}",
        strays.len(),
        tested.len()
    ))
}
