//! Fits whose heights are above a geoid.
//!
//! The geoid changes one side's heights before they are fitted, and the same stage is then put
//! before or after the fitted transformation.

mod record;
mod wrap;

pub(super) use record::around;
#[cfg(feature = "serde")]
pub(super) use record::open_all;
pub use record::{GeoidFile, GeoidRecord};
pub use wrap::FitGeoids;
