// The README's examples fit.
#![cfg_attr(feature = "fit", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "fit"),
    doc = "Named coordinate systems, and pipelines between them."
)]

mod epsg;
mod error;
#[cfg(feature = "fit")]
pub mod fit;
mod format;
mod grids;
mod height;
mod limits;
mod pipeline;
mod projection;
mod remark;
mod shift;
mod system;
mod text;

pub use epsg::credit::{EPSG_CREDIT, EPSG_VERSION};
pub use epsg::heights::EpsgHeightShift;
pub use epsg::shifts::{EpsgShift, ShiftMethod};
pub use epsg::systems::EpsgSystem;
pub use error::CrsError;
pub use geo_ellipsoid::{Batch, BatchError};
pub use geo_proj::{Hemisphere, ProjectError, UtmZone, UtmZones};
pub use grids::{GridFolders, MissingGrid};
pub use height::error::HeightError;
pub use height::options::HeightOptions;
pub use limits::{MAX_DEFINITION_BYTES, MAX_WKT_DEPTH};
pub use pipeline::Pipeline;
pub use pipeline::motion::{MovingPipeline, Velocity};
pub use pipeline::run::{BatchOutcome, PointError};
pub use pipeline::stage::PointFault;
pub use remark::{Remark, RemarkLevel};
pub use shift::Shift;
pub use shift::error::ShiftError;
pub use shift::finder::ShiftFinder;
pub use system::area::Area;
pub use system::crs::{AxisOrder, Crs, CrsKind};
pub use system::factors::Factors;
pub use system::vertical::VerticalCrs;
