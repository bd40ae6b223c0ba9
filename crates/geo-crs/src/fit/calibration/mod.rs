//! From GNSS positions to a grid whose definition is not known, or not exactly.

mod errors;
mod options;
mod positions;
mod recover;
mod site;
mod solve;
mod station;
mod unit;

pub(super) use errors::CalibrationErrors;
pub use options::{Calibration, GridKind, SiteOrigin};
