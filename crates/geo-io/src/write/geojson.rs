//! A GeoJSON feature collection (RFC 7946), a feature on each line.

use super::options::WriteOptions;
use super::template::{Content, OutputRow, Template};
use crate::system::CoordinateKind;
use crate::text::fixed::push_fixed;

pub(super) const CLOSE: &[u8] = b"\n]}\n";

/// The RFC knows only WGS 84. GDAL and QGIS still honour the earlier format's "crs".
pub(super) fn system_member(options: &WriteOptions) -> Option<String> {
    let code = options
        .epsg_code
        .filter(|code| !matches!(code, 4326 | 4979))?;
    Some(format!(
        r#""crs":{{"type":"name","properties":{{"name":"urn:ogc:def:crs:EPSG::{code}"}}}}"#
    ))
}

pub(super) fn opening(template: &Template) -> Vec<u8> {
    let crs = system_member(&template.options).map_or(String::new(), |member| member + ",");
    format!(r#"{{"type":"FeatureCollection",{crs}"features":["#).into_bytes()
}

/// Two or three numbers with commas between them, east first.
pub(super) fn push_position(
    out: &mut Vec<u8>,
    options: &WriteOptions,
    point: [f64; 3],
    has_height: bool,
) {
    let in_degrees = options.kind == CoordinateKind::Geodetic;
    let plan_decimals = options.decimals + if in_degrees { 5 } else { 0 };
    push_fixed(out, point[0], plan_decimals, b'.');
    out.push(b',');
    push_fixed(out, point[1], plan_decimals, b'.');
    if has_height || options.always_third {
        out.push(b',');
        push_fixed(out, point[2], options.decimals, b'.');
    }
}

pub(super) fn push_row(template: &Template, out: &mut Vec<u8>, row: &OutputRow<'_>) {
    out.extend_from_slice(
        b",\n{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[",
    );
    push_position(out, &template.options, row.point, row.has_height);
    out.extend_from_slice(b"]},\"properties\":{");
    for (name, &content) in template.names.iter().zip(&template.contents) {
        if row.has_property(content) {
            push_string(out, name);
            out.push(b':');
            match content {
                Content::Text(place) => push_string(out, row.text(place)),
                _ => template.push_number(out, content, row, b'.'),
            }
            out.push(b',');
        }
    }
    out.pop_if(|last| *last == b',');
    out.extend_from_slice(b"}}");
}

fn push_string(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    for byte in text.bytes() {
        match byte {
            b'"' | b'\\' => out.extend([b'\\', byte]),
            0..0x20 => out.extend(format!("\\u{byte:04x}").bytes()),
            _ => out.push(byte),
        }
    }
    out.push(b'"');
}
