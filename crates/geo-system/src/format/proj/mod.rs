//! PROJ strings.

pub mod keys;
mod projection;
pub(super) mod read;
pub mod write;
