//! The options of the jobs, as plain structs. Each field is a flag of the command and a keyword in
//! Python, and its comment is the flag's help.

mod calibrate;
mod common;
mod control;
mod define;
mod fit;
mod moving;
mod network;
mod reading;
mod values;
mod writing;

pub use calibrate::CalibrateOptions;
pub use common::{GeoidOptions, GridOptions, StopOptions};
pub use control::{Alpha, ControlOptions, Sigmas};
pub use define::DefineOptions;
pub use fit::{FitOptions, MethodChoice, ModelChoice};
pub use moving::{ApplyOptions, ConvertOptions, ExportOptions, ExportTarget, ShiftOptions};
pub use network::{
    BlockOptions, BlockReadingOptions, CompareModel, CompareOptions, NetworkOptions,
};
pub use reading::{ControlReadingOptions, ReadingOptions};
pub use writing::WritingOptions;
