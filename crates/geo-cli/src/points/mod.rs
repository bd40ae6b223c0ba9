//! Point files on the command line: the flags for reading and writing them, and the run between.

mod area;
mod read;
mod stream;
mod write;

pub(crate) use area::AreaWatch;
pub(crate) use read::{ReadArguments, open};
pub(crate) use stream::{StreamArguments, Written, convert_block};
pub(crate) use write::WriteArguments;

use crate::console;

/// Tells the user what a reader assumed, and what it found doubtful.
pub(crate) fn tell(notes: &[String], warnings: &[String]) {
    notes.iter().for_each(console::note);
    warnings.iter().for_each(console::warning);
}
