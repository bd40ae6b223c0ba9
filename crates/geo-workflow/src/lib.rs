#![doc = include_str!("../README.md")]

mod apply;
mod control;
mod convert;
mod diagnostic;
mod error;
mod heights;
mod journal;
mod observer;
mod output;
mod points;
mod precedent;
mod saved;
mod setting;
mod shifts;
mod stream;
mod systems;

pub use apply::{ApplyJob, doubts_about_exports, remarks_on};
pub use control::{CalibrateJob, CalibrateOptions, ControlJob, FitJob, FitOptions, FitOutcome};
pub use convert::{ConvertJob, PointColumns, Transformer};
pub use diagnostic::{Diagnostic, Level};
pub use error::{Error, ErrorKind};
pub use observer::{Observer, Progress};
pub use output::Output;
pub use points::{PointList, Points};
pub use saved::{load_fit, load_fit_with_grids, read_fit, read_fit_with_grids};
pub use setting::Setting;
pub use stream::MoveOutcome;
pub use systems::System;
