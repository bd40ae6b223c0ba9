//! Points that are in memory already.

/// A column of a table in memory. See [`Input::from_columns`](crate::Input::from_columns).
#[derive(Debug, Clone, PartialEq)]
pub struct Column {
    /// Its name, which means what it would in a file's header. It may be empty.
    pub heading: String,
    /// One for each point.
    pub cells: Cells,
}

/// The content of a [`Column`].
#[derive(Debug, Clone, PartialEq)]
pub enum Cells {
    /// They are used as they are. NaN is a blank.
    Numbers(Vec<f64>),
    /// They are read as a file's cells are.
    Texts(Vec<String>),
}

impl Column {
    pub(crate) fn len(&self) -> usize {
        match &self.cells {
            Cells::Numbers(numbers) => numbers.len(),
            Cells::Texts(texts) => texts.len(),
        }
    }
}
