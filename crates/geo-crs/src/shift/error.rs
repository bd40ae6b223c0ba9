//! Why no datum shift, or no geoid, could be had.

use std::fmt::Display;

use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_grid::GridError;

use crate::MissingGrid;

/// Why no datum shift could be chosen or built, or why heights cannot be converted. Its
/// [`code`](Self::code) tells the cause, and its message names the remedy.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error(transparent)]
pub struct ShiftError(Diagnostic);

impl ShiftError {
    pub(crate) fn new(code: Code, message: impl Into<Message>) -> Self {
        Self(Diagnostic::error(code, message))
    }

    /// The text, the parameters, the epoch or the formula cannot be used.
    pub(crate) fn invalid(error: impl Display) -> Self {
        Self::new(Code::BadShift, error.to_string())
    }

    pub(crate) fn epoch_needed(shift: impl Display) -> Self {
        let text = message![
            "{shift} changes with time; give the epoch of the coordinates with ",
            Opt::Epoch,
            ", as a decimal year"
        ];
        Self::new(Code::EpochNeeded, text)
    }

    /// The kind of fault, such as [`Code::EpochNeeded`] or [`Code::GridMissing`].
    pub fn code(&self) -> Code {
        self.0.code()
    }

    /// The cause and the remedy.
    pub fn message(&self) -> &Message {
        self.0.message()
    }
}

impl From<Diagnostic> for ShiftError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(diagnostic)
    }
}

impl From<ShiftError> for Diagnostic {
    fn from(error: ShiftError) -> Self {
        error.0
    }
}

impl From<GridError> for ShiftError {
    fn from(error: GridError) -> Self {
        Self::new(Code::BadGrid, error.to_string())
    }
}

impl From<MissingGrid> for ShiftError {
    fn from(missing: MissingGrid) -> Self {
        Self::new(Code::GridMissing, missing.message())
    }
}
