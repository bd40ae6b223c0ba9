//! Why there is no field.

use geo_adjust::AdjustError;
use geo_adjust::collocation::CollocationError;

/// The residuals, or a stored field, give no field.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum FieldError {
    /// A residual or a covariance function is not valid.
    #[error(transparent)]
    Collocation(#[from] CollocationError),
    /// The level of the tests is no probability.
    #[error(transparent)]
    Adjust(#[from] AdjustError),
    /// No three points span a triangle.
    #[error(
        "triangles need 3 points that are not on one line; add points, or leave out option `distortion`"
    )]
    NoTriangle,
    /// The points do not fit on one map.
    #[error(
        "the points cover more than half the Earth, which is too much for one distortion field; fit one region at a time"
    )]
    TooWide,
    /// The parts of a stored field do not go together.
    #[error("the parts of the distortion field do not go together")]
    Inconsistent,
}
