//! Passes a file of any size through a transformation.

use std::fmt;

use std::num::NonZero;

use crate::detect::{Purpose, Request};
use crate::error::{ReadError, point_label};
use crate::listed;
use crate::options::ReadOptions;
use crate::reader::Reader;
use crate::remark::{Remark, Remarks};
use crate::rows::{Rows, Texts};
use crate::source::Input;
use crate::source::listing::HEAD_POINTS;
use crate::system::{CoordinateKind, SystemHint};
use crate::unit::LengthUnit;

/// Few enough that a block stays in the first-level cache from reading to writing.
pub(crate) const BLOCK_POINTS: usize = 1024;
/// The cause for a point that is left with a coordinate that is not finite.
pub(crate) const NO_IMAGE: &str =
    "the point cannot be transformed; check its coordinates and the systems";

/// Up to 1,024 consecutive points for the caller to transform in place.
///
/// Where a file is cut into blocks does not depend on the number of threads.
#[derive(Debug, Default)]
pub struct Block {
    pub(crate) coordinates: [Vec<f64>; 3],
    pub(crate) added: Vec<Vec<f64>>,
    pub(crate) failures: Vec<(usize, String)>,
    pub(crate) is_trial: bool,
    /// The points whose height is blank, in rising order.
    pub(crate) without_height: Vec<usize>,
    pub(crate) texts: Texts,
    pub(crate) texts_per_row: usize,
    pub(crate) writes_commas: bool,
    pub(crate) pointed_out: Vec<(&'static str, usize)>,
}

impl Block {
    /// The columns `x, y, z` or `e, n, h` or `lon, lat, h`. A height that the file lacks is 0.
    pub fn coordinates(&mut self) -> [&mut [f64]; 3] {
        self.coordinates.each_mut().map(Vec::as_mut_slice)
    }

    /// One of the columns of [`WriteOptions::with_added_columns`](crate::WriteOptions::with_added_columns). What is left NaN is written blank.
    ///
    /// # Panics
    /// If there is no such column.
    pub fn added_column(&mut self, index: usize) -> &mut [f64] {
        &mut self.added[index]
    }

    /// Whether a point's row has a height.
    pub fn has_height(&self, index: usize) -> bool {
        self.without_height.binary_search(&index).is_err()
    }

    /// Whether the points are made up to choose a cloud's scales, or have been seen before. They
    /// are to be transformed like any others, but not counted or warned of.
    pub fn is_trial(&self) -> bool {
        self.is_trial
    }

    /// Points out a point that a warning is about. [`StreamSummary::first_point`] names the first
    /// of each topic.
    pub fn point_out(&mut self, topic: &'static str, index: usize) {
        self.pointed_out.push((topic, index));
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
    pub(crate) remarks: Remarks,
    pub(crate) first_points: Vec<(&'static str, String)>,
}

impl StreamSummary {
    /// The topic of the points without a height.
    pub const WITHOUT_HEIGHT: &str = "without-height";

    /// The name and the line of the first point of a topic of [`Block::point_out`], for a message.
    pub fn first_point(&self, topic: &str) -> Option<&str> {
        let found = self.first_points.iter().find(|(own, _)| *own == topic);
        found.map(|(_, label)| label.as_str())
    }

    /// What was assumed or doubted after the head of the file, each with its code and level.
    pub fn remarks(&self) -> &[Remark] {
        self.remarks.all()
    }
}

/// The lines and the text cells of the first points.
#[derive(Default)]
pub(crate) struct HeadRows {
    lines: Vec<u64>,
    texts: Texts,
    texts_per_row: usize,
}

impl HeadRows {
    pub(crate) fn text(&self, index: usize, place: usize) -> &str {
        match index < self.lines.len() && place < self.texts_per_row {
            true => self.texts.get(index * self.texts_per_row + place),
            false => "",
        }
    }
}

/// A file whose layout is known, ready to be transformed in constant memory.
///
/// ```
/// use geo_io::{Block, Input, PointStream, ReadOptions, SystemHint, WriteOptions};
///
/// let input = Input::new("site", "id,e,n\nA,10,20\n".as_bytes());
/// let stream = PointStream::new(input, &SystemHint::plain(), &ReadOptions::new())?;
/// let options = WriteOptions::new(stream.kind()).with_decimals(1);
/// let shift = |block: &mut Block| block.coordinates()[0].iter_mut().for_each(|e| *e += 500.0);
/// let mut output = Vec::new();
/// let summary = stream.run(&options, &mut output, shift, |_| {})?;
/// assert_eq!((summary.points, &output[..]), (1, &b"id,e,n\nA,510.0,20.0\n"[..]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct PointStream {
    pub(crate) reader: Reader,
    pub(crate) head_points: Vec<[f64; 3]>,
    pub(crate) head: HeadRows,
    pub(crate) skip_bad: bool,
    pub(crate) threads: usize,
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
        let mut rows = Rows::new(&reader.layout, reader.chunks.head());
        let mut head_rows = HeadRows {
            texts_per_row: reader.layout.texts_per_row(),
            ..HeadRows::default()
        };
        while head_points.len() < HEAD_POINTS
            && let Some((line, read)) = rows.next(&mut head_rows.texts)
        {
            let [a, b, height, ..] = rows.values;
            if read.is_ok()
                && reader.layout.sides[0]
                    .check_position([a, b, height])
                    .is_ok()
            {
                head_points.push([a, b, if height.is_nan() { 0.0 } else { height }]);
                head_rows
                    .lines
                    .push(reader.layout.first_line + u64::from(line));
            }
            head_rows
                .texts
                .truncate(head_points.len() * head_rows.texts_per_row);
        }
        let document = reader.document.as_ref();
        let head = document.and_then(|document| listed::head_of_shapes(document, &reader.layout));
        head_points.extend(
            head.into_iter()
                .flatten()
                .take(HEAD_POINTS - head_points.len()),
        );
        let threads = std::thread::available_parallelism().map_or(1, NonZero::get);
        Ok(Self {
            reader,
            head_points,
            head: head_rows,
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

    /// The name and the line of one of the [`head_points`](Self::head_points), for a message.
    pub fn head_label(&self, index: usize) -> String {
        let line = self
            .head
            .lines
            .get(index)
            .filter(|_| self.reader.document.is_none());
        point_label(self.head.text(index, 0), line.copied())
    }

    /// The unit that the positions are delivered in, if they are lengths and it is known.
    pub fn unit(&self) -> Option<LengthUnit> {
        self.reader.layout.sides[0].unit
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
}

impl fmt::Debug for PointStream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PointStream")
            .field("file", &self.file())
            .field("kind", &self.kind())
            .finish_non_exhaustive()
    }
}
