//! Converting points from one named system to another.

mod factors;
mod job;
mod time;
mod via;
mod zones;

pub use job::ConvertJob;
