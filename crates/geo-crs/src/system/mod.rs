//! A coordinate system: its definition as plain data, and the checked [`Crs`](crate::Crs).

pub(crate) mod area;
mod compound;
pub(crate) mod coordinates;
pub(crate) mod crs;
pub(crate) mod datum;
pub(crate) mod definition;
pub(crate) mod factors;
mod place;
pub(crate) mod seven;
#[cfg(feature = "serde")]
mod stored;
pub(crate) mod vertical;
pub(crate) mod vocabulary;
mod zones;
