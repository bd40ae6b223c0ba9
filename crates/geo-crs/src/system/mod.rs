//! A coordinate system: its definition as plain data, and the checked [`Crs`](crate::Crs).

pub(crate) mod area;
mod compound;
pub(crate) mod crs;
pub(crate) mod definition;
mod place;
pub(crate) mod seven;
pub(crate) mod vertical;
pub(crate) mod vocabulary;
