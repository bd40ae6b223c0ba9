//! Why samples or a covariance function are refused.

/// The input of a collocation is not valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CollocationError {
    /// There are no samples.
    #[error("there are no samples; give at least one")]
    Empty,
    /// The sample of this index has a number that is not finite, is above 10¹⁵ or has the wrong sign.
    #[error(
        "sample {0} is not valid; give finite numbers, a positive weight and a variance that is not negative"
    )]
    Sample(usize),
    /// Some samples have one component, and some have two.
    #[error("the samples differ in their number of components; give scalars only, or vectors only")]
    Mixed,
    /// The covariance function has a parameter outside its limits.
    #[error(
        "the covariance function is not valid; give a smoothness from 0.5 to 2.5 in steps of 0.25, a positive range and signal, and no negative number"
    )]
    Function,
}
