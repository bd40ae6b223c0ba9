//! The points that a transformation gets at a time.

use std::fmt;
use std::ops::Range;

use geo_diagnostic::{Code, Diagnostic};

use crate::rows::Texts;
use crate::text::number::{self, ColumnMark};
use crate::text::{fixed, trim};

/// Few enough that a block stays in the first-level cache from reading to writing.
pub(crate) const BLOCK_POINTS: usize = 1024;

/// Up to 1,024 consecutive points for the caller to transform in place.
///
/// Where a file is cut into blocks does not depend on the number of threads.
#[derive(Debug, Default)]
pub struct Block {
    pub(crate) coordinates: [Vec<f64>; 3],
    pub(crate) added: Vec<Vec<f64>>,
    pub(crate) failures: Vec<(usize, Diagnostic)>,
    pub(crate) is_trial: bool,
    /// The points whose height is blank, in rising order, each with the number that stood for that, or NaN.
    pub(crate) without_height: Vec<(usize, f64)>,
    pub(crate) texts: Texts,
    pub(crate) texts_per_row: usize,
    /// The places among a row's texts that the caller has set.
    pub(crate) changed: Vec<usize>,
    pub(crate) writes_commas: bool,
    pub(crate) pointed_out: Vec<(&'static str, usize)>,
    pub(crate) shapes: Vec<Shape>,
}

/// Points of a [`Block`] that belong to one cloud or one feature, and so must all move alike.
#[derive(Debug, Clone, PartialEq)]
pub struct Shape {
    /// Their indices in the block.
    pub points: Range<usize>,
    /// The middle of the whole cloud or feature, in the coordinates that the block begins with.
    pub middle: [f64; 3],
}

/// A column of a [`PointStream`](crate::PointStream) that is neither the name nor a coordinate.
///
/// ```
/// use geo_io::{Block, Input, PointStream, ReadOptions, SystemHint, WriteOptions};
///
/// let input = Input::new("sites", "id,e,n,Epoch (year)\nA,10,20,2020.5\n".as_bytes());
/// let mut stream = PointStream::new(input, &SystemHint::plain(), &ReadOptions::new())?;
/// let epoch = stream.find_column("epoch").expect("the file has one");
/// let age = stream.add_column("age");
/// stream.remove_column(epoch);
/// let fill = |block: &mut Block| {
///     for index in 0..block.coordinates()[0].len() {
///         match block.number(epoch, index) {
///             Some(year) => block.set_number(age, index, 2030.0 - year, 1),
///             None => block.fail(index, "the epoch is no number"),
///         }
///     }
/// };
/// let (options, mut output) = (WriteOptions::new(stream.kind()).with_decimals(1), Vec::new());
/// stream.run(&options, &mut output, fill, |_| {})?;
/// assert_eq!(output, b"id,e,n,age\nA,10.0,20.0,9.5\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct TextColumn(pub(crate) usize);

impl TextColumn {
    /// Its place among a row's texts, of which the name is the first.
    pub(crate) fn place(self) -> usize {
        self.0 + 1
    }
}

impl Block {
    /// The columns `x, y, z` or `e, n, h` or `lon, lat, h`. A height that the file lacks is 0.
    pub fn coordinates(&mut self) -> [&mut [f64]; 3] {
        self.coordinates.each_mut().map(Vec::as_mut_slice)
    }

    /// One of the columns of [`WriteOptions::with_added_columns`](crate::WriteOptions::with_added_columns). What is left NaN is written blank.
    ///
    /// # Panics
    /// If there is no such column.
    pub fn added_column(&mut self, index: usize) -> &mut [f64] {
        &mut self.added[index]
    }

    /// Whether a point's row has a height.
    pub fn has_height(&self, index: usize) -> bool {
        self.null_height(index).is_none()
    }

    /// What stands in the row in place of a height.
    pub(crate) fn null_height(&self, index: usize) -> Option<f64> {
        let found = self
            .without_height
            .binary_search_by_key(&index, |blank| blank.0);
        found.ok().map(|at| self.without_height[at].1)
    }

    /// The clouds or the features that the points belong to, in order. A table has none.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// Whether the points are made up to choose a cloud's scales or to turn its normals, or have been
    /// seen before. They are to be transformed like any others, but not counted or warned of.
    pub fn is_trial(&self) -> bool {
        self.is_trial
    }

    /// Points out a point that a warning is about. [`StreamSummary::first_point`](crate::StreamSummary::first_point)
    /// names the first of each topic.
    pub fn point_out(&mut self, topic: &'static str, index: usize) {
        self.pointed_out.push((topic, index));
    }

    /// Marks a point as a bad row. One that is left with a coordinate that is not finite is bad too.
    pub fn fail(&mut self, index: usize, cause: impl fmt::Display) {
        self.refuse(index, Diagnostic::error(Code::BadRow, cause.to_string()));
    }

    /// The same with a diagnostic, whose level and code the run's error keeps.
    pub fn refuse(&mut self, index: usize, diagnostic: Diagnostic) {
        self.failures.push((index, diagnostic));
    }

    /// Leaves each point that has failed among the failures once, with its first cause, in order.
    pub(crate) fn settle_failures(&mut self) {
        let count = self.coordinates[0].len();
        if !self
            .coordinates
            .iter()
            .all(|column| are_above(column, f64::NEG_INFINITY))
        {
            for index in 0..count {
                if self
                    .coordinates
                    .iter()
                    .any(|column| !column[index].is_finite())
                {
                    self.fail(
                        index,
                        "the point cannot be transformed; check its coordinates and the systems",
                    );
                }
            }
        }
        self.failures.retain(|failure| failure.0 < count);
        self.failures.sort_by_key(|failure| failure.0);
        self.failures.dedup_by_key(|failure| failure.0);
    }

    fn place_of(&self, column: TextColumn, index: usize) -> Option<usize> {
        (column.place() < self.texts_per_row).then(|| index * self.texts_per_row + column.place())
    }

    /// A point's cell in another column. A cloud or a GIS file that [stays whole](crate::PointStream::stays_whole)
    /// has no such columns: its cells are blank, and what is set is lost.
    ///
    /// # Panics
    /// If the block has no such point.
    pub fn text(&self, column: TextColumn, index: usize) -> &str {
        self.place_of(column, index)
            .map_or("", |place| self.texts.get(place))
    }

    /// The same as a number, with either decimal mark. `None` if it is blank or no number.
    pub fn number(&self, column: TextColumn, index: usize) -> Option<f64> {
        number::parse(trim(self.text(column, index)), ColumnMark::Either).ok()
    }

    /// The decimals that show every digit of that number: 3 for `0.020`, and 5 for `1.5e-4`.
    pub fn decimals(&self, column: TextColumn, index: usize) -> u8 {
        let cell = trim(self.text(column, index));
        let (digits, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, ""));
        let shown = digits
            .rsplit_once(['.', ','])
            .map_or(0, |(_, decimals)| decimals.len());
        (shown as i64)
            .saturating_sub(exponent.parse().unwrap_or(0))
            .clamp(0, 20) as u8
    }

    /// Replaces a point's cell.
    pub fn set_text(&mut self, column: TextColumn, index: usize, text: &str) {
        if let Some(place) = self.place_of(column, index) {
            self.texts.set(place, text);
            if !self.changed.contains(&column.place()) {
                self.changed.push(column.place());
            }
        }
    }

    /// Replaces a point's cell by a number with the output's decimal mark, or by a blank for NaN.
    pub fn set_number(&mut self, column: TextColumn, index: usize, value: f64, decimals: u8) {
        let mut text = Vec::new();
        if value.is_finite() {
            let mark = if self.writes_commas { b',' } else { b'.' };
            fixed::push_fixed(&mut text, value, decimals.into(), mark);
        }
        self.set_text(column, index, &String::from_utf8_lossy(&text));
    }
}

/// Whether all are finite, and above the bound. Without a branch, the loop becomes vector instructions.
pub(crate) fn are_above(values: &[f64], bound: f64) -> bool {
    values.iter().fold(true, |all, &value| {
        all & (value > bound) & (value <= f64::MAX)
    })
}
