//! Moves a cloud or GeoJSON into a file of its own kind, in which only the coordinates are new.

#[cfg(feature = "las")]
pub(crate) mod cloud;
#[cfg(feature = "las")]
mod cloud_output;
pub(crate) mod dispatch;
mod extent;
#[cfg(feature = "gis")]
pub(crate) mod geojson;
#[cfg(feature = "las")]
mod lattice;
pub(crate) mod task;
