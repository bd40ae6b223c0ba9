//! A cloud's system, as GeoTIFF keys (OGC 19-008r4) or as WKT.

use std::ops::RangeInclusive;

use geo_ellipsoid::{HeightKind, Metres};

use super::records::GEO_DOUBLES;
use crate::named::{HeightLabel, NamedSystem};
use crate::system::CoordinateKind;
use crate::write::form::Form;

const MODEL: u16 = 1024;
const GEODETIC_SYSTEM: u16 = 2048;
const GEOCENTRIC_UNIT: u16 = 2052;
const ANGULAR_UNIT: u16 = 2054;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTION: u16 = 3074;
const PROJECTION_METHOD: u16 = 3075;
const PROJECTED_UNIT: u16 = 3076;
const VERTICAL_SYSTEM: u16 = 4096;
const VERTICAL_DATUM: u16 = 4098;
const VERTICAL_UNIT: u16 = 4099;

const PROJECTED_MODEL: u16 = 1;
const GEOGRAPHIC_MODEL: u16 = 2;
const GEOCENTRIC_MODEL: u16 = 3;
const DEGREE: u16 = 9102;
const GRAD: u16 = 9105;
/// The value of a key for what has no code.
const OWN: u16 = 32767;
/// Of one key: the parameters of a datum shift.
const MOST_VALUES: u16 = 7;
const WGS84: u16 = 4326;
const WGS84_IN_3D: u16 = 4979;
const UNITS: [(u16, Metres); 8] = [
    (9001, Metres(1.0)),
    (9002, Metres::FOOT),
    (9003, Metres::US_SURVEY_FOOT),
    (1025, Metres(1e-3)),
    (1033, Metres(1e-2)),
    (9036, Metres(1e3)),
    // The fathom, and Clarke's foot.
    (9014, Metres(6.0 * Metres::FOOT.0)),
    (9005, Metres(0.304_797_265_4)),
];

/// The values of a key that are EPSG's codes.
const CODES: RangeInclusive<u16> = 1024..=32766;
/// What GeoTIFF 1.0 gave for heights above an ellipsoid.
const ELLIPSOIDAL: RangeInclusive<u16> = 5001..=5033;

pub(super) fn read_wkt(record: &[u8]) -> Option<NamedSystem> {
    let text = String::from_utf8_lossy(record.split(|&byte| byte == 0).next()?);
    let text = text.trim();
    // Some writers leave an empty text or a pair of quotes.
    text.contains(['[', '(']).then(|| NamedSystem::new(text))
}

/// The description of a system's record, which tells a kind of height that the record cannot.
pub(super) fn description(what: &str, kind: Option<HeightKind>) -> String {
    kind.and_then(HeightLabel::of)
        .map_or(what.to_owned(), |label| format!("{what}, {label} heights"))
}

/// The kind that such a description tells.
pub(super) fn labelled_heights(description: &str) -> Option<HeightKind> {
    let (_, label) = description.strip_suffix(" heights")?.rsplit_once(' ')?;
    label.parse::<HeightLabel>().ok().map(Into::into)
}

/// Whether keys name the whole system by codes, so that WKT beside them can add nothing.
pub(super) fn say_all(named: &NamedSystem) -> bool {
    named.definition().is_some() && !named.geotiff_keys.contains(&(VERTICAL_SYSTEM, OWN.into()))
}

pub(super) fn read_keys(record: &[u8], doubles: &[u8]) -> Option<NamedSystem> {
    // A key is four numbers: its name, where its value lies (0 for here), a count, and the value or its index.
    let numbers = |key: &[u8; 8]| {
        let [name, place, count, value] =
            [0, 2, 4, 6].map(|at| u16::from_le_bytes([key[at], key[at + 1]]));
        let own = (place == 0 && name != 0).then_some(value.into());
        let count = if place == GEO_DOUBLES {
            count.min(MOST_VALUES)
        } else {
            0
        };
        let listed = doubles
            .as_chunks()
            .0
            .iter()
            .skip(value.into())
            .take(count.into());
        own.into_iter()
            .chain(listed.map(|&bytes| f64::from_le_bytes(bytes)))
            .map(move |value| (name, value))
    };
    let keys = Vec::from_iter(record.as_chunks().0.get(1..)?.iter().flat_map(numbers));
    let value = |name: u16| {
        keys.iter()
            .find(|key| key.0 == name)
            .map(|key| key.1 as u16)
            .filter(|&value| value != 0)
    };
    let code = |name| value(name).filter(|code| CODES.contains(code));
    let unit = |name| {
        UNITS
            .iter()
            .find(|unit| Some(unit.0) == value(name))
            .map(|unit| unit.1.0)
    };
    // A grid with parameters of its own names its base, which is not the system of the points.
    let is_projected = value(MODEL) == Some(PROJECTED_MODEL)
        || code(PROJECTED_SYSTEM).is_some()
        || (value(MODEL).is_none()
            && [PROJECTED_SYSTEM, PROJECTION, PROJECTION_METHOD].map(value) != [None; 3]);
    let horizontal = code(if is_projected {
        PROJECTED_SYSTEM
    } else {
        GEODETIC_SYSTEM
    });
    let is_ellipsoidal = |code: &u16| {
        ELLIPSOIDAL.contains(code) || *code == WGS84_IN_3D || Some(*code) == horizontal
    };
    // GeoTIFF 1.0 gave the codes of these datums in place of those of their systems.
    let of_datum = |code: u16| match code {
        5101..=5103 | 5105 => Some(code + 600),
        _ => None,
    };
    let vertical = match code(VERTICAL_SYSTEM) {
        Some(code) => of_datum(code)
            .or(Some(code))
            .filter(|code| !is_ellipsoidal(code)),
        None => code(VERTICAL_DATUM).and_then(of_datum),
    };
    let height_kind = match value(VERTICAL_SYSTEM) {
        Some(code) if is_ellipsoidal(&code) => Some(HeightKind::Ellipsoidal),
        _ if vertical.or(code(VERTICAL_DATUM)).is_some() => Some(HeightKind::InVerticalSystem),
        _ => None,
    };
    let definition = match (horizontal, vertical) {
        (Some(code), Some(vertical)) => format!("EPSG:{code}+{vertical}"),
        (Some(code), None) => format!("EPSG:{code}"),
        (None, _) => String::new(),
    };
    Some(NamedSystem {
        unit: unit(PROJECTED_UNIT).filter(|_| is_projected),
        height_unit: unit(VERTICAL_UNIT),
        height_kind,
        geotiff_keys: keys.clone(),
        ..NamedSystem::new(definition)
    })
}

/// The content of a record of keys, and whether they name the positions' system, and the heights' too.
pub(super) fn write_keys(form: &Form) -> (Vec<u8>, [bool; 2]) {
    if let Some(keys) = &form.geotiff_keys {
        return (record_of(keys), [true; 2]);
    }
    let [system, vertical] = [form.epsg_code, form.vertical_epsg_code].map(|code| {
        u16::try_from(code?)
            .ok()
            .filter(|code| CODES.contains(code))
    });
    let system = system.map(|code| if code == WGS84_IN_3D { WGS84 } else { code });
    let vertical =
        vertical.or((form.height_kind == Some(HeightKind::InVerticalSystem)).then_some(OWN));
    let [unit, height_unit] = form.system_units.map(|metres| {
        UNITS
            .iter()
            .find(|unit| unit.1.is_same_unit(Metres(metres)))
            .map(|unit| unit.0)
    });
    let (named, angles) = (
        system.or(Some(OWN)),
        if form.system_in_grads { GRAD } else { DEGREE },
    );
    let mut keys = match form.kind {
        CoordinateKind::Grid => [
            (MODEL, Some(PROJECTED_MODEL)),
            (PROJECTED_SYSTEM, named),
            (PROJECTED_UNIT, unit),
        ],
        CoordinateKind::Geodetic => [
            (MODEL, Some(GEOGRAPHIC_MODEL)),
            (GEODETIC_SYSTEM, named),
            (ANGULAR_UNIT, Some(angles)),
        ],
        CoordinateKind::Cartesian => [
            (MODEL, Some(GEOCENTRIC_MODEL)),
            (GEODETIC_SYSTEM, named),
            (GEOCENTRIC_UNIT, unit),
        ],
    }
    .to_vec();
    if form.kind != CoordinateKind::Cartesian {
        keys.extend([(VERTICAL_SYSTEM, vertical), (VERTICAL_UNIT, height_unit)]);
    }
    let keys = Vec::from_iter(
        keys.into_iter()
            .filter_map(|(name, value)| Some((name, value?))),
    );
    (record_of(&keys), [system.is_some(), vertical != Some(OWN)])
}

fn record_of(keys: &[(u16, u16)]) -> Vec<u8> {
    let words = keys.iter().flat_map(|&(name, value)| [name, 0, 1, value]);
    [1, 1, 0, keys.len() as u16]
        .into_iter()
        .chain(words)
        .flat_map(u16::to_le_bytes)
        .collect()
}
