//! Refuses by their names the formats that are left to other programs.

use std::io;

use geo_diagnostic::{Code, Diagnostic};

use crate::error::{carrying, invalid};
use crate::format::{Content, Probe};

const OF_GDAL: [(&[u8], &str); 5] = [
    (
        b"SQLite format 3\0",
        "a GeoPackage or another SQLite database",
    ),
    (b"fgb\x03fgb", "FlatGeobuf"),
    (b"PAR1\x15", "Parquet"),
    (b"!table", "a MapInfo table"),
    (b"\x08\x09\xfe\x02", "a DGN drawing"),
];

const AS_DXF: &str = "save it as ASCII DXF";

pub(super) fn recognise(probe: &mut Probe<'_>) -> io::Result<Option<Content>> {
    let (start, text) = (probe.start, probe.text);
    let lines = Vec::from_iter(text.lines().map(str::trim).filter(|line| !line.is_empty()));
    let has_line = |word: &str| {
        lines.iter().any(|line| {
            line.get(..word.len())
                .is_some_and(|own| own.eq_ignore_ascii_case(word))
        })
    };
    let is_mif = has_line("version ") && has_line("columns ") && has_line("charset ");
    let is_gml = text.starts_with('<') && text.contains("\"http://www.opengis.net/gml");
    let signed = OF_GDAL
        .iter()
        .find(|(signature, _)| start.starts_with(signature));
    if let Some(name) = signed
        .map(|found| found.1)
        .or(is_mif.then_some("MapInfo's MIF"))
        .or(is_gml.then_some("GML"))
    {
        return Err(carrying(Diagnostic::error(
            Code::NeedsGdal,
            format!(
                "this is {name}, which is left to GDAL; its ogr2ogr can copy it to GeoJSON or a shapefile"
            ),
        )));
    }

    // The count of a line's words, if those after the first `skipped` are numbers.
    let numbers = |line: &str, skipped: usize| {
        let mut words = line.split_whitespace().skip(skipped);
        words.try_fold(0, |count, word| word.parse::<f64>().ok().map(|_| count + 1))
    };
    let vertices = lines
        .iter()
        .filter(|line| line.starts_with("v ") && numbers(line, 1) >= Some(3));
    let counts = lines
        .iter()
        .take(10)
        .map(|line| numbers(line, 0).unwrap_or(0));
    let (name, remedy) = if start.starts_with(b"AC10") && start.get(6) == Some(&0) {
        ("a DWG drawing", AS_DXF)
    } else if start.starts_with(b"AutoCAD Binary DXF") {
        ("binary DXF", AS_DXF)
    } else if start.starts_with(b"ASTM-E57") {
        ("an E57 scan", "export it as LAS or PLY")
    } else if has_line("mtllib ") || vertices.count() >= 3 {
        ("an OBJ mesh", "export it as PLY")
    } else if counts.eq([1, 1, 3, 3, 3, 3, 4, 4, 4, 4]) {
        (
            "a PTX scan, whose points are in the scanner's own frame",
            "export it as LAS or PLY",
        )
    } else if [
        "# Image list with",
        "# 3D point list with",
        "# Camera list with",
    ]
    .into_iter()
    .any(has_line)
    {
        (
            "a list of COLMAP's",
            "export its points as PLY, or give its model_transformer a fit's matrix",
        )
    } else {
        return Ok(None);
    };
    Err(invalid(format!(
        "this is {name}, which is not read; {remedy}"
    )))
}
