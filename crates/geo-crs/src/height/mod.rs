//! From the heights of one system to those of another: geoids, and offsets between vertical datums.

pub(crate) mod error;
pub(crate) mod footing;
pub(crate) mod options;
pub(crate) mod plan;
pub(crate) mod route;
pub(crate) mod step;
