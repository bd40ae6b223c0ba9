//! The form of the output.

use std::path::Path;

use crate::system::CoordinateKind;
use crate::text::angle::AngleFormat;

/// A format that points are written in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum OutputFormat {
    /// UTF-8 with commas and decimal points.
    #[default]
    Csv,
    /// UTF-8 with a byte-order mark, semicolons, decimal commas and CR LF, for a Russian Excel.
    ExcelRu,
    /// A workbook of one sheet, of at most 1,048,575 points.
    Xlsx,
    /// A collection of point features. Angles are always decimal.
    GeoJson,
}

impl OutputFormat {
    /// The format that a file's extension asks for: `.xlsx`, or `.geojson` and `.json`.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Self> {
        match path
            .as_ref()
            .extension()?
            .to_str()?
            .to_ascii_lowercase()
            .as_str()
        {
            "xlsx" => Some(Self::Xlsx),
            "geojson" | "json" => Some(Self::GeoJson),
            _ => None,
        }
    }
}

/// How to write points.
///
/// ```
/// use geo_io::{AngleFormat, Input, PointStream, ReadOptions, SystemHint, WriteOptions};
///
/// let input = Input::new("fixes", "lat,lon\n55.505,-37.5\n".as_bytes());
/// let stream = PointStream::new(input, &SystemHint::plain(), &ReadOptions::new())?;
/// let options = WriteOptions::new(stream.kind()).with_angles(AngleFormat::Packed).with_decimals(0);
/// let mut output = Vec::new();
/// stream.run(&options, &mut output, |_| {}, |_| {})?;
/// assert_eq!(output, b"lat,lon\n55.301800,-37.300000\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct WriteOptions {
    pub(super) kind: CoordinateKind,
    pub(super) format: OutputFormat,
    pub(super) decimals: usize,
    pub(super) angles: AngleFormat,
    pub(super) always_third: bool,
    pub(super) added: Vec<String>,
    pub(super) epsg_code: Option<u32>,
}

impl WriteOptions {
    /// CSV with four decimals, for coordinates that are of this kind once they are transformed.
    pub fn new(kind: CoordinateKind) -> Self {
        Self {
            kind,
            format: OutputFormat::Csv,
            decimals: 4,
            angles: AngleFormat::Decimal,
            always_third: false,
            added: Vec::new(),
            epsg_code: None,
        }
    }

    /// Sets the format.
    #[must_use]
    pub fn with_format(mut self, format: OutputFormat) -> Self {
        self.format = format;
        self
    }

    /// Sets the decimals of lengths. Degrees get five more, and seconds two more.
    #[must_use]
    pub fn with_decimals(mut self, decimals: u8) -> Self {
        self.decimals = decimals.into();
        self
    }

    /// Sets how angles are written.
    #[must_use]
    pub fn with_angles(mut self, angles: AngleFormat) -> Self {
        self.angles = angles;
        self
    }

    /// Sets whether the third coordinate is written also where the input has none, as geocentric
    /// coordinates need.
    #[must_use]
    pub fn with_third_coordinate(mut self, always: bool) -> Self {
        self.always_third = always;
        self
    }

    /// Adds columns of lengths after the coordinates, for [`Block::added_column`](crate::Block::added_column) to fill.
    #[must_use]
    pub fn with_added_columns(
        mut self,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.added = names.into_iter().map(Into::into).collect();
        self
    }

    /// Names the system in GeoJSON, which is otherwise taken to be in WGS 84.
    #[must_use]
    pub fn with_epsg_code(mut self, code: u32) -> Self {
        self.epsg_code = Some(code);
        self
    }
}
