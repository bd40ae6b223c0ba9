//! Why no datum shift could be had.

use crate::height::error::HeightError;
use geo_grid::GridError;

use crate::MissingGrid;

/// Why no datum shift could be chosen or built.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ShiftError {
    /// Nothing joins the two datums, directly or through others.
    #[error(
        "no datum shift is known from {from} to {to}{}; give one with option `via`. If they are \
         the same datum, use option `via=none`; if they are not, that can be wrong by hundreds of metres",
        grid.map_or_else(String::new, |grid| format!(" but {grid}, which needs a grid file"))
    )]
    Unknown {
        /// The source's datum.
        from: String,
        /// The target's datum.
        to: String,
        /// A shift that would serve with its grid file, through a [`ShiftFinder`](crate::ShiftFinder).
        grid: Option<crate::EpsgShift>,
    },
    /// There are shifts between the datums, but for other places.
    #[error(
        "the points, at about latitude {latitude:.2} and longitude {longitude:.2}, lie outside the \
         area of every known shift from {from} to {to}; check the order of the columns, or choose \
         a shift with option `via`, such as {example}"
    )]
    OutsideAreas {
        /// The source's datum.
        from: String,
        /// The target's datum.
        to: String,
        /// The first point's latitude, in degrees.
        latitude: f64,
        /// Its longitude from Greenwich, in degrees.
        longitude: f64,
        /// The codes and area of the shift that is nearest to it.
        example: String,
    },
    /// The shift changes with time, and no epoch was given.
    #[error(
        "{shift} changes with time; give the epoch of the coordinates with option `epoch`, as a decimal year"
    )]
    EpochNeeded {
        /// The shift's code and name.
        shift: String,
    },
    /// The built-in table has no datum shift with this code.
    #[error(
        "EPSG:{code} is not a datum shift in EPSG {}; check the code in the list of the system's shifts",
        crate::EPSG_VERSION
    )]
    UnknownCode {
        /// The code.
        code: u32,
    },
    /// The shift needs a grid file, or has another method that is not implemented.
    #[error(
        "{shift} uses a method that is not supported ({method}); choose a Helmert shift, or fit one"
    )]
    Unsupported {
        /// The shift's code and name.
        shift: String,
        /// Its method.
        method: String,
    },
    /// The shift that was asked for is between other datums.
    #[error("{shift} does not join {from} and {to}; choose a shift between these datums")]
    WrongDatums {
        /// The shift that was asked for.
        shift: String,
        /// The source's datum.
        from: String,
        /// The target's datum.
        to: String,
    },
    /// The systems name no datums, and their ellipsoids fit the shift in more than one way.
    #[error("{shift} fits these systems in more than one way; name their datums exactly")]
    Ambiguous {
        /// The shift that was asked for.
        shift: String,
    },
    /// The heights of one system cannot be converted to those of the other.
    #[error(transparent)]
    Heights(Box<HeightError>),
    /// Every way between the datums needs a grid file, which is not in the user's folders.
    #[error("the only known datum shift is {shift}, but {advice}")]
    #[non_exhaustive]
    GridNeeded {
        /// The codes and names of the shifts that need files.
        shift: String,
        /// Which files, and where to get them.
        advice: String,
    },
    /// A grid file that was asked for is not there.
    #[error(transparent)]
    MissingGrid(MissingGrid),
    /// A grid file cannot be used.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// The text, the parameters, the epoch or the formula cannot be used.
    #[error("{0}")]
    Invalid(String),
}

impl From<HeightError> for ShiftError {
    fn from(error: HeightError) -> Self {
        Self::Heights(Box::new(error))
    }
}

impl ShiftError {
    pub(crate) fn invalid(error: impl std::fmt::Display) -> Self {
        Self::Invalid(error.to_string())
    }
}
