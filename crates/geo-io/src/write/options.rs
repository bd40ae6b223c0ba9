//! The options for writing points.

use geo_ellipsoid::{HeightKind, Metres};

use super::form::Form;
use crate::formats::OutputFormat;
use crate::options::Columns;
use crate::system::CoordinateKind;
use crate::text::angle::AngleFormat;
use crate::unit::LengthUnit;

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
/// assert_eq!(output, b"lat (DD.MMSS),lon (DD.MMSS)\n55.301800,-37.300000\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct WriteOptions {
    pub(super) format: OutputFormat,
    pub(super) form: Form,
}

impl WriteOptions {
    /// CSV with four decimals, for coordinates that are of this kind once they are transformed.
    pub fn new(kind: CoordinateKind) -> Self {
        Self {
            format: OutputFormat::Csv,
            form: Form::new(kind),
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
        self.form.decimals = decimals.into();
        self
    }

    /// Sets how angles are written.
    #[must_use]
    pub fn with_angles(mut self, angles: AngleFormat) -> Self {
        self.form.angles = angles;
        self
    }

    /// Sets the order of the first columns of a table, as in `id,n,e,h`. The others follow. Any other
    /// word stands for the input's column of that name, or else for the next one that is carried along.
    #[must_use]
    pub fn with_columns(mut self, columns: Columns) -> Self {
        self.form.columns = Some(columns);
        self
    }

    /// Sets whether CSV begins with a line of the columns' names, as it does by default.
    #[must_use]
    pub fn with_header(mut self, has_header: bool) -> Self {
        self.form.has_header = has_header;
        self
    }

    /// Sets whether the third coordinate is written also where the input has none, as geocentric
    /// coordinates need.
    #[must_use]
    pub fn with_third_coordinate(mut self, always: bool) -> Self {
        self.form.always_third = always;
        self
    }

    /// Adds columns of lengths after the coordinates, for [`Block::added_column`](crate::Block::added_column) to fill.
    #[must_use]
    pub fn with_added_columns(
        mut self,
        names: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        self.form.added = names.into_iter().map(Into::into).collect();
        self
    }

    /// Names the system in a cloud, and in GeoJSON, which is otherwise taken to be in WGS 84.
    #[must_use]
    pub fn with_epsg_code(mut self, code: u32) -> Self {
        self.form.epsg_code = Some(code);
        self
    }

    /// Names the system of the heights, beside that of [`with_epsg_code`](Self::with_epsg_code).
    #[must_use]
    pub fn with_vertical_epsg_code(mut self, code: u32) -> Self {
        self.form.vertical_epsg_code = Some(code);
        self
    }

    /// Defines the system for a cloud whose version demands WKT, and wherever it has no code.
    #[must_use]
    pub fn with_wkt(mut self, wkt: impl Into<String>) -> Self {
        self.form.wkt = Some(wkt.into());
        self
    }

    /// Sets the units that a cloud or a drawing names for its positions and heights. By default a drawing keeps its own, and others have metres.
    #[must_use]
    pub fn with_system_units(mut self, positions: Metres, heights: Metres) -> Self {
        self.form.system_units = [positions.0, heights.0];
        self.form.has_units = true;
        self
    }

    /// Sets what the heights are once they are transformed. The default is what they were read as.
    /// A table heads ellipsoidal heights `h`, and all others `H`.
    #[must_use]
    pub fn with_height_kind(mut self, kind: HeightKind) -> Self {
        self.form.height_kind = Some(kind);
        self
    }

    /// Gives a cloud's GeoTIFF keys in full, in place of those that the codes and the units would make.
    #[must_use]
    pub fn with_geotiff_keys(mut self, keys: Vec<(u16, u16)>) -> Self {
        self.form.geotiff_keys = Some(keys);
        self
    }

    /// Says that the heights have a unit that a reader would not expect of the system. A table's header
    /// names it, and a cloud objects if its record cannot.
    #[must_use]
    pub fn with_other_height_unit(mut self, unit: LengthUnit) -> Self {
        self.form.other_height_unit = Some(unit);
        self
    }

    /// Says that the system counts in grads, so that a cloud or GeoJSON is written in them.
    #[must_use]
    pub fn with_system_in_grads(mut self) -> Self {
        self.form.system_in_grads = true;
        self
    }

    /// Says that a cloud or GeoJSON has the north-like axis first in this system.
    #[must_use]
    pub fn with_north_first_in_gis(mut self) -> Self {
        self.form.is_north_first_in_gis = true;
        self
    }
}
