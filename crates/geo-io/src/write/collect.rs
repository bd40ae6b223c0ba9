//! Runs a stream into columns in memory.

use std::io;
use std::sync::PoisonError;

use super::options::WriteOptions;
use super::template::{Content, OutputRow, Template};
use crate::block::Block;
use crate::detect::FieldUse;
use crate::error::{ReadError, StreamError};
use crate::format::{FormatProperties, Sink, Writer};
use crate::rows::Supply;
use crate::source::memory::{Cells, Column, length};
use crate::stream::{PointStream, StreamSummary};
use crate::text::angle::AngleFormat;

/// Ends a text on its way from a thread to its column. UTF-8 has no such byte.
const TEXT_END: u8 = 0xff;

/// A column of a result in memory.
#[derive(Debug, Clone, PartialEq)]
pub struct OutputColumn {
    /// Its heading, as a file would have it, and its cells. Coordinates are numbers that are not rounded.
    pub column: Column,
    /// The index of the input's column, if it was only carried along. If that is in memory, the cells
    /// are left out here.
    pub copy_of: Option<usize>,
    /// Which coordinate it is, with east or longitude first, or for a layer in the order of a GIS.
    pub axis: Option<usize>,
}

/// A block goes as the number of its rows, and then column by column.
static MEMORY: Writer = Writer {
    properties: FormatProperties::of_table("columns in memory", &[]),
    decimal_mark: b'.',
    push_rows: |template, out, rows, _| {
        out.extend(rows.1.len().to_ne_bytes());
        template
            .contents
            .iter()
            .for_each(|&content| push_column(template, out, content, rows));
    },
    open: |_, _, _| Err(io::ErrorKind::Unsupported.into()),
};

fn is_text(template: &Template, content: Content) -> bool {
    match content {
        Content::Angle(_) => template.options.angles != AngleFormat::Decimal,
        _ => matches!(content, Content::Text(_)),
    }
}

fn push_column(
    template: &Template,
    out: &mut Vec<u8>,
    content: Content,
    rows @ (block, kept): (&Block, &[usize]),
) {
    if is_text(template, content) {
        for row in OutputRow::all(rows) {
            match content {
                Content::Text(place) => out.extend(row.text(place).bytes()),
                _ => template.push_number(out, content, &row, b'.'),
            }
            out.push(TEXT_END);
        }
        return;
    }
    let (start, values) = (
        out.len(),
        match content {
            Content::Added(column) => &block.added[column],
            _ => &block.coordinates[content.axis().unwrap_or_default()],
        },
    );
    out.resize(start + size_of::<f64>() * kept.len(), 0);
    let has_blanks = content == Content::Height && !block.without_height.is_empty();
    for (bytes, &index) in out[start..].as_chunks_mut().0.iter_mut().zip(kept) {
        let blank = has_blanks.then(|| block.null_height(index)).flatten();
        *bytes = blank.unwrap_or(values[index]).to_ne_bytes();
    }
}

impl Sink for &mut [Cells] {
    fn write(&mut self, mut blocks: &[u8]) -> io::Result<()> {
        while let Some((count, rest)) = blocks.split_first_chunk() {
            let count = usize::from_ne_bytes(*count);
            blocks = rest;
            for cells in self.iter_mut() {
                match cells {
                    Cells::Numbers(numbers) => {
                        numbers.extend(
                            blocks.as_chunks().0[..count]
                                .iter()
                                .copied()
                                .map(f64::from_ne_bytes),
                        );
                        blocks = &blocks[count * size_of::<f64>()..];
                    }
                    Cells::Texts(texts) | Cells::Sample(texts) => {
                        let mut parts = blocks.splitn(count + 1, |&byte| byte == TEXT_END);
                        texts.extend(
                            parts
                                .by_ref()
                                .take(count)
                                .map(|text| String::from_utf8_lossy(text).into_owned()),
                        );
                        blocks = parts.next().unwrap_or_default();
                    }
                }
            }
        }
        Ok(())
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        Ok(())
    }
}

/// Puts blanks at these indices, which rise.
fn with_gaps<T: Clone>(cells: Vec<T>, gaps: &[usize], blank: T) -> Vec<T> {
    if gaps.is_empty() {
        return cells;
    }
    let (mut all, mut cells) = (
        Vec::with_capacity(cells.len() + gaps.len()),
        cells.into_iter(),
    );
    for &gap in gaps {
        all.extend(cells.by_ref().take(gap - all.len()));
        all.push(blank.clone());
    }
    all.extend(cells);
    all
}

/// What the transformation has written as numbers becomes numbers again.
fn finished(cells: Cells, is_computed: bool, gaps: &[usize]) -> Cells {
    let number = |text: &String| {
        if text.is_empty() {
            Some(f64::NAN)
        } else {
            text.parse().ok()
        }
    };
    match cells {
        Cells::Numbers(numbers) => Cells::Numbers(with_gaps(numbers, gaps, f64::NAN)),
        Cells::Texts(texts) | Cells::Sample(texts) => match is_computed
            .then(|| texts.iter().map(number).collect())
            .flatten()
        {
            Some(numbers) => Cells::Numbers(with_gaps(numbers, gaps, f64::NAN)),
            None => Cells::Texts(with_gaps(texts, gaps, String::new())),
        },
    }
}

impl PointStream {
    /// As [`run`](Self::run), but the list of points stays in memory. The options' format does not matter.
    /// If the input is in memory too, a row that is skipped keeps its place, and is blank.
    ///
    /// # Errors
    /// At the first bad row.
    pub fn collect(
        mut self,
        options: &WriteOptions,
        transform: impl Fn(&mut Block) + Sync,
        mut skipped: impl FnMut(ReadError) + Send,
    ) -> Result<(Vec<OutputColumn>, StreamSummary), StreamError> {
        let (mut template, remarks) = self.template(&self.form(options))?;
        let origin = |&content: &Content| match content {
            Content::Text(place) => self
                .reader
                .layout
                .column_of_text(place)
                .map(|column| (place, column)),
            _ => None,
        };
        let (origins, contents) = (
            Vec::from_iter(template.contents.iter().map(origin)),
            template.contents.clone(),
        );
        let (rows, unread) = self.pass_over_carried();
        let is_written =
            |content: &Content| !matches!(content, Content::Text(place) if unread.contains(place));
        template.contents.retain(is_written);
        let empty = |&content: &Content| match is_text(&template, content) {
            true => Cells::Texts(Vec::new()),
            false => Cells::Numbers(Vec::with_capacity(rows.unwrap_or(0))),
        };
        let (mut cells, names) = (
            Vec::from_iter(template.contents.iter().map(empty)),
            template.names.clone(),
        );
        let (summary, changed) = self.run_rows(
            (template, remarks),
            (&MEMORY, Box::new(&mut cells[..])),
            &transform,
            &mut skipped,
        )?;

        let mut cells = cells.into_iter();
        let described =
            |((heading, content), origin): ((String, Content), Option<(usize, usize)>)| {
                let copy_of = origin
                    .filter(|(place, _)| !changed.contains(place))
                    .map(|(_, column)| column);
                let own = is_written(&content)
                    .then(|| cells.next())
                    .flatten()
                    .filter(|_| rows.and(copy_of).is_none());
                let is_computed = copy_of.is_none() && content.axis().is_none();
                let cells = own.map_or(Cells::Sample(Vec::new()), |own| {
                    finished(own, is_computed, &summary.skipped_rows)
                });
                OutputColumn {
                    column: Column { heading, cells },
                    copy_of,
                    axis: content.axis(),
                }
            };
        Ok((
            names
                .into_iter()
                .zip(contents)
                .zip(origins)
                .map(described)
                .collect(),
            summary,
        ))
    }

    /// Spares columns in memory the reading of texts that nobody has asked for. Gives their rows, and
    /// the places of those texts.
    fn pass_over_carried(&mut self) -> (Option<usize>, Vec<usize>) {
        let (Supply::Memory(columns, _), layout) = (&self.reader.supply, &mut self.reader.layout)
        else {
            return (None, Vec::new());
        };
        let asked = self.asked.get_mut().unwrap_or_else(PoisonError::into_inner);
        // Messages call points by their names, where those are at hand.
        let is_named = layout
            .column_of_text(0)
            .is_some_and(|column| columns[column].len().is_some());
        let mut unread = Vec::new();
        for field in &mut layout.fields {
            if let FieldUse::Text(place) = field.role
                && !(place == 0 && is_named || asked.iter().any(|column| column.place() == place))
            {
                field.role = FieldUse::Ignored;
                unread.push(place);
            }
        }
        (Some(length(columns)), unread)
    }
}
