//! Passes a file of any size through a transformation.

use std::fmt;
use std::io::Write;
use std::num::NonZero;

use crate::error::{ReadError, StreamError};
use crate::layout::{Purpose, Request};
use crate::options::ReadOptions;
use crate::reader::Reader;
use crate::relay;
use crate::remark::{Remark, Remarks};
use crate::rows::{Rows, Texts};
use crate::source::Input;
use crate::system::{CoordinateKind, SystemHint};
use crate::worker::Worker;
use crate::write::{Sink, Template, WriteOptions};

/// More threads than this would gain little, and would break the bound on memory.
const MOST_THREADS: usize = 8;
const HEAD_POINTS: usize = 4096;

/// Up to 1,024 consecutive points for the caller to transform in place.
///
/// Where a file is cut into blocks does not depend on the number of threads.
#[derive(Debug, Default)]
pub struct Block {
    pub(crate) coordinates: [Vec<f64>; 3],
    pub(crate) added: Vec<Vec<f64>>,
    pub(crate) failures: Vec<(usize, String)>,
}

impl Block {
    /// The columns `x, y, z` or `e, n, h` or `lon, lat, h`. A height that the file lacks is 0.
    pub fn coordinates(&mut self) -> [&mut [f64]; 3] {
        self.coordinates.each_mut().map(Vec::as_mut_slice)
    }

    /// One of the columns of [`WriteOptions::with_added_columns`]. What is left NaN is written blank.
    ///
    /// # Panics
    /// If there is no such column.
    pub fn added_column(&mut self, index: usize) -> &mut [f64] {
        &mut self.added[index]
    }

    /// Marks a point as a bad row. One that is left with a coordinate that is not finite is bad too.
    pub fn fail(&mut self, index: usize, cause: impl fmt::Display) {
        self.failures.push((index, cause.to_string()));
    }
}

/// What a run did.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StreamSummary {
    /// The points that were written.
    pub points: u64,
    /// The bad rows that were left out.
    pub skipped: u64,
    /// The points that had no height, and were transformed at height 0.
    pub without_height: u64,
    /// What was assumed after the head of the file, a line each.
    pub notes: Vec<String>,
    remarks: Remarks,
}

impl StreamSummary {
    /// What was assumed or doubted after the head of the file, each with its code and level.
    pub fn remarks(&self) -> &[Remark] {
        self.remarks.all()
    }
}

/// A file whose layout is known, ready to be transformed in constant memory.
pub struct PointStream {
    reader: Reader,
    head_points: Vec<[f64; 3]>,
    skip_bad: bool,
    threads: usize,
}

impl PointStream {
    /// Reads the head of a file and detects its layout.
    ///
    /// # Errors
    /// [`ReadError`] if the file cannot be read or is ambiguous.
    pub fn new(
        input: Input,
        system: &SystemHint,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let reader = Reader::open(
            input,
            Request {
                systems: &[system],
                options,
                purpose: Purpose::Stream,
            },
        )?;
        let mut head_points = Vec::new();
        let (mut rows, mut texts) = (
            Rows::new(&reader.layout, reader.chunks.head()),
            Texts::default(),
        );
        while head_points.len() < HEAD_POINTS
            && let Some((_, read)) = rows.next(&mut texts)
        {
            let [a, b, height, ..] = rows.values;
            if read.is_ok()
                && reader.layout.sides[0]
                    .check_position([a, b, height])
                    .is_ok()
            {
                head_points.push([a, b, if height.is_nan() { 0.0 } else { height }]);
            }
            texts.clear();
        }
        let threads = std::thread::available_parallelism().map_or(1, NonZero::get);
        Ok(Self {
            reader,
            head_points,
            skip_bad: options.skip_bad,
            threads,
        })
    }

    /// Sets the number of threads, of which at most 8 are used. The default is one for each core.
    #[must_use]
    pub fn with_threads(mut self, threads: NonZero<usize>) -> Self {
        self.threads = threads.get();
        self
    }

    /// The name of the input.
    pub fn file(&self) -> &str {
        &self.reader.chunks.file
    }

    /// The kind of coordinates that was found.
    pub fn kind(&self) -> CoordinateKind {
        self.reader.layout.sides[0].kind
    }

    /// Whether there is a column for the third coordinate.
    pub fn has_heights(&self) -> bool {
        self.reader.layout.sides[0].has_third
    }

    /// The first good points, up to 4,096 of them, as a [`Block`] will have them.
    pub fn head_points(&self) -> &[[f64; 3]] {
        &self.head_points
    }

    /// The notes and the warnings together, in order, each with its code and level.
    pub fn remarks(&self) -> &[Remark] {
        self.reader.remarks.all()
    }

    /// What was assumed about the file, a line each, for the user to see.
    pub fn notes(&self) -> &[String] {
        self.reader.remarks.notes()
    }

    /// Whatever looks wrong, a line each.
    pub fn warnings(&self) -> &[String] {
        self.reader.remarks.warnings()
    }

    /// Transforms every point and writes it, with its name and other columns, in the input's order.
    ///
    /// `transform` is called on several threads. If the options allow bad rows to be skipped,
    /// `skipped` hears of each, in order. The output needs no buffering, and is flushed.
    ///
    /// # Errors
    /// [`StreamError::Read`] at the first bad row, by when some rows before it may have been
    /// written, and [`StreamError::Write`] if the output fails.
    pub fn run(
        self,
        options: &WriteOptions,
        output: impl Write + Send,
        transform: impl Fn(&mut Block) + Sync,
        mut skipped: impl FnMut(ReadError) + Send,
    ) -> Result<StreamSummary, StreamError> {
        let Reader {
            mut chunks, layout, ..
        } = self.reader;
        let file = chunks.file.clone();
        let mut summary = StreamSummary::default();
        let template = Template::new(options, &layout, &mut summary.remarks);
        let mut sink = Sink::new(&template, output).map_err(StreamError::Write)?;
        let mut first_line = layout.first_line;
        // Every row of a wide file may come out much longer than it went in.
        let threads = self
            .threads
            .min(if template.is_wide() { 2 } else { MOST_THREADS });
        relay::run(
            threads,
            |worker: &mut Worker| {
                chunks
                    .next(layout.separator, &mut worker.chunk)
                    .map_err(StreamError::Read)
            },
            |worker| worker.process(&layout, &template, &transform, self.skip_bad),
            |worker| {
                for (line, reason) in worker.faults.drain(..) {
                    let error = ReadError::row(&file, first_line + u64::from(line), reason);
                    if !self.skip_bad {
                        return Err(error.into());
                    }
                    summary.skipped += 1;
                    skipped(error);
                }
                first_line += u64::from(worker.lines);
                summary.points += worker.points;
                summary.without_height += worker.without_height;
                sink.write(&worker.output).map_err(StreamError::Write)
            },
        )?;
        sink.finish().map_err(StreamError::Write)?;
        chunks.note_encoding(&mut summary.remarks);
        summary.notes = summary.remarks.notes().to_vec();
        Ok(summary)
    }
}

impl fmt::Debug for PointStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PointStream")
            .field("file", &self.file())
            .field("kind", &self.kind())
            .finish_non_exhaustive()
    }
}
