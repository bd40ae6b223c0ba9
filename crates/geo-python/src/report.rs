//! What a fit, a block and a comparison all report.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;

use geo_report::{Html, Residuals, Subject, TableFormat, Text};
use geo_workflow::Output;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::keywords::bad;
use crate::telling::{Told, failure, keyword, told};
use crate::threads::on_threads;

trait Reported: Send + Sync {
    fn subject(&self) -> Subject<'_>;
}

impl<T: Send + Sync> Reported for T
where
    for<'a> &'a T: Into<Subject<'a>>,
{
    fn subject(&self) -> Subject<'_> {
        self.into()
    }
}

#[pyclass(frozen, module = "geodatum._core")]
pub(crate) struct Report(Arc<dyn Reported>);

pub(crate) fn write(path: PathBuf, bytes: &[u8], spared: &[PathBuf]) -> PyResult<()> {
    let mut output = Output::file(path).map_err(failure)?;
    output.spare(spared).map_err(failure)?;
    output
        .write_all(bytes)
        .map_err(|cause| failure(output.failure(&cause)))?;
    output.finish().map_err(failure)
}

impl Report {
    pub(crate) fn of<T: Send + Sync + 'static>(outcome: Arc<T>) -> Self
    where
        for<'a> &'a T: Into<Subject<'a>>,
    {
        Self(outcome)
    }

    fn subject(&self) -> Subject<'_> {
        (*self.0).subject()
    }
}

#[pymethods]
impl Report {
    fn told(&self) -> Told {
        told(self.subject().outcome().diagnostics())
    }

    /// Sigma0 and the degrees of freedom.
    fn statistics(&self) -> (Option<f64>, usize) {
        let record = self.subject().outcome().solution().outline();
        (record.sigma0, record.dof)
    }

    fn verdict(&self) -> (String, String, String) {
        let verdict = &self.subject().outcome().solution().outline().verdict;
        (
            verdict.level.to_string(),
            verdict.text.clone(),
            verdict.advice.spelled(keyword),
        )
    }

    fn to_json<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut json = Vec::new();
        py.detach(|| self.subject().write_json(&mut json, None))?;
        Ok(PyBytes::new(py, &json))
    }

    fn save_table(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let (format, mut bytes) = (
            TableFormat::of_file(&path).map_err(|why| bad("path", why))?,
            Vec::new(),
        );
        py.detach(|| Residuals::new(self.subject()).write(format, &mut bytes))?;
        py.check_signals()?;
        write(path, &bytes, self.subject().outcome().files())
    }

    fn text(&self, py: Python<'_>, all_checks: bool) -> String {
        py.detach(|| {
            Text::new(self.subject())
                .spelling(keyword)
                .all_checks(all_checks)
                .to_string()
        })
    }

    fn html(&self, py: Python<'_>, all_checks: bool) -> PyResult<String> {
        on_threads(py, || {
            Ok(Html::new(self.subject())
                .spelling(keyword)
                .all_checks(all_checks)
                .to_string())
        })
    }
}
