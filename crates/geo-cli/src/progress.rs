//! A progress bar on a terminal, once reading has taken a noticeable time.

use std::io::{self, Read};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(500);

static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

fn shown() -> MutexGuard<'static, Option<ProgressBar>> {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the bar off the screen while something else is printed.
pub(crate) fn suspend(print: impl FnOnce()) {
    match &*shown() {
        Some(bar) => bar.suspend(print),
        None => print(),
    }
}

/// Shows how much has been read through it, until it is dropped.
pub(crate) struct Progress<R> {
    bytes: R,
    /// Unknown for a pipe.
    total: Option<u64>,
    done: u64,
    started: Instant,
}

impl<R> Progress<R> {
    pub(crate) fn new(bytes: R, total: Option<u64>) -> Self {
        Self {
            bytes,
            total,
            done: 0,
            started: Instant::now(),
        }
    }

    fn bar(&self) -> ProgressBar {
        let (bar, template) = match self.total {
            Some(total) => (
                ProgressBar::new(total),
                "{wide_bar} {bytes} of {total_bytes}, {eta} left",
            ),
            None => (
                ProgressBar::no_length(),
                "{spinner} {bytes} read in {elapsed}",
            ),
        };
        bar.with_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        )
    }
}

impl<R: Read> Read for Progress<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.done += count as u64;
        if count > 0 && self.started.elapsed() > PATIENCE {
            shown()
                .get_or_insert_with(|| self.bar())
                .set_position(self.done);
        }
        Ok(count)
    }
}

impl<R> Drop for Progress<R> {
    fn drop(&mut self) {
        if let Some(bar) = shown().take() {
            bar.finish_and_clear();
        }
    }
}
