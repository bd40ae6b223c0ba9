//! Point files through the public API, a module for each topic.

mod angles;
mod atomic;
mod axes;
#[cfg(feature = "las")]
mod clouds;
mod dialects;
mod encodings;
mod formats;
#[cfg(feature = "gis")]
mod gis;
mod heights;
mod layouts;
mod losses;
mod memory;
mod messages;
mod pairs;
mod programs;
mod properties;
mod slips;
mod streams;
mod support;
mod units;
