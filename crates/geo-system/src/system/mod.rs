//! A coordinate system: its definition as plain data, and the checked [`Crs`](crate::Crs).

pub mod area;
mod built;
pub mod coordinates;
pub(crate) mod crs;
pub mod datum;
pub mod definition;
pub(crate) mod factors;
mod place;
pub mod seven;
#[cfg(feature = "serde")]
mod stored;
pub mod vertical;
pub mod vocabulary;
mod zones;
