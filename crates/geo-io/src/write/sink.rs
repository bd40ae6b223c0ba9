//! Hands rows to their format, and frames them.

use std::io::{self, Write};

use super::options::OutputFormat;
use super::template::{OutputRow, Template};
use super::{csv, geojson, xlsx};
use crate::stream::Block;
use crate::text::column_digits::ColumnDigits;

/// Appends the rows of a block's points at these indices. `digits` is work space.
pub(super) fn push_rows(
    template: &Template,
    out: &mut Vec<u8>,
    rows @ (block, indices): (&Block, &[usize]),
    digits: &mut Vec<ColumnDigits>,
) {
    let push_row = match template.options.format {
        OutputFormat::Csv => return csv::push_rows(template, out, rows, digits, csv::PLAIN),
        OutputFormat::ExcelRu => return csv::push_rows(template, out, rows, digits, csv::EXCEL_RU),
        OutputFormat::GeoJson => geojson::push_row,
        OutputFormat::Xlsx => xlsx::push_row,
        #[cfg(feature = "gis")]
        OutputFormat::Kml => super::kml::push_row,
        #[cfg(feature = "las")]
        OutputFormat::Las | OutputFormat::Laz => unreachable!("such a sink is refused"),
    };
    for &index in indices {
        push_row(template, out, &OutputRow::of(block, index));
    }
}

/// Puts the rows, in order, between the format's opening and its close.
pub(super) struct Sink<W> {
    output: W,
    format: OutputFormat,
    /// Held back until there is a row, so that a run that fails at once writes nothing.
    opening: Option<Vec<u8>>,
    sheet: Option<xlsx::Sheet>,
}

impl<W: Write + Send> Sink<W> {
    pub(super) fn new(template: &Template, output: W) -> io::Result<Self> {
        let format = template.options.format;
        let opening = match format {
            OutputFormat::Csv => csv::header(template, csv::PLAIN),
            OutputFormat::ExcelRu => csv::header(template, csv::EXCEL_RU),
            OutputFormat::GeoJson => geojson::opening(template),
            OutputFormat::Xlsx => Vec::new(),
            #[cfg(feature = "gis")]
            OutputFormat::Kml => super::kml::opening(template)?,
            #[cfg(feature = "las")]
            OutputFormat::Las | OutputFormat::Laz => {
                return Err(io::Error::other(
                    "only a LAS or LAZ cloud can be written as one; name the output .csv, .xlsx, .geojson or .kml",
                ));
            }
        };
        let sheet = (format == OutputFormat::Xlsx)
            .then(|| xlsx::Sheet::new(template))
            .transpose()?;
        Ok(Self {
            output,
            format,
            opening: Some(opening),
            sheet,
        })
    }

    pub(super) fn write(&mut self, mut rows: &[u8]) -> io::Result<()> {
        if let Some(sheet) = &mut self.sheet {
            return sheet.write(rows);
        }
        if !rows.is_empty()
            && let Some(opening) = self.opening.take()
        {
            self.output.write_all(&opening)?;
            // Each feature has a comma before it.
            rows = &rows[usize::from(self.format == OutputFormat::GeoJson)..];
        }
        self.output.write_all(rows)
    }

    pub(super) fn finish(mut self) -> io::Result<()> {
        self.output.write_all(&self.opening.unwrap_or_default())?;
        self.output.write_all(match self.format {
            OutputFormat::GeoJson => geojson::CLOSE,
            #[cfg(feature = "gis")]
            OutputFormat::Kml => super::kml::CLOSE,
            _ => b"",
        })?;
        self.sheet
            .map_or(Ok(()), |sheet| sheet.save(&mut self.output))?;
        self.output.flush()
    }
}
