//! What `apply` and `convert` share: moving the points of a file, or of memory.

mod heightless;
mod label;
mod memory;
mod outcome;
mod run;
mod tally;
mod units;

pub(crate) use heightless::HeightNeed;
pub(crate) use memory::{head_of, label_of_index, refuse_failures};
pub use outcome::MoveOutcome;
pub(crate) use run::{Run, Written};
pub(crate) use tally::{Outside, Tally, convert_block, first_is};
pub(crate) use units::OutputUnits;
