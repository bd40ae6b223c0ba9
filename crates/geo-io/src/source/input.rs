//! Where the bytes of a point file come from.

use std::fmt;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use super::document::Document;
use super::named::NamedSystem;
use super::slice::{Seekable, Slice};
use crate::error::ReadError;

/// The bytes by which the format is told. They hold a system's WKT on the first line.
const START: usize = 1 << 14;

/// The bytes of a point file, with the name that messages call it by.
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
    /// Once they have been read.
    start: Option<Vec<u8>>,
    /// Until the start has shown a document.
    rest: Option<Bytes>,
    document: Option<Document>,
}

enum Bytes {
    Once(Box<dyn Read + Send>),
    Seekable(Box<dyn Seekable>),
}

impl Input {
    fn of(name: String, bytes: Bytes) -> Self {
        Self {
            name,
            start: None,
            rest: Some(bytes),
            document: None,
        }
    }

    /// Reads from anything, such as standard input or a byte string. It needs no buffering.
    ///
    /// A cloud or a GIS file is read more than once, so it is first copied to a temporary file.
    pub fn new(name: impl Into<String>, bytes: impl Read + Send + 'static) -> Self {
        Self::of(name.into(), Bytes::Once(Box::new(bytes)))
    }

    /// Reads from what stands at its start and can go back to it, which saves that copy.
    pub fn seekable(name: impl Into<String>, bytes: impl Read + Seek + Send + 'static) -> Self {
        Self::of(name.into(), Bytes::Seekable(Box::new(bytes)))
    }

    /// Opens a file.
    ///
    /// # Errors
    /// [`ReadError::Io`] if it cannot be opened.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|cause| ReadError::io(&name, cause))?;
        Ok(match file.metadata().is_ok_and(|found| found.is_file()) {
            true => Self::seekable(name, file),
            false => Self::new(name, file),
        })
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
        Ok(match self.document()? {
            Some(document) => document.system(),
            None => NamedSystem::on_first_line(self.start.as_deref().unwrap_or_default()),
        })
    }

    /// The cloud or the GIS file that this is, if it is one.
    pub(crate) fn document(&mut self) -> Result<Option<Document>, ReadError> {
        if self.start.is_none() {
            self.look()
                .map_err(|cause| ReadError::of(&self.name, cause))?;
        }
        Ok(self.document.clone())
    }

    fn look(&mut self) -> io::Result<()> {
        let gone = || io::Error::other("an earlier attempt failed");
        let mut start = Vec::new();
        let bytes: &mut dyn Read = match self.rest.as_mut().ok_or_else(gone)? {
            Bytes::Once(bytes) => bytes,
            Bytes::Seekable(bytes) => bytes,
        };
        bytes.take(START as u64).read_to_end(&mut start)?;
        if start.len() < START && matches!(self.rest, Some(Bytes::Once(_))) {
            // A terminal would wait for a second end of input if it were asked again.
            let mut whole = io::Cursor::new(start.clone());
            whole.set_position(start.len() as u64);
            self.rest = Some(Bytes::Seekable(Box::new(whole)));
        }
        self.document = Document::open(&start, || match self.rest.take().ok_or_else(gone)? {
            Bytes::Once(rest) => Slice::spool(start.chain(rest)),
            Bytes::Seekable(file) => Slice::new(file),
        })?;
        self.start = Some(start);
        Ok(())
    }

    /// The name, the start and the rest of a file that is no document.
    pub(super) fn into_parts(mut self) -> Result<(String, Vec<u8>, impl Read + Send), ReadError> {
        self.document()?;
        let rest: Box<dyn Read + Send> = match self.rest {
            Some(Bytes::Once(rest)) => rest,
            Some(Bytes::Seekable(rest)) => rest,
            None => Box::new(io::empty()),
        };
        Ok((self.name, self.start.unwrap_or_default(), rest))
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}
