//! Writes transformed points.

mod atomic;
mod csv;
mod geojson;
mod options;
mod relay;
mod run;
mod sink;
mod template;
mod worker;
mod xlsx;

pub use atomic::AtomicFile;
pub use options::{OutputFormat, WriteOptions};
