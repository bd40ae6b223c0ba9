//! Fitting between named systems, calibrating to unknown grids, and keeping and exporting the result.
//!
//! A [`SystemFit`] or a [`Calibration`] turns [`ControlPoint`]s into a [`Solution`], which moves
//! points, is stored as FIT.json, and is written out for other programs.
//!
//! Both go through the same steps. The points are brought into metres, their positions are
//! estimated, and then their heights and any distortion field. The result is assessed once, at the end.

mod assess;
mod benchmarks;
mod block;
mod calibration;
mod choice;
mod compare;
mod comparisons;
mod control;
mod distortion;
mod distortion_record;
mod error;
mod export;
mod findings;
mod geoid;
mod height_model;
mod heights;
mod model;
mod names;
mod of_sums;
mod pairing;
mod parameters;
mod parts;
mod plane;
mod point_list;
mod point_record;
mod positions;
mod rates;
mod record;
mod report_unit;
mod screen;
mod sequence;
mod setup;
mod side;
mod solution;
mod spread;
#[cfg(feature = "serde")]
mod stored;
mod system_fit;
mod typed;
mod units;
mod verdict;

pub use block::{AdjustedPoint, BlockAdjustment, BlockList, BlockSolution};
pub use calibration::{Calibration, SiteOrigin};
pub use choice::HeightsApart;
pub use compare::{Comparison, Displacement};
pub use control::{AxisNames, ControlPoint, Mark, MarkAccuracy};
pub use distortion_record::{DistortionGain, DistortionRecord, Misses};
pub use error::SolutionError;
pub use export::{Export, ExportFormat, GridExport, GridFormat, GridHeights, Spacing};
pub use geoid::{FitGeoids, GeoidFile, GeoidRecord};
pub use height_model::{HeightModel, HeightRecord};
pub use model::{FitModel, Frame, GridKind, RateModel};
pub use parameters::ParameterTable;
pub use point_record::{PointRecord, PointTest};
pub use rates::Station;
pub use record::{CalibrationRecord, Checks, FitRecord, MethodTrial, RoundValue, ShiftRecord};
pub use report_unit::ReportUnit;
pub use setup::Setup;
pub use side::{FileReading, SideRecord};
pub use solution::Solution;
pub use spread::Spread;
#[cfg(feature = "serde")]
pub use stored::MAX_FIT_BYTES;
pub use system_fit::SystemFit;
pub use typed::GroundScale;
pub use verdict::{ResidualSize, Summary, Verdict, VerdictLevel};
