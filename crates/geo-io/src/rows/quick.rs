//! Reads a plain row in one pass over its bytes, and gives up at the first surprise.

use fearless_simd::Simd;

use super::texts::Texts;
use crate::detect::{Field, FieldUse, Layout, slot};
use crate::heading::TOTALS;
use crate::text::angle::{AngleFormat, Axis};
use crate::text::number::ColumnMark;
use crate::text::record::{self, Separator};
use crate::text::value::is_decimal;
use crate::text::{scan, trim};

/// A longer cell goes to the general rules, which check the length of the line.
const LONGEST_CELL: usize = 4096;

/// How one cell is read.
#[derive(Debug, Clone, Copy)]
enum Step {
    /// With `needs_mark`, a whole number may have slipped in from another column.
    Number {
        slot: usize,
        mark: u8,
        limit: f64,
        needs_mark: bool,
    },
    /// Its place among the texts, if it is kept, and whether it is a description that may run on.
    Text {
        place: Option<usize>,
        is_open: bool,
    },
    Empty,
}

impl Step {
    fn of(field: &Field, is_last: bool, layout: &Layout) -> Option<Self> {
        let mark = if field.mark == ColumnMark::Comma {
            b','
        } else {
            b'.'
        };
        let number = |slot, limit| {
            let is_plain = field.cells == 1 && layout.separator != Separator::Byte(mark);
            is_plain.then(|| Self::Number {
                slot,
                mark,
                limit,
                needs_mark: slot < 3 && layout.regrouping.doubts_whole_numbers(),
            })
        };
        let text = |place| Self::Text {
            place,
            is_open: is_last && layout.open_ended,
        };
        match field.role {
            _ if field.must_be_blank => Some(Self::Empty),
            FieldUse::Number { slot, scale: 1.0 } => number(slot, f64::MAX),
            FieldUse::Angle {
                slot,
                scale: 1.0,
                axis,
            } if !matches!(layout.angles, AngleFormat::Packed | AngleFormat::Nmea) => {
                number(slot, if axis == Axis::Latitude { 90.0 } else { 360.0 })
            }
            FieldUse::Number { .. } | FieldUse::Angle { .. } => None,
            FieldUse::Text(index) => Some(text(Some(index))),
            FieldUse::Ignored => Some(text(None)),
            FieldUse::Empty => Some(Self::Empty),
        }
    }
}

pub(super) struct QuickPass<'a> {
    text: &'a str,
    steps: Vec<Step>,
    separator: u8,
    /// Whether any run of spaces and tabs parts the cells.
    is_spaced: bool,
}

impl<'a> QuickPass<'a> {
    /// `None` if the layout has no plain rows, or the chunk is not all valid text.
    pub(super) fn new(layout: &Layout, chunk: &'a [u8]) -> Option<Self> {
        let (separator, is_spaced) = match layout.separator {
            _ if !layout.hemispheres.is_empty() || layout.regrouping.changes_every_row() => {
                return None;
            }
            Separator::Gaps => return None,
            Separator::Byte(byte) => (byte, false),
            Separator::Spaces => (b' ', true),
        };
        let last = layout.fields.len().checked_sub(1)?;
        let step = |(index, field)| Step::of(field, index == last, layout);
        Some(Self {
            steps: layout
                .fields
                .iter()
                .enumerate()
                .map(step)
                .collect::<Option<_>>()?,
            text: str::from_utf8(chunk).ok()?,
            separator,
            is_spaced,
        })
    }

    /// Reads the row at `at`, whose texts start at `first`, and gives the start of the next line.
    #[inline(always)]
    pub(super) fn read(
        &self,
        simd: impl Simd,
        at: usize,
        values: &mut slot::Values,
        (texts, first): (&mut Texts, usize),
    ) -> Option<usize> {
        let (mut rest, mut steps) = (self.text.as_bytes().get(at..)?, self.steps.iter());
        let mut step = steps.next()?;
        loop {
            while let [byte, after @ ..] = rest
                && self.is_padding(*byte)
            {
                rest = after;
            }
            let length = match *step {
                Step::Number {
                    slot,
                    mark,
                    limit,
                    needs_mark,
                } => {
                    let (value, length) = match scan::short_decimal(simd, rest, mark) {
                        Some(found) => found,
                        None => scan::any_decimal(rest, mark, needs_mark)?,
                    };
                    (value.abs() <= limit).then_some(())?;
                    values[slot % slot::COUNT] = value;
                    length
                }
                Step::Text { place, is_open } => {
                    let cell = (self.text.len() - rest.len(), is_open);
                    self.read_text(cell, place, (texts, first))?
                }
                Step::Empty => 0,
            };
            let (&stop, after) = rest.get(length..)?.split_first()?;
            let Some(next) = steps.next() else {
                let end = self.text.len() - after.len();
                return if stop == b'\n' {
                    Some(end)
                } else {
                    self.line_end(end - 1)
                };
            };
            self.separates(stop).then_some(())?;
            (step, rest) = (next, after);
        }
    }

    /// The start of the next line, if only separators and padding come before it.
    #[inline(never)]
    fn line_end(&self, at: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let is_spare = |&&byte: &&u8| byte == self.separator || self.is_padding(byte);
        record::after_line_end(bytes, at + bytes[at..].iter().take_while(is_spare).count())
    }

    #[inline(always)]
    fn is_padding(&self, byte: u8) -> bool {
        byte <= b' ' && (byte == b' ' || (self.is_spaced && byte == b'\t'))
    }

    #[inline(always)]
    fn separates(&self, byte: u8) -> bool {
        byte == self.separator || (self.is_spaced && byte == b'\t')
    }

    /// Gives the length of the cell.
    #[inline(never)]
    fn read_text(
        &self,
        (at, is_open): (usize, bool),
        place: Option<usize>,
        (texts, first): (&mut Texts, usize),
    ) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let ends = |&byte: &u8| {
            byte == self.separator
                || (byte < b' ' && (matches!(byte, b'\n' | b'\r') || self.separates(byte)))
        };
        let end = at + bytes[at..].iter().take(LONGEST_CELL).position(ends)?;
        let cell = trim(self.text.get(at..end)?);
        let is_special =
            matches!(bytes[at], b'"' | b'#' | b'/' | b'`' | b'%') || cell.starts_with('\'');
        let is_doubtful = self.is_spaced && (cell.is_empty() || (is_open && is_decimal(cell)));
        if is_special || is_doubtful || (place == Some(0) && TOTALS.contains(&cell)) {
            return None;
        }
        if let Some(place) = place {
            texts.set(first + place, cell);
        }
        Some(end - at)
    }
}
