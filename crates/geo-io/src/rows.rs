//! Reads the rows of a chunk by a known layout.
//!
//! A plain row is read in one pass over its bytes. At the first surprise, it is read again by the
//! general rules, which give the same result for any row that the quick pass accepts.

use std::ops::Range;

use crate::detect::{Field, FieldUse, Layout, slot};
use crate::error::{counted, quoted};
use crate::heading::TOTALS;
use crate::source::Origin;
use crate::text::angle::{self, AngleError, AngleFormat, Axis};
use crate::text::number::{self, ColumnMark, NumberFault};
use crate::text::record::{self, COLUMN_LIMIT, Cell, LINE_LIMIT, Separator};
use crate::text::value::{is_decimal, is_integer, is_value};
use crate::text::{formula, is_blank, trim};

/// A longer cell goes to the general rules, which check the length of the line.
const LONGEST_QUICK_CELL: usize = 4096;

/// A row's numbers by slot; NaN where the cell is blank or there is none.
pub(crate) type Values = [f64; slot::COUNT];

/// The names and other text of rows, a fixed number of cells for each.
#[derive(Debug, Default)]
pub(crate) struct Texts {
    text: String,
    spans: Vec<Range<u32>>,
}

impl Texts {
    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.spans.clear();
    }

    pub(crate) fn get(&self, index: usize) -> &str {
        let span = &self.spans[index];
        &self.text[span.start as usize..span.end as usize]
    }

    /// Keeps the first `count` cells.
    pub(crate) fn truncate(&mut self, count: usize) {
        self.spans.truncate(count);
    }

    pub(crate) fn set(&mut self, index: usize, text: &str) {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.spans[index] = start..self.text.len() as u32;
    }
}

/// How the quick pass reads one cell.
#[derive(Debug, Clone, Copy)]
enum QuickCell {
    /// With `needs_mark`, a whole number may have slipped in from another column.
    Number {
        slot: usize,
        mark: u8,
        limit: f64,
        needs_mark: bool,
    },
    Text(Option<usize>),
    Empty,
}

pub(crate) struct Rows<'a> {
    layout: &'a Layout,
    /// Empty if the layout has no quick pass.
    steps: Vec<QuickCell>,
    bytes: &'a [u8],
    /// The chunk, if all of it is valid.
    text: Option<&'a str>,
    at: usize,
    cells: Vec<Cell>,
    texts_per_row: usize,
    /// The lines read so far.
    pub(crate) lines: u32,
    pub(crate) values: Values,
}

impl Layout {
    /// The text cells that are kept of each row. The name's place is always the first.
    pub(crate) fn texts_per_row(&self) -> usize {
        if self.has_id || !self.extras.is_empty() {
            1 + self.extras.len()
        } else {
            0
        }
    }

    fn steps(&self) -> Option<Vec<QuickCell>> {
        let step = |field: &Field| {
            let mark = if field.mark == ColumnMark::Comma {
                b','
            } else {
                b'.'
            };
            let needs_mark = |slot| slot < 3 && self.regrouping.doubts_whole_numbers();
            let plain = field.cells == 1 && self.separator != Separator::Byte(mark);
            match field.role {
                FieldUse::Number { slot, scale: 1.0 } if plain => Some(QuickCell::Number {
                    slot,
                    mark,
                    limit: f64::MAX,
                    needs_mark: needs_mark(slot),
                }),
                FieldUse::Angle {
                    slot,
                    scale: 1.0,
                    axis,
                } if plain && !matches!(self.angles, AngleFormat::Packed | AngleFormat::Nmea) => {
                    Some(QuickCell::Number {
                        slot,
                        mark,
                        limit: if axis == Axis::Latitude { 90.0 } else { 360.0 },
                        needs_mark: needs_mark(slot),
                    })
                }
                FieldUse::Number { .. } | FieldUse::Angle { .. } => None,
                FieldUse::Text(index) => Some(QuickCell::Text(Some(index))),
                FieldUse::Ignored => Some(QuickCell::Text(None)),
                FieldUse::Empty => Some(QuickCell::Empty),
            }
        };
        self.fields
            .iter()
            .map(step)
            .collect::<Option<_>>()
            .filter(|_| {
                self.separator != Separator::Gaps
                    && self.hemispheres.is_empty()
                    && !self.regrouping.changes_every_row()
            })
    }
}

impl<'a> Rows<'a> {
    pub(crate) fn new(layout: &'a Layout, bytes: &'a [u8]) -> Self {
        let text = str::from_utf8(bytes).ok();
        Self {
            layout,
            steps: layout
                .steps()
                .filter(|_| text.is_some())
                .unwrap_or_default(),
            bytes,
            text,
            at: 0,
            cells: Vec::new(),
            texts_per_row: layout.texts_per_row(),
            lines: 0,
            values: [f64::NAN; slot::COUNT],
        }
    }

    /// Reads the next row into `values` and `texts`. Gives its line, from 0, and what is wrong with it.
    #[inline(always)]
    pub(crate) fn next(&mut self, texts: &mut Texts) -> Option<(u32, Result<(), String>)> {
        let (length, first) = (texts.text.len(), texts.spans.len());
        if self.texts_per_row > 0 {
            texts.spans.resize(first + self.texts_per_row, 0..0);
        }
        while self.at < self.bytes.len() {
            let line = self.lines;
            let quick = match self.layout.separator {
                Separator::Byte(byte) => self.read_quickly::<false>(byte, texts, first),
                _ => self.read_quickly::<true>(b' ', texts, first),
            };
            if let Some(next) = quick {
                (self.at, self.lines) = (next, line + 1);
                return Some((line, Ok(())));
            }
            texts.text.truncate(length);
            texts.spans[first..].fill(0..0);
            if let Some(result) = self.read_generally(texts, first) {
                if result.is_err() {
                    texts.spans.truncate(first);
                }
                return Some((line, result));
            }
        }
        texts.spans.truncate(first);
        None
    }

    /// Gives the start of the next line.
    #[inline(always)]
    fn read_quickly<const SPACED: bool>(
        &mut self,
        separator: u8,
        texts: &mut Texts,
        first: usize,
    ) -> Option<usize> {
        let bytes = self.bytes;
        let is_padding = |byte: u8| byte == b' ' || (SPACED && byte == b'\t');
        let skip_padding = |mut at: usize| {
            while bytes.get(at).is_some_and(|&byte| is_padding(byte)) {
                at += 1;
            }
            at
        };
        let last = self.steps.len().checked_sub(1)?;
        let mut at = self.at;
        for (index, step) in self.steps.iter().enumerate() {
            at = skip_padding(at);
            match *step {
                QuickCell::Number {
                    slot,
                    mark,
                    limit,
                    needs_mark,
                } => {
                    let (value, end) =
                        number::scan(bytes, at, mark).filter(|(value, _)| value.abs() <= limit)?;
                    if needs_mark && value == value as i64 as f64 && !bytes[at..end].contains(&mark)
                    {
                        return None;
                    }
                    self.values[slot % slot::COUNT] = value;
                    at = end;
                }
                QuickCell::Text(place) => {
                    let ends = |&byte: &u8| {
                        byte == separator
                            || byte == b'\n'
                            || byte == b'\r'
                            || (SPACED && byte == b'\t')
                    };
                    let end = at + bytes[at..].iter().take(LONGEST_QUICK_CELL).position(ends)?;
                    let cell = trim(self.text?.get(at..end)?);
                    let is_special = matches!(bytes[at], b'"' | b'#' | b'/' | b'`' | b'%')
                        || cell.starts_with('\'');
                    let is_doubtful = SPACED
                        && (cell.is_empty()
                            || (index == last && self.layout.open_ended && is_decimal(cell)));
                    if is_special || is_doubtful || (place == Some(0) && TOTALS.contains(&cell)) {
                        return None;
                    }
                    if let Some(place) = place {
                        texts.set(first + place, cell);
                    }
                    at = end;
                }
                QuickCell::Empty => {}
            }
            if index < last {
                let byte = *bytes.get(at)?;
                (byte == separator || (SPACED && byte == b'\t')).then_some(())?;
                at += 1;
            }
        }
        record::after_line_end(bytes, at).or_else(|| {
            let trailing = bytes[at..]
                .iter()
                .take_while(|&&byte| byte == separator || is_padding(byte))
                .count();
            record::after_line_end(bytes, at + trailing)
        })
    }

    /// Reads one record; `None` if it is no row.
    #[inline(never)]
    fn read_generally(&mut self, texts: &mut Texts, first: usize) -> Option<Result<(), String>> {
        let layout = self.layout;
        let rest = &self.bytes[self.at..];
        let record = record::split(rest, layout.separator, &mut self.cells);
        self.at += record.next;
        self.lines += if layout.origin == Origin::Sheet {
            1
        } else {
            record.lines
        };
        let bytes = &rest[..record.length];
        if bytes.is_empty() || record::is_comment(bytes) || bytes == layout.header {
            return None;
        }
        let Ok(text) = str::from_utf8(bytes) else {
            return Some(Err("the line is not in the file's encoding; retype its letters, or name the encoding with option `encoding`".into()));
        };
        if record::is_decoration(text)
            || text
                .strip_prefix('\u{feff}')
                .is_some_and(|rest| rest.as_bytes() == layout.header)
        {
            return None;
        }
        let checked = if text.len() > LINE_LIMIT {
            Err("the line is longer than the limit of 1 MiB; a point file has one point on each line".into())
        } else if record.lines > 1 && swallows_rows(text, layout.separator) {
            Err("a quote opens on this line and closes only on a later line, with other points in between; close it on this line".into())
        } else {
            let regrouped = layout.regrouping.apply(text, &mut self.cells);
            regrouped.and_then(|()| self.check_width(text, record.next == record.length))
        };
        Some(checked.and_then(|()| self.read_fields(text, texts, first)))
    }

    fn check_width(&self, text: &str, unterminated: bool) -> Result<(), String> {
        let layout = self.layout;
        let width: usize = layout.fields.iter().map(|field| field.cells).sum();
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
            return Err(format!(
                "the row has {filled} cells and the file has {width} columns; {remedy}, or name the columns with option `columns`"
            ));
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
            ));
        }
        if let Some(last) = layout.last_coordinate.as_ref().filter(|_| count < width)
            && let Some(cell) = self.cells.get(last.column).map(|cell| cell.text(text))
            && is_integer(&cell)
            && !cell
                .parse()
                .is_ok_and(|value: f64| last.believable.contains(&value))
        {
            return Err(format!(
                "the row has too few cells, so {} may be a coordinate, or a code after a blank one; write the coordinate with decimals, or a dash for a blank",
                quoted(&cell)
            ));
        }
        Ok(())
    }

    fn read_fields(&mut self, text: &str, texts: &mut Texts, first: usize) -> Result<(), String> {
        let layout = self.layout;
        let cell = |column: usize| {
            self.cells
                .get(column)
                .map_or("".into(), |cell| cell.text(text))
        };
        let mut column = 0;
        for (index, field) in layout.fields.iter().enumerate() {
            let mut content = cell(column);
            if layout.open_ended
                && index + 1 == layout.fields.len()
                && let Some(start) = self.cells.get(column)
            {
                if !start.quoted && is_decimal(&content) {
                    return Err(format!(
                        "{} stands where the other rows have text; put a name with a space in quotes",
                        quoted(&content)
                    ));
                } else if self.cells.len() > column + 1 {
                    content = trim(&text[start.range.start - usize::from(start.quoted)..]).into();
                }
            }
            match field.role {
                FieldUse::Text(0) if TOTALS.contains(&&*content) => {
                    return Err(format!(
                        "{} is a row of totals, not a point; remove it",
                        quoted(&content)
                    ));
                }
                FieldUse::Text(0) => texts.set(first, formula::unguarded(trim(&content))),
                FieldUse::Text(place) => texts.set(first + place, formula::unguarded(&content)),
                FieldUse::Number { slot, scale } => {
                    self.values[slot] = read_number(trim(&content), field)? * scale
                }
                FieldUse::Angle { slot, scale, axis } => {
                    if field.cells > 1 {
                        let parts: Vec<_> = (column..column + field.cells).map(cell).collect();
                        if parts.windows(2).any(|pair| {
                            pair[0].is_empty() && pair[1].contains(|c: char| c.is_ascii_digit())
                        }) {
                            return Err(format!(
                                "a part of {} is blank; write 0 for it",
                                field.name
                            ));
                        }
                        content = parts.join(" ").into();
                    }
                    self.values[slot] =
                        read_angle(trim(&content), field, scale, axis, layout.angles)?;
                }
                FieldUse::Empty if !content.is_empty() => {
                    return Err(format!(
                        "column {} has no name but holds {}; name it in the header",
                        column + 1,
                        quoted(&content)
                    ));
                }
                FieldUse::Ignored | FieldUse::Empty => {}
            }
            column += field.cells;
        }
        for apart in &layout.hemispheres {
            give_sign(&mut self.values[apart.base..], trim(&cell(apart.column)))
                .map_err(|reason| format!("column {} {reason}", apart.column + 1))?;
        }
        Ok(())
    }
}

/// Applies a cell of a column of hemispheres to `[longitude, latitude, ..]`.
fn give_sign(angles: &mut [f64], cell: &str) -> Result<(), String> {
    if is_blank(cell) {
        return Ok(());
    }
    let (axis, negative) = angle::hemisphere(cell).ok_or_else(|| {
        format!(
            "holds hemispheres, and {} is not one; correct it, or skip the column with option `columns`",
            quoted(cell)
        )
    })?;
    let degrees = &mut angles[usize::from(axis == Axis::Latitude)];
    if negative {
        *degrees = -degrees.abs();
    } else if *degrees < 0.0 {
        return Err(format!(
            "has the hemisphere {}, and its angle is negative; correct one of them, or skip the column with option `columns`",
            quoted(cell)
        ));
    }
    Ok(())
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

fn read_number(cell: &str, field: &Field) -> Result<f64, String> {
    if is_blank(cell) {
        return Ok(f64::NAN);
    }
    let parsed = match number::parse(cell, field.mark) {
        Err(NumberFault::Ambiguous) if field.mark_is_given => {
            number::parse(&cell.replace(['.', ','], ""), field.mark)
        }
        parsed => parsed,
    };
    parsed.map_err(|fault| {
        let reason = match fault {
            NumberFault::Ambiguous => "has a mark that may stand for decimals or for thousands; write it like the other rows, or give option `decimal_mark`",
            NumberFault::NotANumber if number::is_number(cell) => "has another decimal mark than the other rows; use one mark throughout",
            NumberFault::NotANumber => "is not a number; correct it",
        };
        format!("{} in column {} {reason}", quoted(cell), quoted(&field.name))
    })
}

fn read_angle(
    cell: &str,
    field: &Field,
    scale: f64,
    axis: Axis,
    format: AngleFormat,
) -> Result<f64, String> {
    if is_blank(cell) {
        return Ok(f64::NAN);
    }
    let read = match scale {
        1.0 => angle::read(cell, format),
        _ => Ok((read_number(cell, field)? * scale, None)),
    };
    read.and_then(|(degrees, marked)| angle::check(degrees, marked, axis))
        .map_err(|fault| {
            let is_beyond = matches!(
                fault,
                AngleError::LatitudeRange | AngleError::LongitudeRange
            );
            let as_nmea = angle::read(cell, AngleFormat::Nmea)
                .and_then(|(degrees, marked)| angle::check(degrees, marked, axis));
            let has_ddmm = cell
                .trim_start_matches('-')
                .find('.')
                .is_some_and(|digits| digits >= "DDMM".len());
            let remedy = if is_beyond && has_ddmm && as_nmea.is_ok() {
                ", or set option `angles=nmea` if it is DDMM.MM"
            } else {
                ""
            };
            format!(
                "{} in column {}: {fault}{remedy}",
                quoted(cell),
                quoted(&field.name)
            )
        })
}
