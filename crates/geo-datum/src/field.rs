//! The distortion that a fitted transformation leaves, as a field that corrects it.
//!
//! Give a [`FieldEstimator`] each control point's [`Residual`]. The [`ResidualField`] then moves
//! the points that the transformation has given. Plan and height each have a [`Layer`] of their own.

mod delaunay;
mod error;
mod estimator;
mod layer;
mod outline;
mod residual_field;
#[cfg(feature = "serde")]
mod stored;
mod surface;
mod triangles;

pub use error::FieldError;
pub use estimator::{FieldEstimator, FieldFit, FieldMethod, LayerFit, NeighbourTest, Residual};
pub use geo_adjust::collocation::{CovarianceClass, CovarianceFunction, MIN_SAMPLES};
pub use layer::{Layer, Part};
pub use residual_field::ResidualField;
