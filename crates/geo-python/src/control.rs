//! `fit` and `calibrate`.

use clap::Args;
use geo_workflow::options::ControlReadingOptions;
use geo_workflow::{CalibrateJob, ControlJob, FitJob};
use pyo3::prelude::*;

use crate::files::Source;
use crate::keywords::Keywords;
use crate::outcome::Outcome;
use crate::telling::failure;
use crate::threads::interruptibly;

#[pyfunction]
pub(crate) fn fit(
    py: Python<'_>,
    source: Source<'_>,
    target: Option<Source<'_>>,
    options: Keywords,
) -> PyResult<Outcome> {
    let job: FitJob = job(source, target, options)?;
    interruptibly(py, |observer| {
        FitJob { observer, ..job }
            .run()
            .map(Outcome::from)
            .map_err(failure)
    })
}

#[pyfunction]
pub(crate) fn calibrate(
    py: Python<'_>,
    gnss: Source<'_>,
    grid: Option<Source<'_>>,
    options: Keywords,
) -> PyResult<Outcome> {
    let job: CalibrateJob = job(gnss, grid, options)?;
    interruptibly(py, |observer| {
        CalibrateJob { observer, ..job }
            .run()
            .map(Outcome::from)
            .map_err(failure)
    })
}

#[pyfunction]
pub(crate) fn define(options: Keywords) -> PyResult<Outcome> {
    geo_workflow::define(&options.finish()?)
        .map(Outcome::from)
        .map_err(failure)
}

pub(crate) fn job<Options: Args>(
    first: Source<'_>,
    second: Option<Source<'_>>,
    mut keywords: Keywords,
) -> PyResult<ControlJob<Options>> {
    let reading: ControlReadingOptions = keywords.take()?;
    let input = reading.input(first.points()?, second.map(Source::points).transpose()?);
    Ok(ControlJob::with(
        input.map_err(failure)?,
        keywords.finish()?,
    ))
}
