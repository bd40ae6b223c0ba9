//! The jobs that estimate a transformation from control points.

mod block;
mod calibrate;
mod common_points;
mod compare;
mod covariance;
mod define;
mod epochs;
mod fit;
mod input;
mod job;
mod model;
mod outcome;
mod provenance;
mod rates;
mod setup;
mod sigmas;
mod usage;

pub use block::{BlockJob, BlockOutcome};
pub use calibrate::CalibrateJob;
pub use compare::{CompareJob, CompareOutcome};
pub use define::define;
pub use fit::FitJob;
pub use input::ControlInput;
pub use job::ControlJob;
pub use outcome::FitOutcome;
pub use provenance::Provenance;
