//! `block` and `compare`.

use std::path::PathBuf;
use std::sync::Arc;

use geo_workflow::options::BlockReadingOptions;
use geo_workflow::{BlockJob, BlockOutcome, CompareJob, CompareOutcome};
use pyo3::prelude::*;

use crate::control::job;
use crate::files::Source;
use crate::keywords::Keywords;
use crate::outcome::Outcome;
use crate::report::Report;
use crate::telling::failure;
use crate::threads::interruptibly;

#[pyclass(frozen, module = "geodatum._core")]
pub(crate) struct Models(Arc<BlockOutcome>);

#[pymethods]
impl Models {
    fn each(&self) -> Vec<Outcome> {
        self.0.models().map(Outcome::from).collect()
    }

    fn save(&self, py: Python<'_>, folder: PathBuf, options: Keywords) -> PyResult<()> {
        let stops = options.finish()?;
        py.detach(|| self.0.save(&folder, &stops)).map_err(failure)
    }
}

#[pyfunction]
pub(crate) fn block(
    py: Python<'_>,
    models: Vec<Source<'_>>,
    control: Option<Source<'_>>,
    mut options: Keywords,
) -> PyResult<(Report, Models)> {
    let (models, control) = options.take::<BlockReadingOptions>()?.input(
        models
            .into_iter()
            .map(Source::points)
            .collect::<PyResult<_>>()?,
        control.map(Source::points).transpose()?,
    );
    let options = options.finish()?;
    let run = move |observer| {
        BlockJob {
            models,
            control,
            options,
            observer,
        }
        .run()
        .map_err(failure)
    };
    let outcome = Arc::new(interruptibly(py, run)?);
    Ok((Report::of(outcome.clone()), Models(outcome)))
}

#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    first: Source<'_>,
    second: Option<Source<'_>>,
    options: Keywords,
) -> PyResult<(Report, Outcome)> {
    let job: CompareJob = job(first, second, options)?;
    let outcome: CompareOutcome = interruptibly(py, |observer| {
        CompareJob { observer, ..job }.run().map_err(failure)
    })?;
    let datum = outcome.datum().clone().into();
    Ok((Report::of(Arc::new(outcome)), datum))
}
