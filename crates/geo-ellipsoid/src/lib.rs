#![doc = include_str!("../README.md")]

pub mod classical;
mod ellipsoid;
mod error;
mod geocentric;
mod latitude;
mod meridian;
mod point;
mod topocentric;
mod units;

pub use ellipsoid::Ellipsoid;
pub use error::{CoordinateError, EllipsoidError};
pub use geo_simd::{Batch, BatchError, InstructionSet, LengthError, PlaneBatch};
pub use point::{Cartesian, Geodetic, Grid, Topocentric};
pub use topocentric::TopocentricFrame;
pub use units::{Angle, Metres};
