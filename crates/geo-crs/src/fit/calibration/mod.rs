//! From GNSS positions to a grid whose definition is not known, or not exactly.

mod errors;
mod options;
mod recover;
mod site;
mod solve;
mod station;

pub(super) use errors::CalibrationErrors;
pub use options::{Calibration, SiteOrigin};
