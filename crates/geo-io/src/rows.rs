//! Reads the rows of a chunk by a known layout.
//!
//! A plain row is read in one pass over its bytes. At the first surprise, it is read again by the
//! general rules, which give the same result for any row that the quick pass accepts.

mod quick;
mod texts;

pub(crate) use self::texts::Texts;
use fearless_simd::{Level, dispatch};

use self::quick::QuickPass;
use crate::detect::{Field, FieldUse, Layout, slot};
use crate::error::{counted, quoted};
use crate::heading::TOTALS;
use crate::source::Origin;
use crate::text::angle::{self, AngleError, AngleFormat, Axis};
use crate::text::number::{self, NumberFault};
use crate::text::record::{self, COLUMN_LIMIT, Cell, LINE_LIMIT, Separator};
use crate::text::value::{is_decimal, is_integer, is_value};
use crate::text::{formula, is_blank, trim};

/// The plain rows that are read together, before any of them is used.
const RUN: usize = 32;

pub(crate) struct Rows<'a> {
    layout: &'a Layout,
    quick: Option<QuickPass<'a>>,
    bytes: &'a [u8],
    at: usize,
    cells: Vec<Cell>,
    texts_per_row: usize,
    /// The lines read so far.
    pub(crate) lines: u32,
    pub(crate) values: slot::Values,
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
}

impl<'a> Rows<'a> {
    pub(crate) fn new(layout: &'a Layout, bytes: &'a [u8]) -> Self {
        Self {
            layout,
            quick: QuickPass::new(layout, bytes),
            bytes,
            at: 0,
            cells: Vec::new(),
            texts_per_row: layout.texts_per_row(),
            lines: 0,
            values: [f64::NAN; slot::COUNT],
        }
    }

    /// Reads the next row into `values` and `texts`. Gives its line, from 0, and what is wrong with it.
    #[inline]
    pub(crate) fn next(&mut self, texts: &mut Texts) -> Option<(u32, Result<(), String>)> {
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

    /// Shows `take` every row: its line, from 0, and its numbers and texts or what is wrong with it.
    pub(crate) fn try_for_each<E>(
        &mut self,
        mut take: impl FnMut(u32, Result<(&slot::Values, [&str; 2]), String>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (mut texts, mut run, cells) =
            (Texts::default(), [self.values; RUN], self.texts_per_row);
        loop {
            texts.clear();
            let first_line = self.lines;
            let count = self.read_plain(&mut texts, RUN, |row, values| run[row] = *values);
            for (row, values) in run[..count].iter().enumerate() {
                take(
                    first_line + row as u32,
                    Ok((values, texts.first_two(row, cells))),
                )?;
            }
            if count < RUN {
                let Some((line, read)) = self.next(&mut texts) else {
                    return Ok(());
                };
                take(
                    line,
                    read.map(|()| (&self.values, texts.first_two(count, cells))),
                )?;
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
