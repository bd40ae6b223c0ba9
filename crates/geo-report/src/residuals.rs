//! Every point's coordinates and residuals, as a table for other programs.

use std::io::{self, Write};
use std::path::Path;

use geo_ellipsoid::Side;
use rust_xlsxwriter::{Workbook, XlsxError};

use crate::digest::as_new;
use crate::points::status;
use crate::signed::{axes, parts};
use crate::subject::Subject;
use crate::table::Cell;

/// A kind of file for a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TableFormat {
    /// Text with commas between the cells.
    Csv,
    /// An Excel workbook.
    Xlsx,
}

impl TableFormat {
    /// The format that a file's ending promises. A name without one gets CSV.
    ///
    /// # Errors
    /// A sentence, if the ending is that of another format.
    pub fn of_file(path: &Path) -> Result<Self, String> {
        match path
            .extension()
            .map(|ending| ending.to_string_lossy().to_lowercase())
            .as_deref()
        {
            None | Some("csv" | "txt") => Ok(Self::Csv),
            Some("xlsx") => Ok(Self::Xlsx),
            Some(other) => Err(format!(
                "the table is not written as a .{other} file; end its name in .csv or .xlsx"
            )),
        }
    }
}

/// The table of a fit's points. Residuals are the transformed source minus the target, in the
/// job's own unit. Coordinates are there if the [`Provenance`](geo_workflow::Provenance) has them.
/// That of a block has its adjusted points, and that of a comparison the displacements.
#[derive(Debug, Clone, Copy)]
pub struct Residuals<'a>(Subject<'a>);

impl<'a> Residuals<'a> {
    /// The table of this outcome.
    pub fn new(outcome: impl Into<Subject<'a>>) -> Self {
        Self(outcome.into())
    }

    /// Writes the table.
    ///
    /// # Errors
    /// If the writer fails, or a workbook's sheet cannot hold so many points.
    pub fn write(self, format: TableFormat, writer: &mut impl Write) -> io::Result<()> {
        match format {
            TableFormat::Csv => self.write_csv(io::BufWriter::new(writer)),
            TableFormat::Xlsx => writer.write_all(&self.workbook().map_err(io::Error::other)?),
        }
    }

    /// The header, and then each point.
    fn rows(self) -> Box<dyn Iterator<Item = Vec<Cell>> + 'a> {
        match self.0.rows() {
            Some(rows) => Box::new(rows.into_iter()),
            None => Box::new(self.of_fit()),
        }
    }

    fn of_fit(self) -> impl Iterator<Item = Vec<Cell>> + 'a {
        let (record, given) = (
            self.0.outcome().solution().record(),
            &self.0.outcome().provenance.coordinates,
        );
        let unit = record.report_unit();
        let of_sides = Side::BOTH.into_iter().filter(|_| !given.is_empty());
        let headings = [
            "id",
            "horizontal",
            "vertical",
            "east",
            "north",
            "as_new",
            "unit",
            "status",
        ]
        .map(String::from);
        let headings = headings.into_iter().chain(
            of_sides.flat_map(|side| axes(record, side).map(|axis| format!("{side}_{axis}"))),
        );
        let rounded = |value: f64, steps: f64| Cell::Number((value * steps).round() / steps + 0.0);
        let rows = record.points.iter().enumerate().map(move |(index, point)| {
            let lengths = parts(point).into_iter().chain([as_new(point)]);
            let mut row = vec![Cell::Text(point.id.clone())];
            row.extend(lengths.map(|metres| Cell::length(metres.unwrap_or(f64::NAN), unit)));
            row.extend([unit.symbol().into(), status(point)].map(Cell::Text));
            let coordinates = given.get(index).into_iter().flatten().flatten();
            row.extend(
                coordinates
                    .map(|&value| rounded(value, if value.abs() > 1e3 { 1e6 } else { 1e11 })),
            );
            row
        });
        std::iter::once(headings.map(Cell::Text).collect()).chain(rows)
    }

    fn write_csv(self, mut writer: impl Write) -> io::Result<()> {
        let written = |cell: Cell| match cell {
            Cell::Number(value) if value.is_nan() => String::new(),
            Cell::Number(value) => value.to_string(),
            Cell::Text(text) => {
                // A spreadsheet would run such a name as a formula.
                let is_formula = text.starts_with(['=', '+', '-', '@', '\t', '\r'])
                    && text.parse::<f64>().is_err();
                let text = if is_formula { format!("'{text}") } else { text };
                match text.contains([',', ';', '"', '\n', '\r']) {
                    true => format!("\"{}\"", text.replace('"', "\"\"")),
                    false => text,
                }
            }
        };
        for row in self.rows() {
            writeln!(
                writer,
                "{}",
                Vec::from_iter(row.into_iter().map(written)).join(",")
            )?;
        }
        writer.flush()
    }

    fn workbook(self) -> Result<Vec<u8>, XlsxError> {
        if cfg!(target_family = "wasm") {
            return Err(io::Error::other("a workbook needs a clock; write CSV instead").into());
        }
        let mut book = Workbook::new();
        let sheet = book.add_worksheet().set_name("Residuals")?;
        for (row, cells) in (0..).zip(self.rows()) {
            for (column, cell) in (0..).zip(cells) {
                match cell {
                    Cell::Number(value) if value.is_nan() => continue,
                    Cell::Number(value) => sheet.write_number(row, column, value)?,
                    Cell::Text(text) => sheet.write_string(row, column, text)?,
                };
            }
        }
        sheet.autofit();
        book.save_to_buffer()
    }
}
