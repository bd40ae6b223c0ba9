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
    /// The first [`SAMPLE`](Self::SAMPLE) texts of a column that is costly to hand over. They do for one that
    /// is only carried into [memory](crate::PointStream::collect), and any other use is an error.
    Sample(Vec<String>),
}

impl Cells {
    /// The rows by which the layout is told.
    pub const SAMPLE: usize = 1000;
}

impl Column {
    /// `None` for a sample.
    pub(crate) fn len(&self) -> Option<usize> {
        match &self.cells {
            Cells::Numbers(numbers) => Some(numbers.len()),
            Cells::Texts(texts) => Some(texts.len()),
            Cells::Sample(_) => None,
        }
    }
}

/// The rows of columns that have one length.
pub(crate) fn length(columns: &[Column]) -> usize {
    columns.iter().find_map(Column::len).unwrap_or(0)
}

/// The geometries of a GIS layer. See [`Input::from_features`](crate::Input::from_features).
#[derive(Debug, Clone, PartialEq)]
pub struct Features {
    /// The first two coordinates of every vertex, in the order that a GIS has them.
    pub positions: [Vec<f64>; 2],
    /// The third, with NaN for a vertex that has none.
    pub heights: Option<Vec<f64>>,
    /// How many vertices each feature has. A feature is never torn between two datum shifts.
    pub sizes: Vec<usize>,
    /// The layer's system, as a code or WKT.
    pub system: Option<String>,
}
