//! Why an adjustment fails.

/// A problem is malformed, or has no unique solution.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum AdjustError {
    /// The observations leave some combination of the parameters free.
    #[error("the observations do not determine {}; add observations that depend on them, or fix some", .parameters.join(", "))]
    Undetermined {
        /// The names of the parameters that take part in it.
        parameters: Vec<String>,
    },
    /// The iteration did not settle.
    #[error(
        "the adjustment did not converge in {iterations} iterations; give better start values, or check the data for gross errors"
    )]
    NoConvergence {
        /// The iterations made.
        iterations: usize,
    },
    /// The constraints repeat or contradict each other.
    #[error(
        "the constraints repeat or contradict each other, or cannot be met near the start values; remove one"
    )]
    Constraints,
    /// A standard deviation or a weight is not a positive number.
    #[error("group {group} has a standard deviation or weight of {value}; give a positive number")]
    Weight {
        /// The group's index.
        group: usize,
        /// The value given.
        value: f64,
    },
    /// A group's covariance matrix is not symmetric and positive definite.
    #[error(
        "the covariance of group {group} is not symmetric and positive definite; check its variances and correlations"
    )]
    NotPositiveDefinite {
        /// The group's index.
        group: usize,
    },
    /// The matrix is not symmetric and positive semi-definite.
    #[error(
        "the matrix is not symmetric and positive semi-definite, so it is no covariance; check its entries"
    )]
    NotACovariance,
    /// The model gave a residual or a derivative that is NaN or infinite.
    #[error(
        "group {group} has a residual or derivative that is not finite; check its data and the start values"
    )]
    NotFinite {
        /// The group's index.
        group: usize,
    },
    /// A slice has the wrong length.
    #[error("{what} has {found} values, and should have {expected}")]
    Length {
        /// Which slice.
        what: &'static str,
        /// The length it should have.
        expected: usize,
        /// The length it has.
        found: usize,
    },
    /// An index is beyond the last parameter.
    #[error("there is no parameter {0}; indices start at 0")]
    NoSuchParameter(usize),
    /// A group of a sparse problem named other parameters than at first.
    #[error(
        "a group names other parameters than in the first call of the model; name them all each time, with derivatives of 0 if need be"
    )]
    PatternChanged,
    /// The factor of a sparse problem does not fit into memory.
    #[error("the normal equations are too large for the memory; split the problem")]
    TooLarge,
    /// The number is not strictly between 0 and 1.
    #[error("{0} is not a probability; give a number between 0 and 1, such as 0.01")]
    Probability(f64),
    /// A robust loss has a threshold that is not positive.
    #[error(
        "{0} is not a threshold for a robust loss; give a positive number of standard deviations"
    )]
    Threshold(f64),
}

pub(crate) fn check_length(
    what: &'static str,
    expected: usize,
    found: usize,
) -> Result<(), AdjustError> {
    if found == expected {
        Ok(())
    } else {
        Err(AdjustError::Length {
            what,
            expected,
            found,
        })
    }
}
