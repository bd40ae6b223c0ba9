#![doc = include_str!("../README.md")]

mod cells;
mod deformation;
mod error;
mod extent;
mod file;
mod format;
mod height;
mod input;
mod lattice;
mod mesh;
mod raster;
mod shift;
mod surface;
mod table;
mod tinshift;
mod translation;
mod triangulation;

pub use deformation::{Deformation, Displacement};
pub use error::{GridError, GridPointError};
pub use extent::Extent;
pub use file::GridFile;
pub use format::HeightGridKind;
pub use geo_ellipsoid::{Angle, Batch, BatchError, Cartesian, Ellipsoid, Geodetic, Metres};
pub use height::HeightGrid;
pub use input::Checksum;
pub use lattice::Lattice;
pub use shift::ShiftGrid;
pub use table::{HeightTable, ShiftTable};
pub use translation::TranslationGrid;
pub use triangulation::{Fallback, Triangulation};

// The crates whose types stand in signatures here.
pub use geo_ellipsoid;
