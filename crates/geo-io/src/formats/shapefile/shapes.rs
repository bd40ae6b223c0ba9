//! The records of a .shp file.

use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;

use crate::error::invalid;
use crate::source::slice::Slice;
use crate::write::extent::Extent;
use crate::write::steps::Vector;

pub(super) const HEADER: usize = 100;
/// 9994, and the start of what is unused.
pub(super) const SIGNATURE: [u8; 4] = [0, 0, 0x27, 0x0a];
const LONGEST_SHAPE: u64 = 256 << 20;

pub(super) const POINT: u32 = 1;
pub(super) const POINT_Z: u32 = 11;
const MULTIPATCH: u32 = 31;

fn word(bytes: &[u8], at: usize) -> Option<[u8; 4]> {
    bytes.get(at..)?.first_chunk().copied()
}

fn damaged(cause: &str) -> io::Error {
    invalid(format!(
        "{cause}, so the shapefile is damaged or truncated; copy or export it again"
    ))
}

/// A record's content, whose parts are known to lie within it.
pub(super) struct Shape {
    pub(super) bytes: Vec<u8>,
    kind: u32,
    pub(super) count: usize,
    /// Where the parts' starts, the positions and the heights lie.
    parts: Range<usize>,
    positions: usize,
    heights: Option<usize>,
}

impl Shape {
    pub(super) fn new(bytes: Vec<u8>) -> Option<Self> {
        let number = |at| word(&bytes, at).map(u32::from_le_bytes);
        // No count of a record within the limit is larger.
        let count = |at| {
            number(at)
                .filter(|&count| count < 1 << 26)
                .map(|count| count as usize)
        };
        let kind = number(0)?;
        let (parts, count, positions) = match kind {
            0 => (0..0, 0, 4),
            1 | 11 | 21 => (0..0, 1, 4),
            8 | 18 | 28 => (0..0, count(36)?, 40),
            3 | 5 | 13 | 15 | 23 | 25 | MULTIPATCH => {
                let size = 4 * count(36)?;
                (
                    44..44 + size,
                    count(40)?,
                    44 + size * (1 + usize::from(kind == MULTIPATCH)),
                )
            }
            _ => return None,
        };
        let after = positions + 16 * count;
        let heights = (kind / 10 == 1 || kind == MULTIPATCH)
            .then_some(after + if kind == POINT_Z { 0 } else { 16 });
        let end = heights.map_or(after, |heights| heights + 8 * count);
        (end <= bytes.len()).then_some(Self {
            bytes,
            kind,
            count,
            parts,
            positions,
            heights,
        })
    }

    pub(super) fn are_points(&self) -> bool {
        matches!(self.kind % 10, 1 | 8) && self.kind != MULTIPATCH
    }

    fn number(&self, at: usize) -> f64 {
        self.bytes[at..]
            .first_chunk()
            .map_or(f64::NAN, |&bytes| f64::from_le_bytes(bytes))
    }

    /// A height that is not there is NaN. Below −10³⁸ the format means none.
    pub(super) fn points(&self) -> impl Iterator<Item = Vector> {
        (0..self.count).map(|index| {
            let height = self
                .heights
                .map(|at| self.number(at + 8 * index))
                .filter(|&height| height > -1e38);
            let at = self.positions + 16 * index;
            [
                self.number(at),
                self.number(at + 8),
                height.unwrap_or(f64::NAN),
            ]
        })
    }

    fn put(&mut self, at: usize, numbers: &[f64]) {
        let bytes = numbers.iter().flat_map(|number| number.to_le_bytes());
        self.bytes[at..]
            .iter_mut()
            .zip(bytes)
            .for_each(|(old, new)| *old = new);
    }

    /// Also sets its bounds, and gives them. A height of NaN is left as it is.
    pub(super) fn set_points(&mut self, points: &[Vector]) -> Extent {
        let mut extent = Extent::default();
        for (index, &point) in points.iter().enumerate() {
            extent.add(point);
            self.put(self.positions + 16 * index, &point[..2]);
            if let Some(at) = self.heights.filter(|_| !point[2].is_nan()) {
                self.put(at + 8 * index, &point[2..]);
            }
        }
        if self.positions > 4 && extent.has(0) {
            self.put(
                4,
                [&extent.least[..2], &extent.greatest[..2]]
                    .concat()
                    .as_slice(),
            );
            if let Some(at) = self.heights.filter(|_| extent.has(2)) {
                self.put(at - 16, &[extent.least[2], extent.greatest[2]]);
            }
        }
        extent
    }

    /// An outer ring runs clockwise and a hole does not, which a mirror would exchange.
    pub(super) fn reverse_rings(&mut self) {
        let starts = self.bytes[self.parts.clone()]
            .as_chunks()
            .0
            .iter()
            .map(|&start| (u32::from_le_bytes(start) as usize).min(self.count));
        let starts = Vec::from_iter(starts.chain([self.count]));
        let measures = self
            .heights
            .map_or(self.positions + 16 * self.count, |at| at + 8 * self.count)
            + 16;
        for ring in starts.windows(2).filter(|_| self.kind % 10 == 5) {
            for (at, size) in [(self.positions, 16), (measures, 8)]
                .into_iter()
                .chain(self.heights.map(|at| (at, 8)))
            {
                if let Some(values) = self.bytes.get_mut(at + size * ring[0]..at + size * ring[1]) {
                    values.reverse();
                    values.chunks_mut(size).for_each(<[u8]>::reverse);
                }
            }
        }
    }
}

pub(super) struct Shapes {
    pub(super) header: [u8; HEADER],
    file: BufReader<Slice>,
}

impl Shapes {
    pub(super) fn new(file: &Slice) -> io::Result<Self> {
        let mut header = [0; HEADER];
        file.clone()
            .read_exact(&mut header)
            .map_err(|_| damaged("the file ends in its header"))?;
        let length = 2 * u64::from(word(&header, 24).map_or(0, u32::from_be_bytes));
        if length > file.span().end {
            return Err(damaged("the file is shorter than its header says"));
        }
        Ok(Self {
            header,
            file: BufReader::with_capacity(1 << 16, file.part(HEADER as u64..length)),
        })
    }

    pub(super) fn next(&mut self) -> io::Result<Option<Shape>> {
        if self.file.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let (mut head, mut bytes) = ([0; 8], Vec::new());
        self.file
            .read_exact(&mut head)
            .map_err(|_| damaged("the file ends within a shape"))?;
        let length = 2 * u64::from(word(&head, 4).map_or(0, u32::from_be_bytes));
        if length > LONGEST_SHAPE {
            return Err(invalid(
                "a shape is longer than the limit of 256 MiB; split it, or if this is the .shx, name the .shp",
            ));
        }
        bytes.reserve(length.min(1 << 16) as usize);
        let is_whole = (&mut self.file).take(length).read_to_end(&mut bytes)? as u64 == length;
        Shape::new(bytes)
            .filter(|_| is_whole)
            .map(Some)
            .ok_or_else(|| damaged("a shape does not hold what it counts"))
    }
}
