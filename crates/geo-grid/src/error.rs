//! What can go wrong with a grid, and with a point in it.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use geo_ellipsoid::{Angle, CoordinateError};

use crate::extent::{Extent, latitude_text, longitude_text};

/// A grid that cannot be read, built or written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GridError {
    /// The system cannot open or read the file.
    #[error("cannot read the grid {file}: {cause}")]
    Unreadable {
        /// The file's path.
        file: String,
        /// What the system said.
        cause: String,
    },
    /// The file is cut off, or contradicts itself.
    #[error("the grid {file} is damaged: {cause}; get a new copy of the file")]
    Damaged {
        /// The file's path.
        file: String,
        /// What is wrong.
        cause: String,
    },
    /// The file is of a format, layout or size that is not read.
    #[error("cannot use the grid {file}: {cause}")]
    Unsupported {
        /// The file's path.
        file: String,
        /// What it is, and what to do.
        cause: String,
    },
    /// The file is sound, but holds something else than was asked for.
    #[error("the file {file} holds {found}, but {wanted} are needed here")]
    WrongKind {
        /// The file's path.
        file: String,
        /// What it holds.
        found: &'static str,
        /// What was asked for.
        wanted: &'static str,
    },
    /// The values given for a new grid do not make one, or do not fit the format.
    #[error("cannot make the grid: {0}")]
    Invalid(String),
}

/// A [`GridError`] that does not know its file yet.
#[derive(Debug)]
pub(crate) enum Fault {
    Unreadable(String),
    Damaged(String),
    Unsupported(String),
}

impl Fault {
    pub(crate) fn damaged(cause: impl Into<String>) -> Self {
        Self::Damaged(cause.into())
    }

    pub(crate) fn unsupported(cause: impl Into<String>) -> Self {
        Self::Unsupported(cause.into())
    }

    pub(crate) fn in_file(self, file: &str) -> GridError {
        let file = file.to_owned();
        match self {
            Self::Unreadable(cause) => GridError::Unreadable { file, cause },
            Self::Damaged(cause) => GridError::Damaged { file, cause },
            Self::Unsupported(cause) => GridError::Unsupported { file, cause },
        }
    }
}

impl From<std::io::Error> for Fault {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::UnexpectedEof => Self::damaged("it ends too early"),
            _ => Self::Unreadable(error.to_string()),
        }
    }
}

/// A point for which a grid or a triangulation has no answer.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GridPointError {
    /// The numbers are not a position.
    #[error(transparent)]
    Coordinate(#[from] CoordinateError),
    /// The point lies outside the grid.
    #[error(
        "{}, {} is outside the grid {grid}, which lies within {extent}",
        longitude_text(longitude.degrees()), latitude_text(latitude.degrees())
    )]
    Outside {
        /// The grid's name.
        grid: &'static str,
        /// The point's longitude.
        longitude: Angle,
        /// The point's latitude.
        latitude: Angle,
        /// The box around all parts of the grid.
        extent: Extent,
    },
    /// The nodes around the point are marked as missing, as they often are at sea or abroad.
    #[error(
        "{}, {} is outside the area where the grid {grid} has values",
        longitude_text(longitude.degrees()), latitude_text(latitude.degrees())
    )]
    NoValue {
        /// The grid's name.
        grid: &'static str,
        /// The point's longitude.
        longitude: Angle,
        /// The point's latitude.
        latitude: Angle,
    },
    /// No triangle holds the point.
    #[error("the point is outside the triangles of {grid}")]
    OutsideTriangles {
        /// The triangulation's name.
        grid: &'static str,
    },
    /// A deformation model does not hold at the point's epoch.
    #[error("the epoch {year:?} is outside the years of the model {grid}, {first:.0} to {last:.0}")]
    OutsideYears {
        /// The file's name.
        grid: &'static str,
        /// The epoch, as a decimal year.
        year: f64,
        /// The model's first.
        first: f64,
        /// Its last.
        last: f64,
    },
    /// The grid moves no point to this one: its shifts jump or fold here.
    #[error("the grid {grid} cannot be run backwards here, because its shifts change too quickly")]
    NoInverse {
        /// The grid's name.
        grid: &'static str,
    },
    /// The part of the file that the point needs cannot be read.
    #[error("the grid {grid} is damaged where this point lies; get a new copy of the file")]
    Damaged {
        /// The grid's name.
        grid: &'static str,
    },
}

/// Keeps one copy of each name for good, so that an error can name its grid and still be `Copy`.
pub(crate) fn lasting(name: &str) -> &'static str {
    static NAMES: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    names.get(name).copied().unwrap_or_else(|| {
        let kept: &'static str = name.to_owned().leak();
        names.insert(kept);
        kept
    })
}
