//! What can go wrong with a batch.

use alloc::vec::Vec;
use core::fmt;

/// The points of a batch that failed. All the others were converted; these now hold NaN.
#[derive(Clone, Debug, PartialEq)]
pub struct BatchError<E> {
    failures: Vec<(usize, E)>,
}

impl<E> BatchError<E> {
    /// Gathers failures in any order. Of several for one point, the first is kept.
    ///
    /// # Errors
    /// If there is any failure.
    pub fn check(mut failures: Vec<(usize, E)>) -> Result<(), Self> {
        if failures.is_empty() {
            return Ok(());
        }
        failures.sort_by_key(|failure| failure.0);
        failures.dedup_by_key(|failure| failure.0);
        Err(Self { failures })
    }

    /// The index and cause of each failure, by rising index. Never empty.
    pub fn failures(&self) -> &[(usize, E)] {
        &self.failures
    }

    /// Gives up the list of [`failures`](Self::failures).
    pub fn into_failures(self) -> Vec<(usize, E)> {
        self.failures
    }

    /// Converts each cause.
    pub fn map<F>(self, mut convert: impl FnMut(E) -> F) -> BatchError<F> {
        let converted = |(index, cause)| (index, convert(cause));
        BatchError {
            failures: self.failures.into_iter().map(converted).collect(),
        }
    }
}

impl<E: fmt::Display> fmt::Display for BatchError<E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (index, cause) = &self.failures[0];
        match self.failures.len() {
            1 => write!(formatter, "the point at index {index} failed: {cause}"),
            count => write!(
                formatter,
                "{count} points failed, the first at index {index}: {cause}"
            ),
        }
    }
}

impl<E: core::error::Error> core::error::Error for BatchError<E> {}

/// The columns of a batch differ in length.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the columns hold {first} and {other} values; give each column one value for every point")]
pub struct LengthError {
    pub(crate) first: usize,
    pub(crate) other: usize,
}
