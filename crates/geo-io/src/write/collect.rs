//! Runs a stream into columns in memory.

use std::io;

use super::options::WriteOptions;
use super::template::{Content, OutputRow, Template};
use crate::block::Block;
use crate::error::{ReadError, StreamError};
use crate::format::{FormatProperties, Sink, Writer};
use crate::source::memory::{Cells, Column};
use crate::stream::{PointStream, StreamSummary};
use crate::text::angle::AngleFormat;

/// Ends a text on its way from a thread to its column. UTF-8 has no such byte.
const TEXT_END: u8 = 0xff;

/// A column of a result in memory.
#[derive(Debug, Clone, PartialEq)]
pub struct OutputColumn {
    /// Its heading, as a file would have it, and its cells. Coordinates are numbers that are not rounded.
    pub column: Column,
    /// The index of the input's column, if it was only carried along.
    pub copy_of: Option<usize>,
}

static MEMORY: Writer = Writer {
    properties: FormatProperties::of_table("columns in memory", &[]),
    decimal_mark: b'.',
    push_rows: |template, out, rows, _| {
        OutputRow::all(rows).for_each(|row| push_row(template, out, &row))
    },
    open: |_, _, _| Err(io::ErrorKind::Unsupported.into()),
};

fn is_text(template: &Template, content: Content) -> bool {
    match content {
        Content::Angle(_) => template.options.angles != AngleFormat::Decimal,
        _ => matches!(content, Content::Text(_)),
    }
}

fn push_row(template: &Template, out: &mut Vec<u8>, row: &OutputRow<'_>) {
    for &content in &template.contents {
        match (content, content.axis()) {
            (Content::Text(place), _) => out.extend(row.text(place).bytes()),
            _ if is_text(template, content) => template.push_number(out, content, row, b'.'),
            (Content::Added(column), _) => {
                out.extend(row.block.added[column][row.index].to_ne_bytes())
            }
            (Content::Height, _) => out.extend(
                row.block
                    .null_height(row.index)
                    .unwrap_or(row.point[2])
                    .to_ne_bytes(),
            ),
            (_, axis) => out.extend(row.point[axis.unwrap_or_default()].to_ne_bytes()),
        }
        out.extend(is_text(template, content).then_some(TEXT_END));
    }
}

impl Sink for &mut [Column] {
    fn write(&mut self, mut rows: &[u8]) -> io::Result<()> {
        while !rows.is_empty() {
            for column in self.iter_mut() {
                let length = match &mut column.cells {
                    Cells::Numbers(numbers) => {
                        let bytes = rows.first_chunk().ok_or(io::ErrorKind::UnexpectedEof)?;
                        numbers.push(f64::from_ne_bytes(*bytes));
                        bytes.len()
                    }
                    Cells::Texts(texts) => {
                        let end =
                            memchr::memchr(TEXT_END, rows).ok_or(io::ErrorKind::UnexpectedEof)?;
                        texts.push(String::from_utf8_lossy(&rows[..end]).into_owned());
                        end + 1
                    }
                };
                rows = &rows[length..];
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        Ok(())
    }
}

impl PointStream {
    /// As [`run`](Self::run), but the list of points stays in memory. The options' format does not matter.
    ///
    /// # Errors
    /// At the first bad row.
    pub fn collect(
        mut self,
        options: &WriteOptions,
        transform: impl Fn(&mut Block) + Sync,
        mut skipped: impl FnMut(ReadError) + Send,
    ) -> Result<(Vec<OutputColumn>, StreamSummary), StreamError> {
        let (template, remarks) = self.template(&self.form(options))?;
        let empty = |(heading, &content): (&String, &Content)| Column {
            heading: heading.clone(),
            cells: if is_text(&template, content) {
                Cells::Texts(Vec::new())
            } else {
                Cells::Numbers(Vec::new())
            },
        };
        let mut columns = Vec::from_iter(template.names.iter().zip(&template.contents).map(empty));
        let origins = Vec::from_iter(template.contents.iter().map(|&content| {
            match content {
                Content::Text(place) => self
                    .reader
                    .layout
                    .column_of_text(place)
                    .map(|column| (place, column)),
                _ => None,
            }
        }));
        let sink = Box::new(&mut columns[..]);
        let (summary, changed) = self.run_rows(
            (template, remarks),
            (&MEMORY, sink),
            &transform,
            &mut skipped,
        )?;
        let described = columns
            .into_iter()
            .zip(origins)
            .map(|(column, origin)| OutputColumn {
                column,
                copy_of: origin
                    .filter(|(place, _)| !changed.contains(place))
                    .map(|(_, column)| column),
            });
        Ok((described.collect(), summary))
    }
}
