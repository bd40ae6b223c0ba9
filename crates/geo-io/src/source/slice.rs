//! Several readers of one file, each with a position of its own.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// A temporary file that stays in memory while it is small, and always in WebAssembly.
pub(crate) fn scratch() -> tempfile::SpooledTempFile {
    tempfile::spooled_tempfile(if cfg!(target_family = "wasm") {
        usize::MAX
    } else {
        1 << 22
    })
}

/// Reads a file from a position to an end. Positions count from the start of the file.
#[derive(Clone)]
pub(crate) struct Slice {
    file: Arc<Mutex<Box<dyn Seekable>>>,
    at: u64,
    end: u64,
}

impl Slice {
    pub(crate) fn new(mut file: Box<dyn Seekable>) -> io::Result<Self> {
        let end = file.seek(SeekFrom::End(0))?;
        file.rewind()?;
        let file = Arc::new(Mutex::new(file));
        Ok(Self { file, at: 0, end })
    }

    /// Copies what can be read only once, such as a pipe, to a [`scratch`] file.
    pub(crate) fn spool(mut bytes: impl Read) -> io::Result<Self> {
        let mut file = scratch();
        io::copy(&mut bytes, &mut file)?;
        Self::new(Box::new(file))
    }

    /// What is left to read.
    pub(crate) fn span(&self) -> Range<u64> {
        self.at..self.end
    }

    pub(crate) fn part(&self, span: Range<u64>) -> Self {
        Self {
            file: Arc::clone(&self.file),
            at: span.start,
            end: span.end.min(self.end),
        }
    }
}

impl Read for Slice {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let wanted = self.end.saturating_sub(self.at).min(buffer.len() as u64) as usize;
        if wanted == 0 {
            return Ok(0);
        }
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.at))?;
        let count = file.read(&mut buffer[..wanted])?;
        self.at += count as u64;
        Ok(count)
    }
}

impl Seek for Slice {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::End(by) => self.end.checked_add_signed(by),
            SeekFrom::Current(by) => self.at.checked_add_signed(by),
        };
        self.at = at.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.at)
    }
}
