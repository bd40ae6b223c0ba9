//! What GeoJSON, GPX and KML share.

pub(super) mod file;
pub(super) mod place;
pub(super) mod xml;
