#![doc = include_str!("../README.md")]

pub mod classical;
mod error;
mod gauss_kruger;
mod lambert;
mod origin;
mod projection;
mod series;
mod transverse_mercator;
mod utm;

pub use error::{DefinitionError, ProjectError};
pub use gauss_kruger::{GaussKruger, GaussKrugerZones, ZoneWidth};
pub use geo_ellipsoid::{
    Angle, Batch, BatchError, CoordinateError, Ellipsoid, Geodetic, Grid, Metres, PlaneBatch,
};
pub use lambert::Lambert;
pub use origin::Origin;
pub use projection::Distortion;
pub use transverse_mercator::TransverseMercator;
pub use utm::{Hemisphere, Utm, UtmZone};
