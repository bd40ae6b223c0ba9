//! Reading systems from text.

use super::{compound, mapinfo, proj, projjson, short, wkt};
use crate::epsg::code::epsg_code;
use crate::epsg::systems::by_code;
use crate::system::definition::{Definition, EAST_NORTH, Reading};
use crate::text::excerpt;
use crate::{CrsError, MAX_DEFINITION_BYTES};

/// Recognises the format and reads it.
pub(crate) fn read(text: &str) -> Result<Reading, CrsError> {
    if text.len() > MAX_DEFINITION_BYTES {
        return Err(CrsError::TooLong { bytes: text.len() });
    }
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
    let lower = text.to_lowercase();
    if let Some(code) = epsg_code(text) {
        by_code(code)
    } else if let Some((horizontal, code)) = compound::split(text) {
        let (horizontal, note) = read(&horizontal)?;
        Ok((compound::join(horizontal, code)?, note))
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
    } else if text.starts_with('{') {
        projjson::read::read(text)
    } else if wkt::tree::recognises(text) {
        wkt::read::read(text)
    } else if mapinfo::read::recognises(&lower) {
        mapinfo::read::read(text)
    } else if text.starts_with('+') || lower.contains("proj=") {
        proj::read::read(text)
    } else {
        short::read(text)?.ok_or_else(|| CrsError::UnknownName {
            name: excerpt(text),
            suggestions: crate::epsg::search::suggestions(text),
        })
    }
}
