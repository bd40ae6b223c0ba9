//! Compound systems in short forms: a system plus an EPSG code, and PROJ's list of geoids.

use crate::CrsError;
use crate::epsg::code::epsg_code;
use crate::epsg::systems::by_code;
use crate::epsg::verticals;
use crate::system::definition::{Coordinates, Definition};
use crate::text::excerpt;

/// Parts `EPSG:4258+5941`, `wgs84/utm32n+EPSG:5773` or OGC's URN of two systems into the text of
/// the horizontal system and the code of the vertical one.
pub(super) fn split(text: &str) -> Option<(String, u32)> {
    if let Some(both) = text.to_ascii_lowercase().strip_prefix("urn:ogc:def:crs,") {
        let (first, second) = both.split_once(',')?;
        let [first, second] = [first, second].map(|part| format!("urn:ogc:def:{part}"));
        return Some((first, epsg_code(&second)?));
    }
    let (horizontal, vertical) = text.rsplit_once('+')?;
    let is_short = !horizontal.is_empty() && !horizontal.contains(['=', '[', '"', ',']);
    // One plus may be part of a name, as in CH1903+.
    let is_single = horizontal.matches('+').count() <= 1;
    let code = epsg_code(vertical.trim()).filter(|_| is_short && is_single)?;
    Some((horizontal.trim().to_owned(), code))
}

pub(super) fn join(mut horizontal: Definition, code: u32) -> Result<Definition, CrsError> {
    if horizontal.vertical.is_some() {
        let cause = format!("`{}` has heights already", excerpt(&horizontal.name));
        return Err(CrsError::invalid(
            cause,
            "give its horizontal system before the plus",
        ));
    }
    if let Some(heights) = verticals::find(code) {
        return Ok(verticals::joined(horizontal, heights));
    }
    // PROJ and PDAL say "ellipsoidal heights" by the code of the datum's own geographic system.
    let (second, _) = by_code(code)?;
    let is_own_datum = second.datum.has_frame_of(&horizontal.datum);
    if is_own_datum && second.coordinates == Coordinates::Geographic && second.vertical.is_none() {
        horizontal.hints.has_height_axis = true;
        return Ok(horizontal);
    }
    Err(CrsError::invalid(
        format!("EPSG:{code} {} is not a system of heights", second.name),
        "give the horizontal system first and the vertical one second, as in EPSG:25832+5941",
    ))
}

/// Reads the value of `+geoidgrids`.
pub(super) fn geoid_files(list: &str) -> Result<Vec<String>, CrsError> {
    let files: Vec<String> = list
        .trim_matches('"')
        .split(',')
        .map(|file| file.trim().to_owned())
        .collect();
    match files
        .iter()
        .find(|file| matches!(file.trim_start_matches('@'), "" | "null"))
    {
        Some(file) => Err(CrsError::invalid(
            format!(
                "the geoid `{file}` is no file, and would leave heights unchanged without a word"
            ),
            "name only geoid files",
        )),
        None => Ok(files),
    }
}
