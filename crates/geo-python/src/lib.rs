//! The compiled core of the Python package. Its typed face is in `python/geodatum`.
#![cfg(feature = "python")]

mod control;
mod conversion;
mod files;
mod keywords;
mod network;
mod outcome;
mod report;
mod sums;
mod telling;
mod threads;

use std::ffi::OsString;

use pyo3::prelude::*;

/// A large job needs many fresh pages. This asks for huge ones, as numpy does, and uses them again.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs the `geodatum` command, and gives its exit status.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| geo_cli::run(arguments))
}

#[pymodule]
fn _core(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("SAMPLE", geo_io::Cells::SAMPLE)?;
    module.add_class::<network::Models>()?;
    module.add_class::<report::Report>()?;
    module.add_function(wrap_pyfunction!(network::block, module)?)?;
    module.add_function(wrap_pyfunction!(network::compare, module)?)?;
    module.add_class::<conversion::Conversion>()?;
    module.add_class::<outcome::Outcome>()?;
    module.add_class::<sums::Sums>()?;
    module.add_function(wrap_pyfunction!(control::fit, module)?)?;
    module.add_function(wrap_pyfunction!(control::calibrate, module)?)?;
    module.add_function(wrap_pyfunction!(control::define, module)?)?;
    module.add_function(wrap_pyfunction!(conversion::convert, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
