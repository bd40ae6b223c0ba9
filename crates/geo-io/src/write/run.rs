//! Runs a stream from its input to its output.

use std::io::Write;

use super::atomic::AtomicFile;
use super::options::WriteOptions;
use super::relay;
use super::sink::Sink;
use super::template::Template;
use super::whole::dispatch::Outlet;
use super::whole::task::{Complaint, Task, Written};
use super::worker::Worker;
use crate::error::{ReadError, StreamError, point_label};
use crate::listed;
use crate::reader::Reader;
use crate::remark::Remarks;
use crate::stream::{Block, PointStream, StreamSummary};

/// More threads than this would gain little, and would break the bound on memory.
const MOST_THREADS: usize = 8;

impl PointStream {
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
        let Some(mut file) = output.temporary_file() else {
            return self.run(options, output, transform, skipped);
        };
        let outlet = Outlet {
            file: Some(file),
            bytes: &mut file,
        };
        self.run_to(options, outlet, &transform, &mut skipped)
    }

    fn run_to(
        mut self,
        options: &WriteOptions,
        outlet: Outlet<'_>,
        transform: &(dyn Fn(&mut Block) + Sync),
        skipped: &mut (dyn FnMut(ReadError) + Send),
    ) -> Result<StreamSummary, StreamError> {
        let (mut summary, skip_bad) = (StreamSummary::default(), self.skip_bad);
        let mut complain = |error| {
            if !skip_bad {
                return Err(error);
            }
            summary.skipped += 1;
            skipped(error);
            Ok(())
        };
        let remarks = &mut summary.remarks;
        let written = if self.stays_whole(options.format) {
            let task = Task {
                file: self.file(),
                options,
                threads: self.threads.min(MOST_THREADS),
                head: &self.head_points,
                scales: listed::scales(&self.reader.layout),
                transform,
            };
            self.run_whole(&task, outlet, &mut complain, remarks)?
        } else {
            self.check_listing(remarks)?;
            self.run_rows(
                options,
                outlet.bytes,
                transform,
                &mut complain,
                (remarks, &mut summary.first_points),
            )?
        };
        (summary.points, summary.without_height) = (written.points, written.without_height);
        summary.notes = summary.remarks.notes().to_vec();
        Ok(summary)
    }

    fn run_rows(
        self,
        options: &WriteOptions,
        output: impl Write + Send,
        transform: &(dyn Fn(&mut Block) + Sync),
        complain: Complaint<'_>,
        (remarks, first_points): (&mut Remarks, &mut Vec<(&'static str, String)>),
    ) -> Result<Written, StreamError> {
        let (row_error, has_lines) = (self.reader.row_errors(), self.reader.document.is_none());
        let Reader {
            mut chunks, layout, ..
        } = self.reader;
        let mut written = Written::default();
        let template = Template::new(options, &layout, remarks)
            .map_err(|reason| ReadError::file(&chunks.file, reason))?;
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
            |worker| worker.process(&layout, &template, transform, self.skip_bad),
            |worker| {
                for (line, reason) in worker.faults.drain(..) {
                    complain(row_error(first_line + u64::from(line), reason))?;
                }
                for (topic, line, name) in worker.first_points.drain(..) {
                    if first_points.iter().all(|first| first.0 != topic) {
                        let line = has_lines.then_some(first_line + u64::from(line));
                        first_points.push((topic, point_label(&name, line)));
                    }
                }
                first_line += u64::from(worker.lines);
                written.points += worker.points;
                written.without_height += worker.without_height;
                sink.write(&worker.output).map_err(StreamError::Write)
            },
        )?;
        sink.finish().map_err(StreamError::Write)?;
        chunks.note_encoding(remarks);
        Ok(written)
    }
}
