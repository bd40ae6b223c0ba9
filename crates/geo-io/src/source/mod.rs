//! Where rows come from: bytes that are decoded and cut into records, or columns in memory.

pub(crate) mod chunks;
pub(crate) mod decode;
pub(crate) mod listing;
pub(crate) mod memory;
pub(crate) mod slice;

pub(crate) use chunks::{Chunks, Origin};
