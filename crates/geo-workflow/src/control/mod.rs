//! The jobs that estimate a transformation from control points.

mod calibrate;
mod common_points;
mod define;
mod epochs;
mod fit;
mod input;
mod job;
mod model;
mod outcome;
mod provenance;
mod setup;
mod sigmas;
mod usage;

pub use calibrate::CalibrateJob;
pub use define::define;
pub use fit::FitJob;
pub use input::ControlInput;
pub use job::ControlJob;
pub use outcome::FitOutcome;
pub use provenance::Provenance;
