//! What the folder of a format provides. The formats are listed in `formats/mod.rs`.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic};

use crate::block::Block;
use crate::detect::Request;
use crate::error::{ReadError, StreamError, listed};
use crate::named::NamedSystem;
use crate::options::ReadOptions;
use crate::solution::SolutionMatrix;
use crate::source::Chunks;
use crate::source::decode::Encoding;
use crate::source::memory::Column;
use crate::source::slice::Slice;
use crate::system::CoordinateKind;
use crate::text::column_digits::ColumnDigits;
use crate::write::Companions;
use crate::write::task::{Complaint, Task, Written};
use crate::write::template::Template;

/// What a format is told by.
pub(crate) struct Probe<'a> {
    pub(crate) start: &'a [u8],
    /// The same, decoded.
    pub(crate) text: &'a str,
    pub(crate) encoding: Option<Encoding>,
    /// For a format of several files.
    pub(crate) path: Option<&'a Path>,
    /// The whole file. A pipe is copied for that, so it is asked for only if the start fits.
    pub(crate) whole: &'a mut dyn FnMut() -> io::Result<Slice>,
}

/// Gives `None` for a file of another format.
pub(crate) type Recognise = fn(&mut Probe<'_>) -> io::Result<Option<Content>>;

/// Turns the bytes of a named file into records.
pub(crate) type OpenTable =
    fn(&str, Box<dyn Read + Send>, &ReadOptions, &mut Vec<Diagnostic>) -> Result<Chunks, ReadError>;

/// What a file has turned out to be.
#[derive(Clone)]
pub(crate) enum Content {
    Table(OpenTable, Option<NamedSystem>),
    Document(Arc<dyn Document>),
    /// Its points, which have been read whole.
    Columns(Vec<Column>, Option<Arc<SolutionMatrix>>),
}

/// A file that is more than a table, and in which the format says what the coordinates are. It has
/// been checked, and can be read any number of times.
pub(crate) trait Document: Send + Sync {
    fn system(&self) -> Option<NamedSystem>;

    /// The unit that it names, as a header would. Programs often leave a default there.
    fn claimed_unit(&self) -> Option<String> {
        None
    }

    /// Its points' positions, and `with_values` what else they have.
    fn list(
        self: Arc<Self>,
        with_values: bool,
        request: Request<'_>,
        remarks: &mut Vec<Diagnostic>,
    ) -> io::Result<PointListing>;

    /// What a list of its points leaves out.
    fn loss(&self) -> Option<Diagnostic>;

    /// What would stay behind if it were moved whole.
    fn obstacle(&self) -> Option<Diagnostic> {
        None
    }

    fn turns_normals(&self) -> bool {
        false
    }

    /// The first positions of lines and areas, which a list does not have.
    fn head_of_shapes(&self) -> &[[f64; 3]] {
        &[]
    }

    /// How it is written in this format with only its coordinates changed, if it can be.
    fn rewriter(self: Arc<Self>, _writer: &'static Writer) -> Option<Rewriter> {
        None
    }
}

/// The objection to leaving these parts of a file as they are, if there are any.
pub(crate) fn not_moved(
    parts: impl ExactSizeIterator<Item = String>,
    remedy: &str,
) -> Option<Diagnostic> {
    (parts.len() > 0).then(|| {
        let text = format!(
            "these cannot be transformed, and would stay as they are: {}; {remedy}",
            listed(parts)
        );
        Diagnostic::objection(Code::NotMoved, text)
    })
}

pub(crate) type Rewriter = Box<
    dyn FnOnce(
        &Task<'_>,
        Outlet<'_>,
        Complaint<'_>,
        &mut Vec<Diagnostic>,
    ) -> Result<Written, StreamError>,
>;

/// A document's points as tab-separated records: the position, and then the values.
pub(crate) struct PointListing {
    pub(crate) kind: CoordinateKind,
    pub(crate) has_heights: bool,
    pub(crate) values: Vec<String>,
    pub(crate) rows: Box<dyn Read + Send>,
}

/// Where the output goes, and the same as an empty file of our own, if it is one.
pub(crate) struct Outlet<'a> {
    pub(crate) bytes: &'a mut (dyn Write + Send),
    pub(crate) file: Option<&'a File>,
    pub(crate) companions: Option<&'a mut Companions>,
}

/// What a program needs to know of an [`OutputFormat`](crate::OutputFormat).
#[derive(Debug, Clone, Copy)]
pub struct FormatProperties {
    /// As a message calls it.
    pub name: &'static str,
    /// The endings of its files, of which the first is the usual one.
    pub endings: &'static [&'static str],
    /// Whether its columns may stand in any order, and its angles have any form. Any other format
    /// has east first.
    pub is_table: bool,
    /// Whether it is lines of text, which need no header.
    pub is_delimited: bool,
    /// Whether it holds only longitudes and latitudes in WGS 84.
    pub is_wgs84_only: bool,
    /// Whether it can name a unit of heights that their system does not.
    pub names_height_unit: bool,
    /// The system of its heights, if it prescribes one.
    pub vertical_system: Option<&'static str>,
}

impl FormatProperties {
    pub(crate) const fn of_table(name: &'static str, endings: &'static [&'static str]) -> Self {
        Self {
            is_table: true,
            names_height_unit: true,
            ..Self::of_gis(name, endings)
        }
    }

    pub(crate) const fn of_gis(name: &'static str, endings: &'static [&'static str]) -> Self {
        Self {
            name,
            endings,
            is_table: false,
            is_delimited: false,
            is_wgs84_only: false,
            names_height_unit: false,
            vertical_system: None,
        }
    }
}

/// How a format writes a list of points.
pub(crate) struct Writer {
    pub(crate) properties: FormatProperties,
    pub(crate) decimal_mark: u8,
    pub(crate) push_rows: PushRows,
    pub(crate) open: OpenSink,
}

/// Also tells what the format cannot hold.
type OpenSink =
    for<'a> fn(&Template, Outlet<'a>, &mut Vec<Diagnostic>) -> io::Result<Box<dyn Sink + 'a>>;

/// Appends the rows of a block's points at these indices, on any thread. The digits are work space.
pub(crate) type PushRows = fn(&Template, &mut Vec<u8>, (&Block, &[usize]), &mut Vec<ColumnDigits>);

/// Takes those rows in their order.
pub(crate) trait Sink: Send {
    fn write(&mut self, rows: &[u8]) -> io::Result<()>;

    fn finish(self: Box<Self>) -> io::Result<()>;
}

/// Puts rows between an opening and a close.
pub(crate) struct Framed<'a> {
    output: &'a mut (dyn Write + Send),
    /// Held back until there is a row, so that a run that fails at once writes nothing.
    opening: Option<Vec<u8>>,
    /// What each row begins with, except the first.
    joint: &'static [u8],
    close: &'static [u8],
}

impl<'a> Framed<'a> {
    pub(crate) fn sink(
        output: &'a mut (dyn Write + Send),
        opening: Vec<u8>,
        [joint, close]: [&'static [u8]; 2],
    ) -> Box<dyn Sink + 'a> {
        Box::new(Self {
            output,
            opening: Some(opening),
            joint,
            close,
        })
    }
}

impl Sink for Framed<'_> {
    fn write(&mut self, mut rows: &[u8]) -> io::Result<()> {
        if !rows.is_empty()
            && let Some(opening) = self.opening.take()
        {
            self.output.write_all(&opening)?;
            rows = &rows[self.joint.len()..];
        }
        self.output.write_all(rows)
    }

    fn finish(self: Box<Self>) -> io::Result<()> {
        self.output.write_all(&self.opening.unwrap_or_default())?;
        self.output.write_all(self.close)?;
        self.output.flush()
    }
}
