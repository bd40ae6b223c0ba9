//! Runs a stream from its input to its output.

use std::io::Write;

use super::options::WriteOptions;
use super::relay;
use super::sink::Sink;
use super::template::Template;
use super::worker::Worker;
use crate::error::{ReadError, StreamError};
use crate::reader::Reader;
use crate::stream::{Block, PointStream, StreamSummary};

/// More threads than this would gain little, and would break the bound on memory.
const MOST_THREADS: usize = 8;

impl PointStream {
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
