#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "std"), no_std)]

pub mod classical;
mod direction;
mod ellipsoid;
mod error;
mod geocentric;
mod height;
#[cfg(any(feature = "mint", feature = "nalgebra"))]
mod interop;
mod latitude;
mod meridian;
mod point;
mod side;
mod topocentric;
mod units;

pub use direction::Direction;
pub use ellipsoid::Ellipsoid;
pub use error::{CoordinateError, EllipsoidError};
pub use geo_simd::{Batch, BatchError, InstructionSet, LengthError, PlaneBatch};
pub use height::HeightKind;
pub use point::{Cartesian, Geodetic, Grid, Ned, Topocentric};
pub use side::Side;
pub use topocentric::TopocentricFrame;
pub use units::{Angle, Metres};
