//! Fitting between named systems, calibrating to unknown grids, and keeping and exporting the result.
//!
//! A [`SystemFit`] or a [`Calibration`] turns [`ControlPoint`]s into a [`Solution`], which moves
//! points, is stored as FIT.json, and is written out for other programs.

mod calibration;
mod control;
mod error;
mod export;
#[cfg(feature = "serde")]
mod json;
mod pairing;
mod record;
mod solution;
mod steps;
mod summarise;
mod system_fit;

pub use calibration::{Calibration, GridKind, HeightModel};
pub use control::{AxisNames, ControlPoint, Mark, MarkAccuracy};
pub use error::SolutionError;
pub use export::{Export, ExportFormat};
#[cfg(feature = "serde")]
pub use json::MAX_FIT_BYTES;
pub use record::{
    CalibrationRecord, Checks, Example, FitRecord, Frame, HeightRecord, MethodTrial,
    ParameterTable, PointRecord, PointTest, RoundValue, ShiftRecord,
};
pub use solution::Solution;
pub use steps::Steps;
pub use system_fit::SystemFit;
