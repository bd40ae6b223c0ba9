//! EPSG codes as users write them.

/// Reads `4326`, `EPSG:4326`, or OGC's URN or address of it.
pub fn epsg_code(text: &str) -> Option<u32> {
    let authority = text.trim_end_matches(|c: char| c.is_ascii_digit());
    let code = text[authority.len()..].parse().ok()?;
    let authority = authority.to_ascii_lowercase();
    let known = matches!(authority.trim_end_matches([':', ' ']), "" | "epsg")
        || authority.starts_with("urn:ogc:def:crs:epsg:") && authority.ends_with(':')
        || authority.ends_with("://www.opengis.net/def/crs/epsg/0/");
    known.then_some(code)
}

/// Reads `ESRI:102100`, or OGC's URN of it.
pub(crate) fn esri_code(text: &str) -> Option<u32> {
    let lower = text.to_ascii_lowercase();
    lower
        .contains("esri")
        .then(|| epsg_code(&lower.replace("esri", "epsg")))?
}
