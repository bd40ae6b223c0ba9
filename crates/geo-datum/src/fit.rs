//! Estimating a transformation from points known in both systems, with its accuracy.
//!
//! Put the points into [`Pair`]s, set up an [`Estimator`], and read the [`Fit`]. For more points
//! than fit in memory, use [`PairSums`]. A [`Block`] joins many systems at once.

mod accuracy;
mod adjust;
mod block;
mod closing;
mod congruence;
mod correlations;
mod diagnose;
mod doubts;
mod equations;
mod error;
mod estimator;
mod held;
mod methods;
mod model;
mod moments;
mod pair;
mod parameter;
mod point;
mod pole;
mod result;
mod robust;
mod runs;
mod select;
mod setup;
mod shape;
mod solve;
mod start;
mod sums;
mod uncertainty;
mod vertical;
mod warning;

pub use accuracy::Accuracy;
pub use block::{
    Block, BlockError, BlockFit, BlockModel, BlockPoint, GroundPoint, Observed, Sighting,
};
pub use closing::ClosingCheck;
pub use congruence::MOST_COMPARED_POINTS;
pub use correlations::{Correlations, MOST_CORRELATED_POINTS};
pub use error::FitError;
pub use estimator::{DEFAULT_ALPHA, Estimator};
pub use geo_adjust::{Covariance, Ellipse, FTest, GlobalTest, invert_normals};
pub use geo_ellipsoid::Side;
pub use methods::{rotation_from_two_points, volume_ratio};
pub use model::{DistanceScale, Handedness, Method, Model};
pub use moments::similarity;
pub use pair::Pair;
pub use parameter::{Estimate, Parameter, Unit};
pub use point::{PointFit, Role};
pub use pole::EulerPole;
pub use result::{EllipsoidEstimate, Fit};
pub use select::ModelTrial;
pub use sums::PairSums;
pub use uncertainty::Uncertainty;
pub use vertical::{Scatter, Vertical};
pub use warning::FitWarning;
