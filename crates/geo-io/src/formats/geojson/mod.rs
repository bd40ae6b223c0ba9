//! GeoJSON. A list of points is written without the feature `gis` too.

#[cfg(feature = "gis")]
mod document;
#[cfg(feature = "gis")]
mod features;
#[cfg(feature = "gis")]
mod json;
#[cfg(feature = "gis")]
mod outline;
#[cfg(feature = "gis")]
mod read;
#[cfg(feature = "gis")]
mod rewrite;
mod write;

#[cfg(feature = "gis")]
pub(super) use document::recognise;
pub(super) use write::{COLLECTION, LINES};
