//! The first records of a file, split into cells.

use std::cell::OnceCell;

use super::regroup::Regrouping;
use crate::source::Origin;
use crate::text::record::{self, Cell, Separator};
use crate::text::trim;
use crate::text::value::{geometry_numbers, is_value};

/// The records that detection looks at.
pub(super) const ROWS: usize = crate::source::memory::Cells::SAMPLE;
/// Comments do not count as records, but they too take time.
const ROWS_WITH_COMMENTS: usize = 4 * ROWS;

#[derive(Debug, Clone)]
pub(super) struct Row {
    pub(super) line: u64,
    pub(super) start: usize,
    pub(super) end: usize,
    /// Without the empty ones at the end; of a comment, those after its sign.
    pub(super) cells: Vec<String>,
    /// With the empty ones.
    pub(super) full_width: usize,
    pub(super) comment: bool,
    /// It looks like a point whose name begins with `#`.
    pub(super) is_hash_point: bool,
    /// Which cells are values. Detection asks that many times of each.
    are_values: OnceCell<Vec<bool>>,
}

impl Row {
    /// One that stands in no text.
    pub(super) fn of_cells(mut cells: Vec<String>) -> Self {
        let full_width = cells.len();
        cells.truncate(
            cells
                .iter()
                .rposition(|cell| !cell.is_empty())
                .map_or(0, |last| last + 1),
        );
        Self {
            line: 0,
            start: 0,
            end: 0,
            cells,
            full_width,
            comment: false,
            is_hash_point: false,
            are_values: OnceCell::new(),
        }
    }
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// The columns whose cells hold a number or an angle.
    pub(super) fn value_columns(&self) -> impl DoubleEndedIterator<Item = usize> {
        let test = || self.cells.iter().map(|cell| is_value(cell)).collect();
        let are_values = self.are_values.get_or_init(test);
        (0..are_values.len()).filter(|&column| are_values[column])
    }

    /// How many those are.
    pub(super) fn values(&self) -> usize {
        self.value_columns().count()
    }

    pub(super) fn is_point(&self) -> bool {
        let has_geometry = || {
            self.cells
                .iter()
                .any(|cell| geometry_numbers(cell).is_some())
        };
        !self.comment && (self.values() >= 2 || has_geometry())
    }

    /// The row with its cells in their columns. One that cannot be regrouped is left without any.
    pub(super) fn regrouped(
        &self,
        text: &[u8],
        separator: Separator,
        regrouping: &Regrouping,
    ) -> Self {
        let (line, mut cells) = (
            String::from_utf8_lossy(&text[self.start..self.end]),
            Vec::new(),
        );
        record::split(line.as_bytes(), separator, &mut cells);
        if regrouping.apply(&line, &mut cells).is_err() {
            cells.clear();
        }
        let (cells, full_width) = cell_texts(&line, &cells);
        let known = self.are_values.get().filter(|_| cells == self.cells);
        Self {
            are_values: known.cloned().map_or_else(OnceCell::new, OnceCell::from),
            cells,
            full_width,
            ..*self
        }
    }

    pub(super) fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

pub(super) struct Head {
    pub(super) separator: Separator,
    /// Without empty lines and rules.
    pub(super) rows: Vec<Row>,
    pub(super) end: usize,
    pub(super) end_line: u64,
}

impl Head {
    pub(super) fn split(
        text: &[u8],
        start: usize,
        separator: Separator,
        (origin, hash_names): (Origin, bool),
        limit: usize,
    ) -> Self {
        let mut head = Self {
            separator,
            rows: Vec::new(),
            end: start,
            end_line: 1 + u64::from(start > 0),
        };
        let (mut cells, mut counted) = (Vec::new(), 0);
        while head.end < text.len() && counted < limit && head.rows.len() < ROWS_WITH_COMMENTS {
            let rest = &text[head.end..];
            let record = record::split(rest, separator, &mut cells);
            let whole = String::from_utf8_lossy(&rest[..record.length]);
            let is_hash_point = record::is_comment(rest)
                && record::may_be_hash_name(&whole)
                && cells
                    .iter()
                    .filter(|cell| is_value(&cell.text(&whole)))
                    .count()
                    >= 2;
            let comment = record::is_comment(rest) && !(hash_names && is_hash_point);
            if !record::is_decoration(&whole) {
                let content = if comment {
                    uncommented(&whole, separator)
                } else {
                    whole.into_owned()
                };
                // A header that was copied from a page may have no-break spaces, which in numbers group digits.
                let is_spaced_text = !matches!(separator, Separator::Byte(_))
                    && !content.contains(|c: char| c.is_ascii_digit());
                let content = if is_spaced_text {
                    content.replace('\u{a0}', " ")
                } else {
                    content
                };
                let own_separator = if comment && is_comma_list(&content, separator) {
                    Separator::Byte(b',')
                } else {
                    separator
                };
                record::split(content.as_bytes(), own_separator, &mut cells);
                let (texts, full_width) = cell_texts(&content, &cells);
                let (line, start) = (head.end_line, head.end);
                head.rows.push(Row {
                    line,
                    start,
                    end: start + record.length,
                    cells: texts,
                    full_width,
                    comment,
                    is_hash_point,
                    are_values: OnceCell::new(),
                });
                counted += usize::from(!comment);
            }
            head.end += record.next;
            head.end_line += if origin == Origin::Sheet {
                1
            } else {
                u64::from(record.lines)
            };
        }
        head
    }

    pub(super) fn points(&self) -> impl Iterator<Item = &Row> {
        // "1, 2, 3" and "1,2 3,4" both fall apart at spaces, but only the second into numbers.
        let cut_at_comma = |cell: &String| {
            let beside_digit =
                |pair: &[u8]| pair.contains(&b',') && pair.iter().any(u8::is_ascii_digit);
            cell.as_bytes().windows(2).any(beside_digit) && (cell.ends_with(',') || !is_value(cell))
        };
        let spaced = !matches!(self.separator, Separator::Byte(_));
        self.rows.iter().filter(move |row| {
            let last_value = row.value_columns().next_back().unwrap_or(0);
            row.is_point() && !(spaced && row.cells[..=last_value].iter().any(cut_at_comma))
        })
    }
}

/// The cells without the empty ones at the end, and their count with those.
fn cell_texts(line: &str, cells: &[Cell]) -> (Vec<String>, usize) {
    let mut texts: Vec<String> = cells
        .iter()
        .map(|cell| trim(&cell.text(line)).to_owned())
        .collect();
    texts.truncate(
        texts
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1),
    );
    texts.shrink_to_fit();
    (texts, cells.len())
}

/// Whether a comment lists names with commas above rows that have none, as Metashape's does.
fn is_comma_list(comment: &str, separator: Separator) -> bool {
    let is_name = |name: &str| name.split_whitespace().count() <= 2;
    let has_separator =
        matches!(separator, Separator::Byte(byte) if comment.contains(char::from(byte)));
    !has_separator && comment.matches(", ").count() >= 2 && comment.split(',').all(is_name)
}

/// A comment without its sign. A lone `#` before a separator is the name of a column.
fn uncommented(line: &str, separator: Separator) -> String {
    let content = line.trim_start_matches([' ', '#', '/', '`', '%']);
    match separator {
        Separator::Byte(byte) if content.as_bytes().first() == Some(&byte) => {
            format!("id{content}")
        }
        _ => content.to_owned(),
    }
}
