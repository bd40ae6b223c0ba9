//! Where a result goes, and the form in which points are written there.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use geo_diagnostic::{Code, Opt, message};
use geo_io::{
    AngleFormat, AtomicFile, Block, CoordinateKind, LengthUnit, OutputColumn, OutputFormat,
    PointStream, StreamError, StreamSummary, WriteOptions,
};
use same_file::Handle;

use crate::error::Error;
use crate::journal::Journal;
use crate::options::WritingOptions;

/// What tells a regular file from every other, under whatever name. Opening a pipe for that would wait.
pub(crate) fn identity_of(path: &Path) -> Option<Handle> {
    path.is_file().then(|| Handle::from_path(path).ok())?
}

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
    /// The file that it replaces, or that it is written to as it comes.
    identity: Option<Handle>,
}

enum Sink<'a> {
    File(AtomicFile, PathBuf),
    Writer(Box<dyn Write + Send + 'a>),
    Columns(&'a mut Vec<OutputColumn>),
}

impl<'a> Output<'a> {
    fn new(name: String, sink: Sink<'a>) -> Self {
        Self {
            name,
            sink,
            options: WritingOptions::default(),
            identity: None,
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
        Ok(Self {
            identity: identity_of(&path),
            ..Self::new(name, Sink::File(file, path))
        })
    }

    /// Any writer, with the name that messages call it by. It needs no buffering.
    pub fn writer(name: impl Into<String>, writer: impl Write + Send + 'a) -> Self {
        Self::new(name.into(), Sink::Writer(Box::new(writer)))
    }

    /// A writer to the process's standard output, which the shell may have joined to a file.
    pub fn stdout(writer: impl Write + Send + 'a) -> Self {
        let is_file = |handle: &Handle| {
            handle
                .as_file()
                .metadata()
                .is_ok_and(|found| found.is_file())
        };
        Self {
            identity: Handle::stdout().ok().filter(is_file),
            ..Self::writer("standard output", writer)
        }
    }

    /// Columns in memory, for a job that moves points. Their coordinates are not rounded.
    pub fn columns(columns: &'a mut Vec<OutputColumn>) -> Self {
        Self::new("memory".into(), Sink::Columns(columns))
    }

    /// Makes sure that this is none of the files that a job reads.
    ///
    /// # Errors
    /// If it is one of them, under whatever name.
    pub fn spare(&self, files: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<(), Error> {
        match files
            .into_iter()
            .find(|file| self.is(identity_of(file.as_ref()).as_ref()))
        {
            None => Ok(()),
            Some(file) => Err(Error::data(
                Code::WouldLoseData,
                format!(
                    "this run reads {}, so its output must not be written there; give the output another name",
                    file.as_ref().display()
                ),
            )),
        }
    }

    fn is(&self, file: Option<&Handle>) -> bool {
        file.is_some() && self.identity.as_ref() == file
    }

    /// Whether this replaces the file of the points. Refuses what would be lost whatever they are.
    pub(crate) fn replaces(&self, input: Option<&Handle>) -> Result<bool, Error> {
        let (name, sheets) = (
            &self.name,
            self.path()
                .map_or(0, |path| geo_io::sheet_names(path).len()),
        );
        let loss = if sheets > 1 {
            format!(
                "{name} is a workbook of {sheets} sheets, and writing the points there would delete them"
            )
        } else if self.is(input) && self.temporary_path().is_none() {
            format!("{name} goes to the input's own file, which would grow while it is read")
        } else {
            return Ok(self.is(input));
        };
        Err(Error::data(
            Code::WouldLoseData,
            loss + "; give the output another name",
        ))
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

    /// Columns in memory keep every digit.
    pub(crate) fn length_decimals(&self) -> u8 {
        match self.sink {
            Sink::Columns(_) => 12,
            _ => self.options.decimals,
        }
    }

    pub(crate) fn is_in_memory(&self) -> bool {
        matches!(self.sink, Sink::Columns(_))
    }

    pub(crate) fn asked_height_unit(&self) -> Option<LengthUnit> {
        self.options.output_height_unit
    }

    /// Where a file's new content is until it is whole, for a program to remove if it is interrupted.
    pub fn temporary_path(&self) -> Option<&Path> {
        match &self.sink {
            Sink::File(file, _) => file.temporary_path(),
            Sink::Writer(_) | Sink::Columns(_) => None,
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
            Sink::Columns(_) => Ok(()),
        };
        finished.map_err(|cause| Error::writing(&self.name, cause.kind(), cause))
    }

    /// Transforms a stream's points, and writes them here.
    pub(crate) fn write_points(
        &mut self,
        (points, options): (PointStream, &WriteOptions),
        transform: impl Fn(&mut Block) + Sync,
        journal: &Journal<'_>,
    ) -> Result<StreamSummary, Error> {
        let skipped = |row: geo_io::ReadError| {
            journal.warn(
                Code::RowSkipped,
                message!["skipped ", row.diagnostic().message()],
            )
        };
        let outcome = match &mut self.sink {
            Sink::File(file, _) => points.run_to_file(options, file, transform, skipped),
            Sink::Writer(writer) => points.run(options, writer, transform, skipped),
            Sink::Columns(columns) => {
                points
                    .collect(options, transform, skipped)
                    .map(|(found, summary)| {
                        **columns = found;
                        summary
                    })
            }
        };
        outcome.map_err(|error| match error {
            StreamError::Write(error) => self.failure(&error),
            StreamError::Read(error) => error.into(),
        })
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match &self.sink {
            Sink::File(_, path) => Some(path),
            Sink::Writer(_) | Sink::Columns(_) => None,
        }
    }

    /// The format in which points are written.
    pub(crate) fn point_format(&self) -> Result<OutputFormat, Error> {
        let format = match (self.named_format()?, self.options.dialect) {
            (Some(named), Some(_)) if named != OutputFormat::Csv => {
                let name = named.properties().name;
                return Err(Error::usage(message![
                    Opt::Dialect,
                    " is for CSV, not for {name}; leave it out"
                ]));
            }
            (named, chosen) => chosen.or(named).unwrap_or_default(),
        };
        let (properties, options) = (format.properties(), &self.options);
        let unfit = [
            (
                options.no_header && !properties.is_delimited,
                "is not written without a header",
                Opt::NoHeader,
            ),
            (
                options.output_columns.is_some() && !properties.is_table,
                "fixes the order of the coordinates",
                Opt::OutputColumns,
            ),
            (
                self.angle_format() != AngleFormat::Decimal && !properties.is_table,
                "holds only decimal degrees",
                Opt::OutputAngles,
            ),
        ];
        match unfit.into_iter().find(|(is_unfit, ..)| *is_unfit) {
            Some((_, why, option)) => Err(Error::usage(message![
                properties.name,
                " {why}; leave out ",
                option
            ])),
            None => Ok(format),
        }
    }

    /// The format that a file's ending promises. One that is not written is refused, unless a dialect is named.
    fn named_format(&self) -> Result<Option<OutputFormat>, Error> {
        let Some(path) = self.path().filter(|path| path.extension().is_some()) else {
            return Ok(None);
        };
        let named = OutputFormat::from_path(path);
        if named.is_some() || self.options.dialect.is_some() {
            return Ok(named);
        }
        let usual = OutputFormat::ALL
            .iter()
            .filter_map(|format| format.properties().endings.first());
        let (name, endings) = (&self.name, Vec::from_iter(usual.copied()).join(", ."));
        Err(Error::usage(message![
            "{name} names a format that points cannot be written as; end it in one of .{endings}, or for CSV under this name give ",
            Opt::Dialect.set(OutputFormat::Csv)
        ]))
    }

    pub(crate) fn point_options(
        &self,
        kind: CoordinateKind,
        journal: &Journal<'_>,
    ) -> Result<WriteOptions, Error> {
        let angles = self.angle_format();
        let code = match angles {
            AngleFormat::Packed => Some(Code::PackedAnglesWritten),
            AngleFormat::Grads => Some(Code::GradsWritten),
            _ => None,
        };
        if let Some(code) =
            code.filter(|_| kind == CoordinateKind::Geodetic && self.options.no_header)
        {
            let text = message![
                "without a header these angles look like decimal degrees; read them back with ",
                Opt::Angles.set(angles)
            ];
            journal.note(code, text);
        }
        let columns = self.options.output_columns.iter().cloned();
        Ok(columns
            .fold(WriteOptions::new(kind), WriteOptions::with_columns)
            .with_header(!self.options.no_header)
            .with_format(self.point_format()?)
            .with_decimals(self.options.decimals)
            .with_angles(angles))
    }

    fn as_writer(&mut self) -> io::Result<&mut dyn Write> {
        match &mut self.sink {
            Sink::File(file, _) => Ok(file),
            Sink::Writer(writer) => Ok(writer),
            Sink::Columns(_) => Err(io::Error::other("columns in memory hold only points")),
        }
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.as_writer()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.as_writer()?.flush()
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Output").field(&self.name).finish()
    }
}
