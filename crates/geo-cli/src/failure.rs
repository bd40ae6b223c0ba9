//! Why a command stopped, and the exit status for it.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use crate::console;

/// Any library error becomes [`Failure::Data`] through `?`.
#[derive(Debug)]
pub(crate) enum Failure {
    Data(String),
    Usage(String),
    /// Whoever read the output has had enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn data(message: impl Display) -> Self {
        Self::Data(message.to_string())
    }

    pub(crate) fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    pub(crate) fn writing(destination: &str, error: &io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Data(format!("cannot write {destination}: {error}")),
        }
    }

    pub(crate) fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Data(message) => (message, 1),
            Self::Usage(message) => (message, 2),
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        console::error(message);
        ExitCode::from(status)
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::data(error)
    }
}
