#![doc = include_str!("../README.md")]

mod error;
mod limits;

// What `geo-crs` builds on. Only the names below these modules are promised to other users.
#[doc(hidden)]
pub mod epsg;
#[doc(hidden)]
pub mod format;
#[doc(hidden)]
pub mod projection;
#[doc(hidden)]
pub mod system;
#[doc(hidden)]
pub mod text;

pub use epsg::credit::{EPSG_CREDIT, EPSG_VERSION};
pub use epsg::heights::EpsgHeightShift;
pub use epsg::shifts::{EpsgShift, ShiftMethod};
pub use epsg::systems::EpsgSystem;
pub use error::CrsError;
pub use limits::{MAX_DEFINITION_BYTES, MAX_WKT_DEPTH};
pub use system::area::Area;
pub use system::coordinates::CrsKind;
pub use system::crs::{AxisOrder, Crs};
pub use system::factors::Factors;
pub use system::vertical::VerticalCrs;

// The crates whose types stand in signatures here.
pub use {geo_datum, geo_diagnostic, geo_ellipsoid, geo_proj};
