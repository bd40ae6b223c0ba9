//! PROJ strings.

pub(super) mod read;
pub(crate) mod write;
