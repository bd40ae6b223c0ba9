//! Map projections as systems name them.
//!
//! Each has one descriptor in `methods/`, with its parameters and their names in every format.
//! The formats and the EPSG table find it through `catalogue`.

pub(crate) mod catalogue;
pub mod direction;
pub mod map_projection;
pub(crate) mod method;
pub mod methods;
pub mod parameter;
pub mod projector;
pub(crate) mod spelling;
pub(crate) mod terms;
