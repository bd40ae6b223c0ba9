//! Point files through the public API, a module for each topic.

mod angles;
mod atomic;
mod axes;
#[cfg(feature = "las")]
mod clouds;
mod dialects;
#[cfg(feature = "gis")]
mod drawings;
mod encodings;
mod formats;
#[cfg(feature = "gis")]
mod gis;
mod heights;
#[cfg(feature = "gis")]
mod landxml;
mod layouts;
mod losses;
mod memory;
#[cfg(feature = "las")]
mod meshes;
mod messages;
mod pairs;
mod programs;
mod properties;
#[cfg(feature = "gis")]
mod shapefiles;
mod slips;
mod streams;
mod support;
mod units;
#[cfg(any(feature = "gis", feature = "las"))]
mod whole;
