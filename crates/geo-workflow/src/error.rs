//! Why a job stopped.

use std::fmt::{self, Display};
use std::io;

use geo_crs::fit::SolutionError;
use geo_crs::{CrsError, HeightError, ShiftError};
use geo_datum::fit::FitError;
use geo_io::{MatchError, ReadError};

use crate::diagnostic::{Diagnostic, Level};

/// Where the fault of an [`Error`] lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// In the points, the systems or a file.
    Data,
    /// In the options, which contradict each other whatever the data.
    Usage,
    /// In the output, which could not be written.
    Write(io::ErrorKind),
}

/// A job stopped. The message names the cause and the remedy.
///
/// ```
/// use geo_workflow::{ConvertJob, ErrorKind};
///
/// let error = ConvertJob::new("EPSG:1", "wgs84").run_in_place(&mut []).unwrap_err();
/// assert_eq!((error.kind(), error.diagnostic().code()), (ErrorKind::Data, "bad-system"));
/// ```
#[derive(Debug, Clone)]
pub struct Error {
    kind: ErrorKind,
    diagnostic: Diagnostic,
    earlier: Vec<Diagnostic>,
}

impl Error {
    fn new(kind: ErrorKind, code: &'static str, message: impl Display) -> Self {
        Self {
            kind,
            diagnostic: Diagnostic::new(Level::Error, code, message),
            earlier: Vec::new(),
        }
    }

    pub(crate) fn data(code: &'static str, message: impl Display) -> Self {
        Self::new(ErrorKind::Data, code, message)
    }

    /// The refusal of a strict job. It keeps the code of the warning.
    pub(crate) fn ambiguous(warning: &Diagnostic) -> Self {
        let message = format!("option `strict` refuses a doubtful reading: {warning}");
        let mut error = Self::data("", "");
        error.diagnostic = Diagnostic::new(Level::Error, warning.code().to_owned(), message);
        error
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::new(ErrorKind::Usage, "bad-options", message)
    }

    pub(crate) fn reading(file: impl Display, cause: &io::Error) -> Self {
        Self::data("cannot-read", format!("cannot read {file}: {cause}"))
    }

    pub(crate) fn writing(file: &str, kind: io::ErrorKind, cause: impl Display) -> Self {
        let message = format!("cannot write {file}: {cause}");
        Self::new(ErrorKind::Write(kind), "cannot-write", message)
    }

    pub(crate) fn after(self, earlier: Vec<Diagnostic>) -> Self {
        Self { earlier, ..self }
    }

    /// Where the fault lies.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The error's message and its stable code.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// What the job had told before it stopped, which often explains the error.
    pub fn earlier(&self) -> &[Diagnostic] {
        &self.earlier
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

impl std::error::Error for Error {}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        let code = match error {
            ReadError::Io { .. } => "cannot-read",
            ReadError::Row { .. } | ReadError::Point { .. } => "bad-row",
            _ => "bad-file",
        };
        Self::data(code, error)
    }
}

impl From<MatchError> for Error {
    fn from(error: MatchError) -> Self {
        Self::data("cannot-match-points", error)
    }
}

impl From<CrsError> for Error {
    fn from(error: CrsError) -> Self {
        Self::data("bad-system", error)
    }
}

impl From<ShiftError> for Error {
    fn from(error: ShiftError) -> Self {
        let code = match error {
            ShiftError::Unknown { .. } | ShiftError::OutsideAreas { .. } => "no-shift-known",
            ShiftError::GridNeeded { .. } | ShiftError::MissingGrid(_) => "grid-missing",
            ShiftError::Grid(_) => "bad-grid",
            ShiftError::Heights(ref error) => match **error {
                HeightError::MissingGrid { .. } => "grid-missing",
                HeightError::Grid(_) | HeightError::NotAGeoid { .. } => "bad-grid",
                _ => "no-geoid-known",
            },
            ShiftError::EpochNeeded { .. } => "epoch-needed",
            _ => "bad-shift",
        };
        Self::data(code, error)
    }
}

impl From<FitError> for Error {
    fn from(error: FitError) -> Self {
        match error {
            FitError::Options(_)
            | FitError::UnknownName { .. }
            | FitError::WrongMethod { .. }
            | FitError::WrongParameter { .. } => Self::usage(error),
            FitError::TooFewPoints { .. } => Self::data("too-few-points", error),
            _ => Self::data("cannot-fit", error),
        }
    }
}

impl From<SolutionError> for Error {
    fn from(error: SolutionError) -> Self {
        match error {
            SolutionError::Fit(error) => error.into(),
            SolutionError::Crs(error) => error.into(),
            SolutionError::Shift(error) => error.into(),
            SolutionError::Options(_) => Self::usage(error),
            SolutionError::Point { .. } => Self::data("bad-point", error),
            SolutionError::Damaged(_) | SolutionError::NewerVersion(_) => {
                Self::data("bad-saved-fit", error)
            }
            _ => Self::data("unsuitable-fit", error),
        }
    }
}
