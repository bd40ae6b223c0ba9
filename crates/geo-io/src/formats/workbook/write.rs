//! An .xlsx workbook. Text is stored as text, so that nothing in it is run as a formula.

use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};

use rust_xlsxwriter::{Format, Workbook, XlsxError};

use crate::format::{FormatProperties, Sink, Writer};
use crate::text::angle::AngleFormat;
use crate::write::template::{Content, OutputRow, Template};

/// Ends a cell on its way from a thread to the sheet. UTF-8 has no such byte.
const CELL_END: u8 = 0xff;
const ROW_LIMIT: u32 = 1 << 20;

pub(crate) static XLSX: Writer = Writer {
    properties: FormatProperties::of_table("a workbook", &["xlsx"]),
    decimal_mark: b'.',
    push_rows: |template, out, rows, _| {
        OutputRow::all(rows).for_each(|row| push_row(template, out, &row))
    },
    open: |template, outlet, _| Ok(Box::new(Sheet::new(template, outlet.bytes)?)),
};

fn push_row(template: &Template, out: &mut Vec<u8>, row: &OutputRow<'_>) {
    for &content in &template.contents {
        match content {
            Content::Text(place) => out.extend_from_slice(row.text(place).as_bytes()),
            _ => template.push_number(out, content, row, b'.'),
        }
        out.push(CELL_END);
    }
}

enum Column {
    Text,
    /// A number where that changes nothing in how it is written: 0.25, but not 007.
    Carried,
    Number(Format),
}

struct Sheet<'a> {
    output: &'a mut (dyn Write + Send),
    book: Workbook,
    columns: Vec<Column>,
    row: u32,
}

/// The library keeps the rows in a temporary file, and panics if that cannot be written.
fn guarded<T>(action: impl FnOnce() -> Result<T, XlsxError>) -> io::Result<T> {
    if cfg!(target_family = "wasm") {
        return Err(io::Error::other(
            "a workbook needs a clock and a temporary file; write CSV instead",
        ));
    }
    match panic::catch_unwind(AssertUnwindSafe(action)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(XlsxError::IoError(error))) => Err(error),
        Ok(Err(error)) => Err(io::Error::other(format!("{error} Write CSV instead"))),
        Err(_) => Err(io::Error::other(
            "the workbook's temporary file failed; free some space, or set TMPDIR",
        )),
    }
}

impl<'a> Sheet<'a> {
    fn new(template: &Template, output: &'a mut (dyn Write + Send)) -> io::Result<Self> {
        let column = |&content: &Content| match (content, template.options.angles) {
            (Content::Text(0), _)
            | (Content::Angle(_), AngleFormat::Dms | AngleFormat::Packed | AngleFormat::Nmea) => {
                Column::Text
            }
            (Content::Text(_), _) => Column::Carried,
            _ => Column::Number(Format::new().set_num_format(format!(
                "{:.*}",
                template.decimals(content),
                0.0
            ))),
        };
        guarded(|| {
            let mut book = Workbook::new();
            let sheet = book
                .add_worksheet_with_constant_memory()?
                .set_name("Points")?
                .set_freeze_panes(1, 0)?;
            for (name, index) in template.names.iter().zip(0..) {
                sheet
                    .set_column_width(index, 18)?
                    .write_string(0, index, name)?;
            }
            Ok(Self {
                output,
                book,
                columns: template.contents.iter().map(column).collect(),
                row: 0,
            })
        })
    }
}

impl Sink for Sheet<'_> {
    fn write(&mut self, cells: &[u8]) -> io::Result<()> {
        let count = cells.iter().filter(|&&byte| byte == CELL_END).count();
        if self.row as usize + count / self.columns.len() >= ROW_LIMIT as usize {
            return Err(io::Error::other(
                "a sheet holds at most 1,048,575 points; write CSV instead",
            ));
        }
        guarded(|| {
            let sheet = self.book.worksheet_from_index(0)?;
            let columns = self
                .columns
                .iter()
                .zip(0..self.columns.len() as u16)
                .cycle();
            for (cell, (column, index)) in cells
                .split(|&byte| byte == CELL_END)
                .take(count)
                .zip(columns)
            {
                self.row += u32::from(index == 0);
                let text = String::from_utf8_lossy(cell);
                match (column, text.parse::<f64>()) {
                    _ if text.is_empty() => continue,
                    (Column::Number(format), Ok(value)) => {
                        sheet.write_number_with_format(self.row, index, value, format)?
                    }
                    (Column::Carried, Ok(value))
                        if value.is_finite() && text.len() <= 15 && value.to_string() == text =>
                    {
                        sheet.write_number(self.row, index, value)?
                    }
                    _ => sheet.write_string(self.row, index, text)?,
                };
            }
            Ok(())
        })
    }

    fn finish(mut self: Box<Self>) -> io::Result<()> {
        let mut output = FirstError {
            output: &mut self.output,
            error: None,
        };
        guarded(|| self.book.save_to_writer(&mut output))?;
        output.error.map_or_else(|| self.output.flush(), Err)
    }
}

/// Keeps a failure of the output from the library, which would panic or print it.
struct FirstError<W> {
    output: W,
    error: Option<io::Error>,
}

impl<W: Write> Write for FirstError<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.error.is_none() {
            self.error = self.output.write_all(bytes).err();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
