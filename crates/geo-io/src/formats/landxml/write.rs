//! Writes a list as the points of LandXML 1.2.

use std::io;

use super::units::{Units, name_of};
use crate::format::{FormatProperties, Framed, Writer};
use crate::formats::gis::xml::escaped;
use crate::heading::bare_name;
use crate::named::HeightLabel;
use crate::system::CoordinateKind;
use crate::text::fixed::push_fixed;
use crate::write::form::Form;
use crate::write::spool::{cell, values};
use crate::write::template::{Content, OutputRow, Template};

pub(super) const ONLY_GRIDS: &str = "LandXML holds the north and the east of a grid, in metres or feet, and this system has other coordinates; choose another";

pub(crate) static LANDXML: Writer = Writer {
    properties: FormatProperties::of_gis("LandXML", &["xml", "landxml"]),
    decimal_mark: b'.',
    push_rows: |template, out, rows, _| {
        OutputRow::all(rows).for_each(|row| push_row(template, out, &row))
    },
    open: |template, outlet, _| {
        let form = &template.options;
        check_system(form)?;
        // The schema demands a date, and the same points should give the same file on any day.
        let opening = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<LandXML xmlns=\"http://www.landxml.org/schema/LandXML-1.2\" version=\"1.2\" date=\"1970-01-01\" time=\"00:00:00\">\n<Units>{}</Units>\n{}\n<CgPoints>\n",
            Units::default().element(name_of(form).unwrap_or_default()),
            system_element(form)
        );
        Ok(Framed::sink(
            outlet.bytes,
            opening.into(),
            [b"", b"</CgPoints>\n</LandXML>\n"],
        ))
    },
};

pub(super) fn check_system(form: &Form) -> io::Result<()> {
    let is_grid =
        form.kind != CoordinateKind::Geodetic && !form.always_third && !form.is_north_first_in_gis;
    name_of(form)
        .filter(|_| is_grid)
        .map(drop)
        .ok_or_else(|| io::Error::other(ONLY_GRIDS))
}

/// It is empty where there is nothing to say.
pub(super) fn system_element(form: &Form) -> String {
    let Some(wkt) = &form.wkt else {
        return String::new();
    };
    let name = wkt.split('"').nth(1).map(str::to_owned);
    let label = form
        .height_kind
        .and_then(HeightLabel::of)
        .map(|label| label.to_string());
    let attributes = [
        ("name", name),
        ("epsgCode", form.epsg_code.map(|code| code.to_string())),
        ("verticalDatum", label),
        ("ogcWktCode", Some(wkt.clone())),
    ];
    let attributes = attributes
        .into_iter()
        .filter_map(|(name, value)| Some(format!(r#" {name}="{}""#, escaped(&value?))));
    format!("<CoordinateSystem{}/>", String::from_iter(attributes))
}

/// A point has a name, a code and a description, which takes all other columns.
fn push_row(template: &Template, out: &mut Vec<u8>, row: &OutputRow<'_>) {
    let mut attributes = [
        ("name", Vec::new()),
        ("code", Vec::new()),
        ("desc", Vec::new()),
    ];
    for (heading, content) in values(template).filter(|&(_, content)| row.has_property(content)) {
        let text = cell(template, content, row);
        let (index, text) = match &*bare_name(heading) {
            _ if content == Content::Text(0) => (0, text),
            "code" => (1, text),
            "desc" | "description" | "d" => (2, text),
            _ => (2, format!("{heading}={text}")),
        };
        attributes[index].1.push(text);
    }
    out.extend(b"<CgPoint");
    for (name, texts) in attributes.iter().filter(|(_, texts)| !texts.is_empty()) {
        out.extend(format!(r#" {name}="{}""#, escaped(&texts.join("; "))).bytes());
    }
    let [east, north, height] = row.point;
    for (before, number) in b">  "
        .iter()
        .zip([north, east, height])
        .take(2 + usize::from(row.has_height))
    {
        out.push(*before);
        push_fixed(out, number, template.options.decimals, b'.');
    }
    out.extend(b"</CgPoint>\n");
}
