//! Parameters that the user types, and the slips that they often hold.

use geo_datum::{Convention, HelmertParameters};
use geo_diagnostic::{Code, Diagnostic};

use super::error::ShiftError;
use super::step::ShiftStep;
use crate::system::definition::Seven;
use crate::system::seven::position_vector;
use crate::text::{excerpt, key, number};

const ARCSECONDS_PER_RADIAN: f64 = 648_000.0 / std::f64::consts::PI;

/// Each unit's name, and the metres, arc-seconds or ppm in it.
type Units = &'static [(&'static str, f64)];
const LENGTHS: Units = &[("m", 1.0), ("cm", 1e-2), ("mm", 1e-3)];
const ANGLES: Units = &[
    ("arcsec", 1.0),
    ("mas", 1e-3),
    ("urad", ARCSECONDS_PER_RADIAN * 1e-6),
    ("rad", ARCSECONDS_PER_RADIAN),
    ("cc", 0.324),
];
const SCALES: Units = &[("ppm", 1.0), ("ppb", 1e-3)];

/// As arc-seconds, a rotation below this moves a point by under 15 mm, which nobody would publish
/// beside translations of metres. As radians it is 100″, above those of any datum shift.
const LIKE_RADIANS: f64 = 5e-4;
/// Between global frames the translations are below this many metres…
const GLOBAL_TRANSLATION: f64 = 0.5;
/// …and rotations of tenths of a milliarcsecond are real, but are published to 0.01 mas at best.
const LIKE_RADIANS_IF_GLOBAL: f64 = 1e-5;
/// No datum shift has a scale beyond 500 ppm, so no factor is further than this from 1.
const LIKE_A_FACTOR: f64 = 5e-4;

const USAGE: &str = "give an EPSG code, a grid file, a saved fit, `gost`, three translations \
    TX,TY,TZ, position-vector:TX,TY,TZ,RX,RY,RZ,S or coordinate-frame:… in metres, arc-seconds and \
    ppm, or PROJ's +proj=helmert";

/// Reads three or seven values, after the name of their convention.
pub(super) fn parameters(text: &str) -> Result<ShiftStep, ShiftError> {
    let refused = |cause: &str, remedy: &str| {
        ShiftError::invalid(format!("`{}` {cause}; {remedy}", excerpt(text)))
    };
    let (name, values) = text.split_once([':', '=']).unwrap_or(("", text));
    let convention = match key(name).trim_start_matches('+') {
        "positionvector" | "towgs84" => Some(Convention::PositionVector),
        "coordinateframe" => Some(Convention::CoordinateFrame),
        "" => None,
        _ => return Err(refused("is not a datum shift", USAGE)),
    };
    let values: Option<Vec<(f64, &str)>> = values.split(',').map(with_unit).collect();
    let values = values.filter(|values| matches!(values.len(), 3 | 7));
    let values = values.ok_or_else(|| refused("is not a datum shift", USAGE))?;
    let convention = match convention {
        None if values.len() == 7 => {
            return Err(refused(
                "names no rotation convention",
                "put `position-vector:` (as in +towgs84) or `coordinate-frame:` (as in GOST and MapInfo) before it",
            ));
        }
        named => named.unwrap_or(Convention::PositionVector),
    };
    let mut seven = [0.0; 7];
    for (index, &(value, unit)) in values.iter().enumerate() {
        let (role, units) = [
            ("translation", LENGTHS),
            ("rotation", ANGLES),
            ("scale", SCALES),
        ][index / 3];
        seven[index] = value * size(unit, role, units)?;
    }
    let has_unit = |index: usize| values.get(index).is_some_and(|it| !it.1.is_empty());
    // A zero needs no unit, and any other bare number is in the default one.
    let has_units = |range: std::ops::Range<usize>| {
        range
            .into_iter()
            .all(|index| has_unit(index) || seven[index] == 0.0)
    };
    if (3..6).any(has_unit) && !has_units(3..6) {
        return Err(refused(
            "gives a unit to only some of the rotations",
            "write it after each of them",
        ));
    }
    let [tx, ty, tz, rx, ry, rz, s] = seven;
    let given = HelmertParameters::from_published(convention, [tx, ty, tz], [rx, ry, rz], s);
    let slips = [
        radians(seven, "write `rad` after each, and if not, `arcsec`").filter(|_| !has_units(3..6)),
        factor(seven).filter(|_| !has_unit(6)),
    ];
    Ok(ShiftStep {
        diagnostics: slips.into_iter().flatten().collect(),
        ..ShiftStep::given(position_vector(given))?
    })
}

/// A number, and the letters after it.
fn with_unit(text: &str) -> Option<(f64, &str)> {
    let text = text.trim();
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || matches!(c, '"' | '″'));
    Some((number(digits, "").ok()?, &text[digits.len()..]))
}

fn size(unit: &str, role: &str, units: Units) -> Result<f64, ShiftError> {
    let plain = unit.to_lowercase().replace(['µ', 'μ'], "u");
    let plain = plain.replace(['"', '″'], "arcsec");
    let known = units.iter().find(|it| plain.is_empty() || it.0 == plain);
    known.map(|&(_, size)| size).ok_or_else(|| {
        let names: Vec<&str> = units.iter().map(|it| it.0).collect();
        ShiftError::invalid(format!(
            "`{}` is not a unit of {role}; write one of {}",
            excerpt(unit),
            names.join(", ")
        ))
    })
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| most.max(value.abs()))
}

fn is_global(seven: Seven) -> bool {
    largest(&seven[..3]) < GLOBAL_TRANSLATION
}

/// An objection, if rotations that are read as arc-seconds look like radians.
pub(super) fn radians(seven: Seven, remedy: &str) -> Option<Diagnostic> {
    let limit = if is_global(seven) {
        LIKE_RADIANS_IF_GLOBAL
    } else {
        LIKE_RADIANS
    };
    let turn = largest(&seven[3..6]);
    (turn > 0.0 && turn < limit).then(|| {
        let text = format!(
            "the rotations are read as arc-seconds, but are so small that they look like radians; \
             if they are radians, {remedy}"
        );
        Diagnostic::objection(Code::RotationsLikeRadians, text)
    })
}

/// An objection, if a scale that is read as ppm looks like a factor, or like a factor less 1.
pub(super) fn factor(seven: Seven) -> Option<Diagnostic> {
    let scale = seven[6];
    let (like, difference) = if (scale - 1.0).abs() < LIKE_A_FACTOR {
        ("a scale factor", scale - 1.0)
    } else if scale != 0.0 && scale.abs() < LIKE_A_FACTOR && !is_global(seven) {
        ("a scale factor less 1", scale)
    } else {
        return None;
    };
    let ppm = (difference * 1e12).round() / 1e6;
    let text = format!(
        "the scale {scale} is read as parts per million, but looks like {like}; if it is one, \
         write {ppm} in its place"
    );
    Some(Diagnostic::objection(Code::ScaleLikeFactor, text))
}
