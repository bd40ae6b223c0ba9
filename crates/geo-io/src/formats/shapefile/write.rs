//! Writes a list as a shapefile of points.

use std::io::{self, BufWriter, Write};

use geo_diagnostic::{Code, Diagnostic};

use super::files::ShapeFiles;
use super::shapes::{HEADER, POINT, POINT_Z, SIGNATURE};
use super::table::{Field, write_head, write_row};
use crate::error::quoted;
use crate::format::{FormatProperties, Outlet, Sink, Writer};
use crate::write::extent::Extent;
use crate::write::spool::{self, push_rows, values};
use crate::write::template::{Content, Template};

pub(crate) static SHAPEFILE: Writer = Writer {
    properties: FormatProperties::of_gis("a shapefile", &["shp"]),
    decimal_mark: b'.',
    push_rows,
    open,
};

fn open<'a>(
    template: &Template,
    outlet: Outlet<'a>,
    remarks: &mut Vec<Diagnostic>,
) -> io::Result<Box<dyn Sink + 'a>> {
    let (mut files, mut fields) = (ShapeFiles::new(outlet, &template.options)?, Vec::new());
    for (heading, content) in values(template) {
        let field = Field::new(heading, content == Content::Text(0), &fields);
        if field.name != *heading {
            let [old, new] = [heading, &field.name].map(|name| quoted(name));
            remarks.push(Diagnostic::note(
                Code::ColumnRenamed,
                format!("a shapefile's names have ten bytes, so {old} is written as {new}"),
            ));
        }
        fields.push(field);
    }
    let has_heights = template
        .contents
        .iter()
        .any(|content| content.axis() == Some(2));
    let (kind, size) = if has_heights {
        (POINT_Z, 4)
    } else {
        (POINT, 2)
    };
    Ok(spool::sink(template, move |mut rows| {
        let (count, _) = rows.each(|_, cells| {
            fields
                .iter_mut()
                .zip(cells)
                .try_for_each(|(field, cell)| field.see(cell))
        })?;
        // A table must have a column.
        let blank = [String::new()];
        fields.extend(fields.is_empty().then(|| Field::new("id", true, &[])));
        files.companions.create("cpg")?.write_all(b"UTF-8")?;
        let mut table = BufWriter::new(files.companions.create("dbf")?);
        write_head(&mut table, &fields, count)?;
        rows.each(|point @ [east, north, height], cells| {
            let numbers = [east, north, height, f64::MIN].map(f64::to_le_bytes);
            files.write(
                &[&kind.to_le_bytes(), numbers[..size].as_flattened()].concat(),
                &Extent {
                    least: point,
                    greatest: point,
                },
            )?;
            write_row(
                &mut table,
                &fields,
                if cells.is_empty() { &blank } else { cells },
            )
        })?;
        table.write_all(b"\x1a")?;
        table.flush()?;
        let mut header = [0; HEADER];
        header[..4].copy_from_slice(&SIGNATURE);
        header[28..36].copy_from_slice([1000, kind].map(u32::to_le_bytes).as_flattened());
        files.finish(header)
    }))
}
