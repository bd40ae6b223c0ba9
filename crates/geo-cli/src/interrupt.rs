//! Leaves no half-written temporary file behind when the run is interrupted.

use std::path::Path;

#[cfg(unix)]
pub(crate) fn remove_on_interrupt(path: &Path) {
    use std::path::PathBuf;
    use std::sync::{Mutex, Once};

    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;

    static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    static WATCH: Once = Once::new();

    if let Ok(mut paths) = PATHS.lock() {
        paths.push(path.to_owned());
    }
    WATCH.call_once(|| {
        // Tidying up is a courtesy: the destination is safe with or without it.
        let _ = std::thread::Builder::new().spawn(|| {
            let signal = Signals::new([SIGINT, SIGTERM]).ok()?.forever().next()?;
            if let Ok(paths) = PATHS.lock() {
                paths
                    .iter()
                    .for_each(|path| drop(std::fs::remove_file(path)));
            }
            signal_hook::low_level::emulate_default_handler(signal).ok()
        });
    });
}

#[cfg(not(unix))]
pub(crate) fn remove_on_interrupt(_path: &Path) {}
