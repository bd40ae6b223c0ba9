//! Turns any input into chunks of UTF-8 records.

mod chunks;
mod decode;
mod gsi;
mod ods;
mod workbook;

use std::fmt;
use std::fs::File;
use std::io::{Cursor, Read};
use std::path::Path;

pub(crate) use chunks::Chunks;
use decode::Decoder;
pub use decode::decode_text;

use crate::error::ReadError;
use crate::options::ReadOptions;
use crate::remark::Remarks;

/// The bytes by which the format is told.
const START: usize = 4096;

/// The bytes of a point file, with the name that messages call it by.
///
/// The format is told from the content, never from the name.
pub struct Input {
    name: String,
    bytes: Box<dyn Read + Send>,
}

impl Input {
    /// Reads from anything, such as standard input or a byte string. It needs no buffering.
    pub fn new(name: impl Into<String>, bytes: impl Read + Send + 'static) -> Self {
        Self {
            name: name.into(),
            bytes: Box::new(bytes),
        }
    }

    /// Opens a file.
    ///
    /// # Errors
    /// [`ReadError::Io`] if it cannot be opened.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|cause| ReadError::io(&name, cause))?;
        Ok(Self::new(name, file))
    }

    /// The name that messages call it by.
    pub fn name(&self) -> &str {
        &self.name
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}

/// What the records were made from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Text,
    /// A sheet, rewritten with one tab-separated record for each row.
    Sheet,
    /// Leica GSI, rewritten with a header and one tab-separated record for each line.
    Gsi,
}

/// Opens an input and fills the head.
pub(crate) fn open(
    input: Input,
    options: &ReadOptions,
    remarks: &mut Remarks,
) -> Result<Chunks, ReadError> {
    let Input { name, mut bytes } = input;
    let mut start = Vec::new();
    (&mut bytes)
        .take(START as u64)
        .read_to_end(&mut start)
        .map_err(|cause| ReadError::io(&name, cause))?;
    let (is_workbook, is_gsi) = (workbook::is_workbook(&start), gsi::is_gsi(&start));
    // A terminal would wait for a second end of input if it were asked again.
    let rest = if start.len() < START { 0 } else { u64::MAX };
    let bytes = Cursor::new(start).chain(bytes.take(rest));
    if is_workbook {
        let text = workbook::read(&name, bytes, options, remarks)?;
        return Chunks::new(
            name,
            Decoder::utf8(Box::new(Cursor::new(text))),
            Origin::Sheet,
        );
    }
    if options.sheet.is_some() {
        remarks.note(
            "sheet-ignored",
            format!("{name} is not a workbook, so option `sheet` does not apply to it"),
        );
    }
    let (bytes, origin): (Box<dyn Read + Send>, _) = match is_gsi {
        true => (Box::new(gsi::Records::new(bytes)), Origin::Gsi),
        false => (Box::new(bytes), Origin::Text),
    };
    Chunks::new(name, Decoder::new(bytes, options.encoding), origin)
}

/// Appends a cell to a tab-separated record.
fn push_quoted(out: &mut Vec<u8>, cell: &[u8]) {
    out.push(b'"');
    for &byte in cell.trim_ascii() {
        out.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'"')));
    }
    out.push(b'"');
}
