//! Fitting between named systems, calibrating to unknown grids, and keeping and exporting the result.
//!
//! A [`SystemFit`] or a [`Calibration`] turns [`ControlPoint`]s into a [`Solution`], which moves
//! points, is stored as FIT.json, and is written out for other programs.

mod benchmarks;
mod calibration;
mod census;
mod control;
mod distortion;
mod distortion_record;
mod ends;
mod error;
mod export;
mod geoid;
mod height_model;
mod heights;
#[cfg(feature = "serde")]
mod json;
mod judge;
mod names;
mod of_sums;
mod pairing;
mod parts;
mod plane;
mod point_list;
mod record;
mod review;
mod screen;
mod solution;
mod steps;
mod summarise;
mod system_fit;
mod verdict;

pub use calibration::{Calibration, GridKind, SiteOrigin};
pub use control::{AxisNames, ControlPoint, Mark, MarkAccuracy};
pub use distortion::Distortion;
pub use distortion_record::{DistortionGain, DistortionRecord, Misses};
pub use ends::{EndStep, FileReading};
pub use error::SolutionError;
pub use export::{Export, ExportFormat, GridExport, GridFormat, Spacing};
pub use geoid::{FitGeoids, GeoidFile, GeoidRecord};
pub use height_model::{HeightModel, HeightRecord};
#[cfg(feature = "serde")]
pub use json::MAX_FIT_BYTES;
pub use record::{
    CalibrationRecord, Checks, Example, FitRecord, Frame, MethodTrial, ParameterTable, PointRecord,
    PointTest, RoundValue, ShiftRecord,
};
pub use solution::Solution;
pub use steps::Steps;
pub use system_fit::SystemFit;
pub use verdict::{ResidualSize, Summary, Verdict, VerdictLevel};
