//! Moving points through a fit or a calibration.

mod axes;
mod caveats;
mod job;
mod level;
mod way;

pub use job::ApplyJob;
