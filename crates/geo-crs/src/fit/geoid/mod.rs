//! Fits whose heights are above a geoid.
//!
//! The geoid changes one side's heights before they are fitted, and the same stage is then put
//! before or after the fitted transformation.

mod choose;
mod record;
#[cfg(feature = "serde")]
mod reopen;

pub use choose::FitGeoids;
pub(super) use record::around;
pub use record::{GeoidFile, GeoidRecord};
