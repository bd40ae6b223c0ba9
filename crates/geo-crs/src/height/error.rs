//! Why heights cannot be converted.

use geo_grid::GridError;

use crate::grids::MissingGrid;

/// Why the heights of one system cannot be converted to those of another.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum HeightError {
    /// A geoid or a grid of offsets is needed, and its file was not found.
    #[error("{}{grid}{alternative}", operation.as_ref().map_or_else(String::new, |name| format!("{name} needs a grid, but ")))]
    #[non_exhaustive]
    MissingGrid {
        /// EPSG's operation, unless the user has named the file.
        operation: Option<String>,
        /// The file.
        grid: MissingGrid,
        /// What else the user can do, as a sentence to append.
        alternative: String,
    },
    /// The file cannot be read as a geoid.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// The file given as a geoid says that it is none.
    #[error(
        "{file} holds offsets between two height systems, not a geoid; give it with option `via`"
    )]
    #[non_exhaustive]
    NotAGeoid {
        /// The file.
        file: String,
    },
    /// EPSG has no geoid and no offset that joins the two.
    #[error("no geoid or offset is known from {from} to {to}; {remedy}")]
    #[non_exhaustive]
    Unknown {
        /// The source's heights.
        from: String,
        /// The target's heights.
        to: String,
        /// The options that would serve.
        remedy: String,
    },
    /// The geoid is for a third datum, which the points cannot be shifted to.
    #[error(
        "the geoid {file} is for {datum}, and the points cannot be shifted to that datum ({cause}); \
         convert them to {datum} first"
    )]
    #[non_exhaustive]
    Datum {
        /// The geoid's file.
        file: String,
        /// Its datum.
        datum: String,
        /// Why there is no shift.
        cause: String,
    },
}
