//! Where points come from: the bytes of a file, or columns in memory.

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::{Path, PathBuf};

use crate::error::ReadError;
use crate::format::{Content, Probe};
use crate::formats::{READERS, csv};
use crate::named::NamedSystem;
use crate::source::decode::{Encoding, decoded};
use crate::source::memory::{Column, Features};
use crate::source::slice::{Seekable, Slice};

/// The bytes by which the format is told. They hold a system's WKT on the first line.
const START: usize = 1 << 14;

/// The bytes of a point file, or points in memory, with the name that messages call them by.
///
/// The format is told from the content, never from the name.
///
/// ```
/// let input = geo_io::Input::new("typed in", "id,e,n\nA,10,20\n".as_bytes());
/// assert_eq!(input.name(), "typed in");
/// assert!(geo_io::Input::from_path("no such file.csv").is_err());
/// ```
pub struct Input {
    name: String,
    encoding: Option<Encoding>,
    path: Option<PathBuf>,
    state: State,
}

enum State {
    Unread(Bytes),
    Known(Opened),
    Failed,
}

enum Bytes {
    Once(Box<dyn Read + Send>),
    Seekable(Box<dyn Seekable>),
}

pub(crate) enum Opened {
    /// With all of its bytes.
    File(Content, Box<dyn Read + Send>),
    Memory(Vec<Column>),
    /// With the columns of their properties.
    Features(Features, Vec<Column>),
}

impl Input {
    fn of(name: String, state: State) -> Self {
        Self {
            name,
            encoding: None,
            path: None,
            state,
        }
    }

    /// Reads from anything, such as standard input or a byte string. It needs no buffering.
    ///
    /// A cloud or a GIS file is read more than once, so it is first copied to a temporary file.
    pub fn new(name: impl Into<String>, bytes: impl Read + Send + 'static) -> Self {
        Self::of(name.into(), State::Unread(Bytes::Once(Box::new(bytes))))
    }

    /// Reads from what stands at its start and can go back to it, which saves that copy.
    pub fn seekable(name: impl Into<String>, bytes: impl Read + Seek + Send + 'static) -> Self {
        Self::of(name.into(), State::Unread(Bytes::Seekable(Box::new(bytes))))
    }

    /// Opens a file.
    ///
    /// # Errors
    /// If it cannot be opened.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let name = path.as_ref().display().to_string();
        let file = File::open(&path).map_err(|cause| ReadError::of(&name, cause))?;
        Ok(match file.metadata().is_ok_and(|found| found.is_file()) {
            true => Self::seekable(name, file).with_path(path.as_ref()),
            false => Self::new(name, file),
        })
    }

    /// Says where the bytes come from, so that a shapefile's other files are found.
    #[must_use]
    pub fn with_path(self, path: impl Into<PathBuf>) -> Self {
        Self {
            path: Some(path.into()),
            ..self
        }
    }

    /// Takes a table that is in memory. Its headings mean what a file's header does, and its
    /// numbers keep every bit.
    ///
    /// ```
    /// use geo_io::{Cells, Column, Input, PointTable, ReadOptions, SystemHint};
    ///
    /// let column = |heading: &str, value| Column { heading: heading.into(), cells: Cells::Numbers(vec![value]) };
    /// let input = Input::from_columns("site", vec![column("north", 0.1 + 0.2), column("east", 7.0)]);
    /// let table = PointTable::read(input, &SystemHint::plain(), &ReadOptions::new())?;
    /// assert_eq!(table.coordinates()[0][..2], [7.0, 0.1 + 0.2]);
    /// # Ok::<(), geo_io::ReadError>(())
    /// ```
    pub fn from_columns(name: impl Into<String>, columns: Vec<Column>) -> Self {
        Self::of(name.into(), State::Known(Opened::Memory(columns)))
    }

    /// Takes a GIS layer that is in memory. The columns of its properties have a cell for each vertex,
    /// and none of them is taken for a coordinate.
    pub fn from_features(
        name: impl Into<String>,
        features: Features,
        properties: Vec<Column>,
    ) -> Self {
        Self::of(
            name.into(),
            State::Known(Opened::Features(features, properties)),
        )
    }

    /// Takes the encoding from the options with which it will be read. Only
    /// [`named_system`](Self::named_system) needs this, since it has no options of its own.
    #[must_use]
    pub fn decoded_as(self, options: &crate::options::ReadOptions) -> Self {
        Self {
            encoding: options.encoding,
            ..self
        }
    }

    /// The name that messages call it by.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The system that the file names: in the records of LAS, in GeoJSON's `crs`, on the first line
    /// of OpenDroneMap's and QGIS's control points, or by being GeoJSON, GPX or KML.
    ///
    /// # Errors
    /// If the file cannot be read, or is a cloud or a GIS file that is damaged.
    pub fn named_system(&mut self) -> Result<Option<NamedSystem>, ReadError> {
        let opened = self.open()?;
        let system = match &opened {
            Opened::File(Content::Table(_, system), _) => system.clone(),
            Opened::File(Content::Document(document), _) => document.system(),
            Opened::Features(features, _) => features.system.as_ref().map(NamedSystem::new),
            Opened::File(Content::Columns(..), _) | Opened::Memory(_) => None,
        };
        self.state = State::Known(opened);
        Ok(system)
    }

    /// Takes out what it holds.
    pub(crate) fn open(&mut self) -> Result<Opened, ReadError> {
        match std::mem::replace(&mut self.state, State::Failed) {
            State::Known(opened) => Ok(opened),
            State::Unread(bytes) => recognise(bytes, self.encoding, self.path.as_deref()),
            State::Failed => Err(io::Error::other("an earlier attempt failed")),
        }
        .map_err(|cause| ReadError::of(&self.name, cause))
    }
}

fn recognise(
    mut bytes: Bytes,
    encoding: Option<Encoding>,
    path: Option<&Path>,
) -> io::Result<Opened> {
    let (mut start, mut text) = (Vec::new(), Vec::new());
    let reader: &mut dyn Read = match &mut bytes {
        Bytes::Once(bytes) => bytes,
        Bytes::Seekable(bytes) => bytes,
    };
    reader.take(START as u64).read_to_end(&mut start)?;
    if start.len() < START {
        // A terminal would wait for a second end of input if it were asked again.
        let mut all = Cursor::new(start.clone());
        all.set_position(start.len() as u64);
        bytes = Bytes::Seekable(Box::new(all));
    }
    decoded(&start[..], encoding).read_to_end(&mut text)?;
    let text = String::from_utf8_lossy(&text);

    let (mut rest, mut slice) = (Some(bytes), None);
    let mut whole = || {
        match rest.take() {
            Some(Bytes::Once(rest)) => slice = Some(Slice::spool(start.chain(rest))?),
            Some(Bytes::Seekable(file)) => slice = Some(Slice::new(file)?),
            None => {}
        }
        slice.clone().ok_or(io::ErrorKind::UnexpectedEof.into())
    };
    let mut probe = Probe {
        start: &start,
        text: &text,
        encoding,
        path,
        whole: &mut whole,
    };
    let content = READERS
        .iter()
        .find_map(|recognise| recognise(&mut probe).transpose());
    let content = content.transpose()?.unwrap_or_else(|| csv::content(&text));
    let bytes: Box<dyn Read + Send> = match (rest, slice) {
        (Some(Bytes::Once(rest)), _) => Box::new(Cursor::new(start).chain(rest)),
        (Some(Bytes::Seekable(rest)), _) => Box::new(Cursor::new(start).chain(rest)),
        (None, slice) => Box::new(slice.ok_or(io::ErrorKind::UnexpectedEof)?),
    };
    Ok(Opened::File(content, bytes))
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}
