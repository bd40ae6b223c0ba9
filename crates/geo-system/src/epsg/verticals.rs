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
/// ESRI's and other names of the system and of its datum, with `|` between them.
const ALIASES: usize = 7;

/// A vertical system, and the unit of its heights.
pub fn find(code: u32) -> Option<(VerticalCrs, Unit)> {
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
        let is_it = |name: &str| keys.iter().any(|key| has_key(name, key));
        let own = |row: &Row| is_it(row.text(DATUM_NAME)) || is_it(row.text(NAME));
        let alias = |row: &Row| {
            row.text(ALIASES)
                .split('|')
                .any(|it| !it.is_empty() && is_it(it))
        };
        VERTICALS
            .rows()
            .find(own)
            .or_else(|| VERTICALS.rows().find(alias))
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

/// The same heights in another unit, under EPSG's code and name for them if it has any.
pub(crate) fn in_unit(mut heights: VerticalCrs, unit: Unit) -> (VerticalCrs, Unit) {
    let cited = heights.epsg;
    heights.compound_epsg = None;
    identify(&mut heights, &unit, cited);
    if heights.epsg != cited {
        let name = heights.epsg.and_then(find).map(|(known, _)| known.name);
        let plain = || Some(format!("{} ({})", heights.datum_name.as_ref()?, unit.name));
        heights.name = name.or_else(plain).unwrap_or(heights.name);
    }
    (heights, unit)
}

/// Heights on a vertical datum, in the unit of EPSG's first system for it.
pub fn on_datum(datum: u32) -> Option<(VerticalCrs, Unit)> {
    let is_it = |row: &Row| row.value(DATUM) == Some(datum) && row.text(DEPTH) != "1";
    find(VERTICALS.rows().find(is_it)?.code())
}
