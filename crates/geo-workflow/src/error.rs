//! Why a job stopped.

use std::fmt::{self, Display};
use std::io;

use geo_crs::fit::SolutionError;
use geo_crs::{CrsError, ShiftError};
use geo_io::ReadError;

use geo_diagnostic::{Code, Diagnostic, Message};

/// Where the fault of an [`Error`] lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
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
/// use geo_workflow::{Code, ConvertJob, ErrorKind};
///
/// let error = ConvertJob::new("EPSG:1", "wgs84").run_in_place(&mut []).unwrap_err();
/// assert_eq!((error.kind(), error.diagnostic().code()), (ErrorKind::Data, Code::BadSystem));
/// ```
#[derive(Debug, Clone)]
pub struct Error {
    kind: ErrorKind,
    diagnostic: Diagnostic,
    earlier: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn data(code: Code, message: impl Into<Message>) -> Self {
        Diagnostic::error(code, message).into()
    }

    pub(crate) fn usage(message: impl Into<Message>) -> Self {
        Self::data(Code::BadOptions, message)
    }

    pub(crate) fn reading(file: impl Display, cause: &io::Error) -> Self {
        Self::data(Code::CannotRead, format!("cannot read {file}: {cause}"))
    }

    pub(crate) fn writing(file: &str, kind: io::ErrorKind, cause: impl Display) -> Self {
        let message = format!("cannot write {file}: {cause}");
        Self {
            kind: ErrorKind::Write(kind),
            ..Self::data(Code::CannotWrite, message)
        }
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

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        let kind = match diagnostic.code() {
            Code::BadOptions => ErrorKind::Usage,
            _ => ErrorKind::Data,
        };
        Self {
            kind,
            diagnostic,
            earlier: Vec::new(),
        }
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Self {
        Diagnostic::from(error).into()
    }
}

impl From<CrsError> for Error {
    fn from(error: CrsError) -> Self {
        Diagnostic::from(error).into()
    }
}

impl From<ShiftError> for Error {
    fn from(error: ShiftError) -> Self {
        Diagnostic::from(error).into()
    }
}

impl From<SolutionError> for Error {
    fn from(error: SolutionError) -> Self {
        Diagnostic::from(error).into()
    }
}
