//! Moving points through a fit or a calibration.

mod axes;
mod caveats;
mod epochs;
mod exports;
mod extrapolation;
mod file;
mod heights;
mod job;
mod level;
mod way;

pub use exports::{Exported, export};
pub use job::ApplyJob;
