//! KML 2.2, a placemark on each line.
//!
//! A placemark keeps its height above the sea, but is shown on the ground. A viewer's terrain is
//! too rough to draw a surveyed point against.

use std::io::{self, Write};

use geo_ellipsoid::HeightKind;

use crate::format::{FormatProperties, Framed, Sink, Writer};
use crate::formats::gis::xml::escaped;
use crate::system::CoordinateKind;
use crate::write::template::{Content, OutputRow, Template};

pub(crate) static KML: Writer = Writer {
    properties: FormatProperties {
        is_wgs84_only: true,
        vertical_system: Some("EPSG:5773"),
        ..FormatProperties::of_gis("KML", &["kml"])
    },
    decimal_mark: b'.',
    push_rows: |template, out, rows, _| {
        OutputRow::all(rows).for_each(|row| push_row(template, out, &row))
    },
    open: |template, outlet, _| open(template, outlet.bytes),
};

fn open<'a>(
    template: &Template,
    output: &'a mut (dyn Write + Send),
) -> io::Result<Box<dyn Sink + 'a>> {
    const OPENING: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document>\n";
    let refusal = match template.options.height_kind {
        _ if template.options.kind != CoordinateKind::Geodetic => {
            "KML holds only longitudes and latitudes in WGS 84; convert the points to that"
        }
        Some(HeightKind::Ellipsoidal) => {
            "KML's heights are above the sea, and these are ellipsoidal; convert the points to wgs84+5773"
        }
        _ => {
            return Ok(Framed::sink(
                output,
                OPENING.into(),
                [b"", b"</Document></kml>\n"],
            ));
        }
    };
    Err(io::Error::other(refusal))
}

fn push_row(template: &Template, out: &mut Vec<u8>, row: &OutputRow<'_>) {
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
    out.extend_from_slice(b"<Point>");
    // Otherwise a height of 0 would stand for none.
    if row.has_height && row.point[2].abs() <= 0.5 / 10f64.powi(template.options.decimals as i32) {
        out.extend_from_slice(b"<altitudeMode>absolute</altitudeMode>");
    }
    out.extend_from_slice(b"<coordinates>");
    template
        .options
        .push_position(out, row.point, row.has_height);
    out.extend_from_slice(b"</coordinates></Point></Placemark>\n");
}

fn push_text(out: &mut Vec<u8>, text: &str) {
    out.extend(escaped(text).bytes());
}
