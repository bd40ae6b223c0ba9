//! Map projections as systems name them.

pub(crate) mod projector;
