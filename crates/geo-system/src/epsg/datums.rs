//! EPSG's datums, by code and by any of their names.

use super::outlines::Territory;
use super::{Row, Table};
use crate::Area;
use crate::system::datum::{Datum, Figure};
use crate::text::{excerpt, has_key, key};

static DATUMS: Table = Table(include_str!("../../data/datums.tsv"));

const NAME: usize = 1;
const SHORT_NAME: usize = 2;
const DEPRECATED: usize = 3;
const ELLIPSOID: usize = 4;
const SEMI_MAJOR_AXIS: usize = 5;
const INVERSE_FLATTENING: usize = 6;
const SEMI_MINOR_AXIS: usize = 7;
const PRIME_MERIDIAN: usize = 8;
const GREENWICH_TWIN: usize = 9;
const ENSEMBLE: usize = 10;
const ENSEMBLE_ACCURACY: usize = 11;
const AREA: usize = 12;
const ALIASES: usize = 13;

fn read(row: Row) -> Option<Datum> {
    let (name, a) = (row.text(ELLIPSOID), row.value(SEMI_MAJOR_AXIS)?);
    let ellipsoid = match row.value(INVERSE_FLATTENING) {
        Some(rf) => Figure::new(name, a, rf),
        None => Figure::from_axes(name, a, row.value(SEMI_MINOR_AXIS)?),
    };
    let name = row.text(NAME);
    // EPSG keeps a placeholder for each ellipsoid, which is no datum.
    let specified = !name.starts_with("Not specified");
    Some(Datum {
        name: specified.then(|| name.trim_end_matches(" ensemble").into()),
        epsg: specified.then(|| row.code()),
        ellipsoid,
        prime_meridian: row.value(PRIME_MERIDIAN)?,
        bound: None,
        grids: None,
    })
}

pub fn find(code: u32) -> Option<Datum> {
    read(DATUMS.find(code)?)
}

/// The datums that go by a name in EPSG, GDAL or ESRI, likeliest first.
pub fn named(name: &str) -> Vec<Datum> {
    let wanted = key(name.trim_start_matches("D_"));
    let rank = |row: Row| {
        let mut aliases = row
            .text(ALIASES)
            .split('|')
            .filter(|alias| !alias.is_empty());
        let tests = [
            aliases
                .clone()
                .any(|alias| alias.starts_with("D_") && alias == name),
            has_key(row.text(NAME), &wanted)
                || has_key(row.text(NAME).trim_end_matches(" ensemble"), &wanted),
            aliases.any(|alias| has_key(alias.trim_start_matches("D_"), &wanted)),
            has_key(row.text(SHORT_NAME), &wanted),
        ];
        Some((
            (
                row.text(DEPRECATED) == "1",
                tests.iter().position(|&hit| hit)?,
            ),
            row,
        ))
    };
    let mut found: Vec<_> = DATUMS.rows().filter_map(rank).collect();
    found.sort_by_key(|&(rank, _)| rank);
    found.into_iter().filter_map(|(_, row)| read(row)).collect()
}

/// The name of the datum's geographic system, such as "WGS 84".
pub fn short_name(code: u32) -> Option<&'static str> {
    DATUMS.find(code).map(|row| row.text(SHORT_NAME))
}

/// The datum that differs from this one at most in counting longitudes from Greenwich.
pub fn frame(code: u32) -> u32 {
    DATUMS
        .find(code)
        .and_then(|row| row.value(GREENWICH_TWIN))
        .unwrap_or(code)
}

pub fn area(code: u32) -> Option<Area> {
    DATUMS.find(code)?.area(AREA)
}

pub fn territory(code: u32) -> Option<Territory> {
    Territory::read(DATUMS.find(code)?, AREA)
}

/// The ensemble of which a datum is one realisation.
pub fn ensemble(code: u32) -> Option<u32> {
    DATUMS.find(code)?.value(ENSEMBLE)
}

/// Whether one datum is an ensemble, and the other a single country's realisation of it. EPSG moves
/// systems from the first to the second, and their coordinates stay what they were.
pub fn is_national_form(a: u32, b: u32) -> bool {
    let is_it = |member, whole| {
        let size = |code| area(code).map(|area| area.bounds().size());
        ensemble(member) == Some(whole) && size(member) < size(whole).map(|size| size / 2.0)
    };
    is_it(a, b) || is_it(b, a)
}

/// Whether a datum is fixed to no plate, as ITRF and WGS 84 are.
pub fn is_global(code: u32) -> bool {
    area(code).is_some_and(|area| area.bounds().is_world())
}

/// Each realisation, its ensemble, and the metres by which that ensemble's members may differ.
pub fn memberships() -> impl Iterator<Item = (u32, u32, f64)> {
    DATUMS.rows().filter_map(|row| {
        Some((
            row.code(),
            row.value(ENSEMBLE)?,
            row.value(ENSEMBLE_ACCURACY)?,
        ))
    })
}

impl Datum {
    /// The EPSG datum that has the same geocentric frame and counts from Greenwich.
    pub fn frame(&self) -> Option<u32> {
        self.epsg.map(frame)
    }

    /// Whether both have one frame, or neither has a code.
    pub fn has_frame_of(&self, other: &Self) -> bool {
        let (own, theirs) = (self.frame(), other.frame());
        own == theirs || own.zip(theirs).is_some_and(|(a, b)| is_national_form(a, b))
    }

    /// The datum as messages name it.
    pub fn label(&self) -> String {
        match (self.epsg.and_then(short_name), &self.name) {
            (Some(short), _) => short.into(),
            (None, Some(name)) => excerpt(name),
            (None, None) => format!(
                "an unnamed datum on the {} ellipsoid",
                self.ellipsoid.label()
            ),
        }
    }
}
