//! MapInfo's `CoordSys` clauses.

pub(super) mod read;
pub(crate) mod write;
