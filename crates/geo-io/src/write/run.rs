//! Runs a stream from its input to its output.

use std::io::Write;

use geo_diagnostic::Diagnostic;

use super::atomic::AtomicFile;
use super::extent::Bounds;
use super::form::Form;
use super::options::WriteOptions;
use super::relay;
use super::task::Task;
use super::template::Template;
use super::worker::Worker;
use crate::block::{Block, Shape};
use crate::error::{ReadError, StreamError, about, judged, point_label};
use crate::format::{Outlet, Rewriter, Sink, Writer};
use crate::formats::OutputFormat;
use crate::packed::PackedEvidence;
use crate::rows::{PassedOver, Supply};
use crate::source::memory::Cells;
use crate::stream::{PointStream, StreamSummary};
use crate::system::CoordinateKind;

/// More threads than this would gain little, and would break the bound on memory.
const MOST_THREADS: usize = 8;

/// With more columns than this, a chunk's output may be many times its input.
const WIDE_COLUMNS: usize = 32;

type Transform<'a> = &'a (dyn Fn(&mut Block) + Sync);
type Skipped<'a> = &'a mut (dyn FnMut(ReadError) + Send);

impl PointStream {
    /// Whether this is a cloud, a drawing or a GIS file that keeps all but its coordinates in this format. Any
    /// other output is a list of points.
    pub fn stays_whole(&self, format: OutputFormat) -> bool {
        self.rewriter(format).is_some()
    }

    /// Whether a file that stays whole turns its own normals, as a cloud does.
    pub fn turns_normals(&self) -> bool {
        self.reader
            .document
            .as_ref()
            .is_some_and(|document| document.turns_normals())
    }

    fn rewriter(&self, format: OutputFormat) -> Option<Rewriter> {
        self.reader.document.clone()?.rewriter(format.writer())
    }
    /// Transforms every point and writes it, with its name and other columns, in the input's order.
    /// A file that [stays whole](Self::stays_whole) is written with only its coordinates changed.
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
        mut output: impl Write + Send,
        transform: impl Fn(&mut Block) + Sync,
        mut skipped: impl FnMut(ReadError) + Send,
    ) -> Result<StreamSummary, StreamError> {
        let outlet = Outlet {
            bytes: &mut output,
            file: None,
            companions: None,
        };
        self.run_to(options, outlet, &transform, &mut skipped)
    }

    /// The same into a file to which nothing has been written. A cloud goes straight into it, where
    /// [`run`](Self::run) needs a temporary file on the way.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_to_file(
        self,
        options: &WriteOptions,
        output: &mut AtomicFile,
        transform: impl Fn(&mut Block) + Sync,
        mut skipped: impl FnMut(ReadError) + Send,
    ) -> Result<StreamSummary, StreamError> {
        let Some((mut file, companions)) = output.temporary_file() else {
            return self.run(options, output, transform, skipped);
        };
        let outlet = Outlet {
            file: Some(file),
            companions: Some(companions),
            bytes: &mut file,
        };
        self.run_to(options, outlet, &transform, &mut skipped)
    }

    fn run_to(
        mut self,
        options: &WriteOptions,
        outlet: Outlet<'_>,
        transform: Transform<'_>,
        skipped: Skipped<'_>,
    ) -> Result<StreamSummary, StreamError> {
        let (form, writer) = (self.form(options), options.format.writer());
        if let Some(rewriter) = self.rewriter(options.format) {
            return self.run_whole(rewriter, &form, outlet, (transform, skipped));
        }
        let (mut template, mut remarks) = (self.template(&form)?, Vec::new());
        let sink = (writer.open)(&template.0, outlet, &mut remarks).map_err(StreamError::Write)?;
        template.1.extend(judged(&self.policy, remarks)?);
        let (summary, _) = self.run_rows(template, (writer, sink), transform, skipped)?;
        Ok(summary)
    }

    /// The options, with what they leave to the input.
    pub(super) fn form(&self, options: &WriteOptions) -> Form {
        let mut form = options.form.clone();
        let has_heights = self.has_heights() && form.kind != CoordinateKind::Cartesian;
        form.height_kind = has_heights.then(|| form.height_kind.unwrap_or(self.height_kind()));
        form
    }

    /// The columns of a list of the points, unless there is an objection to what such a list loses.
    pub(super) fn template(
        &mut self,
        form: &Form,
    ) -> Result<(Template, Vec<Diagnostic>), ReadError> {
        self.reader.unlistable.take().map_or(Ok(()), Err)?;
        let loss = self
            .reader
            .document
            .as_ref()
            .and_then(|document| document.loss());
        let mut remarks = Vec::from_iter(loss.map(|loss| about(self.file(), loss)));
        let template = Template::new(form, &self.reader.layout, &mut remarks)
            .map_err(|reason| ReadError::file(self.file(), reason))?;
        Ok((template, judged(&self.policy, remarks)?))
    }

    fn run_whole(
        &self,
        rewriter: Rewriter,
        form: &Form,
        outlet: Outlet<'_>,
        (transform, skipped): (Transform<'_>, Skipped<'_>),
    ) -> Result<StreamSummary, StreamError> {
        let layout = &self.reader.layout;
        let added = &layout.extras[layout.extras.len() - layout.added_extras..];
        if let Some(column) = form.added.iter().chain(added).next() {
            return Err(StreamError::Write(std::io::Error::other(format!(
                "only the coordinates of a file that stays whole change, so there is no place for a column such as {column}; name the output .csv to get it"
            ))));
        }
        let task = Task {
            file: self.file(),
            options: form,
            threads: self.threads.min(MOST_THREADS),
            skips_bad: self.skip_bad,
            head: &self.head_points,
            axes: self.axes,
            transform,
        };
        let obstacle = self
            .reader
            .document
            .as_ref()
            .and_then(|document| document.obstacle());
        let obstacle = obstacle.map(|objection| about(task.file, objection));
        let (mut count, mut remarks) = (0, judged(&self.policy, Vec::from_iter(obstacle))?);
        let mut complain = |error| {
            count += 1;
            if !task.skips_bad {
                return Err(error);
            }
            skipped(error);
            Ok(())
        };
        let written = rewriter(&task, outlet, &mut complain, &mut remarks)?;
        Ok(StreamSummary {
            points: written.points,
            skipped: count,
            without_height: written.without_height,
            remarks: judged(&self.policy, remarks)?,
            ..StreamSummary::default()
        })
    }

    /// The rows and the middle of each feature of a layer in memory, but for single points.
    fn shapes(&self) -> Option<Vec<Shape>> {
        let (Some(sizes), Supply::Memory(columns, _)) =
            (&self.reader.features, &self.reader.supply)
        else {
            return None;
        };
        let axes = [0, 1, 2].map(|axis| match columns.get(axis).map(|column| &column.cells) {
            Some(Cells::Numbers(numbers))
                if axis < 2
                    || self.axes.kind == CoordinateKind::Cartesian && self.has_heights() =>
            {
                &numbers[..]
            }
            _ => &[],
        });
        let (mut end, mut vertices) = (0, Vec::new());
        let shape = |&size: &usize| {
            end += size;
            let points = Some(end - size..end).filter(|_| size > 1)?;
            vertices.clear();
            vertices.extend(points.clone().map(|row| {
                self.axes
                    .in_system(axes.map(|own| own.get(row).copied().unwrap_or(0.0)))
            }));
            Some(Shape {
                points,
                middle: Bounds::of(&vertices).middle(self.axes.kind),
            })
        };
        Some(sizes.iter().filter_map(shape).collect())
    }

    /// Also gives the places among a row's texts that the transformation has set.
    pub(super) fn run_rows(
        self,
        (template, remarks): (Template, Vec<Diagnostic>),
        (writer, mut sink): (&Writer, Box<dyn Sink + '_>),
        transform: Transform<'_>,
        skipped: Skipped<'_>,
    ) -> Result<(StreamSummary, Vec<usize>), StreamError> {
        self.reader.supply.check(self.file(), &self.reader.layout)?;
        let shapes = self.shapes();
        let (locate, has_lines) = (self.reader.locator(), self.reader.has_lines());
        let other_loss = (!self.reader.is_text()).then_some("all but the list of its points");
        let (file, layout, mut supply) =
            (&self.reader.file, &self.reader.layout, self.reader.supply);
        let mut summary = StreamSummary {
            remarks,
            other_loss,
            ..StreamSummary::default()
        };
        let (mut passed_over, mut packed, mut changed) =
            (PassedOver::default(), PackedEvidence::default(), Vec::new());
        let mut first_line = layout.first_line;
        // Rows grow much longer in a wide file, and in a format that repeats the columns' names in each.
        let is_wide = template.contents.len() > WIDE_COLUMNS || !writer.properties.is_table;
        relay::run(
            self.threads.min(if is_wide { 2 } else { MOST_THREADS }),
            |worker: &mut Worker| {
                supply
                    .next(layout, &mut worker.chunk)
                    .map_err(StreamError::Read)
            },
            |worker| {
                worker.process(
                    (layout, shapes.as_deref()),
                    (&template, writer),
                    transform,
                    self.skip_bad,
                )
            },
            |worker| {
                for (line, fault) in worker.faults.drain(..) {
                    let error =
                        ReadError::at(file, locate(first_line + u64::from(line)), fault.diagnostic);
                    if !(self.skip_bad && fault.can_be_skipped) {
                        return Err(error.into());
                    }
                    summary.skipped += 1;
                    summary
                        .skipped_rows
                        .extend(worker.chunk.start().map(|start| start + line as usize));
                    skipped(error);
                }
                for (topic, line, name) in worker.first_points.drain(..) {
                    if summary.first_points.iter().all(|first| first.0 != topic) {
                        let line = has_lines.then_some(first_line + u64::from(line));
                        summary.first_points.push((topic, point_label(&name, line)));
                    }
                }
                passed_over.join(std::mem::take(&mut worker.passed_over), first_line);
                packed.join(std::mem::take(&mut worker.packed));
                changed.append(&mut worker.block.changed);
                changed.sort_unstable();
                changed.dedup();
                first_line += u64::from(worker.lines);
                summary.points += worker.points;
                summary.without_height += worker.without_height;
                sink.write(&worker.output).map_err(StreamError::Write)
            },
        )?;
        summary.lines_left_out = passed_over.lines + u64::from(layout.has_titles);
        let late = passed_over.remarks().chain(packed.question());
        summary.remarks.extend(judged(
            &self.policy,
            late.map(|remark| about(file, remark)).collect(),
        )?);
        sink.finish().map_err(StreamError::Write)?;
        Ok((summary, changed))
    }
}
