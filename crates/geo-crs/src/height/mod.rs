//! From the heights of one system to those of another: geoids, and offsets between vertical datums.

pub(crate) mod datum;
pub(crate) mod geoid;
pub(crate) mod options;
pub(crate) mod plan;
pub(crate) mod route;
pub(crate) mod step;
