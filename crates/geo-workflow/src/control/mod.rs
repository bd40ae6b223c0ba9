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

pub use calibrate::{CalibrateJob, CalibrateOptions};
pub use fit::{FitJob, FitOptions};
pub use job::ControlJob;
pub use outcome::FitOutcome;
