//! Writes a list as labelled points, in the form of release 12, which every CAD program reads.

use std::fmt::Write;

use geo_ellipsoid::Metres;

use crate::format::{FormatProperties, Framed, Writer};
use crate::system::CoordinateKind;
use crate::unit::LengthUnit;
use crate::write::form::Form;
use crate::write::spool::{cell, values};
use crate::write::template::{OutputRow, Template};

/// `$INSUNITS`, with the word of a header. Inches are what a new drawing has, whatever is drawn in it.
pub(super) const UNITS: [(i64, &str); 6] = [
    (2, "feet"),
    (4, "mm"),
    (5, "cm"),
    (6, "m"),
    (7, "km"),
    (21, "us-ft"),
];

/// In metres.
const LETTERS: f64 = 0.5;

pub(crate) static DXF: Writer = Writer {
    properties: FormatProperties::of_gis("DXF", &["dxf"]),
    decimal_mark: b'.',
    push_rows: |template, out, rows, _| {
        OutputRow::all(rows).for_each(|row| push_row(template, out, &row))
    },
    open: |template, outlet, _| {
        let form = &template.options;
        let opening = format!(
            "{}  0\nSECTION\n  2\nHEADER\n  9\n$ACADVER\n  1\nAC1009\n  9\n$INSUNITS\n 70\n{}\n  0\nENDSEC\n  0\nSECTION\n  2\nENTITIES\n",
            labels(form),
            unit_code(form).unwrap_or(0)
        );
        Ok(Framed::sink(
            outlet.bytes,
            opening.into(),
            [b"", b"  0\nENDSEC\n  0\nEOF\n"],
        ))
    },
};

/// The comments that name the system.
pub(super) fn labels(form: &Form) -> String {
    form.labels()
        .map(|label| format!("999\n{label}\n"))
        .collect()
}

/// `$INSUNITS`, if the unit is known. 0 is none of its units.
pub(super) fn unit_code(form: &Form) -> Option<i64> {
    let word = match LengthUnit::from_metres(Metres(form.system_units[0])) {
        _ if form.kind == CoordinateKind::Geodetic => return Some(0),
        Some(LengthUnit::Foot) => "feet".into(),
        unit => unit.map(|unit| unit.to_string()).unwrap_or_default(),
    };
    form.has_units.then(|| {
        UNITS
            .iter()
            .find(|unit| unit.1 == word)
            .map_or(0, |unit| unit.0)
    })
}

/// Each column is a text on a layer of its name.
fn push_row(template: &Template, out: &mut Vec<u8>, row: &OutputRow<'_>) {
    let form = &template.options;
    let letters = if form.kind == CoordinateKind::Geodetic {
        1e-5 * LETTERS
    } else {
        LETTERS / form.system_units[0]
    };
    let entity = |kind: &str, layer: &str, below: f64| {
        let [east, north, height] = row.point;
        let mut position = Vec::new();
        form.push_position(&mut position, [east, north - below, height], row.has_height);
        let mut text = format!("  0\n{kind}\n  8\n{layer}\n");
        for (code, number) in [10, 20, 30]
            .into_iter()
            .zip(String::from_utf8_lossy(&position).split(','))
        {
            let _ = write!(text, " {code}\n{number}\n");
        }
        text
    };
    out.extend(entity("POINT", "0", 0.0).bytes());
    let filled = values(template).filter(|&(_, content)| row.has_property(content));
    for (line, (name, content)) in filled.enumerate() {
        let layer = name.replace(|c: char| !c.is_alphanumeric() && c != '-', "_");
        out.extend(entity("TEXT", &escaped(&layer), 1.5 * letters * line as f64).bytes());
        out.extend(
            format!(
                " 40\n{letters:.9}\n  1\n{}\n",
                escaped(&cell(template, content, row))
            )
            .bytes(),
        );
    }
}

/// ASCII that CAD shows as this text, and takes for no code or field.
fn escaped(text: &str) -> String {
    let (mut out, has_codes) = (String::new(), text.contains("%%") || text.contains("%<"));
    for unit in text.encode_utf16() {
        match u8::try_from(unit) {
            Ok(b'%') if has_codes => out.push_str("%%%"),
            Ok(b'^') => out.push_str("^ "),
            Ok(..b' ') => out.push(' '),
            Ok(byte @ ..0x7f) if byte != b'\\' => out.push(byte.into()),
            _ => drop(write!(out, "\\U+{unit:04X}")),
        }
    }
    out
}

pub(super) fn unescaped(text: &str) -> String {
    let text = text.replace("%%%", "%").replace("^ ", "^");
    let mut parts = text.split("\\U+");
    let mut units = Vec::from_iter(parts.next().unwrap_or_default().encode_utf16());
    for part in parts {
        match part
            .split_at_checked(4)
            .and_then(|(digits, rest)| Some((u16::from_str_radix(digits, 16).ok()?, rest)))
        {
            Some((unit, rest)) => units.extend([unit].into_iter().chain(rest.encode_utf16())),
            None => units.extend("\\U+".encode_utf16().chain(part.encode_utf16())),
        }
    }
    String::from_utf16_lossy(&units)
}
