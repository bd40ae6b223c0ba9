//! MapInfo's `CoordSys` clauses.

pub(super) mod read;
mod write;
