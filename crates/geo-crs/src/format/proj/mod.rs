//! PROJ strings.

mod keys;
mod projection;
pub(super) mod read;
pub(crate) mod write;
