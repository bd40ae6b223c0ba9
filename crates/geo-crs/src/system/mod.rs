//! A coordinate system: its definition as plain data, and the checked [`Crs`](crate::Crs).

pub(crate) mod area;
pub(crate) mod crs;
pub(crate) mod definition;
mod place;
pub(crate) mod seven;
pub(crate) mod vocabulary;
