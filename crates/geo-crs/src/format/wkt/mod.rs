//! Well-known text: WKT1 as GDAL and ESRI write it, and WKT2.

mod datum;
mod projection;
pub(super) mod read;
pub(super) mod tree;
mod vertical;
mod write;
