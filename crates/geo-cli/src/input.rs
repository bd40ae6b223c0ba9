//! Where points and saved fits come from: a file, or standard input.

use std::io::{self, IsTerminal};
use std::path::Path;

use geo_crs::fit::Solution;
use geo_workflow::options::GridOptions;
use geo_workflow::{FitFile, Observer, Points};

use crate::failure::Failure;
use crate::output::named_file;
use crate::{console, progress};

/// The points of a file, or of standard input for none or `-`.
pub(crate) fn points(path: Option<&Path>) -> Points {
    named_file(path).map_or_else(standard_input, Points::file)
}

fn standard_input() -> Points {
    if io::stdin().is_terminal() {
        let end = if cfg!(windows) {
            "Ctrl-Z and Enter"
        } else {
            "Ctrl-D"
        };
        console::note(format!(
            "waiting for points on standard input; end them with {end}, or name a file"
        ));
    }
    Points::stdin()
}

/// Whether the user types the points of this input.
pub(crate) fn is_typed(path: Option<&Path>) -> bool {
    named_file(path).is_none() && io::stdin().is_terminal()
}

/// Prints a job's diagnostics. A long read shows a bar, unless points come or go on the terminal.
pub(crate) fn observer(points_on_terminal: bool) -> Observer {
    let observer = Observer::new().on_diagnostic(console::tell);
    if io::stderr().is_terminal() && !points_on_terminal {
        observer.on_progress(progress::listener())
    } else {
        observer
    }
}

/// Reads a FIT.json, or standard input for `-`.
pub(crate) fn saved_fit(path: &Path, grids: &GridOptions) -> Result<Solution, Failure> {
    let mut stdin = io::stdin();
    let file =
        named_file(Some(path)).map_or(FitFile::Reader("standard input", &mut stdin), FitFile::Path);
    Ok(geo_workflow::load_fit(file, &grids.folders())?)
}
