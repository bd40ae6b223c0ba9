//! GeoJSON, GPX and KML.

pub(crate) mod features;
pub(crate) mod file;
mod geojson;
mod gpx;
pub(crate) mod json;
mod kml;
pub(crate) mod kmz;
pub(crate) mod outline;
mod place;
mod xml;
