//! The other columns of a stream, for a transformation that reads or writes them.

use crate::heading::bare_name;
use crate::stream::{Block, PointStream};
use crate::text::number::{self, ColumnMark};
use crate::text::{fixed, trim};

/// A column of a [`PointStream`] that is neither the name nor a coordinate.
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
pub struct TextColumn(usize);

impl TextColumn {
    /// Its place among a row's texts, of which the name is the first.
    fn place(self) -> usize {
        self.0 + 1
    }
}

impl PointStream {
    /// The first other column of this name. Case, signs and a unit in brackets do not matter.
    pub fn find_column(&self, name: &str) -> Option<TextColumn> {
        let mut names = self.reader.layout.extras.iter();
        names
            .position(|own| bare_name(own) == bare_name(name))
            .map(TextColumn)
    }

    /// A column's name as the file has it, with any unit.
    ///
    /// # Panics
    /// If the column is another stream's.
    pub fn column_name(&self, column: TextColumn) -> &str {
        &self.reader.layout.extras[column.0]
    }

    /// A column's cell for each of the [`head_points`](Self::head_points).
    pub fn head_cells(&self, column: TextColumn) -> impl Iterator<Item = &str> {
        (0..self.head_points.len()).map(move |index| self.head.text(index, column.place()))
    }

    /// Adds a blank column for the transformation to fill. It is written before the input's own.
    pub fn add_column(&mut self, name: impl Into<String>) -> TextColumn {
        let layout = &mut self.reader.layout;
        layout.added_extras += 1;
        layout.extras.push(name.into());
        TextColumn(layout.extras.len() - 1)
    }

    /// Leaves a column out of the output. A block can still read it.
    pub fn remove_column(&mut self, column: TextColumn) {
        self.reader.layout.unwritten_extras.push(column.0);
    }
}

/// A cloud or a GIS file that [stays whole](PointStream::stays_whole) has no such columns: its
/// cells are blank, and what is set is lost.
impl Block {
    fn place_of(&self, column: TextColumn, index: usize) -> Option<usize> {
        (column.place() < self.texts_per_row).then(|| index * self.texts_per_row + column.place())
    }

    /// A point's cell in another column.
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

    /// Replaces a point's cell.
    pub fn set_text(&mut self, column: TextColumn, index: usize, text: &str) {
        if let Some(place) = self.place_of(column, index) {
            self.texts.set(place, text);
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
