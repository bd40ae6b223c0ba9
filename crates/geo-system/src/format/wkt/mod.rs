//! Well-known text: WKT1 as GDAL and ESRI write it, and WKT2.

mod datum;
mod derived;
mod projection;
pub(super) mod read;
pub(super) mod tree;
mod vertical;
pub(crate) mod write;
pub(crate) mod write_wkt1;
