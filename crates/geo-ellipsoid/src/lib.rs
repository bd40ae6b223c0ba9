#![doc = include_str!("../README.md")]

pub mod classical;
mod ellipsoid;
mod error;
mod geocentric;
mod height;
mod latitude;
mod meridian;
mod point;
mod side;
mod topocentric;
mod units;

pub use ellipsoid::Ellipsoid;
pub use error::{CoordinateError, EllipsoidError};
pub use geo_simd::{Batch, BatchError, InstructionSet, LengthError, PlaneBatch};
pub use height::HeightKind;
pub use point::{Cartesian, Geodetic, Grid, Topocentric};
pub use side::Side;
pub use topocentric::TopocentricFrame;
pub use units::{Angle, Metres};
