//! LAZ: points in chunks, each of which is compressed on its own.

use std::io::{self, BufReader, Read, Seek};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use laz::laszip::ChunkTable;
use laz::record::{
    LayeredPointRecordCompressor, LayeredPointRecordDecompressor, RecordCompressor,
    RecordDecompressor, SequentialPointRecordCompressor, SequentialPointRecordDecompressor,
};
use laz::{LazItem, LazItemRecordBuilder, LazItemType, LazVlr, LazVlrBuilder};

use super::records::{cut_off, damaged};
use crate::error::invalid;
use crate::source::slice::Slice;

/// The coder keeps some 10 KiB of statistics for each byte of a point.
const LONGEST_POINT: usize = 1024;
/// A hundred billion points at the usual size, in a table of 48 MiB.
const MOST_CHUNKS: u64 = 1 << 21;
/// A chunk of layers is held in memory whole, in its compressed form.
const LONGEST_LAYERED_CHUNK: u64 = 128 << 20;
/// The first LASzip wrote one chunk and no table.
const UNCHUNKED: [u8; 2] = [1, 0];
const OFFSET_BYTES: u64 = ChunkTable::OFFSET_SIZE as u64;

/// What a point consists of.
#[derive(Debug, Clone, Copy)]
pub(super) struct PointShape {
    /// From 0 to 10.
    pub(super) format: u8,
    pub(super) extra_bytes: u16,
    pub(super) bytes: usize,
}

#[derive(Debug, Clone)]
pub(super) struct Chunk {
    span: Range<u64>,
    pub(super) points: u64,
}

/// How a file's points are compressed, and where its chunks lie.
pub(super) struct Compression {
    items: Vec<LazItem>,
    point_bytes: usize,
    pub(super) chunks: Vec<Chunk>,
}

/// The parts of a point that the coder treats apart.
fn items_of(shape: PointShape) -> io::Result<Vec<LazItem>> {
    let point_bytes = shape.bytes;
    if point_bytes > LONGEST_POINT {
        return Err(invalid(format!(
            "a point has {point_bytes} bytes, and the limit for LAZ is {LONGEST_POINT}; use LAS"
        )));
    }
    LazItemRecordBuilder::default_for_point_format_id(shape.format, shape.extra_bytes)
        .map_err(damaged)
}

fn is_layered(items: &[LazItem]) -> bool {
    items[0].item_type() == LazItemType::Point14
}

fn read_array<const N: usize>(mut bytes: impl Read) -> io::Result<[u8; N]> {
    let mut array = [0; N];
    match bytes.read_exact(&mut array) {
        Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
            Err(cut_off("among its compressed points"))
        }
        read => read.map(|()| array),
    }
}

/// The decoder trusts its input, and may panic on bytes that no coder wrote.
fn decoding<T>(work: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Err(error)) if error.raw_os_error().is_some() => Err(error),
        Ok(Ok(done)) => Ok(done),
        _ => Err(unsound()),
    }
}

fn unsound() -> io::Error {
    damaged("the compressed points do not agree with the header")
}

impl Compression {
    /// `points` reaches from the first point to the end of the file.
    pub(super) fn read(
        record: &[u8],
        points: &Slice,
        count: u64,
        shape: PointShape,
    ) -> io::Result<Self> {
        let description = LazVlr::from_buffer(record)
            .map_err(|_| damaged("the record that describes the compression is not understood"))?;
        let items = description.items().clone();
        let point_bytes = shape.bytes;
        let outline = |item: &LazItem| (item.item_type(), item.size());
        let expected = items_of(shape)?;
        if !items.iter().map(outline).eq(expected.iter().map(outline)) {
            return Err(unsound());
        }
        let chunks = if record.starts_with(&UNCHUNKED) {
            let span = points.span();
            vec![Chunk {
                span,
                points: count,
            }]
        } else {
            find_chunks(&description, points, count, point_bytes)?
        };
        Ok(Self {
            items,
            point_bytes,
            chunks,
        })
    }

    /// Where the last chunk ends.
    pub(super) fn end(&self) -> Option<u64> {
        self.chunks.last().map(|chunk| chunk.span.end)
    }

    pub(super) fn open(&self, file: &Slice, chunk: &Chunk) -> io::Result<Unpacker> {
        let bytes = BufReader::with_capacity(1 << 16, file.part(chunk.span.clone()));
        let mut decoder: Box<dyn RecordDecompressor<_> + Send> = if is_layered(&self.items) {
            self.check_layers(file, chunk)?;
            Box::new(LayeredPointRecordDecompressor::new(bytes))
        } else {
            Box::new(SequentialPointRecordDecompressor::new(bytes))
        };
        decoder.set_fields_from(&self.items).map_err(damaged)?;
        Ok(Unpacker {
            decoder,
            point_bytes: self.point_bytes,
            left: chunk.points,
            end: chunk.span.end,
        })
    }

    /// A chunk of layers has its first point, its count, and the layers' lengths, which the decoder
    /// would allocate unseen.
    fn check_layers(&self, file: &Slice, chunk: &Chunk) -> io::Result<()> {
        let layers = |item: &LazItem| match item.item_type() {
            LazItemType::Point14 => 9,
            LazItemType::RGBNIR14 => 2,
            LazItemType::Byte14(count) => count,
            _ => 1,
        };
        let mut rest = BufReader::new(file.part(chunk.span.clone()));
        rest.seek_relative(self.point_bytes as i64)?;
        let mut next = || read_array(&mut rest).map(|word| u64::from(u32::from_le_bytes(word)));
        let count = next()?;
        let mut length = self.point_bytes as u64 + 4;
        for _ in 0..self.items.iter().map(layers).sum() {
            length += 4 + next()?;
        }
        if count != chunk.points || length != chunk.span.end - chunk.span.start {
            Err(unsound())
        } else if length > LONGEST_LAYERED_CHUNK {
            Err(invalid(
                "a compressed chunk is longer than the limit of 128 MiB; export the cloud as LAS, \
                 or with the usual chunks of 50,000 points",
            ))
        } else {
            Ok(())
        }
    }
}

fn find_chunks(
    description: &LazVlr,
    points: &Slice,
    count: u64,
    point_bytes: usize,
) -> io::Result<Vec<Chunk>> {
    let Range { start, end } = points.span();
    if count == 0 && start == end {
        return Ok(Vec::new());
    }
    let mut table = u64::from_le_bytes(read_array(points.clone())?);
    // A writer that cannot go back puts the table's place at the end of the file.
    if table == u64::MAX {
        table = u64::from_le_bytes(read_array(points.part(end - OFFSET_BYTES..end))?);
    }
    let mut at = start + OFFSET_BYTES;
    if table < at {
        return Err(cut_off("before the table of its compressed points"));
    }
    let [_version @ .., a, b, c, d] = read_array::<8>(points.part(table..end))?;
    // A chunk begins with one whole point, except that the last may be empty.
    let possible = ((table - at) / point_bytes as u64 + 1).min(MOST_CHUNKS);
    if u64::from(u32::from_le_bytes([a, b, c, d])) > possible {
        return Err(unsound());
    }
    let varies = description.uses_variable_size_chunks();
    let entries =
        decoding(|| ChunkTable::read(&mut BufReader::new(points.part(table..end)), varies))
            .map_err(|_| cut_off("in the table of its compressed points"))?;
    let (mut chunks, mut left) = (Vec::new(), count);
    for entry in &entries {
        let points = match varies {
            true => entry.point_count,
            false => left.min(description.chunk_size().into()),
        };
        let span = at..at.saturating_add(entry.byte_count);
        let holds_points = entry.byte_count >= point_bytes as u64;
        if points > left || span.end > table || holds_points != (points > 0) {
            return Err(unsound());
        }
        (at, left) = (span.end, left - points);
        chunks.extend(holds_points.then_some(Chunk { span, points }));
    }
    if left > 0 { Err(unsound()) } else { Ok(chunks) }
}

/// A chunk that is being decompressed.
pub(super) struct Unpacker {
    decoder: Box<dyn RecordDecompressor<BufReader<Slice>> + Send>,
    point_bytes: usize,
    pub(super) left: u64,
    end: u64,
}

impl Unpacker {
    /// Replaces `points` with at most so many more.
    pub(super) fn unpack(&mut self, most: u64, points: &mut Vec<u8>) -> io::Result<()> {
        let count = self.left.min(most);
        points.resize(count as usize * self.point_bytes, 0);
        decoding(|| self.decoder.decompress_many(points))?;
        self.left -= count;
        // LAZ has no checksum, but the last point must use up the last byte.
        if self.left == 0 && self.decoder.get_mut().stream_position()? != self.end {
            return Err(unsound());
        }
        Ok(())
    }
}

/// Compresses chunks.
pub(super) struct Packer(pub(super) LazVlr);

impl Packer {
    /// Without `chunk_points`, each chunk has its own count.
    pub(super) fn new(shape: PointShape, chunk_points: Option<u32>) -> io::Result<Self> {
        let builder = LazVlrBuilder::new(items_of(shape)?);
        let builder = match chunk_points {
            Some(count) => builder.with_fixed_chunk_size(count),
            None => builder.with_variable_chunk_size(),
        };
        Ok(Self(builder.build()))
    }

    /// The content of the record that describes the compression.
    pub(super) fn description(&self) -> io::Result<Vec<u8>> {
        const ITEM_BYTES: usize = 6;
        let mut bytes = Vec::new();
        self.0.write_to(&mut bytes)?;
        let items = self.0.items();
        let first = bytes.len() - ITEM_BYTES * items.len();
        // The crate calls this coder version 2. LASzip knows it as version 1, and refuses any other.
        let is_wave = |item: &LazItem| item.item_type() == LazItemType::WavePacket13;
        if let Some(index) = items.iter().position(is_wave) {
            bytes[first + ITEM_BYTES * index + 4] = 1;
        }
        Ok(bytes)
    }

    /// Replaces `chunk` with the compressed form of some points.
    pub(super) fn pack(&self, points: &[u8], chunk: &mut Vec<u8>) -> io::Result<()> {
        chunk.clear();
        if points.is_empty() {
            return Ok(());
        }
        let mut coder: Box<dyn RecordCompressor<_>> = match is_layered(self.0.items()) {
            true => Box::new(LayeredPointRecordCompressor::new(chunk)),
            false => Box::new(SequentialPointRecordCompressor::new(chunk)),
        };
        coder
            .set_fields_from(self.0.items())
            .map_err(io::Error::other)?;
        coder.compress_many(points)?;
        coder.done()
    }
}
