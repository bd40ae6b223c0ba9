//! Moves the positions of GeoJSON. All other text is copied as it stands.

use std::io::{self, Seek, Write};
use std::ops::Range;

use geo_diagnostic::Diagnostic;

use super::features::{Features, Shell, lines, locate};
use super::json::{RECORD_SEPARATOR, Scanner};
use super::outline::{Outline, Spot};
use super::write::system_member;
use crate::block::{Block, Shape};
use crate::error::{Location, ReadError, StreamError};
use crate::system::CoordinateKind;
use crate::text::value::is_null_height;
use crate::write::extent::{Bounds, Extent};
use crate::write::form::Form;
use crate::write::relay;
use crate::write::task::{Complaint, Task, Written};

/// The text that one thread takes at a time.
const BATCH_BYTES: usize = 1 << 17;

/// What stands round the features.
#[derive(Clone, Copy)]
pub(super) struct Framing<'a> {
    /// The input's collection, if it has one.
    pub(super) shell: Option<&'a Shell>,
    /// Whether the output has a feature on each line, and no collection.
    pub(super) is_lines: bool,
}

/// Writes text with its spots replaced.
struct Editor<'a> {
    options: &'a Form,
    /// The `crs` member, if the new system needs one and has a code.
    system: Option<String>,
    /// Whether the positions were no longitudes, so that an old `bbox` tells nothing of the antimeridian.
    was_flat: bool,
}

impl Editor<'_> {
    /// `bounds` gives those of a range of all positions.
    fn write(
        &self,
        out: &mut Vec<u8>,
        (text, span): (&[u8], Range<usize>),
        spots: &[(Range<usize>, Spot)],
        (places, positions): (&[Range<u32>], &[[f64; 3]]),
        bounds: impl Fn(Range<usize>) -> Bounds,
    ) {
        let (mut at, mut positions) = (span.start, places.iter().zip(positions).peekable());
        let mut copy = |out: &mut Vec<u8>, Range { mut start, end }| {
            while let Some((place, position)) =
                positions.next_if(|(place, _)| (place.start as usize) < end)
            {
                out.extend_from_slice(&text[start..place.start as usize]);
                self.options
                    .push_position(out, *position, !position[2].is_nan());
                start = place.end as usize;
            }
            out.extend_from_slice(&text[start..end]);
        };
        for (place, spot) in spots {
            copy(out, at..place.start);
            at = place.end;
            let before = out.len();
            match (spot, &self.system) {
                (
                    Spot::Box {
                        positions,
                        has_heights,
                        crosses_antimeridian,
                    },
                    _,
                ) => {
                    self.push_box(
                        out,
                        &bounds(positions.clone()),
                        *has_heights,
                        *crosses_antimeridian,
                    );
                }
                (Spot::System(_), Some(system)) => out.extend(system.bytes()),
                (Spot::RoomForSystem, Some(system)) => {
                    out.extend([b",", system.as_bytes()].concat())
                }
                (Spot::System(_) | Spot::RoomForSystem, None) => {}
            }
            // A member that goes takes a comma with it. It is never alone, since there is a type.
            if out.len() == before && !place.is_empty() {
                out.truncate(out.trim_ascii_end().len());
                if out.pop_if(|last| *last == b',').is_none() {
                    at += memchr::memchr(b',', &text[at..]).map_or(0, |comma| comma + 1);
                }
            }
        }
        copy(out, at..span.end);
    }

    /// Nothing, if there are no positions.
    fn push_box(&self, out: &mut Vec<u8>, bounds: &Bounds, with_heights: bool, crossed: bool) {
        let Extent {
            mut least,
            mut greatest,
        } = bounds.plain;
        if !bounds.plain.has(0) {
            return;
        }
        let (west, east) = (bounds.halves.least[0], bounds.halves.greatest[1]);
        let is_shorter =
            self.was_flat && west - east > 180.0 && west.is_finite() && east.is_finite();
        let lies_on_both_sides = bounds.halves.has(0) && bounds.halves.has(1);
        if self.options.kind == CoordinateKind::Geodetic
            && lies_on_both_sides
            && (crossed || is_shorter)
        {
            (least[0], greatest[0]) = (west, east);
        }
        let with_heights = (with_heights || self.options.always_third) && bounds.plain.has(2);
        out.extend_from_slice(b"\"bbox\":[");
        self.options.push_position(out, least, with_heights);
        out.push(b',');
        self.options.push_position(out, greatest, with_heights);
        out.push(b']');
    }

    /// The collection's own text before its features, and after them.
    fn shell(&self, shell: &Shell, outline: &Outline, bounds: &Bounds) -> [Vec<u8>; 2] {
        let (before, after) = outline.spots.split_at(
            outline
                .spots
                .partition_point(|(place, _)| place.start < shell.hole),
        );
        [
            (0..shell.hole, before),
            (shell.hole..shell.text.len(), after),
        ]
        .map(|(span, spots)| {
            let mut out = Vec::new();
            self.write(&mut out, (&shell.text, span), spots, (&[], &[]), |_| {
                *bounds
            });
            out
        })
    }
}

#[derive(Default)]
struct Job {
    text: Vec<u8>,
    /// Each feature's place in the text, and its first line.
    features: Vec<(Range<usize>, u64)>,
    outline: Outline,
    block: Block,
    /// With a comma before each feature of a collection.
    output: Vec<u8>,
    bounds: Bounds,
    written: Written,
    left_out: Vec<(u64, Diagnostic)>,
    error: Option<io::Error>,
}

impl Job {
    fn fill(&mut self, features: &mut Features) -> io::Result<bool> {
        self.text.clear();
        self.features.clear();
        while self.text.len() < BATCH_BYTES
            && let Some((text, line)) = features.next()?
        {
            self.features
                .push((self.text.len()..self.text.len() + text.len(), line));
            self.text.extend_from_slice(text);
        }
        features.release();
        Ok(!self.features.is_empty())
    }

    fn work(
        &mut self,
        task: &Task<'_>,
        editor: &Editor<'_>,
        framing: Framing<'_>,
    ) -> io::Result<()> {
        let in_collection = framing.shell.is_some() && !framing.is_lines;
        self.outline.clear();
        self.output.clear();
        (self.bounds, self.written) = Default::default();
        // Where each feature's spots and positions end.
        let mut ends = Vec::new();
        for (span, line) in &self.features {
            let read = self
                .outline
                .add(&mut Scanner::new(&self.text, span.start), !in_collection);
            read.map_err(|fault| {
                locate(
                    fault,
                    &self.text,
                    line.saturating_sub(lines(&self.text[..span.start])),
                )
            })?;
            ends.push((self.outline.spots.len(), self.outline.positions.len()));
        }
        let Outline {
            spots,
            positions,
            places,
            ..
        } = &mut self.outline;
        // Most heights that are blank are absent, and few stand as a number such as −9999.
        let (mut blanks, mut nulls) = (Vec::new(), Vec::new());
        for (index, position) in positions.iter_mut().enumerate() {
            let [east, north, height] = *position;
            let is_blank = height.is_nan() || is_null_height(height, task.axes.kind);
            blanks.push(is_blank);
            nulls.extend((is_blank && !height.is_nan()).then_some((index, height)));
            *position = task
                .axes
                .in_system([east, north, if is_blank { 0.0 } else { height }]);
        }
        let starts = [0].into_iter().chain(ends.iter().map(|end| end.1));
        let shapes = starts
            .zip(&ends)
            .filter(|(start, end)| *start < end.1)
            .map(|(start, end)| Shape {
                points: start..end.1,
                middle: Bounds::of(&positions[start..end.1]).middle(task.axes.kind),
            });
        let shapes = Vec::from_iter(shapes);
        let mut failures = task
            .move_points(positions, &shapes, &mut self.block)
            .into_iter()
            .peekable();
        if !task.options.always_third {
            let absent = (0..blanks.len())
                .filter(|&index| blanks[index])
                .map(|index| (index, f64::NAN));
            absent
                .chain(nulls)
                .for_each(|(index, height)| positions[index][2] = height);
        }
        let mut start = (0, 0);
        for ((span, line), end) in self.features.iter().zip(ends) {
            let (spots, own) = (&spots[start.0..end.0], start.1..end.1);
            start = end;
            let own_failures =
                std::iter::from_fn(|| failures.next_if(|(index, _)| *index < own.end));
            if let Some((_, cause)) = own_failures.reduce(|first, _| first) {
                let text = &self.text[span.clone()];
                let blank = &text[..text.len() - text.trim_ascii_start().len()];
                self.left_out.push((line + lines(blank), cause));
                continue;
            }
            self.output.extend(in_collection.then_some(b','));
            let begins = self.output.len();
            let bounds = |range: Range<usize>| Bounds::of(&positions[range]);
            editor.write(
                &mut self.output,
                (&self.text, span.clone()),
                spots,
                (&places[own.clone()], &positions[own.clone()]),
                bounds,
            );
            if framing.is_lines {
                // JSON has these only between its values.
                let mut feature = self.output.split_off(begins);
                feature.retain(|byte| !matches!(*byte, b'\n' | b'\r' | RECORD_SEPARATOR));
                self.output.extend(feature.trim_ascii().iter().chain(b"\n"));
            }
            self.bounds.join(&bounds(own.clone()));
            self.written.points += own.len() as u64;
            self.written.without_height +=
                blanks[own].iter().filter(|blank| **blank).count() as u64;
        }
        Ok(())
    }
}

pub(super) fn rewrite(
    mut features: Features,
    framing: Framing<'_>,
    task: &Task<'_>,
    output: &mut (dyn Write + Send),
    complain: Complaint<'_>,
) -> Result<Written, StreamError> {
    let unreadable = |error| StreamError::Read(ReadError::of(task.file, error));
    let editor = Editor {
        options: task.options,
        system: system_member(task.options),
        was_flat: task.axes.kind != CoordinateKind::Geodetic,
    };
    let shell = framing.shell.filter(|_| !framing.is_lines);
    let mut outline = Outline::default();
    if let Some(shell) = shell {
        let read = outline.add(&mut Scanner::new(&shell.text, 0), true);
        read.map_err(|fault| unreadable(locate(fault, &shell.text, 1)))?;
    }
    let ends = |bounds: &Bounds| match shell {
        Some(shell) => editor.shell(shell, &outline, bounds),
        None if framing.is_lines => Default::default(),
        None => [Vec::new(), b"\n".to_vec()],
    };
    // A bbox before the features is known only after them, so they wait in a temporary file.
    let is_early_box = |(place, spot): &(Range<usize>, Spot)| {
        matches!(spot, Spot::Box { .. }) && shell.is_some_and(|shell| place.start < shell.hole)
    };
    let waiting = outline
        .spots
        .iter()
        .any(is_early_box)
        .then(tempfile::tempfile);
    let mut waiting = waiting.transpose().map_err(StreamError::Write)?;
    let (mut bounds, mut written, mut begun) = (Bounds::default(), Written::default(), false);
    relay::run(
        task.threads,
        |job: &mut Job| job.fill(&mut features).map_err(unreadable),
        |job| job.error = job.work(task, &editor, framing).err(),
        |job| {
            job.error
                .take()
                .map_or(Ok(()), |error| Err(unreadable(error)))?;
            for (line, cause) in job.left_out.drain(..) {
                complain(ReadError::at(task.file, Location::Line(line), cause))?;
            }
            bounds.join(&job.bounds);
            written.points += job.written.points;
            written.without_height += job.written.without_height;
            let is_first = !begun && !job.output.is_empty();
            let text = &job.output[usize::from(is_first && shell.is_some())..];
            begun |= is_first;
            match &mut waiting {
                Some(file) => file.write_all(text),
                None if is_first => output
                    .write_all(&ends(&bounds)[0])
                    .and_then(|()| output.write_all(text)),
                None => output.write_all(text),
            }
            .map_err(StreamError::Write)
        },
    )?;
    let [opening, close] = ends(&bounds);
    let finish = || {
        if waiting.is_some() || !begun {
            output.write_all(&opening)?;
        }
        if let Some(mut file) = waiting {
            file.rewind()?;
            io::copy(&mut file, output)?;
        }
        output.write_all(&close)?;
        output.flush()
    };
    finish().map(|()| written).map_err(StreamError::Write)
}
