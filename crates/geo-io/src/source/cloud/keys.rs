//! A cloud's system, as GeoTIFF keys (OGC 19-008r4) or as WKT.

use std::ops::RangeInclusive;

use crate::source::named::NamedSystem;
use crate::system::CoordinateKind;

const MODEL: u16 = 1024;
const GEODETIC_SYSTEM: u16 = 2048;
const GEOCENTRIC_UNIT: u16 = 2052;
const ANGULAR_UNIT: u16 = 2054;
const PROJECTED_SYSTEM: u16 = 3072;
const PROJECTION: u16 = 3074;
const PROJECTION_METHOD: u16 = 3075;
const PROJECTED_UNIT: u16 = 3076;
const VERTICAL_SYSTEM: u16 = 4096;
const VERTICAL_UNIT: u16 = 4099;

const PROJECTED_MODEL: u16 = 1;
const GEOGRAPHIC_MODEL: u16 = 2;
const GEOCENTRIC_MODEL: u16 = 3;
const DEGREE: u16 = 9102;
const UNITS: [(u16, f64); 3] = [(9001, 1.0), (9002, 0.3048), (9003, 1200.0 / 3937.0)];

/// The values of a key that are EPSG's codes.
const CODES: RangeInclusive<u16> = 1024..=32766;
/// What GeoTIFF 1.0 gave for heights above an ellipsoid.
const ELLIPSOIDAL: RangeInclusive<u16> = 5001..=5033;

pub(super) fn read_wkt(record: &[u8]) -> Option<NamedSystem> {
    let text = String::from_utf8_lossy(record.split(|&byte| byte == 0).next()?);
    let text = text.trim();
    // Some writers leave an empty text or a pair of quotes.
    text.contains(['[', '(']).then(|| NamedSystem {
        height_unit: vertical_unit(text),
        ..NamedSystem::new(text)
    })
}

/// The metres in the unit of a compound system's vertical part.
fn vertical_unit(wkt: &str) -> Option<f64> {
    let keywords = ["VERT_CS[", "VERTCS[", "VERTCRS["];
    let (_, vertical) = keywords.iter().find_map(|word| wkt.split_once(word))?;
    let (_, unit) = vertical.split_once("UNIT[")?;
    let length = unit.split('"').nth(2)?.split([',', ']']).nth(1)?;
    let metres: f64 = length.trim().parse().ok()?;
    // Writers round the US survey foot, which differs from the other foot by 6e-7 m.
    let mut known = UNITS.into_iter().map(|unit| unit.1);
    known
        .find(|unit| (unit - metres).abs() < 1e-7)
        .or(Some(metres))
}

pub(super) fn read_keys(record: &[u8]) -> Option<NamedSystem> {
    // A key is four numbers: its name, where its value lies (0 for here), a count, and the value.
    let keys = record.as_chunks::<8>().0.get(1..)?;
    let value = |name: u16| {
        let word = |key: &[u8; 8], at: usize| u16::from_le_bytes([key[at], key[at + 1]]);
        let found = keys
            .iter()
            .find(|key| word(key, 0) == name && word(key, 2) == 0);
        found.map(|key| word(key, 6)).filter(|&value| value != 0)
    };
    let code = |name| value(name).filter(|code| CODES.contains(code));
    let unit = |name| {
        UNITS
            .iter()
            .find(|unit| Some(unit.0) == value(name))
            .map(|unit| unit.1)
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
    let vertical = match code(VERTICAL_SYSTEM).filter(|code| !ELLIPSOIDAL.contains(code)) {
        // GeoTIFF 1.0 gave the codes of these datums in place of those of their systems.
        Some(datum @ 5101..=5103) => Some(datum + 600),
        Some(5105) => Some(5705),
        other => other.filter(|&code| Some(code) != horizontal && code != 4979),
    };
    Some(NamedSystem {
        unit: unit(PROJECTED_UNIT).filter(|_| is_projected),
        height_unit: unit(VERTICAL_UNIT),
        ..match (horizontal, vertical) {
            (Some(code), Some(vertical)) => NamedSystem::new(format!("EPSG:{code}+{vertical}")),
            (Some(code), None) => NamedSystem::new(format!("EPSG:{code}")),
            (None, _) => NamedSystem::new(""),
        }
    })
}

/// The content of a record of keys, and whether it names the system. `codes` are those of the
/// system and of its heights, and `units` the metres in theirs.
pub(crate) fn write_keys(
    kind: CoordinateKind,
    codes: [Option<u32>; 2],
    units: [f64; 2],
) -> (Vec<u8>, bool) {
    const OWN: u16 = 32767;
    let [system, vertical] = codes.map(|code| {
        let code = code.and_then(|code| u16::try_from(code).ok());
        code.filter(|code| CODES.contains(code))
    });
    let [unit, height_unit] = units.map(|metres| {
        let found = UNITS.iter().find(|unit| (unit.1 - metres).abs() < 1e-9);
        found.map(|unit| unit.0)
    });
    let named = system.or(Some(OWN));
    let mut keys = match kind {
        CoordinateKind::Grid => [
            (MODEL, Some(PROJECTED_MODEL)),
            (PROJECTED_SYSTEM, named),
            (PROJECTED_UNIT, unit),
        ],
        CoordinateKind::Geodetic => [
            (MODEL, Some(GEOGRAPHIC_MODEL)),
            (GEODETIC_SYSTEM, named),
            (ANGULAR_UNIT, Some(DEGREE)),
        ],
        CoordinateKind::Cartesian => [
            (MODEL, Some(GEOCENTRIC_MODEL)),
            (GEODETIC_SYSTEM, named),
            (GEOCENTRIC_UNIT, unit),
        ],
    }
    .to_vec();
    if kind != CoordinateKind::Cartesian {
        keys.extend([(VERTICAL_SYSTEM, vertical), (VERTICAL_UNIT, height_unit)]);
    }
    let keys: Vec<_> = (keys.into_iter())
        .filter_map(|(name, value)| Some([name, 0, 1, value?]))
        .collect();
    let version = [1, 1, 0, keys.len() as u16];
    let words = version.iter().chain(keys.as_flattened());
    let bytes = words.flat_map(|word| word.to_le_bytes()).collect();
    (bytes, system.is_some())
}
