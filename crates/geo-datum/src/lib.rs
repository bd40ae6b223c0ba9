// The README's examples fit.
#![cfg_attr(feature = "fit", doc = include_str!("../README.md"))]
#![cfg_attr(
    not(feature = "fit"),
    doc = "Helmert, affine and differential transformations."
)]
#![cfg_attr(not(feature = "std"), no_std)]

mod affine;
mod differential;
mod epoch;
mod error;
#[cfg(feature = "fit")]
pub mod field;
#[cfg(feature = "fit")]
pub mod fit;
mod helmert;
#[cfg(any(feature = "mint", feature = "nalgebra"))]
mod interop;
#[cfg(feature = "fit")]
mod matrix;
mod parameters;
pub mod published;
mod rows;
mod time_dependent;
mod units;

pub use affine::Affine;
pub use differential::{Formula, GeodeticShift};
pub use epoch::Epoch;
pub use error::{DefinitionError, TransformError};
pub use geo_ellipsoid::{Batch, BatchError, Cartesian, Ellipsoid, Geodetic, Metres};
pub use geo_rotation::{Conformality, Rotation};
pub use helmert::{Helmert, MatrixForm};
pub use parameters::{Convention, HelmertParameters};
pub use time_dependent::TimeDependentHelmert;
pub use units::{Arcseconds, Ppm};

// The crates whose types stand in signatures here.
pub use {geo_ellipsoid, geo_rotation};
