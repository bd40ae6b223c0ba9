//! Where points come from: a file, a stream of bytes, or memory.

mod listing;
mod named;
mod source;

pub use listing::PointList;
pub(crate) use named::OwnSystem;
pub use source::Points;
