//! The jobs that estimate a transformation from control points.

mod calibrate;
mod common_points;
mod distortion;
mod fit;
mod job;
mod outcome;
mod sigmas;
mod units;
mod usage;

pub use calibrate::CalibrateJob;
pub use common_points::ControlInput;
pub use fit::FitJob;
pub use job::ControlJob;
pub use outcome::FitOutcome;
