//! Reading systems from text.

mod mapinfo;
mod proj;
pub(crate) mod short;
mod wkt;
mod wkt_datum;
mod wkt_projection;
mod wkt_tree;

use crate::definition::{Definition, EAST_NORTH};
use crate::text::excerpt;
use crate::{CrsError, EpsgSystem};

/// The longest definition that is read, in bytes.
pub const MAX_DEFINITION_BYTES: usize = 65_536;

/// The deepest nesting of WKT brackets that is read.
pub const MAX_WKT_DEPTH: usize = 16;

/// A definition, and what its user should know about how it was understood.
pub(crate) type Reading = (Definition, Option<String>);

/// Recognises the format and reads it.
pub(crate) fn read(text: &str) -> Result<Reading, CrsError> {
    if text.len() > MAX_DEFINITION_BYTES {
        return Err(CrsError::TooLong { bytes: text.len() });
    }
    let text = text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\0'));
    let lower = text.to_lowercase();
    if let Some(code) = epsg_code(text) {
        by_code(code)
    } else if let Some(codes) = compound_codes(text) {
        Err(CrsError::GravityHeights {
            name: excerpt(text),
            horizontal: Some(codes),
        })
    } else if matches!(
        lower.as_str(),
        "crs84" | "ogc:crs84" | "urn:ogc:def:crs:ogc:1.3:crs84"
    ) {
        Ok((
            Definition {
                axes: EAST_NORTH,
                ..by_code(4326)?.0
            },
            None,
        ))
    } else if wkt_tree::recognises(text) {
        Ok((wkt::read(text)?, None))
    } else if mapinfo::recognises(&lower) {
        mapinfo::read(text)
    } else if text.starts_with('+') || lower.contains("proj=") {
        proj::read(text)
    } else if text.starts_with('{') {
        Err(CrsError::unsupported(
            "a system in JSON",
            "give it as WKT or a PROJ string",
        ))
    } else {
        short::read(text)?.ok_or_else(|| CrsError::UnknownName {
            name: excerpt(text),
            suggestions: crate::epsg::search::suggestions(text),
        })
    }
}

pub(crate) fn by_code(code: u32) -> Result<Reading, CrsError> {
    let system = EpsgSystem::find(code).ok_or(CrsError::UnknownCode { code })?;
    let note = system.is_deprecated().then(|| {
        format!(
            "EPSG has deprecated EPSG:{code} {}; look for its replacement",
            system.name()
        )
    });
    Ok((system.definition()?, note))
}

/// Reads `4326`, `EPSG:4326`, or OGC's URN or address of it.
pub(crate) fn epsg_code(text: &str) -> Option<u32> {
    let authority = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let code = text[authority.len()..].parse().ok()?;
    let authority = authority.to_ascii_lowercase();
    let known = matches!(authority.trim_end_matches([':', ' ']), "" | "epsg")
        || authority.starts_with("urn:ogc:def:crs:epsg:") && authority.ends_with(':')
        || authority.ends_with("://www.opengis.net/def/crs/epsg/0/");
    known.then_some(code)
}

/// The horizontal code of `EPSG:4326+5773`.
fn compound_codes(text: &str) -> Option<u32> {
    let (horizontal, vertical) = text.split_once('+')?;
    epsg_code(vertical.trim()).and(epsg_code(horizontal.trim()))
}
