//! Hearing of a job while it runs.

use std::fmt;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use geo_diagnostic::Diagnostic;

type Listener<T> = Arc<dyn Fn(&T) + Send + Sync>;

/// Callbacks that hear of a job while it runs. They may be called on any thread.
///
/// ```
/// use geo_workflow::{ConvertJob, Observer, Output, Points};
///
/// let observer = Observer::new()
///     .on_diagnostic(|diagnostic| eprintln!("{}: {diagnostic}", diagnostic.level()))
///     .on_progress(|progress| eprintln!("{} bytes read", progress.bytes_read()));
/// let points = Points::reader("a list", "lat,lon\n55.75,37.6\n".as_bytes());
/// let job = ConvertJob::new("sk42", "wgs84").observer(observer);
/// job.run(points, Output::writer("nowhere", std::io::sink()))?;
/// # Ok::<(), geo_workflow::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Observer {
    diagnostic: Option<Listener<Diagnostic>>,
    progress: Option<Listener<Progress>>,
    stop: Arc<AtomicBool>,
}

impl Observer {
    /// An observer that hears nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Hears of every note and warning as it arises.
    #[must_use]
    pub fn on_diagnostic(mut self, listener: impl Fn(&Diagnostic) + Send + Sync + 'static) -> Self {
        self.diagnostic = Some(Arc::new(listener));
        self
    }

    /// Hears how much of each input has been read. The two files of a fit are read at once.
    #[must_use]
    pub fn on_progress(mut self, listener: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        self.progress = Some(Arc::new(listener));
        self
    }

    /// Stops the jobs that this observer or a clone of it watches, as soon as they next read. They
    /// replace no output.
    pub fn interrupt(&self) {
        self.stop.store(true, Ordering::Relaxed);
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.stop.load(Ordering::Relaxed)
    }

    pub(crate) fn tell(&self, diagnostic: &Diagnostic) {
        if let Some(listener) = &self.diagnostic {
            listener(diagnostic);
        }
    }

    /// The same bytes, whose reading is reported as progress.
    pub(crate) fn watch<R: Read>(&self, bytes: R, total: Option<u64>) -> Watched<R> {
        Watched {
            bytes,
            observer: self.clone(),
            progress: Progress {
                read: 0,
                total,
                is_finished: false,
            },
        }
    }
}

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Observer").finish_non_exhaustive()
    }
}

/// How much of one input has been read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    read: u64,
    total: Option<u64>,
    is_finished: bool,
}

impl Progress {
    /// How far the input has been read. It starts again for a file that is read twice, as GeoJSON is.
    pub fn bytes_read(&self) -> u64 {
        self.read
    }

    /// The input's size, which is unknown for a pipe.
    pub fn total_bytes(&self) -> Option<u64> {
        self.total
    }

    /// Whether this is the last report on the input, be it read to its end or given up.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }
}

pub(crate) struct Watched<R> {
    bytes: R,
    observer: Observer,
    progress: Progress,
}

impl<R> Watched<R> {
    fn report(&self) {
        if let Some(listener) = &self.observer.progress {
            listener(&self.progress);
        }
    }
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.observer.is_interrupted() {
            return Err(io::Error::other("the job was interrupted"));
        }
        let count = self.bytes.read(buffer)?;
        if count > 0 {
            self.progress.read += count as u64;
            self.report();
        }
        Ok(count)
    }
}

impl<R: Seek> Seek for Watched<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.progress.read = self.bytes.seek(to)?;
        Ok(self.progress.read)
    }
}

impl<R> Drop for Watched<R> {
    fn drop(&mut self) {
        self.progress.is_finished = true;
        self.report();
    }
}
