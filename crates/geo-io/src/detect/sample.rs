//! What the first rows show about each column.

use std::collections::HashSet;

use super::head::Row;
use crate::text::angle::{self, Axis};
use crate::text::is_blank;
use crate::text::number::{self, ColumnMark};
use crate::text::value::{is_decimal, is_integer, is_value};

/// The cells of a column that vote on its decimal mark; more would not change the majority.
const VOTING_CELLS: usize = 200;

#[derive(Clone)]
pub(super) struct Sample<'a> {
    pub(super) rows: Vec<&'a Row>,
    pub(super) width: usize,
    /// So many columns count as filled whatever the rows hold, since later rows may fill them.
    pub(super) presumed_filled: usize,
}

impl<'a> Sample<'a> {
    /// Keeps the rows that look like points, so that a footer or a bad row has no say.
    pub(super) fn new(mut rows: Vec<&'a Row>) -> Self {
        rows.retain(|row| row.is_point());
        Self::of_all(rows)
    }

    pub(super) fn of_all(rows: Vec<&'a Row>) -> Self {
        Self {
            presumed_filled: 0,
            width: rows.iter().map(|row| row.cells.len()).max().unwrap_or(0),
            rows,
        }
    }

    /// Leaves out the rows that have more words before their first decimals than most others, and
    /// as many more cells. Among spaces they would shift what the others show.
    pub(super) fn without_shifted_rows(self) -> Self {
        let shape = |row: &Row| {
            Some((
                row.cells.iter().position(|cell| is_decimal(cell))?,
                row.cells.len(),
            ))
        };
        let Some((start, width)) = commonest(self.rows.iter().filter_map(|row| shape(row))) else {
            return self;
        };
        let is_shifted = |row: &Row| {
            shape(row).is_some_and(|(own, cells)| own > start && cells + start == width + own)
        };
        Self::new(
            self.rows
                .into_iter()
                .filter(|row| !is_shifted(row))
                .collect(),
        )
    }

    /// The cells of a column that are not blank.
    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.rows
            .iter()
            .map(move |row| row.cell(column))
            .filter(|cell| !is_blank(cell))
    }

    pub(super) fn is_empty(&self, column: usize) -> bool {
        column >= self.presumed_filled && self.rows.iter().all(|row| row.cell(column).is_empty())
    }

    /// Whether there are cells, and all pass the test.
    pub(super) fn all(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.cells(column).next().is_some() && self.cells(column).all(test)
    }

    /// Whether there are cells, and half or more pass the test.
    pub(super) fn most(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.is_majority(column, self.cells(column).filter(|cell| test(cell)).count())
    }

    fn is_majority(&self, column: usize, passed: usize) -> bool {
        passed > 0 && 2 * passed >= self.cells(column).count()
    }

    pub(super) fn is_numeric(&self, column: usize) -> bool {
        let has_value = |row: &&&Row| row.value_columns().any(|own| own == column);
        let passed = self.rows.iter().filter(has_value).count();
        self.is_majority(column, passed)
    }

    /// Whether every value is a whole number, whatever text stands among them.
    pub(super) fn is_integral(&self, column: usize) -> bool {
        self.most(column, is_integer)
            && self.all(column, |cell| is_integer(cell) || !is_value(cell))
    }

    pub(super) fn is_unique(&self, column: usize) -> bool {
        let mut seen = HashSet::new();
        self.rows
            .iter()
            .all(|row| !row.cell(column).is_empty() && seen.insert(row.cell(column)))
    }

    /// Whether the column counts up by one.
    pub(super) fn is_consecutive(&self, column: usize) -> bool {
        let number = |row: &Row| row.cell(column).parse::<u32>().ok().map(u64::from);
        let follows =
            |pair: &[&Row]| number(pair[0]).is_some_and(|first| number(pair[1]) == Some(first + 1));
        self.rows.len() >= 2 && self.rows.windows(2).all(follows)
    }

    /// Whether most numbers are larger than this, in size.
    pub(super) fn exceeds(&self, column: usize, size: f64) -> bool {
        self.most(column, |cell| {
            number::parse(cell, ColumnMark::Either).is_ok_and(|value| value.abs() > size)
        })
    }

    /// Whether the column holds angles that are not plain numbers.
    pub(super) fn has_angle_signs(&self, column: usize) -> bool {
        self.most(column, |cell| is_value(cell) && !number::is_number(cell))
    }

    /// The axis of a column that holds only hemispheres.
    pub(super) fn hemisphere(&self, column: usize) -> Option<Axis> {
        let (axis, _) = angle::hemisphere(self.cells(column).next()?)?;
        self.most(column, |cell| {
            angle::hemisphere(cell).is_some_and(|(other, _)| other == axis)
        })
        .then_some(axis)
    }

    /// The decimal mark that most numbers of the columns show, and whether that is beyond doubt.
    pub(super) fn mark(&self, columns: &[usize]) -> Option<(ColumnMark, bool)> {
        let cells = columns
            .iter()
            .flat_map(|&column| self.cells(column).take(VOTING_CELLS));
        let shown: Vec<(ColumnMark, bool)> = cells.filter_map(number::evidence).collect();
        let certain = shown.iter().any(|&(_, certain)| certain);
        let votes = |mark| {
            shown
                .iter()
                .filter(|&&vote| vote == (mark, certain))
                .count()
        };
        let first = shown.iter().find(|vote| vote.1 == certain)?.0;
        let other = if first == ColumnMark::Point {
            ColumnMark::Comma
        } else {
            ColumnMark::Point
        };
        Some((
            if votes(other) > votes(first) {
                other
            } else {
                first
            },
            certain,
        ))
    }
}

/// The commonest value, and of equally common ones the least.
pub(super) fn commonest<T: Ord + Copy>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut values: Vec<T> = values.collect();
    values.sort_unstable();
    let runs = values.chunk_by(|a, b| a == b).rev();
    runs.max_by_key(|run| run.len()).map(|run| run[0])
}
