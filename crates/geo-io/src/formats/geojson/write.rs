//! Writes points as GeoJSON features (RFC 7946), one on each line.

use geo_ellipsoid::HeightKind;

use crate::format::{FormatProperties, Framed, Writer};
use crate::named::HeightLabel;
use crate::system::CoordinateKind;
use crate::write::form::Form;
use crate::write::template::{Content, OutputRow, Template};

pub(crate) static COLLECTION: Writer = Writer {
    properties: FormatProperties::of_gis("GeoJSON", &["geojson", "json"]),
    decimal_mark: b'.',
    push_rows: |template, out, rows, _| {
        for row in OutputRow::all(rows) {
            out.extend_from_slice(b",\n");
            push_feature(template, out, &row, None);
        }
    },
    open: |template, outlet, _| {
        let crs = system_member(&template.options).map_or(String::new(), |member| member + ",");
        let opening = format!(r#"{{"type":"FeatureCollection",{crs}"features":["#);
        Ok(Framed::sink(
            outlet.bytes,
            opening.into(),
            [b",", b"\n]}\n"],
        ))
    },
};

/// Its readers take it for WGS 84, whatever a feature says.
pub(crate) static LINES: Writer = Writer {
    properties: FormatProperties {
        is_wgs84_only: true,
        ..FormatProperties::of_gis("a GeoJSON sequence", &["geojsonl", "ndjson", "jsonl"])
    },
    decimal_mark: b'.',
    push_rows: |template, out, rows, _| {
        let crs = system_member(&template.options);
        for row in OutputRow::all(rows) {
            push_feature(template, out, &row, crs.as_deref());
            out.push(b'\n');
        }
    },
    open: |_, outlet, _| Ok(Framed::sink(outlet.bytes, Vec::new(), [b"", b""])),
};

/// The RFC knows only WGS 84 with ellipsoidal heights. For anything else, GDAL and QGIS still honour
/// the earlier format's "crs", which holds a code or WKT.
pub(super) fn system_member(form: &Form) -> Option<String> {
    let is_as_defined = matches!(form.height_kind, None | Some(HeightKind::Ellipsoidal));
    let has_other_heights =
        form.height_kind == Some(HeightKind::InVerticalSystem) && form.wkt.is_some();
    let name = match (form.epsg_code, form.vertical_epsg_code) {
        (Some(code), Some(vertical)) => {
            format!("urn:ogc:def:crs,crs:EPSG::{code},crs:EPSG::{vertical}")
        }
        (Some(4326 | 4979), _) if is_as_defined => return None,
        (Some(4326), _) if !has_other_heights => "urn:ogc:def:crs:OGC:1.3:CRS84".into(),
        (Some(code), _) if !has_other_heights => format!("urn:ogc:def:crs:EPSG::{code}"),
        // The earlier format's way to say that these are not longitudes, and have no system.
        _ if form.wkt.is_none() && form.kind != CoordinateKind::Geodetic => {
            return Some(r#""crs":null"#.into());
        }
        _ => form.wkt.clone()?,
    };
    let mut member = br#""crs":{"type":"name","properties":{"name":"#.to_vec();
    push_string(&mut member, &name);
    if let Some(label) = form.height_kind.and_then(HeightLabel::of) {
        member.extend(format!(r#","heights":"{label}""#).bytes());
    }
    Some(String::from_utf8_lossy(&member).into_owned() + "}}")
}

fn push_feature(template: &Template, out: &mut Vec<u8>, row: &OutputRow<'_>, crs: Option<&str>) {
    out.extend_from_slice(b"{\"type\":\"Feature\",");
    if let Some(crs) = crs {
        out.extend(crs.bytes().chain([b',']));
    }
    out.extend_from_slice(b"\"geometry\":{\"type\":\"Point\",\"coordinates\":[");
    template
        .options
        .push_position(out, row.point, row.has_height);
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
