//! Cuts decoded text into chunks of whole records.

use std::io::Read;

use geo_diagnostic::{Code, Diagnostic, Opt, message};

use memchr::{memchr, memchr2_iter, memrchr2};

use super::decode::{Decoder, encoding_needed};
use crate::error::{Location, ReadError};
use crate::text::record::{self, LINE_LIMIT, Separator};

/// What the records were made from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Text,
    /// A sheet, rewritten with one tab-separated record for each row.
    Sheet,
    /// Another format, rewritten with a header and one tab-separated record for each line.
    Lines,
}

pub(crate) struct Chunks {
    pub(crate) file: String,
    pub(crate) origin: Origin,
    decoder: Decoder,
    pending: Vec<u8>,
    ended: bool,
}

impl Chunks {
    /// Of tab-separated UTF-8 records that we made ourselves.
    pub(crate) fn of_records(
        file: String,
        records: Box<dyn Read + Send>,
    ) -> Result<Self, ReadError> {
        Self::new(file, Decoder(records), Origin::Sheet)
    }

    pub(crate) fn new(file: String, decoder: Decoder, origin: Origin) -> Result<Self, ReadError> {
        /// Detection needs some rows to compare, however long the lines are.
        const FEWEST_LINES: usize = 20;
        let mut chunks = Self {
            file,
            origin,
            decoder,
            pending: Vec::new(),
            ended: false,
        };
        loop {
            chunks.fill()?;
            // In UTF-16, digits and separators leave every second byte zero.
            let is_wide = |zero: usize| {
                chunks
                    .pending
                    .first_chunk::<8>()
                    .is_some_and(|start| (0..8).all(|at| (start[at] == 0) == (at % 2 == zero)))
            };
            if let Some(name) = [("utf-16le", 1), ("utf-16be", 0)]
                .into_iter()
                .find(|&(_, zero)| is_wide(zero))
            {
                let text = message![
                    "the text has no byte-order mark, and is not UTF-8; name its encoding, as in ",
                    Opt::Encoding.set(name.0)
                ];
                return Err(ReadError::at(
                    &chunks.file,
                    Location::Line(1),
                    Diagnostic::question(Code::EncodingNeeded, text),
                ));
            }
            if is_binary(&chunks.pending) {
                let reason = "this is a binary file, not text or a workbook; unpack it, or export the points as CSV or .xlsx";
                return Err(ReadError::file(&chunks.file, reason));
            }
            let lines = memchr2_iter(b'\n', b'\r', &chunks.pending)
                .take(FEWEST_LINES)
                .count();
            if record::line_length(&chunks.pending) > LINE_LIMIT {
                return Err(chunks.line_too_long());
            }
            if chunks.ended || lines == FEWEST_LINES || chunks.pending.len() > 2 * LINE_LIMIT {
                return chunks.check_encoding().map(|()| chunks);
            }
        }
    }

    /// The whole lines at the start of the text.
    pub(crate) fn head(&self) -> &[u8] {
        &self.pending[..if self.ended {
            self.pending.len()
        } else {
            self.whole_lines()
        }]
    }

    /// Drops the lines above the first row.
    pub(crate) fn skip(&mut self, length: usize) {
        self.pending.drain(..length);
    }

    fn check_encoding(&self) -> Result<(), ReadError> {
        let Err(fault) = str::from_utf8(self.head()) else {
            return Ok(());
        };
        let before = &self.pending[..fault.valid_up_to()];
        let ends = memchr2_iter(b'\n', b'\r', before)
            .filter(|&at| record::after_line_end(before, at) == Some(at + 1));
        let line = ends.count() as u64 + u64::from(self.origin != Origin::Lines);
        Err(ReadError::at(
            &self.file,
            Location::Line(line),
            encoding_needed(),
        ))
    }

    /// Replaces `chunk` with the next records, and tells whether there were any.
    pub(crate) fn next(
        &mut self,
        separator: Separator,
        chunk: &mut Vec<u8>,
    ) -> Result<bool, ReadError> {
        loop {
            let cut = if self.ended {
                self.pending.len()
            } else {
                self.whole_records(separator)
            };
            if record::line_length(&self.pending) > LINE_LIMIT {
                return Err(self.line_too_long());
            }
            if cut > 0 || self.ended {
                chunk.clear();
                chunk.extend_from_slice(&self.pending[cut..]);
                self.pending.truncate(cut);
                std::mem::swap(chunk, &mut self.pending);
                return Ok(cut > 0);
            }
            if self.pending.len() > 2 * LINE_LIMIT {
                return Err(self.line_too_long());
            }
            self.fill()?;
        }
    }

    fn fill(&mut self) -> Result<(), ReadError> {
        self.ended = self
            .decoder
            .fill(&mut self.pending)
            .map_err(|cause| ReadError::of(&self.file, cause))?;
        Ok(())
    }

    fn whole_lines(&self) -> usize {
        // A last CR may be half of a CR LF.
        let text = self.pending.strip_suffix(b"\r").unwrap_or(&self.pending);
        memrchr2(b'\n', b'\r', text).map_or(0, |at| at + 1)
    }

    fn whole_records(&self, separator: Separator) -> usize {
        let text = &self.pending[..self.whole_lines()];
        let (mut at, mut cells) = (0, Vec::new());
        // Only a line with a quote in it can run on into the next.
        while let Some(quote) = memchr(b'"', &text[at..]) {
            at += memrchr2(b'\n', b'\r', &text[at..at + quote]).map_or(0, |end| end + 1);
            let record = record::split(&text[at..], separator, &mut cells);
            if record.open_quote {
                return at;
            }
            at += record.next;
        }
        text.len()
    }

    fn line_too_long(&self) -> ReadError {
        let reason =
            "a line is longer than the limit of 1 MiB; a point file has one point on each line";
        ReadError::file(&self.file, reason)
    }
}

fn is_binary(text: &[u8]) -> bool {
    /// Bytes enough to get past a binary format's text preamble.
    const EXAMINED: usize = 8192;
    /// A text may have a few stray control codes, such as a printer's.
    const STRAY_CONTROLS: usize = 4;
    /// Random bytes are one tenth control codes; half of that share is no text.
    const BYTES_PER_CONTROL: usize = 20;
    let sample = &text[..text.len().min(EXAMINED)];
    let is_control = |byte: &&u8| matches!(byte, 0..=8 | 0x0e..=0x19 | 0x1c..=0x1f);
    let controls = sample.iter().filter(is_control).count();
    let packed = [&b"%PDF-"[..], b"\x1f", b"SQLite format"]
        .iter()
        .any(|magic| sample.starts_with(magic));
    packed || (controls > STRAY_CONTROLS && controls > sample.len() / BYTES_PER_CONTROL)
}
