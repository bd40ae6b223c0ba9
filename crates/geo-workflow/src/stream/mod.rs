//! What `apply` and `convert` share: moving the points of a file, or of memory.

mod area;
mod label;
mod memory;
mod outcome;
mod run;
mod safeguards;
mod tally;
mod units;

pub(crate) use area::AreaWatch;
pub(crate) use memory::{head_of, label_in, refuse_failures};
pub use outcome::MoveOutcome;
pub(crate) use run::{Run, Written};
pub(crate) use tally::{Outside, Tally, first_is};
pub(crate) use units::OutputUnits;
