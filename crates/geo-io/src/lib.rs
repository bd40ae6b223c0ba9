#![doc = include_str!("../README.md")]
// What clouds and GIS files share is compiled without them too.
#![cfg_attr(not(all(feature = "gis", feature = "las")), allow(unused))]

mod detect;
mod error;
mod heading;
mod listed;
mod options;
mod pairs;
mod reader;

mod remark;
mod rows;
mod source;
mod stream;
mod system;
mod table;
mod text;
mod text_column;
mod unit;

mod write;

pub use error::{MatchError, OptionError, ReadError, StreamError};
pub use options::{Columns, DecimalMark, Encoding, ReadOptions, Reading};
pub use pairs::PointPairs;
pub use remark::{Remark, RemarkLevel};
pub use source::{Input, NamedSystem, decode_text, sheet_names};
pub use stream::{Block, PointStream, StreamSummary};
pub use system::{AxisOrder, CoordinateKind, SigmaKind, SystemHint};
pub use table::PointTable;
pub use text::angle::{AngleError, AngleFormat, Axis, format_angle, parse_angle};
pub use text_column::TextColumn;
pub use unit::LengthUnit;
pub use write::{AtomicFile, OutputFormat, WriteOptions};
