//! Leaves no half-written temporary file behind when the run is interrupted.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The files to remove on an interrupt, which waits while the list is held. Take it before making
/// a file, so that there is no moment at which the file exists and is not known.
pub(crate) fn leftovers() -> MutexGuard<'static, Vec<PathBuf>> {
    static WATCH: Once = Once::new();
    WATCH.call_once(watch);
    paths()
}

#[cfg(unix)]
fn watch() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    let (ready, wait) = std::sync::mpsc::channel::<()>();
    // Tidying up is a courtesy: the destination is safe with or without it.
    let _ = std::thread::Builder::new().spawn(|| {
        let mut signals = Signals::new([SIGINT, SIGTERM]).ok()?;
        drop(ready);
        let signal = signals.forever().next()?;
        let paths = paths();
        paths
            .iter()
            .for_each(|path| drop(std::fs::remove_file(path)));
        signal_hook::low_level::emulate_default_handler(signal).ok()
    });
    let _ = wait.recv();
}

#[cfg(not(unix))]
fn watch() {}
