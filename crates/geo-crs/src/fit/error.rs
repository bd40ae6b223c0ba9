//! Why there is no solution, or why it cannot be read or written.

use std::fmt::Display;

use geo_datum::fit::FitError;
use geo_diagnostic::{Code, Diagnostic, Message, message};

use crate::text::excerpt;
use crate::{CrsError, ShiftError};

/// A fit, a calibration, a stored solution or an export fails, or must ask a question.
#[derive(Debug, Clone, thiserror::Error)]
#[error(transparent)]
pub struct SolutionError(Diagnostic);

impl SolutionError {
    /// Its code and its message.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0
    }

    /// One control point is at fault.
    pub(super) fn at(name: &str, cause: impl Display) -> Self {
        let message = format!("point {}: {cause}", excerpt(name));
        Self(Diagnostic::error(Code::BadPoint, message))
    }

    /// What was asked for does not go with this solution or these systems.
    pub(super) fn refused(why: impl Into<Message>) -> Self {
        Self(Diagnostic::error(Code::UnsuitableFit, why))
    }

    /// The options are wrong, whatever the points.
    pub(super) fn options(why: impl Into<Message>) -> Self {
        Self(Diagnostic::error(Code::BadOptions, why))
    }

    /// A saved fit is not whole and consistent.
    pub(super) fn damaged(what: impl Display) -> Self {
        let message = message!["this is not a sound saved fit: {what}; save the fit again"];
        Self(Diagnostic::error(Code::BadSavedFit, message))
    }

    /// Names the point that an error of the fit is about, if it is about one.
    pub(super) fn naming<'a>(error: FitError, name: impl Fn(usize) -> &'a str) -> Self {
        match error.point() {
            Some(index) => Self::at(name(index), error),
            None => error.into(),
        }
    }
}

impl From<SolutionError> for Diagnostic {
    fn from(error: SolutionError) -> Self {
        error.0
    }
}

impl From<Diagnostic> for SolutionError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(diagnostic)
    }
}

impl From<FitError> for SolutionError {
    fn from(error: FitError) -> Self {
        let code = match error {
            FitError::Options(_)
            | FitError::WrongMethod { .. }
            | FitError::WrongParameter { .. } => Code::BadOptions,
            FitError::TooFewPoints { .. } => Code::TooFewPoints,
            _ => Code::CannotFit,
        };
        Self(Diagnostic::error(code, error.to_string()))
    }
}

impl From<CrsError> for SolutionError {
    fn from(error: CrsError) -> Self {
        Self(error.into())
    }
}

impl From<ShiftError> for SolutionError {
    fn from(error: ShiftError) -> Self {
        Self(error.into())
    }
}

impl From<geo_adjust::AdjustError> for SolutionError {
    fn from(error: geo_adjust::AdjustError) -> Self {
        FitError::from(error).into()
    }
}

impl From<geo_datum::DefinitionError> for SolutionError {
    fn from(error: geo_datum::DefinitionError) -> Self {
        FitError::from(error).into()
    }
}
