//! The bytes of a grid file, read where they are needed.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

#[cfg(any(unix, windows))]
use positioned_io::ReadAt;

use crate::error::{Fault, GridError, lasting};

/// The CRC-32 of a whole file, as zip and zlib compute it. It shows that a file was exchanged or
/// damaged, and is as quick as reading the file. It is no guard against forgery.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Checksum(u32);

/// As in `crc32:cbf43926`.
impl fmt::Display for Checksum {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "crc32:{:08x}", self.0)
    }
}

enum Bytes {
    #[cfg(any(unix, windows))]
    File(positioned_io::RandomAccessFile),
    Memory(Vec<u8>),
}

/// An open file. Clones share it.
#[derive(Clone)]
pub(crate) struct Input {
    bytes: Arc<Bytes>,
    pub(crate) length: u64,
    /// As it was given, for errors about the file.
    pub(crate) path: Arc<str>,
    /// Without the folder, for errors about points.
    pub(crate) name: &'static str,
}

impl Input {
    pub(crate) fn open(path: &Path) -> Result<Self, GridError> {
        let open = || {
            // Asked first, because opening a pipe would wait for its writer.
            let metadata = path.metadata()?;
            if !metadata.is_file() {
                return Err(Fault::Unreadable("it is not an ordinary file".into()));
            }
            #[cfg(any(unix, windows))]
            let file = Bytes::File(positioned_io::RandomAccessFile::open(path)?);
            #[cfg(not(any(unix, windows)))]
            let file = Bytes::Memory(std::fs::read(path)?);
            Ok(Self::new(path, file, metadata.len()))
        };
        open().map_err(|fault| fault.in_file(&path.to_string_lossy()))
    }

    pub(crate) fn from_bytes(name: &str, bytes: Vec<u8>) -> Self {
        let length = bytes.len() as u64;
        Self::new(Path::new(name), Bytes::Memory(bytes), length)
    }

    fn new(path: &Path, bytes: Bytes, length: u64) -> Self {
        Self {
            bytes: Arc::new(bytes),
            length,
            path: path.to_string_lossy().into(),
            name: lasting(&path.file_name().unwrap_or_default().to_string_lossy()),
        }
    }

    pub(crate) fn fill(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        if offset.saturating_add(buffer.len() as u64) > self.length {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        match &*self.bytes {
            Bytes::Memory(bytes) => (&bytes[offset as usize..]).read_exact(buffer),
            // Processes that fork share a file's position, so no read may rely on it.
            #[cfg(any(unix, windows))]
            Bytes::File(file) => file.read_exact_at(offset, buffer),
        }
    }

    pub(crate) fn array<const N: usize>(&self, offset: u64) -> io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.fill(offset, &mut bytes)?;
        Ok(bytes)
    }

    pub(crate) fn number(&self, offset: u64, encoding: Encoding) -> io::Result<f64> {
        let bytes = &mut [0; 8][..encoding.width];
        self.fill(offset, bytes)?;
        Ok(encoding.decode(bytes))
    }

    pub(crate) fn reader(&self) -> Reader {
        Reader {
            input: self.clone(),
            position: 0,
        }
    }

    /// Refuses a file that ends before `end`.
    pub(crate) fn reaches(&self, end: u64) -> Result<(), Fault> {
        if end <= self.length {
            return Ok(());
        }
        Err(Fault::Damaged(format!(
            "it has {} bytes, but its header needs at least {end}",
            self.length
        )))
    }

    pub(crate) fn checksum(&self) -> Result<Checksum, GridError> {
        let (mut reader, mut hasher) = (self.reader(), crc32fast::Hasher::new());
        let mut buffer = vec![0; 1 << 18];
        loop {
            match reader.read(&mut buffer) {
                Ok(0) => return Ok(Checksum(hasher.finalize())),
                Ok(count) => hasher.update(&buffer[..count]),
                Err(error) => return Err(Fault::from(error).in_file(&self.path)),
            }
        }
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.path, formatter)
    }
}

/// An [`Input`] as a stream with a position of its own.
pub(crate) struct Reader {
    input: Input,
    position: u64,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let left = self.input.length.saturating_sub(self.position);
        let count = left.min(buffer.len() as u64) as usize;
        if count > 0 {
            self.input.fill(self.position, &mut buffer[..count])?;
            self.position += count as u64;
        }
        Ok(count)
    }
}

impl Seek for Reader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(offset) => self.input.length.checked_add_signed(offset),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NumberKind {
    Unsigned,
    Signed,
    Float,
}

/// How a number is stored.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Encoding {
    pub(crate) kind: NumberKind,
    /// In bytes: 1, 2, 4 or 8, and for a float 4 or 8.
    pub(crate) width: usize,
    pub(crate) big_endian: bool,
}

impl Encoding {
    pub(crate) const fn new(kind: NumberKind, width: usize, big_endian: bool) -> Self {
        Self {
            kind,
            width,
            big_endian,
        }
    }

    /// The number at the front of `bytes`.
    #[inline]
    pub(crate) fn decode(self, bytes: &[u8]) -> f64 {
        let (bytes, append) = (&bytes[..self.width], |bits, &byte| {
            bits << 8 | u64::from(byte)
        });
        let bits: u64 = if self.big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        };
        let spare = 64 - 8 * self.width;
        match self.kind {
            NumberKind::Unsigned => bits as f64,
            NumberKind::Signed => ((bits << spare) as i64 >> spare) as f64,
            NumberKind::Float if self.width == 4 => f32::from_bits(bits as u32).into(),
            NumberKind::Float => f64::from_bits(bits),
        }
    }
}
