//! A system together with the epoch of its coordinates.

use geo_datum::Epoch;
use serde_json::Value;

use super::wkt::{self, tree};
use super::{parse, projjson};
use crate::system::definition::Reading;
use crate::text::excerpt;
use crate::{CrsError, MAX_DEFINITION_BYTES};

const KEYWORD: &str = "COORDINATEMETADATA";
const TYPE: &str = "CoordinateMetadata";

/// Reads any definition, and an epoch after `@` or in its metadata.
pub(crate) fn read(text: &str) -> Result<(Reading, Option<Epoch>), CrsError> {
    let trimmed = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
    let has = |word: &str| {
        trimmed
            .get(..word.len())
            .is_some_and(|it| it.eq_ignore_ascii_case(word))
    };
    if text.len() > MAX_DEFINITION_BYTES {
        return Err(CrsError::TooLong { bytes: text.len() });
    } else if has(KEYWORD)
        && let [outer] = &tree::parse(trimmed)?[..]
    {
        let year = outer.optional("EPOCH")?.or(outer.optional("COORDEPOCH")?);
        let mut inner = outer.children.clone();
        inner.retain(|node| !matches!(node.keyword(), "EPOCH" | "COORDEPOCH"));
        let year = year.map(|year| epoch(&year.values.join(" ")));
        return Ok((wkt::read::from_nodes(&inner)?, year.transpose()?));
    } else if has("{")
        && let Ok(outer) = serde_json::from_str::<Value>(trimmed)
        && outer["type"] == TYPE
    {
        let year = outer
            .get("coordinateEpoch")
            .map(|year| epoch(&year.to_string()));
        return Ok((
            projjson::read::read(&outer["crs"].to_string())?,
            year.transpose()?,
        ));
    }
    // In a PROJ string, `@` also stands before an optional grid.
    let is_year = |(system, year): &(&str, &str)| {
        !system.ends_with(['=', ',']) && !year.contains([']', '}', ')', '"'])
    };
    match trimmed.rsplit_once('@').filter(is_year) {
        Some((system, year)) => Ok((parse::read(system)?, Some(epoch(year)?))),
        None => Ok((parse::read(text)?, None)),
    }
}

fn epoch(text: &str) -> Result<Epoch, CrsError> {
    Epoch::parse(text).ok_or_else(|| {
        CrsError::invalid(
            format!(
                "the coordinate epoch {:?} is no year from 1800 to 2200",
                excerpt(text)
            ),
            "write it as in EPSG:7912@2010.0",
        )
    })
}

pub(crate) fn around_wkt(system: String, epoch: Option<Epoch>) -> String {
    match epoch {
        Some(Epoch(year)) => format!("{KEYWORD}[{system},EPOCH[{year:?}]]"),
        None => system,
    }
}

pub(crate) fn around_projjson(system: String, epoch: Option<Epoch>) -> String {
    match epoch {
        Some(Epoch(year)) => {
            format!(r#"{{"type":"{TYPE}","crs":{system},"coordinateEpoch":{year:?}}}"#)
        }
        None => system,
    }
}
