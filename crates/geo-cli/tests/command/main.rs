//! The built command, from outside, a module for each topic.

mod apply;
mod calibrate;
mod clouds;
mod convert;
mod crs;
mod distortion;
mod export;
mod files;
mod fit;
mod heights;
mod output;
mod projections;
mod reading;
mod report;
mod shifts;
mod support;
mod surveying;
#[cfg(unix)]
mod terminal;
mod usage;
