//! A fit or a calibration: reporting, applying, saving and exporting it.

use std::io::Write;
use std::path::PathBuf;

use geo_crs::fit::Solution;
use geo_ellipsoid::Side;
use geo_report::{Html, Residuals, TableFormat, Text};
use geo_workflow::{ApplyJob, FitFile, FitOutcome, Output};
use numpy::{PyArray1, PyReadonlyArray2, PyReadwriteArray2};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::files::{self, Source, Streamed};
use crate::keywords::{Keywords, bad};
use crate::telling::{Told, failure, keyword, moved, on_threads, told};

#[pyclass(frozen, module = "geodatum._core")]
pub(crate) struct Outcome(FitOutcome);

impl From<FitOutcome> for Outcome {
    fn from(outcome: FitOutcome) -> Self {
        Self(outcome)
    }
}

/// What a header would tell of an array.
#[derive(clap::Args)]
struct ArrayOptions {
    #[arg(long)]
    height_kind: Option<geo_io::HeightLabel>,
}

fn load(file: FitFile<'_>, grid_dir: Vec<PathBuf>) -> PyResult<FitOutcome> {
    let solution = geo_workflow::load_fit(file, &geo_crs::GridFolders::preferring(&[], &grid_dir));
    solution.map(FitOutcome::from).map_err(failure)
}

fn write(path: PathBuf, bytes: &[u8], spared: &[PathBuf]) -> PyResult<()> {
    let mut output = Output::file(path).map_err(failure)?;
    output.spare(spared).map_err(failure)?;
    output
        .write_all(bytes)
        .map_err(|cause| failure(output.failure(&cause)))?;
    output.finish().map_err(failure)
}

impl Outcome {
    fn solution(&self) -> &Solution {
        self.0.solution()
    }

    fn saved(&self) -> PyResult<Vec<u8>> {
        let mut json = Vec::new();
        self.solution().write_json(&mut json, None)?;
        Ok(json)
    }
}

#[pymethods]
impl Outcome {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, grid_dirs: Vec<PathBuf>) -> PyResult<Self> {
        on_threads(py, || load(FitFile::Path(&path), grid_dirs)).map(Self)
    }

    #[staticmethod]
    fn from_json(
        py: Python<'_>,
        json: &[u8],
        names: [String; 2],
        grid_dirs: Vec<PathBuf>,
    ) -> PyResult<Self> {
        let read = || load(FitFile::Reader("the pickled fit", &mut { json }), grid_dirs);
        Ok(Self(on_threads(py, read)?.with_input_names(names)))
    }

    fn to_json<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &py.detach(|| self.saved())?))
    }

    fn save(&self, py: Python<'_>, path: PathBuf, options: Keywords) -> PyResult<()> {
        let stops = options.finish()?;
        py.detach(|| self.0.save(path, &stops)).map_err(failure)
    }

    fn save_residuals(&self, path: PathBuf) -> PyResult<()> {
        let (format, mut bytes) = (
            TableFormat::of_file(&path).map_err(|why| bad("path", why))?,
            Vec::new(),
        );
        Residuals::new(&self.0).write(format, &mut bytes)?;
        write(path, &bytes, self.0.files())
    }

    /// The folders of the files that it has opened, in which a pickle must look for its geoids.
    fn folders(&self) -> Vec<String> {
        let folders = self
            .solution()
            .files()
            .filter_map(|file| std::path::absolute(file).ok()?.parent().map(PathBuf::from));
        folders
            .map(|folder| folder.to_string_lossy().into_owned())
            .collect()
    }

    fn names(&self) -> [&str; 2] {
        self.0.input_names()
    }

    fn told(&self) -> Told {
        told(self.0.diagnostics())
    }

    /// Each parameter's name, value, standard deviation and unit.
    fn parameters(&self) -> Vec<(&str, f64, Option<f64>, &str)> {
        let table = self.solution().outline().parameters.iter();
        table
            .map(|(name, found)| (name, found.value, found.sigma, found.unit.name()))
            .collect()
    }

    /// The model, sigma0 and the degrees of freedom.
    fn statistics(&self) -> (String, Option<f64>, usize) {
        let record = self.solution().outline();
        (record.model.to_string(), record.sigma0, record.dof)
    }

    fn verdict(&self) -> (String, String, String) {
        let verdict = &self.solution().outline().verdict;
        (
            verdict.level.to_string(),
            verdict.text.clone(),
            verdict.advice.spelled(keyword),
        )
    }

    fn text(&self, py: Python<'_>, all_checks: bool) -> String {
        py.detach(|| {
            Text::new(&self.0)
                .spelling(keyword)
                .all_checks(all_checks)
                .to_string()
        })
    }

    fn html(&self, py: Python<'_>, all_checks: bool) -> PyResult<String> {
        on_threads(py, || {
            Ok(Html::new(&self.0)
                .spelling(keyword)
                .all_checks(all_checks)
                .to_string())
        })
    }

    /// Moves rows in place, and tells whether the result has a third coordinate.
    fn apply(
        &self,
        py: Python<'_>,
        mut points: PyReadwriteArray2<'_, f64>,
        has_heights: bool,
        mut options: Keywords,
        raises: bool,
    ) -> PyResult<(Told, bool)> {
        let ArrayOptions { height_kind } = options.take()?;
        let mut job = ApplyJob::with(self.solution(), options.finish()?);
        job.options.height_kind = height_kind.map(Into::into).unwrap_or_default();
        let (points, inverse) = (
            points.as_slice_mut()?.as_chunks_mut().0,
            job.options.inverse,
        );
        let result = py.detach(|| {
            if has_heights {
                job.run_in_place(points)
            } else {
                job.run_without_heights(points)
            }
        });
        let side = if inverse { Side::Source } else { Side::Target };
        let is_geocentric =
            self.solution().outline().sides[side].kind() == Some(geo_crs::CrsKind::Geocentric);
        Ok((moved(result, raises)?, has_heights || is_geocentric))
    }

    /// Three for each point, NaN where the fit cannot tell.
    fn sigmas<'py>(
        &self,
        py: Python<'py>,
        points: PyReadonlyArray2<'py, f64>,
        options: Keywords,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (points, job) = (
            files::rows(&points)?,
            ApplyJob::with(self.solution(), options.finish()?),
        );
        let sigmas = py.detach(|| job.sigmas_at(points)).map_err(failure)?;
        let flat = sigmas
            .into_iter()
            .flatten()
            .map(|sigma| sigma.map_or(f64::NAN, |sigma| sigma.0));
        Ok(PyArray1::from_iter(py, flat))
    }

    fn apply_file<'py>(
        &self,
        py: Python<'py>,
        points: Source<'py>,
        path: Option<PathBuf>,
        mut options: Keywords,
    ) -> PyResult<Streamed<'py>> {
        let job = ApplyJob::with(self.solution(), options.take()?);
        files::stream(py, points, path, options, |points, output| {
            job.run(points, output)
        })
    }

    /// The exported bytes, which are also written to `path`, and what there is to tell of them.
    fn export<'py>(
        &self,
        py: Python<'py>,
        path: Option<PathBuf>,
        options: Keywords,
    ) -> PyResult<(Bound<'py, PyBytes>, Told)> {
        let options = options.finish()?;
        let exported = on_threads(py, || {
            let exported = geo_workflow::export(self.solution(), &options).map_err(failure)?;
            path.map_or(Ok(()), |path| write(path, &exported.bytes, self.0.files()))
                .map(|()| exported)
        })?;
        Ok((
            PyBytes::new(py, &exported.bytes),
            told(&exported.diagnostics),
        ))
    }
}
