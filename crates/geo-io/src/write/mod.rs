//! Runs a stream's points through a transformation into a format.

mod atomic;
mod collect;
pub(crate) mod extent;
pub(crate) mod form;
pub(crate) mod mover;
mod options;
pub(crate) mod relay;
mod run;
pub(crate) mod sample;
pub(crate) mod similarity;
pub(crate) mod spool;
pub(crate) mod steps;
pub(crate) mod task;
pub(crate) mod template;
mod worker;

pub use atomic::AtomicFile;
pub(crate) use atomic::Companions;
pub use collect::OutputColumn;
pub use options::WriteOptions;
