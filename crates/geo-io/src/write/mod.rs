//! Writes transformed points.

mod atomic;
mod csv;
mod geojson;
#[cfg(feature = "gis")]
mod kml;
mod options;
mod relay;
mod run;
mod sink;
mod template;
mod whole;
mod worker;
mod xlsx;

pub use atomic::AtomicFile;
pub use options::{OutputFormat, WriteOptions};
