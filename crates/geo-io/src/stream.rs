//! Passes a file of any size through a transformation.

use std::fmt;
use std::num::NonZero;
use std::sync::Mutex;

use geo_diagnostic::{Diagnostic, Policy};
use geo_ellipsoid::HeightKind;

use crate::block::TextColumn;
use crate::detect::{FileFacts, Purpose, Request};
use crate::error::{ReadError, about, point_label};
use crate::input::Input;
use crate::options::ReadOptions;
use crate::packed::PackedEvidence;
use crate::reader::Reader;
use crate::rows::Texts;
use crate::source::listing::HEAD_POINTS;
use crate::system::{CoordinateKind, SystemHint};
use crate::unit::LengthUnit;
use crate::write::task::FileAxes;

/// What a run did.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct StreamSummary {
    /// The points that were written.
    pub points: u64,
    /// The bad rows that were left out.
    pub skipped: u64,
    /// The points that had no height, and were transformed at height 0.
    pub without_height: u64,
    /// The comments, and the lines of text among the rows, that were left out.
    pub(crate) lines_left_out: u64,
    /// The indices of the bad rows of columns in memory.
    pub(crate) skipped_rows: Vec<usize>,
    pub(crate) other_loss: Option<&'static str>,
    pub(crate) remarks: Vec<Diagnostic>,
    pub(crate) first_points: Vec<(&'static str, String)>,
}

impl StreamSummary {
    /// The topic of the points without a height.
    pub const WITHOUT_HEIGHT: &str = "without-height";

    /// What the input holds and the output does not, such as "its bad rows". If there is anything, the
    /// output must not replace the input.
    pub fn loss(&self) -> Option<&'static str> {
        let bad_rows = (self.skipped > 0).then_some("its bad rows");
        let lines = (self.lines_left_out > 0).then_some("its titles and comments");
        self.other_loss.or(bad_rows).or(lines)
    }

    /// The name and the line of the first point of a topic of [`Block::point_out`](crate::Block::point_out), for a message.
    pub fn first_point(&self, topic: &str) -> Option<&str> {
        let found = self.first_points.iter().find(|(own, _)| *own == topic);
        found.map(|(_, label)| label.as_str())
    }

    /// What was assumed or doubted after the head of the file, each with its code and level.
    pub fn remarks(&self) -> &[Diagnostic] {
        self.remarks.as_slice()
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
    pub(crate) axes: FileAxes,
    pub(crate) policy: Policy,
    pub(crate) skip_bad: bool,
    pub(crate) threads: usize,
    /// The other columns that the caller has looked up, and so may read.
    pub(crate) asked: Mutex<Vec<TextColumn>>,
}

impl PointStream {
    /// Reads the head of a file and detects its layout.
    ///
    /// # Errors
    /// If the file cannot be read, or leaves a question that the options do not answer.
    pub fn new(
        input: Input,
        system: &SystemHint,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        let request = Request {
            systems: &[system],
            options,
            purpose: Purpose::Stream,
            facts: FileFacts::default(),
        };
        let reader = Reader::open(input, request)?;
        let (layout, mut head_points) = (&reader.layout, Vec::new());
        let mut rows = reader.supply.head(layout);
        let mut head = HeadRows {
            texts_per_row: layout.texts_per_row(),
            ..HeadRows::default()
        };
        while head_points.len() < HEAD_POINTS
            && let Some((line, read)) = rows.next(&mut head.texts)
        {
            let ([a, b, height, ..], set) = (rows.values, &layout.sides[0]);
            let line = layout.first_line + u64::from(line);
            match read {
                Err(fault) if !fault.can_be_skipped => {
                    return Err(ReadError::at(
                        &reader.file,
                        reader.locator()(line),
                        fault.diagnostic,
                    ));
                }
                Ok(()) if set.check_position([a, b, height]).is_ok() => {
                    head_points.push([
                        a,
                        b,
                        if set.null_height(height).is_some() {
                            0.0
                        } else {
                            height
                        },
                    ]);
                    head.lines.push(line);
                }
                _ => head.texts.truncate(head_points.len() * head.texts_per_row),
            }
        }
        let mut packed = PackedEvidence::default();
        packed.see(
            head_points
                .iter()
                .filter(|_| layout.sides[0].may_be_packed)
                .map(|&[a, b, _]| [a, b]),
        );
        if let Some(question) = packed.question() {
            return Err(about(&reader.file, question).into());
        }
        let axes = FileAxes::of(layout, system);
        let shapes = reader
            .document
            .iter()
            .flat_map(|document| document.head_of_shapes());
        let in_system = |&[a, b, height]: &[f64; 3]| {
            axes.in_system([a, b, if height.is_nan() { 0.0 } else { height }])
        };
        head_points.extend(shapes.map(in_system).take(HEAD_POINTS - head_points.len()));
        let mut reader = reader;
        reader.layout.sides[0].may_be_packed &= !packed.is_refuted();
        Ok(Self {
            reader,
            head_points,
            head,
            axes,
            policy: options.policy.clone(),
            skip_bad: options.skip_bad,
            threads: std::thread::available_parallelism().map_or(1, NonZero::get),
            asked: Mutex::default(),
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
        &self.reader.file
    }

    /// The kind of coordinates that was found.
    pub fn kind(&self) -> CoordinateKind {
        self.reader.layout.sides[0].kind
    }

    /// Whether there is a column for the third coordinate.
    pub fn has_heights(&self) -> bool {
        self.reader.layout.sides[0].has_third
    }

    /// What the heights are counted from, as far as an option, the system, the format or the header says.
    pub fn height_kind(&self) -> HeightKind {
        self.reader.layout.sides[0].height_kind
    }

    /// Whether a bad row is left out, and does not end the run.
    pub fn skips_bad(&self) -> bool {
        self.skip_bad
    }

    /// Whether the format fixes the order of the axes, as clouds and GIS files do.
    pub fn has_fixed_axes(&self) -> bool {
        self.reader.document.is_some() || self.is_layer()
    }

    /// Whether it is a [GIS layer in memory](Input::from_features).
    pub fn is_layer(&self) -> bool {
        self.reader.features.is_some()
    }

    /// The first good points, up to 4,096 of them, as a [`Block`](crate::Block) will have them.
    pub fn head_points(&self) -> &[[f64; 3]] {
        &self.head_points
    }

    /// The name and the line of one of the [`head_points`](Self::head_points), for a message.
    pub fn head_label(&self, index: usize) -> String {
        let line = self
            .head
            .lines
            .get(index)
            .filter(|_| self.reader.has_lines());
        point_label(self.head.text(index, 0), line.copied())
    }

    /// The unit that the positions are delivered in, if they are lengths and it is known.
    pub fn unit(&self) -> Option<LengthUnit> {
        self.reader.layout.sides[0].unit
    }

    /// The notes and the warnings together, in order, each with its code and level.
    pub fn remarks(&self) -> &[Diagnostic] {
        self.reader.remarks.as_slice()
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
