//! Fits whose heights are above a geoid.
//!
//! The geoid changes one side's heights before they are fitted, and the same stage is then put
//! before or after the fitted transformation.

mod record;
#[cfg(feature = "serde")]
mod reopen;
mod wrap;

pub(super) use record::around;
pub use record::{GeoidFile, GeoidRecord};
#[cfg(feature = "serde")]
pub(super) use reopen::open_all;
pub use wrap::FitGeoids;
