//! A fit or a calibration: applying, saving and exporting it.

use std::path::PathBuf;
use std::sync::Arc;

use geo_crs::fit::Solution;
use geo_ellipsoid::Side;
use geo_workflow::options::GridOptions;
use geo_workflow::{ApplyJob, FitFile, FitOutcome, Output};
use numpy::{PyArray1, PyReadonlyArray2, PyReadwriteArray2};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::files::{self, Source, Streamed};
use crate::keywords::Keywords;
use crate::report::{Report, write};
use crate::telling::{Told, failure, moved, told};
use crate::threads::{interruptibly, on_threads};

#[pyclass(frozen, module = "geodatum._core")]
pub(crate) struct Outcome(Arc<FitOutcome>);

impl From<FitOutcome> for Outcome {
    fn from(outcome: FitOutcome) -> Self {
        Self(Arc::new(outcome))
    }
}

/// What a header would tell of an array.
#[derive(clap::Args)]
struct ArrayOptions {
    #[arg(long)]
    height_kind: Option<geo_io::HeightLabel>,
}

fn load(file: FitFile<'_>, grid_dir: Vec<PathBuf>) -> PyResult<FitOutcome> {
    let solution = geo_workflow::load_fit(
        file,
        &GridOptions {
            grid_dir,
            ..GridOptions::default()
        }
        .folders(),
    );
    solution.map(FitOutcome::from).map_err(failure)
}

impl Outcome {
    pub(crate) fn solution(&self) -> &Solution {
        self.0.solution()
    }
}

#[pymethods]
impl Outcome {
    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, grid_dirs: Vec<PathBuf>) -> PyResult<Self> {
        on_threads(py, || load(FitFile::Path(&path), grid_dirs)).map(Self::from)
    }

    #[staticmethod]
    fn from_json(
        py: Python<'_>,
        json: &[u8],
        names: [String; 2],
        grid_dirs: Vec<PathBuf>,
    ) -> PyResult<Self> {
        let read = || load(FitFile::Reader("the pickled fit", &mut { json }), grid_dirs);
        Ok(on_threads(py, read)?.with_input_names(names).into())
    }

    fn report(&self) -> Report {
        Report::of(self.0.clone())
    }

    fn save(&self, py: Python<'_>, path: PathBuf, options: Keywords) -> PyResult<()> {
        let (stops, outcome) = (options.finish()?, self.0.clone());
        let written = interruptibly(py, move |_| {
            let mut output = Output::file(path).map_err(failure)?;
            outcome
                .save_into(&mut output, &stops)
                .map_err(failure)
                .map(|()| output)
        });
        written?.finish().map_err(failure)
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

    /// Each parameter's name, value, standard deviation and unit.
    fn parameters(&self) -> Vec<(&str, f64, Option<f64>, &str)> {
        let table = self.solution().outline().parameters.iter();
        table
            .map(|(name, found)| (name, found.value, found.sigma, found.unit.name()))
            .collect()
    }

    fn model(&self) -> String {
        self.solution().outline().model.to_string()
    }

    /// The rows of the matrix, each with its translation.
    fn matrix(&self) -> Vec<Vec<f64>> {
        let record = self.solution().outline();
        record
            .matrix
            .iter()
            .zip(&record.translation)
            .map(|(row, shift)| [row, &[*shift][..]].concat())
            .collect()
    }

    fn covariance(&self) -> Option<Vec<Vec<f64>>> {
        self.solution().outline().covariance.clone()
    }

    /// Those of all points in a row, and the number of points.
    fn residuals<'py>(&self, py: Python<'py>) -> (Bound<'py, PyArray1<f64>>, usize) {
        let (mut all, mut count) = (Vec::new(), 0);
        py.detach(|| {
            self.solution().for_each_point(|point| {
                all.extend_from_slice(&point.residual);
                count += 1;
            });
        });
        (PyArray1::from_vec(py, all), count)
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
        let (outcome, own) = (self.0.clone(), options.take()?);
        files::stream(
            py,
            points,
            path,
            options,
            move |points, output, observer| {
                let mut job = ApplyJob::with(outcome.solution(), own);
                job.observer = observer;
                job.run(points, output)
            },
        )
    }

    /// The exported bytes, which are also written to `path`, and what there is to tell of them.
    fn export<'py>(
        &self,
        py: Python<'py>,
        path: Option<PathBuf>,
        options: Keywords,
    ) -> PyResult<(Bound<'py, PyBytes>, Told)> {
        let (options, outcome) = (options.finish()?, self.0.clone());
        let exported = interruptibly(py, move |_| {
            geo_workflow::export(outcome.solution(), &options).map_err(failure)
        })?;
        path.map_or(Ok(()), |path| write(path, &exported.bytes, self.0.files()))?;
        Ok((
            PyBytes::new(py, &exported.bytes),
            told(&exported.diagnostics),
        ))
    }
}
