// The README's examples fit.
#![cfg_attr(feature = "fit", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "fit"),
    doc = "Datum shifts, heights and pipelines between coordinate systems."
)]

mod converter;
#[cfg(feature = "fit")]
pub mod fit;
mod grids;
mod height;
mod motion;
mod pipeline;
mod shift;
mod transformer;

use geo_system::{epsg, format, projection, system, text};

pub use converter::{ConvertError, Converter};
pub use geo_datum::{Affine, Cartesian, Convention, Epoch, Formula, Helmert, HelmertParameters};
pub use geo_diagnostic::{Code, Diagnostic, Level, Policy};
pub use geo_ellipsoid::{Angle, Batch, BatchError, Ellipsoid, Geodetic, HeightKind, Metres, Side};
pub use geo_grid::GridFile;
pub use geo_proj::{Hemisphere, ProjectError, UtmZone, UtmZones};
pub use geo_system::{
    Area, AxisOrder, Crs, CrsError, CrsKind, EPSG_CREDIT, EPSG_VERSION, EpsgHeightShift, EpsgShift,
    EpsgSystem, Factors, MAX_DEFINITION_BYTES, MAX_WKT_DEPTH, ShiftMethod, VerticalCrs,
};
#[cfg(feature = "geo-types")]
pub use geo_types;
pub use grids::{GridFolders, MissingGrid};
pub use height::options::HeightOptions;
pub use motion::Motion;
pub use pipeline::Pipeline;
pub use pipeline::jacobian::Jacobian;
pub use pipeline::motion::{MovingPipeline, Velocity};
pub use pipeline::movement::Movement;
pub use pipeline::run::{BatchOutcome, PointError};
pub use pipeline::stage::PointFault;
pub use shift::Shift;
pub use shift::error::ShiftError;
pub use shift::finder::ShiftFinder;
pub use shift::portable::PortableDefinition;
pub use transformer::Transformer;
#[cfg(feature = "geo-types")]
pub use transformer::geometry::Shape;
pub use transformer::options::{IntoCrs, TransformOptions};
pub use transformer::points::{Coordinates, Number, PointBuffer, Strided};
pub use {geo_datum, geo_diagnostic, geo_ellipsoid, geo_grid, geo_proj};
