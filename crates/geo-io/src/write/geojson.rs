//! A GeoJSON feature collection (RFC 7946), a feature on each line.

use super::template::{Content, OutputRow, Template};
use crate::system::CoordinateKind;
use crate::text::fixed::push_fixed;

pub(super) const CLOSE: &[u8] = b"\n]}\n";

pub(super) fn opening(template: &Template) -> Vec<u8> {
    // The RFC knows only WGS 84. GDAL and QGIS still honour the earlier format's "crs".
    let crs = match template.options.epsg_code {
        None | Some(4326 | 4979) => String::new(),
        Some(code) => format!(
            r#""crs":{{"type":"name","properties":{{"name":"urn:ogc:def:crs:EPSG::{code}"}}}},"#
        ),
    };
    format!(r#"{{"type":"FeatureCollection",{crs}"features":["#).into_bytes()
}

pub(super) fn push_row(template: &Template, out: &mut Vec<u8>, row: &OutputRow<'_>) {
    let options = &template.options;
    let plan_decimals = options.decimals
        + if options.kind == CoordinateKind::Geodetic {
            5
        } else {
            0
        };
    out.extend_from_slice(
        b",\n{\"type\":\"Feature\",\"geometry\":{\"type\":\"Point\",\"coordinates\":[",
    );
    push_fixed(out, row.point[0], plan_decimals, b'.');
    out.push(b',');
    push_fixed(out, row.point[1], plan_decimals, b'.');
    if row.has_height || options.always_third {
        out.push(b',');
        push_fixed(out, row.point[2], options.decimals, b'.');
    }
    out.extend_from_slice(b"]},\"properties\":{");
    for (name, &content) in template.names.iter().zip(&template.contents) {
        let is_filled = match content {
            Content::Text(place) => !row.text(place).is_empty(),
            Content::Added(column) => row.added[column][row.index].is_finite(),
            _ => false,
        };
        if is_filled {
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
