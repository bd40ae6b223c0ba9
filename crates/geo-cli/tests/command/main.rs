//! The built command, from outside, a module for each topic.

mod apply;
mod clouds;
mod convert;
mod crs;
mod files;
mod fit;
mod heights;
mod output;
mod projections;
mod reading;
mod shifts;
mod support;
#[cfg(unix)]
mod terminal;
mod usage;
