//! What `apply` and `convert` share: moving the points of a file, or of memory.

mod area;
mod label;
mod memory;
mod outcome;
mod run;

pub(crate) use area::AreaWatch;
pub(crate) use memory::{head_of, refuse_failures};
pub use outcome::MoveOutcome;
pub(crate) use run::{Run, Written, convert_block};
