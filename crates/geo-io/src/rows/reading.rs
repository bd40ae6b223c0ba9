//! Reads the rows of a chunk by a known layout.
//!
//! A plain row is read in one pass over its bytes. At the first surprise, it is read again by the
//! general rules, which give the same result for any row that the quick pass accepts.

use std::ops::Range;

use geo_diagnostic::{Message, Opt, message};

use fearless_simd::{Level, dispatch};

use super::fields::{self, Value};
use super::numbers::NumberPass;
use super::passed_over::PassedOver;
use super::quick::QuickPass;
use super::texts::Texts;
use crate::detect::{Layout, slot};
use crate::error::{RowFault, counted, quoted};
use crate::source::Origin;
use crate::source::decode::encoding_needed;
use crate::source::memory::{Cells, Column};
use crate::text::record::{self, COLUMN_LIMIT, Cell, LINE_LIMIT, Separator};
use crate::text::trim;
use crate::text::value::{is_decimal, is_integer, is_value};

/// The plain rows that are read together, before any of them is used.
const RUN: usize = 32;

pub(crate) struct Rows<'a> {
    layout: &'a Layout,
    quick: Option<QuickPass<'a>>,
    numbers: Option<NumberPass<'a>>,
    bytes: &'a [u8],
    at: usize,
    /// In place of the bytes: columns in memory, and the rows of them that are left.
    memory: (&'a [Column], Range<usize>),
    cells: Vec<Cell>,
    /// The line after the last one that was empty or was no row.
    after_gap: Option<u32>,
    pub(crate) passed_over: PassedOver,
    texts_per_row: usize,
    /// The lines read so far.
    pub(crate) lines: u32,
    pub(crate) values: slot::Values,
}

impl<'a> Rows<'a> {
    pub(super) fn of_columns(
        layout: &'a Layout,
        columns: &'a [Column],
        rows: Range<usize>,
    ) -> Self {
        Self {
            quick: None,
            numbers: NumberPass::new(layout, columns),
            memory: (columns, rows),
            ..Self::new(layout, &[])
        }
    }

    pub(super) fn new(layout: &'a Layout, bytes: &'a [u8]) -> Self {
        Self {
            layout,
            quick: QuickPass::new(layout, bytes),
            numbers: None,
            bytes,
            at: 0,
            memory: (&[], 0..0),
            cells: Vec::new(),
            after_gap: None,
            passed_over: PassedOver::default(),
            texts_per_row: layout.texts_per_row(),
            lines: 0,
            values: [f64::NAN; slot::COUNT],
        }
    }

    /// Reads the next row into `values` and `texts`. Gives its line, from 0, and what is wrong with it.
    #[inline]
    pub(crate) fn next(&mut self, texts: &mut Texts) -> Option<(u32, Result<(), RowFault>)> {
        if let Some(row) = self.memory.1.next() {
            self.lines += 1;
            return Some((self.lines - 1, self.read_from_memory(row, texts)));
        }
        while self.at < self.bytes.len() {
            let line = self.lines;
            if self.read_plain(texts, 1, |_, _| {}) == 1 {
                return Some((line, Ok(())));
            }
            let first = texts.add_row(self.texts_per_row);
            let read = self.read_generally(texts, first);
            if read != Some(Ok(())) {
                texts.truncate(first);
            }
            if let Some(result) = read {
                return Some((line, result));
            }
        }
        None
    }

    /// Shows `take` every row: its line, from 0, and its numbers and where its texts begin, or what is wrong with it.
    pub(crate) fn try_for_each<E>(
        &mut self,
        mut take: impl FnMut(u32, Result<(&slot::Values, (&Texts, usize)), RowFault>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut texts, mut run, cells) =
            (Texts::default(), [self.values; RUN], self.texts_per_row);
        loop {
            texts.clear();
            let first_line = self.lines;
            let count = self.read_plain(&mut texts, RUN, |row, values| run[row] = *values);
            for (row, values) in run[..count].iter().enumerate() {
                take(first_line + row as u32, Ok((values, (&texts, row * cells))))?;
            }
            if count < RUN {
                let Some((line, read)) = self.next(&mut texts) else {
                    return Ok(());
                };
                take(line, read.map(|()| (&self.values, (&texts, count * cells))))?;
            }
        }
    }

    /// Reads up to `most` rows while they are plain, and gives their number. Each is one line, and
    /// has a finite number in every column of numbers. `take` gets its place in the run, and those.
    #[inline(always)]
    pub(crate) fn read_plain(
        &mut self,
        texts: &mut Texts,
        most: usize,
        mut take: impl FnMut(usize, &slot::Values),
    ) -> usize {
        if let Some(numbers) = &self.numbers {
            let mut count = 0;
            for row in self.memory.1.clone().take(most) {
                if !numbers.read(row, &mut self.values) {
                    break;
                }
                take(count, &self.values);
                count += 1;
            }
            texts.add_row(count * self.texts_per_row);
            self.memory.1.start += count;
            self.lines += count as u32;
            return count;
        }
        let Some(quick) = &self.quick else { return 0 };
        let (start, cells, values) = (self.at, self.texts_per_row, &mut self.values);
        let (at, count) = dispatch!(Level::new(), simd => {
            let (mut at, mut count) = (start, 0);
            while count < most {
                let first = texts.add_row(cells);
                let Some(next) = quick.read(simd, at, values, (texts, first)) else {
                    texts.truncate(first);
                    break;
                };
                take(count, values);
                (at, count) = (next, count + 1);
            }
            (at, count)
        });
        (self.at, self.lines) = (at, self.lines + count as u32);
        count
    }

    #[inline(never)]
    fn read_from_memory(&mut self, row: usize, texts: &mut Texts) -> Result<(), RowFault> {
        let cell = |column: usize| match self.memory.0.get(column).map(|column| &column.cells) {
            Some(Cells::Numbers(numbers)) => Value::Number(numbers[row]),
            Some(Cells::Texts(texts) | Cells::Sample(texts)) => {
                Value::Text(texts.get(row).map_or("", String::as_str).into())
            }
            None => Value::Number(f64::NAN),
        };
        let first = texts.add_row(self.texts_per_row);
        fields::read(self.layout, cell, &mut self.values, (texts, first))
            .inspect_err(|_| texts.truncate(first))
    }

    /// Reads one record; `None` if it is no row.
    #[inline(never)]
    fn read_generally(&mut self, texts: &mut Texts, first: usize) -> Option<Result<(), RowFault>> {
        let (layout, rest, line) = (self.layout, &self.bytes[self.at..], self.lines);
        let record = record::split(rest, layout.separator, &mut self.cells);
        self.at += record.next;
        self.lines += if layout.origin == Origin::Sheet {
            1
        } else {
            record.lines
        };
        let Ok(text) = str::from_utf8(&rest[..record.length]) else {
            return Some(Err(RowFault::of_file(encoding_needed())));
        };
        let follows_gap = self.after_gap == Some(line);
        let is_row = match record::is_decoration(text) || trim(text) == layout.header {
            true => Ok(false),
            false => self
                .passed_over
                .is_row(layout, (text, &self.cells), (line, follows_gap)),
        };
        if is_row != Ok(true) {
            self.after_gap = Some(self.lines);
            return is_row.err().map(Err);
        }
        let checked = if text.len() > LINE_LIMIT {
            Err("the line is longer than the limit of 1 MiB; a point file has one point on each line".into())
        } else if record.lines > 1 && swallows_rows(text, layout.separator) {
            Err("a quote opens on this line and closes only on a later line, with other points in between; close it on this line".into())
        } else {
            let regrouped = layout.regrouping.apply(text, &mut self.cells);
            regrouped.and_then(|()| self.check_width(text, record.next == record.length))
        };
        Some(
            checked
                .map_err(RowFault::from)
                .and_then(|()| self.read_fields(text, (texts, first))),
        )
    }

    fn check_width(&self, text: &str, unterminated: bool) -> Result<(), Message> {
        let layout = self.layout;
        let width = layout.width();
        let count = self.cells.len();
        let filled = self
            .cells
            .iter()
            .rposition(|cell| !cell.text(text).is_empty())
            .map_or(0, |last| last + 1);
        if filled > COLUMN_LIMIT || (filled > width && !layout.open_ended) {
            let remedy = match layout.separator {
                Separator::Byte(b',') => "put text or decimals with a comma in quotes",
                Separator::Byte(_) => "put text with the separator in quotes",
                _ => "put a name with a space in quotes",
            };
            return Err(message![
                "the row has {filled} cells and the file has {width} columns; {remedy}, or name the columns with ",
                Opt::Columns
            ]);
        }
        // A file that was cut off ends in a short row, whose last number may be cut too.
        let is_cut = unterminated && count < width && !layout.open_ended && !layout.ragged;
        if count < layout.fewest_cells || is_cut {
            let remedy = if is_cut {
                "the file may be cut off; if it is complete, add a line break at its end"
            } else {
                "fill in the missing ones, or check the separators"
            };
            return Err(format!(
                "the row {} has {} and the file has {width} columns; {remedy}",
                quoted(text),
                counted(count, "cell")
            )
            .into());
        }
        if let Some(last) = layout.last_coordinate.as_ref().filter(|_| count < width)
            && let Some(cell) = self.cells.get(last.column).map(|cell| cell.text(text))
            && is_integer(&cell)
            && !cell
                .parse()
                .is_ok_and(|value: f64| last.believable.contains(&value))
        {
            return Err(format!("the row has too few cells, so {} may be a coordinate, or a code after a blank one; write the coordinate with decimals, or a dash for a blank", quoted(&cell)).into());
        }
        Ok(())
    }

    fn read_fields(&mut self, text: &str, texts: (&mut Texts, usize)) -> Result<(), RowFault> {
        let (layout, cells) = (self.layout, &self.cells);
        let last = layout.width() - 1;
        let mut description = None;
        if let Some(start) = cells.get(last).filter(|_| layout.open_ended) {
            if !start.quoted && is_decimal(&start.text(text)) {
                let cell = quoted(&start.text(text));
                return Err(format!("{cell} stands where the other rows have text; put a name with a space in quotes").into());
            }
            description = (cells.len() > last + 1)
                .then(|| trim(&text[start.range.start - usize::from(start.quoted)..]));
        }
        let cell = |column: usize| match (description, cells.get(column)) {
            (Some(rest), _) if column == last => Value::Text(rest.into()),
            (_, cell) => Value::Text(cell.map_or("".into(), |cell| cell.text(text))),
        };
        fields::read(layout, cell, &mut self.values, texts)
    }
}

/// Whether more than one line of a record has the look of a point.
fn swallows_rows(text: &str, separator: Separator) -> bool {
    let Separator::Byte(byte) = separator else {
        return false;
    };
    let is_point = |line: &&str| {
        line.split(char::from(byte))
            .filter(|cell| is_value(trim(cell)))
            .nth(1)
            .is_some()
    };
    text.split(['\n', '\r']).filter(is_point).nth(1).is_some()
}
