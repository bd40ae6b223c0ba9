//! EPSG's vertical and compound systems.

use super::{Row, Table};
use crate::system::definition::{Definition, Unit};
use crate::system::vertical::VerticalCrs;
use crate::system::vocabulary;
use crate::text::{has_key, key};

static VERTICALS: Table = Table(include_str!("../../data/verticals.tsv"));
static COMPOUNDS: Table = Table(include_str!("../../data/compounds.tsv"));

const NAME: usize = 1;
const DATUM: usize = 2;
const DATUM_NAME: usize = 3;
const UNIT_NAME: usize = 4;
const UNIT_METRES: usize = 5;
const DEPTH: usize = 6;

/// A vertical system, and the unit of its heights.
pub(crate) fn find(code: u32) -> Option<(VerticalCrs, Unit)> {
    let row = VERTICALS.find(code)?;
    let heights = VerticalCrs {
        epsg: Some(code),
        datum_name: Some(row.text(DATUM_NAME).into()),
        datum_epsg: row.value(DATUM),
        depth: row.text(DEPTH) == "1",
        ..VerticalCrs::named(row.text(NAME))
    };
    Some((
        heights,
        vocabulary::unit(row.text(UNIT_NAME), row.value(UNIT_METRES)?),
    ))
}

/// The codes of a compound system's horizontal and vertical parts.
pub(crate) fn parts(compound: u32) -> Option<[u32; 2]> {
    let row = COMPOUNDS.find(compound)?;
    Some([row.value(1)?, row.value(2)?])
}

/// Gives a horizontal system its heights, and the code that EPSG has for the two together.
pub(crate) fn joined(
    horizontal: Definition,
    (mut heights, height_unit): (VerticalCrs, Unit),
) -> Definition {
    let is_whole = |row: &Row| [row.value(1), row.value(2)] == [horizontal.epsg, heights.epsg];
    // Where EPSG has entered a pair twice, the later entry replaces the earlier.
    let known = || COMPOUNDS.rows().filter(is_whole).last().map(Row::code);
    heights.compound_epsg = heights.compound_epsg.or_else(known);
    Definition {
        vertical: Some(heights),
        height_unit,
        ..horizontal
    }
}

/// Fills in EPSG's codes for heights that were read from text, which may cite a system's code.
pub(crate) fn identify(heights: &mut VerticalCrs, unit: &Unit, cited: Option<u32>) {
    let cited = cited.and_then(|code| VERTICALS.find(code));
    // ESRI and LAS files name the datum as EPSG names the system, with or without "height".
    let by_name = |name: &str| {
        let keys = [key(name), key(name) + "height"];
        let names = |row: &Row| [DATUM_NAME, NAME].map(|column| row.text(column));
        let mut rows = VERTICALS.rows();
        rows.find(|row| {
            names(row)
                .iter()
                .any(|name| keys.iter().any(|key| has_key(name, key)))
        })
    };
    let known = || {
        let by_datum = || by_name(heights.datum_name.as_deref()?);
        by_datum()
            .or(cited)
            .or_else(|| by_name(&heights.name))?
            .value(DATUM)
    };
    heights.datum_epsg = heights.datum_epsg.or_else(known);
    let agrees = |row: &Row| {
        let same_unit = |metres: f64| (metres / unit.metres - 1.0).abs() < 1e-9;
        row.value(DATUM) == heights.datum_epsg
            && (row.text(DEPTH) == "1") == heights.depth
            && row.value(UNIT_METRES).is_some_and(same_unit)
    };
    heights.epsg = cited
        .into_iter()
        .chain(VERTICALS.rows())
        .find(agrees)
        .map(Row::code);
}
