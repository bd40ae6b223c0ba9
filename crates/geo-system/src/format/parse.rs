//! Reading systems from text.

use super::{compound, mapinfo, proj, projjson, short, wkt};
use crate::epsg::code::{epsg_code, esri_code};
use crate::epsg::esri;
use crate::epsg::systems::by_code;
use crate::system::definition::{Definition, EAST_NORTH, Reading};
use crate::text::excerpt;
use crate::{CrsError, EpsgSystem, MAX_DEFINITION_BYTES};

/// EPSG keeps its codes within 15 bits.
const LAST_OF_EPSG: u32 = 32767;

/// EPSG's system for OGC's name, URN or address of WGS 84 with longitude first.
fn crs84(lower: &str) -> Option<u32> {
    let (authority, name) = lower.rsplit_once([':', '/']).unwrap_or(("ogc", lower));
    let is_ogc = authority == "ogc"
        || authority.starts_with("urn:ogc:def:crs:ogc:")
        || authority.contains("://www.opengis.net/def/crs/ogc/");
    match name {
        "crs84" if is_ogc => Some(4326),
        "crs84h" if is_ogc => Some(4979),
        _ => None,
    }
}

/// Recognises the format and reads it.
pub(crate) fn read(text: &str) -> Result<Reading, CrsError> {
    if text.len() > MAX_DEFINITION_BYTES {
        return Err(CrsError::TooLong { bytes: text.len() });
    }
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
    let lower = text.to_lowercase();
    if let Some(code) = epsg_code(text).or_else(|| esri_code(text)) {
        // The two lists share no code, and programs put either name before any of them.
        let of_esri = || esri::by_code(code, |text| Ok(wkt::read::read(text)?.0));
        match by_code(code) {
            Err(CrsError::UnknownCode { .. })
                if (code > LAST_OF_EPSG || lower.contains("esri"))
                    && let Some(found) = of_esri() =>
            {
                Ok((found?, None))
            }
            found => found,
        }
    } else if let Some((horizontal, code)) = compound::split(text) {
        let (horizontal, note) = read(&horizontal)?;
        Ok((compound::join(horizontal, code)?, note))
    } else if let Some(code) = crs84(&lower) {
        Ok((
            Definition {
                axes: EAST_NORTH,
                ..by_code(code)?.0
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
        // EPSG's name of a grid comes before its datum's name with a short ending.
        let is_short = short::base(text.split('/').next().unwrap_or(text)).is_some();
        match short::read(text) {
            Ok(Some(reading)) if is_short => Ok(reading),
            _ if let Some(system) = EpsgSystem::named(text) => by_code(system.code()),
            Ok(Some(reading)) => Ok(reading),
            Err(error) => Err(error),
            Ok(None) => Err(CrsError::UnknownName {
                name: excerpt(text),
                suggestions: crate::epsg::search::suggestions(text),
            }),
        }
    }
}
