//! A cloud's points, a batch at a time.

use std::io::{self, Read};
use std::sync::Arc;

use super::chunks::{Chunk, Unpacker};
use super::file::Cloud;

/// The size of chunk that LASzip writes, and so the usual one.
const CHUNK_POINTS: u64 = 50_000;
/// A batch of LAS that is not to be compressed stays in the second-level cache.
const PLAIN_BYTES: u64 = 1 << 19;
/// A longer chunk is read in pieces, by one thread.
const MOST_BYTES: u64 = 8 << 20;

/// Consecutive points.
#[derive(Default)]
pub(super) struct Batch {
    /// The index of the first in the file.
    pub(super) first: u64,
    pub(super) points: Vec<u8>,
    /// Left for [`unpack`](Self::unpack), which any thread can do.
    packed: Option<Chunk>,
}

impl Batch {
    pub(super) fn unpack(&mut self, cloud: &Cloud) -> io::Result<()> {
        match (self.packed.take(), &cloud.compression) {
            (Some(chunk), Some(compression)) => compression
                .open(&cloud.file, &chunk)?
                .unpack(chunk.points, &mut self.points),
            _ => Ok(()),
        }
    }
}

pub(super) struct Batches {
    cloud: Arc<Cloud>,
    /// The points of a batch that is not a whole chunk.
    piece: u64,
    longest_whole: u64,
    next_point: u64,
    next_chunk: usize,
    open: Option<Unpacker>,
}

impl Batches {
    /// Batches that each make a good chunk if they are `to_be_compressed`.
    pub(super) fn new(cloud: &Arc<Cloud>, to_be_compressed: bool) -> Self {
        let bytes = cloud.shape.bytes as u64;
        let piece = match to_be_compressed {
            true => CHUNK_POINTS.min(MOST_BYTES / bytes),
            false => PLAIN_BYTES / bytes,
        };
        Self {
            longest_whole: MOST_BYTES / bytes,
            ..Self::of_at_most(cloud, piece)
        }
    }

    pub(super) fn of_at_most(cloud: &Arc<Cloud>, points: u64) -> Self {
        Self {
            cloud: Arc::clone(cloud),
            piece: points,
            longest_whole: points,
            next_point: 0,
            next_chunk: 0,
            open: None,
        }
    }

    /// The points of the longest batch, and whether every batch but the last has as many.
    pub(super) fn size(&self) -> (u64, bool) {
        let chunks = self.cloud.compression.as_ref().map(|all| &all.chunks[..]);
        let Some((last, others)) = chunks.and_then(<[Chunk]>::split_last) else {
            return (self.piece, true);
        };
        let batch = |chunk: &Chunk| match chunk.points > self.longest_whole {
            true => self.piece,
            false => chunk.points,
        };
        let longest = others.iter().map(batch).fold(batch(last), u64::max);
        if others.is_empty() {
            return (longest.max(self.piece), true);
        }
        let is_full =
            |chunk: &Chunk| batch(chunk) == longest && chunk.points.is_multiple_of(longest);
        let ends_well = last.points <= self.longest_whole || batch(last) == longest;
        (longest, others.iter().all(is_full) && ends_well)
    }

    /// Tells whether there were any points left.
    pub(super) fn next(&mut self, batch: &mut Batch) -> io::Result<bool> {
        let cloud = &self.cloud;
        let (left, bytes) = (cloud.count - self.next_point, cloud.shape.bytes);
        if left == 0 {
            return Ok(false);
        }
        batch.first = self.next_point;
        if let Some(compression) = &cloud.compression {
            let mut open = match self.open.take().filter(|open| open.left > 0) {
                Some(open) => open,
                None => {
                    let chunk = &compression.chunks[self.next_chunk];
                    self.next_chunk += 1;
                    if chunk.points <= self.longest_whole {
                        batch.packed = Some(chunk.clone());
                        self.next_point += chunk.points;
                        return Ok(true);
                    }
                    compression.open(&cloud.file, chunk)?
                }
            };
            open.unpack(self.piece, &mut batch.points)?;
            self.open = Some(open);
        } else {
            batch
                .points
                .resize(left.min(self.piece) as usize * bytes, 0);
            let start = cloud.padding.end + self.next_point * bytes as u64;
            let mut rest = cloud.file.part(start..u64::MAX);
            rest.read_exact(&mut batch.points)?;
        }
        self.next_point += (batch.points.len() / bytes) as u64;
        Ok(true)
    }
}
