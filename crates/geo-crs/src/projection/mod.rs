//! Map projections as systems name them.
//!
//! Each has one descriptor in `methods/`, with its parameters and their names in every format.
//! The formats and the EPSG table find it through [`catalogue`].

pub(crate) mod catalogue;
pub(crate) mod direction;
pub(crate) mod map_projection;
pub(crate) mod method;
pub(crate) mod methods;
pub(crate) mod parameter;
pub(crate) mod projector;
pub(crate) mod spelling;
pub(crate) mod terms;
