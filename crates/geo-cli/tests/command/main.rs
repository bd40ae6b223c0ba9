//! The built command, from outside, a module for each topic.

mod convert;
mod crs;
mod files;
mod output;
mod support;
mod usage;
