//! Where a result goes, and the form in which points are written there.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use geo_diagnostic::{Code, Opt, message};
use geo_io::{AngleFormat, AtomicFile, CoordinateKind, LengthUnit, OutputFormat, WriteOptions};

use crate::error::Error;
use crate::journal::Journal;
use crate::options::WritingOptions;

/// Names that promise a format which is not written.
const UNWRITTEN: [&str; 9] = [
    "xls", "ods", "gsi", "points", "shp", "gpkg", "kmz", "gpx", "dxf",
];

/// Where a result goes: a file that is replaced only once it is whole, or any writer.
///
/// A job that moves points takes one and finishes it. Anything else is written through [`Write`].
///
/// ```
/// use geo_io::AngleFormat;
/// use geo_workflow::{ConvertJob, Output, Points};
///
/// let mut csv = Vec::new();
/// let output = Output::writer("memory", &mut csv).angles(AngleFormat::Dms).decimals(0);
/// ConvertJob::new("wgs84", "wgs84").run(Points::from_coordinates([[37.5, 55.25, 0.0]]), output)?;
/// assert!(String::from_utf8_lossy(&csv).contains("55°15′00.00″N"));
/// # Ok::<(), geo_workflow::Error>(())
/// ```
pub struct Output<'a> {
    name: String,
    sink: Sink<'a>,
    options: WritingOptions,
}

enum Sink<'a> {
    File(AtomicFile, PathBuf),
    Writer(Box<dyn Write + Send + 'a>),
}

impl<'a> Output<'a> {
    fn new(name: String, sink: Sink<'a>) -> Self {
        Self {
            name,
            sink,
            options: WritingOptions::default(),
        }
    }

    /// A file, whose extension chooses the format of points. It stays as it is until
    /// [`finish`](Self::finish), and for good if the output is dropped before that.
    ///
    /// # Errors
    /// If the file or its directory cannot be written.
    pub fn file(path: impl Into<PathBuf>) -> Result<Self, Error> {
        let path = path.into();
        let name = path.display().to_string();
        let file = AtomicFile::new(&path).map_err(|error| match error.kind() {
            kind @ io::ErrorKind::NotFound => {
                Error::writing(&name, kind, "its directory does not exist; create it first")
            }
            kind => Error::writing(&name, kind, error),
        })?;
        Ok(Self::new(name, Sink::File(file, path)))
    }

    /// Any writer, with the name that messages call it by. It needs no buffering.
    pub fn writer(name: impl Into<String>, writer: impl Write + Send + 'a) -> Self {
        Self::new(name.into(), Sink::Writer(Box::new(writer)))
    }

    /// Sets the form in which points are written.
    #[must_use]
    pub fn options(self, options: WritingOptions) -> Self {
        Self { options, ..self }
    }

    /// Sets the decimals of lengths. Degrees get five more, and seconds two more.
    #[must_use]
    pub fn decimals(mut self, decimals: u8) -> Self {
        self.options.decimals = decimals;
        self
    }

    /// Sets how angles are written.
    #[must_use]
    pub fn angles(mut self, angles: AngleFormat) -> Self {
        self.options.output_angles = Some(angles);
        self
    }

    fn angle_format(&self) -> AngleFormat {
        self.options.output_angles.unwrap_or_default()
    }

    pub(crate) fn asked_height_unit(&self) -> Option<LengthUnit> {
        self.options.output_height_unit
    }

    /// Where a file's new content is until it is whole, for a program to remove if it is interrupted.
    pub fn temporary_path(&self) -> Option<&Path> {
        match &self.sink {
            Sink::File(file, _) => file.temporary_path(),
            Sink::Writer(_) => None,
        }
    }

    /// The error for a failure in writing here.
    pub fn failure(&self, cause: &io::Error) -> Error {
        Error::writing(&self.name, cause.kind(), cause)
    }

    /// Puts a file in its place, or flushes a writer.
    ///
    /// # Errors
    /// If that fails, as on a full disk. A file is then as it was.
    pub fn finish(self) -> Result<(), Error> {
        let finished = match self.sink {
            Sink::File(file, _) => file.commit(),
            Sink::Writer(mut writer) => writer.flush(),
        };
        finished.map_err(|cause| Error::writing(&self.name, cause.kind(), cause))
    }

    pub(crate) fn as_file(&mut self) -> Option<&mut AtomicFile> {
        match &mut self.sink {
            Sink::File(file, _) => Some(file),
            Sink::Writer(_) => None,
        }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.sink {
            Sink::File(_, path) => Some(path),
            Sink::Writer(_) => None,
        }
    }

    /// The format in which points are written.
    pub(crate) fn point_format(&self) -> Result<OutputFormat, Error> {
        let extension = self.path().and_then(Path::extension).unwrap_or_default();
        let extension = extension.to_string_lossy().to_lowercase();
        if UNWRITTEN.contains(&extension.as_str()) {
            return Err(Error::usage(format!(
                "points cannot be written as .{extension}; name the output .csv, .xlsx, .geojson or .kml"
            )));
        }
        let format = match (
            self.path().and_then(OutputFormat::from_path),
            self.options.dialect,
        ) {
            (Some(named), Some(chosen)) if named != chosen => {
                return Err(Error::usage(message![
                    Opt::Dialect,
                    " is for CSV, not for .{extension}; leave it out"
                ]));
            }
            (named, chosen) => named.or(chosen).unwrap_or_default(),
        };
        let is_csv = matches!(format, OutputFormat::Csv | OutputFormat::ExcelRu);
        if self.options.no_header && !is_csv {
            return Err(Error::usage(message![
                Opt::NoHeader,
                " is for CSV; leave it out"
            ]));
        }
        if self.options.output_columns.is_some() && !is_csv && format != OutputFormat::Xlsx {
            return Err(Error::usage(message![
                "this format fixes the order of the coordinates; leave out ",
                Opt::OutputColumns
            ]));
        }
        let decimal_only = match format {
            _ if self.angle_format() == AngleFormat::Decimal => return Ok(format),
            OutputFormat::GeoJson => "GeoJSON",
            OutputFormat::Kml => "KML",
            OutputFormat::Las | OutputFormat::Laz => "LAS",
            _ => return Ok(format),
        };
        Err(Error::usage(message![
            "{decimal_only} holds only decimal degrees; leave out ",
            Opt::OutputAngles
        ]))
    }

    pub(crate) fn point_options(
        &self,
        kind: CoordinateKind,
        journal: &Journal<'_>,
    ) -> Result<WriteOptions, Error> {
        if kind == CoordinateKind::Geodetic && self.angle_format() == AngleFormat::Packed {
            journal.note(
                Code::PackedAnglesWritten,
                message![
                    "packed angles look like decimal degrees; read them back with ",
                    Opt::Angles.set("packed")
                ],
            );
        }
        if kind == CoordinateKind::Geodetic && self.angle_format() == AngleFormat::Grads {
            journal.note(
                Code::GradsWritten,
                message![
                    "grads look like degrees; read them back with ",
                    Opt::Angles.set("grads")
                ],
            );
        }
        let options = self
            .options
            .output_columns
            .iter()
            .cloned()
            .fold(WriteOptions::new(kind), WriteOptions::with_columns);
        Ok(options
            .with_header(!self.options.no_header)
            .with_format(self.point_format()?)
            .with_decimals(self.options.decimals)
            .with_angles(self.angle_format()))
    }

    fn as_writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::File(file, _) => file,
            Sink::Writer(writer) => writer,
        }
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.as_writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.as_writer().flush()
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Output").field(&self.name).finish()
    }
}
