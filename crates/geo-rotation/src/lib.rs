#![doc = include_str!("../README.md")]
#![cfg_attr(not(feature = "std"), no_std)]

mod algebra;
mod axis;
mod conformality;
mod error;
mod euler;
#[cfg(any(feature = "mint", feature = "nalgebra"))]
mod interop;
mod quaternion;
mod rotation;
mod singular;

pub use conformality::Conformality;
pub use error::RotationError;
pub use euler::{Euler, Sense, Sequence, small_angle_matrix};
pub use quaternion::Quaternion;
pub use rotation::Rotation;

/// An angle in radians.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Radians(pub f64);
