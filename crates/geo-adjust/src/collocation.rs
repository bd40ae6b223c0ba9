//! Least-squares collocation in the plane: a smooth field from noisy samples, with its errors.
//!
//! The samples are taken for the sum of a Matérn signal, a tilted plane and noise (Moritz 1972;
//! Stein 1999). [`CovarianceFunction::estimate`] finds their sizes by maximum likelihood, and a
//! [`Collocation`] predicts. Both work on nearest neighbours, so time is linear in the samples.

mod cover;
mod empirical;
mod error;
mod function;
mod likelihood;
mod matern;
mod neighbours;
mod patch;
mod predictor;
mod sample;
mod simplex;

pub use empirical::CovarianceClass;
pub use error::CollocationError;
pub use function::CovarianceFunction;
pub use likelihood::MIN_SAMPLES;
pub use patch::SampleTest;
pub use predictor::Collocation;
pub use sample::{Sample, Samples};
