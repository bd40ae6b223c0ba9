// The README's examples fit.
#![cfg_attr(feature = "fit", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "fit"),
    doc = "Named coordinate systems, and pipelines between them."
)]

mod area;
mod crs;
mod definition;
mod epsg;
mod error;
#[cfg(feature = "fit")]
pub mod fit;
mod pipeline;
mod place;
mod projector;
mod read;
mod shift;
mod stage;
mod text;
mod vocabulary;
mod write;

pub use area::Area;
pub use crs::{AxisOrder, Crs, CrsKind};
pub use epsg::shifts::{EpsgShift, ShiftMethod};
pub use epsg::systems::EpsgSystem;
pub use epsg::{EPSG_CREDIT, EPSG_VERSION};
pub use error::CrsError;
pub use geo_ellipsoid::{Batch, BatchError};
pub use pipeline::{BatchOutcome, Pipeline, PointError};
pub use read::{MAX_DEFINITION_BYTES, MAX_WKT_DEPTH};
pub use shift::{Shift, ShiftError};
pub use stage::PointFault;
