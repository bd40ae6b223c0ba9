//! The form of the output.

use std::path::Path;

use geo_ellipsoid::Metres;

use crate::options::Columns;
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
    /// Placemarks, whose coordinates must be longitudes and latitudes in WGS 84.
    #[cfg(feature = "gis")]
    Kml,
    /// A point cloud, for an input that is one.
    #[cfg(feature = "las")]
    Las,
    /// The same, compressed.
    #[cfg(feature = "las")]
    Laz,
}

impl OutputFormat {
    /// The format that a file's extension asks for: `.xlsx`, `.geojson` and `.json`, `.kml`, `.las` or `.laz`.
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
            #[cfg(feature = "gis")]
            "kml" => Some(Self::Kml),
            #[cfg(feature = "las")]
            "las" => Some(Self::Las),
            #[cfg(feature = "las")]
            "laz" => Some(Self::Laz),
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
    pub(super) columns: Option<Columns>,
    pub(super) has_header: bool,
    pub(super) epsg_code: Option<u32>,
    pub(super) vertical_epsg_code: Option<u32>,
    pub(super) wkt: Option<String>,
    /// The metres in the system's unit of positions, and in that of heights.
    pub(super) system_units: [f64; 2],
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
            columns: None,
            has_header: true,
            epsg_code: None,
            vertical_epsg_code: None,
            wkt: None,
            system_units: [1.0; 2],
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

    /// Sets the order of the first columns of a table, as in `id,n,e,h`. The others follow. Any other
    /// word stands for the input's column of that name, or else for the next one that is carried along.
    #[must_use]
    pub fn with_columns(mut self, columns: Columns) -> Self {
        self.columns = Some(columns);
        self
    }

    /// Sets whether CSV begins with a line of the columns' names, as it does by default.
    #[must_use]
    pub fn with_header(mut self, has_header: bool) -> Self {
        self.has_header = has_header;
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

    /// Names the system in a cloud, and in GeoJSON, which is otherwise taken to be in WGS 84.
    #[must_use]
    pub fn with_epsg_code(mut self, code: u32) -> Self {
        self.epsg_code = Some(code);
        self
    }

    /// Names the system of a cloud's heights, beside that of [`with_epsg_code`](Self::with_epsg_code).
    #[must_use]
    pub fn with_vertical_epsg_code(mut self, code: u32) -> Self {
        self.vertical_epsg_code = Some(code);
        self
    }

    /// Defines the system of a cloud whose version demands WKT, or whose system has no code.
    #[must_use]
    pub fn with_wkt(mut self, wkt: impl Into<String>) -> Self {
        self.wkt = Some(wkt.into());
        self
    }

    /// Sets the units that a cloud's record names for its positions and heights. The default is metres.
    #[must_use]
    pub fn with_system_units(mut self, positions: Metres, heights: Metres) -> Self {
        self.system_units = [positions.0, heights.0];
        self
    }
}
