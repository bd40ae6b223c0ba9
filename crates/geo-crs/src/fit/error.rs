//! Why there is no solution, or why it cannot be read or written.

use geo_datum::fit::FitError;

use crate::text::excerpt;
use crate::{CrsError, ShiftError};

/// A fit, a calibration, a stored solution or an export fails.
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum SolutionError {
    /// The points or the estimator's options give no transformation.
    #[error(transparent)]
    Fit(#[from] FitError),
    /// One control point is at fault.
    #[error("point {name}: {cause}")]
    #[non_exhaustive]
    Point {
        /// Its name.
        name: String,
        /// What is wrong with it, and the remedy.
        cause: String,
    },
    /// A system is not valid, or cannot be written in the format.
    #[error(transparent)]
    Crs(#[from] CrsError),
    /// There is no datum shift between the systems.
    #[error(transparent)]
    Shift(#[from] ShiftError),
    /// An option is not one that this kind of fit takes.
    #[error("{0}")]
    Options(String),
    /// What was asked for does not go with this solution or these systems.
    #[error("{0}")]
    Refused(String),
    /// The text is not a whole and consistent saved fit.
    #[error("this is not a sound saved fit: {0}; save the fit again")]
    Damaged(String),
    /// The saved fit is of a later format version.
    #[error(
        "this fit was saved in format version {0}, which is newer than this program reads; upgrade geodatum"
    )]
    NewerVersion(u64),
    /// The saved fit has a step that a later release added.
    #[error("this fit has the step {0:?}, which this program does not know; upgrade geodatum")]
    UnknownStep(String),
    /// The saved fit is of a model that this release does not have.
    #[error(
        "this fit has the model {0:?}, which this program does not know; upgrade geodatum, or save the fit again"
    )]
    UnknownModel(String),
}

impl SolutionError {
    pub(super) fn at(name: &str, cause: impl ToString) -> Self {
        Self::Point {
            name: excerpt(name),
            cause: cause.to_string(),
        }
    }

    pub(super) fn refused(why: impl Into<String>) -> Self {
        Self::Refused(why.into())
    }

    /// Names the point that an error of the fit is about, if it is about one.
    pub(super) fn naming<'a>(error: FitError, name: impl Fn(usize) -> &'a str) -> Self {
        error.point().map_or_else(
            || error.clone().into(),
            |index| Self::at(name(index), &error),
        )
    }
}

impl From<geo_adjust::AdjustError> for SolutionError {
    fn from(error: geo_adjust::AdjustError) -> Self {
        Self::Fit(error.into())
    }
}

impl From<geo_datum::DefinitionError> for SolutionError {
    fn from(error: geo_datum::DefinitionError) -> Self {
        Self::Fit(error.into())
    }
}
