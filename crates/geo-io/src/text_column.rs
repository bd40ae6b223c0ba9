//! The other columns of a stream, for a transformation that reads or writes them.

use std::sync::PoisonError;

use geo_ellipsoid::Metres;

use crate::block::TextColumn;
use crate::heading::{bare_name, length_in};
use crate::stream::PointStream;
use crate::system::SigmaKind;

impl PointStream {
    /// The first other column of this name. Case, signs and a unit in brackets do not matter.
    pub fn find_column(&self, name: &str) -> Option<TextColumn> {
        let mut names = self.reader.layout.extras.iter();
        names
            .position(|own| bare_name(own) == bare_name(name))
            .map(|index| self.handed_out(index))
    }

    fn handed_out(&self, index: usize) -> TextColumn {
        let mut asked = self.asked.lock().unwrap_or_else(PoisonError::into_inner);
        asked.push(TextColumn(index));
        TextColumn(index)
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

    /// Gives a column another name in the output.
    ///
    /// # Panics
    /// If the column is another stream's.
    pub fn rename_column(&mut self, column: TextColumn, name: &str) {
        name.clone_into(&mut self.reader.layout.extras[column.0]);
    }

    /// The unit of length that a column's name holds, as in `sx (mm)` or `ve (mm/yr)`.
    ///
    /// # Panics
    /// If the column is another stream's.
    pub fn column_unit(&self, column: TextColumn) -> Option<Metres> {
        length_in(self.column_name(column), self.unit()).map(|unit| unit.metres())
    }

    /// The columns of standard deviations, east-like first, as the header names them. One that serves
    /// both coordinates of the position stands first.
    pub fn sigma_columns(&self) -> Option<(SigmaKind, [Option<TextColumn>; 3])> {
        let layout = &self.reader.layout;
        let (kind, columns) = layout.sigma_columns?;
        Some((
            kind,
            columns.map(|column| layout.extra_at(column?).map(|index| self.handed_out(index))),
        ))
    }

    /// Whether the file calls its northing x, so that its other columns named after x are northward too.
    pub fn x_is_north(&self) -> bool {
        self.reader.layout.sides[0].x_is_north
    }
}
