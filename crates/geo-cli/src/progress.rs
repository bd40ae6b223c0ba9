//! A progress bar on a terminal, once reading has taken a noticeable time.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use geo_workflow::Progress;
use indicatif::{ProgressBar, ProgressStyle};

/// A bar that is shown for less than this only flickers.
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

/// A listener that shows how much of an input has been read.
pub(crate) fn listener() -> impl Fn(&Progress) + Send + Sync {
    let started = Instant::now();
    move |progress| {
        if progress.is_finished() {
            shown().take().inspect(ProgressBar::finish_and_clear);
        } else if started.elapsed() > PATIENCE {
            let mut shown = shown();
            let bar = shown.get_or_insert_with(|| bar(progress.total_bytes()));
            // Of two files that are read at once, the bar follows the one that it was made for.
            if bar.length() == progress.total_bytes() {
                bar.set_position(progress.bytes_read().max(bar.position()));
            }
        }
    }
}

fn bar(total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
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
