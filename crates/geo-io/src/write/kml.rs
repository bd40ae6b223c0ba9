//! KML 2.2, a placemark on each line.
//!
//! A placemark keeps its height but is shown on the ground, since KML counts heights from sea level
//! and would draw an ellipsoidal one in the air or under the ground.

use std::io;

use super::geojson::push_position;
use super::template::{Content, OutputRow, Template};
use crate::system::CoordinateKind;

pub(super) const CLOSE: &[u8] = b"</Document></kml>\n";

pub(super) fn opening(template: &Template) -> io::Result<Vec<u8>> {
    const OPENING: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document>
"#;
    match template.options.kind {
        CoordinateKind::Geodetic => Ok(OPENING.into()),
        _ => Err(io::Error::other(
            "KML holds only longitudes and latitudes in WGS 84; convert the points to that",
        )),
    }
}

pub(super) fn push_row(template: &Template, out: &mut Vec<u8>, row: &OutputRow<'_>) {
    out.extend_from_slice(b"<Placemark>");
    if template.contents.contains(&Content::Text(0)) {
        out.extend_from_slice(b"<name>");
        push_text(out, row.text(0));
        out.extend_from_slice(b"</name>");
    }
    let mut opening: &[u8] = b"<ExtendedData>";
    for (name, &content) in template.names.iter().zip(&template.contents) {
        if content == Content::Text(0) || !row.has_property(content) {
            continue;
        }
        out.extend_from_slice(std::mem::take(&mut opening));
        out.extend_from_slice(b"<Data name=\"");
        push_text(out, name);
        out.extend_from_slice(b"\"><value>");
        match content {
            Content::Text(place) => push_text(out, row.text(place)),
            _ => template.push_number(out, content, row, b'.'),
        }
        out.extend_from_slice(b"</value></Data>");
    }
    if opening.is_empty() {
        out.extend_from_slice(b"</ExtendedData>");
    }
    out.extend_from_slice(b"<Point><coordinates>");
    push_position(out, &template.options, row.point, row.has_height);
    out.extend_from_slice(b"</coordinates></Point></Placemark>\n");
}

/// XML cannot hold most control characters, even escaped.
fn push_text(out: &mut Vec<u8>, text: &str) {
    let is_forbidden = |c| matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}');
    let text = text.replace(is_forbidden, "\u{fffd}");
    out.extend_from_slice(quick_xml::escape::escape(text).as_bytes());
}
