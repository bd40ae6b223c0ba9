//! The system that a text names on its first line.

use crate::named::NamedSystem;

/// OpenDroneMap's lists begin with a code, a PROJ string or a zone, and QGIS's with `#CRS:`.
pub(super) fn system(text: &str) -> Option<NamedSystem> {
    let (line, _) = text.trim_start().split_once(['\n', '\r'])?;
    if let Some(definition) = line.strip_prefix("#CRS:") {
        return Some(NamedSystem::new(definition.trim()))
            .filter(|named| named.definition().is_some());
    }
    let upper = line.to_ascii_uppercase();
    let is_code = |code: &str| code.split('+').all(|part| part.parse::<u32>().is_ok());
    let definition = match upper.split_whitespace().collect::<Vec<_>>()[..] {
        [word] if word.strip_prefix("EPSG:").is_some_and(is_code) => word.to_owned(),
        [word, ..] if word.starts_with("+PROJ=") => line.trim().to_owned(),
        ["WGS84"] => "EPSG:4326".to_owned(),
        ["WGS84", "UTM", zone] => format!("EPSG:{}", utm_code(zone)?),
        _ => return None,
    };
    Some(NamedSystem::new(definition))
}

/// OpenDroneMap defines S as the south. Any other letter is in the same hemisphere as a band.
fn utm_code(zone: &str) -> Option<u32> {
    let (number, letter) = zone.split_at_checked(zone.len() - 1)?;
    let first = match letter.as_bytes() {
        [b'S' | b'C'..=b'M'] => 32700,
        [b'N'..=b'X'] => 32600,
        _ => return None,
    };
    let number = number
        .parse()
        .ok()
        .filter(|number| (1..=60).contains(number))?;
    Some(u32::saturating_add(first, number))
}
