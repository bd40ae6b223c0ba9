//! Where points come from: a file, a stream of bytes, or memory.

mod listing;
mod source;

pub use listing::PointList;
pub use source::Points;
