//! KML and KMZ.

mod kmz;
mod read;
mod write;

pub(super) use read::recognise;
pub(super) use write::KML;
