//! Why a command stopped, and the exit status for it.

use std::fmt::Display;
use std::io;

use geo_workflow::ErrorKind;

use crate::console;

#[derive(Debug)]
pub(crate) enum Failure {
    Data(String),
    Usage(String),
    /// Whoever read the output has had enough, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub(crate) fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    pub(crate) fn report(self) -> u8 {
        let (message, status) = match self {
            Self::Data(message) => (message, 1),
            Self::Usage(message) => (message, 2),
            Self::ClosedPipe => return 0,
        };
        console::error(message);
        status
    }
}

impl<E: Into<geo_workflow::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        let error = error.into();
        let message = error.diagnostic().spelled(console::flag);
        match error.kind() {
            ErrorKind::Write(io::ErrorKind::BrokenPipe) => Self::ClosedPipe,
            ErrorKind::Usage => Self::Usage(message),
            ErrorKind::Data | ErrorKind::Write(_) => Self::Data(message),
        }
    }
}
