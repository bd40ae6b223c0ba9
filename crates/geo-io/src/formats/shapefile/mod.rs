//! Shapefiles (ESRI, 1998). A shape's numbers are replaced where they stand, and the table is copied.

mod document;
mod files;
mod input;
mod rewrite;
mod shapes;
mod table;
mod write;

pub(super) use document::recognise;
pub(super) use write::SHAPEFILE;
