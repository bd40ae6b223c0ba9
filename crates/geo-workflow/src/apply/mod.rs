//! Moving points through a fit or a calibration.

mod axes;
mod caveats;
mod exports;
mod job;
mod level;
mod way;

pub use exports::{doubts_about_exports, remarks_on};
pub use job::ApplyJob;
