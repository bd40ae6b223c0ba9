#![doc = include_str!("../README.md")]

mod apply;
mod carried;
mod control;
mod convert;
mod error;
mod heights;
mod journal;
mod misplaced;
mod observer;
pub mod options;
mod output;
mod points;
mod precedent;
mod saved;
mod shifts;
mod stream;
mod systems;
mod velocities;

pub use apply::{ApplyJob, Exported, export};
pub use control::{
    BlockJob, BlockOutcome, CalibrateJob, CompareJob, CompareOutcome, ControlInput, ControlJob,
    FitJob, FitOutcome, Provenance, define,
};
pub use convert::{ConvertJob, Operation, OperationForm, PointColumns, Transformer};
pub use error::{Error, ErrorKind};
pub use geo_diagnostic::{Code, Diagnostic, Level, Opt, Setting};
pub use observer::{Observer, Progress};
pub use output::Output;
pub use points::{PointList, Points};
pub use saved::{FitFile, load_fit};
pub use stream::MoveOutcome;
pub use systems::System;

// The crates whose types stand in signatures here.
pub use {geo_crs, geo_io};
