//! Short names: a datum, then optionally a slash and a kind of coordinates.

use crate::epsg::systems::identify;
use crate::projection::methods::zones;
use crate::projection::parameter::Values;
use crate::system::area::wrap;
use crate::system::definition::Reading;
use crate::system::definition::{Coordinates, Definition, EAST_NORTH, GridOrigin, NORTH_EAST};
use crate::text::excerpt;
use crate::{CrsError, CrsKind, EpsgSystem};

/// Each datum's short name and the EPSG code of its geographic system.
pub(crate) const BASES: &[(&str, u32)] = &[
    ("wgs84", 4326),
    ("sk42", 4284),
    ("sk95", 4200),
    ("gsk2011", 7683),
    ("pz90", 4740),
    ("pz90.02", 9474),
    ("pz90.11", 9475),
    ("ucs2000", 5561),
    ("etrs89", 4258),
    ("itrf88", 8988),
    ("itrf89", 8989),
    ("itrf90", 8990),
    ("itrf91", 8991),
    ("itrf92", 8992),
    ("itrf93", 8993),
    ("itrf94", 8994),
    ("itrf96", 8995),
    ("itrf97", 8996),
    ("itrf2000", 8997),
    ("itrf2005", 8998),
    ("itrf2008", 8999),
    ("itrf2014", 9000),
    ("itrf2020", 9990),
];

const OTHER_SPELLINGS: &[(&str, &str)] = &[
    ("гск", "gsk"),
    ("уск", "ucs"),
    ("usk", "ucs"),
    ("ск", "sk"),
    ("пз", "pz"),
    ("гк", "gk"),
];

fn plain(text: &str) -> String {
    let text = text.to_lowercase().replace([' ', '-', '_', '–'], "");
    let respelt =
        |&(other, usual): &(&str, &str)| Some(format!("{usual}{}", text.strip_prefix(other)?));
    OTHER_SPELLINGS
        .iter()
        .find_map(respelt)
        .unwrap_or_else(|| text.clone())
}

/// The geographic system with this short name.
pub fn base(name: &str) -> Option<EpsgSystem> {
    let name = plain(name);
    BASES
        .iter()
        .find(|(known, _)| *known == name)
        .and_then(|&(_, code)| EpsgSystem::find(code))
}

/// Short names that `text` may be a slip for.
pub(crate) fn similar(text: &str) -> Vec<String> {
    let (name, suffix) = text.split_at(text.find('/').unwrap_or(text.len()));
    let name = plain(name);
    let distance = |known: &str| strsim::damerau_levenshtein(known, &name);
    let least = BASES
        .iter()
        .map(|(known, _)| distance(known))
        .min()
        .unwrap_or(0);
    let close = |known: &&str| {
        distance(known) == least && least <= known.len() / 3
            || name.len() >= 2 && known.starts_with(&name)
    };
    let names = BASES.iter().rev().map(|&(known, _)| known).filter(close);
    let mut names: Vec<String> = names
        .map(|known| format!("{known}{}", excerpt(suffix)))
        .collect();
    if names.is_empty() && (name.starts_with("utm") || name.starts_with("gk")) {
        let datum = if name.starts_with("utm") {
            "wgs84"
        } else {
            "sk42"
        };
        names.push(format!("{datum}/{}", excerpt(&name)));
    }
    names
}

/// `None` if the text does not start with a datum's short name.
pub(super) fn read(text: &str) -> Result<Option<Reading>, CrsError> {
    let (name, suffix) = text
        .split_once('/')
        .map_or((text, None), |(name, suffix)| (name, Some(plain(suffix))));
    let by_name = || {
        EpsgSystem::named(name)
            .filter(|it| suffix.is_some() && it.kind() == Some(CrsKind::Geographic))
    };
    let Some(base) = base(name).or_else(by_name) else {
        return Ok(None);
    };
    let geographic = base.definition()?;
    let Some(suffix) = suffix else {
        return Ok(Some((geographic, None)));
    };

    let mut note = None;
    let (title, coordinates, axes) = if suffix == "xyz" {
        ("geocentric".into(), Coordinates::Geocentric, EAST_NORTH)
    } else if suffix == "gk" {
        (
            "Gauss-Kruger zones".into(),
            Coordinates::projected(&zones::GAUSS_KRUGER_ZONES, Values::default()),
            NORTH_EAST,
        )
    } else if suffix == "utm" {
        (
            "UTM zones".into(),
            Coordinates::projected(&zones::UTM_ZONES, Values::default()),
            EAST_NORTH,
        )
    } else if let Some(digits) = suffix.strip_prefix("gk") {
        let zone = zone(digits, 60, text)?;
        (
            format!("Gauss-Kruger zone {zone}"),
            gauss_kruger(zone, f64::from(zone) * 6.0 - 3.0),
            NORTH_EAST,
        )
    } else if let Some(digits) = suffix.strip_prefix("3gk") {
        let zone = zone(digits, 120, text)?;
        (
            format!("3-degree Gauss-Kruger zone {zone}"),
            gauss_kruger(zone, f64::from(zone) * 3.0),
            NORTH_EAST,
        )
    } else if let Some(rest) = suffix.strip_prefix("utm") {
        let rest = rest.strip_prefix("zone").unwrap_or(rest);
        let (digits, letters) = rest.split_at(
            rest.find(|c: char| !c.is_ascii_digit())
                .unwrap_or(rest.len()),
        );
        let zone = zone(digits, 60, text)?;
        let south = is_south(letters, zone)?;
        note = (letters == "s").then(|| {
            format!(
                "`utm{zone}s` is zone {zone} of the southern hemisphere; for latitude band S \
                 (32°N to 40°N) write `utm{zone}n`"
            )
        });
        (
            format!("UTM zone {zone}{}", if south { 'S' } else { 'N' }),
            Coordinates::utm(zone, south),
            EAST_NORTH,
        )
    } else {
        return Err(CrsError::invalid(
            format!("`{}` has an unknown ending", excerpt(text)),
            "after the slash write `xyz`, `gk`, `utm`, or a zone such as `gk7`, `3gk13` or `utm37n`",
        ));
    };
    let name = format!("{} / {title}", geographic.name);
    let mut definition = Definition {
        name,
        axes,
        ..Definition::new(geographic.datum, coordinates)
    };
    let datum = base.datum();
    let current = |system: &EpsgSystem| {
        system.datum() == datum && !system.is_deprecated() && system.axes() == axes
    };
    identify(&mut definition, EpsgSystem::all().filter(current));
    Ok(Some((definition, note.map(Into::into))))
}

fn zone(digits: &str, last: u8, text: &str) -> Result<u8, CrsError> {
    digits
        .parse()
        .ok()
        .filter(|zone| (1..=last).contains(zone))
        .ok_or_else(|| {
            CrsError::invalid(
                format!("`{}` names no zone", excerpt(text)),
                format!("give a zone from 1 to {last}"),
            )
        })
}

fn is_south(letters: &str, zone: u8) -> Result<bool, CrsError> {
    match letters {
        "n" | "north" => Ok(false),
        "s" | "south" => Ok(true),
        _ => Err(CrsError::invalid(
            format!(
                "`utm{zone}{}` names no hemisphere, and latitude bands are not read",
                excerpt(letters)
            ),
            format!(
                "write `utm{zone}n` for the north (bands N to X) or `utm{zone}s` for the south (bands C to M)"
            ),
        )),
    }
}

fn gauss_kruger(zone: u8, meridian: f64) -> Coordinates {
    let origin = GridOrigin::from([0.0, wrap(meridian), 1.0, f64::from(zone) * 1e6 + 5e5, 0.0]);
    Coordinates::transverse_mercator(origin)
}

pub(crate) fn short_names() -> impl Iterator<Item = (&'static str, EpsgSystem)> {
    BASES
        .iter()
        .filter_map(|&(name, code)| Some((name, EpsgSystem::find(code)?)))
}
