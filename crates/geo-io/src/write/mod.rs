//! Runs a stream's points through a transformation into a format.

mod atomic;
mod collect;
pub(crate) mod extent;
pub(crate) mod form;
mod options;
pub(crate) mod relay;
mod run;
pub(crate) mod task;
pub(crate) mod template;
mod worker;

pub use atomic::AtomicFile;
pub use collect::OutputColumn;
pub use options::WriteOptions;
