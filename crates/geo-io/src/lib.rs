#![doc = include_str!("../README.md")]
// What clouds and GIS files share is compiled without them too.
#![cfg_attr(not(all(feature = "gis", feature = "las")), allow(unused))]

mod block;
mod detect;
mod error;
mod format;
mod formats;
mod heading;
mod input;
mod listed;
mod named;
mod options;
mod packed;
mod pairs;
mod reader;
mod repeats;
mod rows;
mod solution;
mod source;
mod stream;
mod system;
mod table;
mod text;
mod text_column;
mod unit;
mod write;

pub use block::{Block, Shape, TextColumn};
pub use error::{OptionError, ReadError, StreamError};
pub use format::FormatProperties;
pub use formats::OutputFormat;
pub use formats::workbook::sheet_names;
pub use input::Input;
pub use named::{HeightLabel, NamedSystem};
pub use options::{Columns, DecimalMark, ReadOptions, Reading};
pub use pairs::{PointPairs, merge_repeats};
pub use solution::{SolutionMatrix, StationParameters};
pub use source::decode::{Encoding, decode_text};
pub use source::memory::{Cells, Column, Features};
pub use stream::{PointStream, StreamSummary};
pub use system::{AxisOrder, CoordinateKind, SigmaKind, SystemHint};
pub use table::PointTable;
pub use text::angle::{AngleError, AngleFormat, Axis, format_angle, parse_angle};
pub use unit::LengthUnit;
pub use write::{AtomicFile, OutputColumn, WriteOptions};

// The crates whose types stand in signatures here.
pub use {geo_diagnostic, geo_ellipsoid};
