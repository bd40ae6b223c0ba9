//! Converting points from one named system to another.

mod job;
mod time;
mod via;

pub use job::ConvertJob;
