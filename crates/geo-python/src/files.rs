//! Where points come from and go, and the keywords for reading and writing them.

use std::io::Cursor;
use std::path::PathBuf;

use geo_diagnostic::Code;
use geo_ellipsoid::Metres;
use geo_workflow::options::ReadingOptions;
use geo_workflow::{Error, MoveOutcome, Output, PointList, Points};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::keywords::Keywords;
use crate::telling::{Told, failure, on_threads, refusal, told};

/// Points as the Python side hands them over.
#[derive(FromPyObject)]
pub(crate) enum Source<'py> {
    /// Rows of three, with their names and standard deviations.
    Rows(
        PyReadonlyArray2<'py, f64>,
        Option<Vec<String>>,
        Option<PyReadonlyArray2<'py, f64>>,
    ),
    /// The name and the bytes of a file in memory.
    Text(String, Bound<'py, PyBytes>),
    File(PathBuf),
}

/// The rows of a contiguous array of three columns.
pub(crate) fn rows<'a>(array: &'a PyReadonlyArray2<'_, f64>) -> PyResult<&'a [[f64; 3]]> {
    match array.as_slice()?.as_chunks() {
        (rows, []) => Ok(rows),
        _ => Err(refusal(
            Code::BadArray,
            "give three coordinates for each point",
        )),
    }
}

impl Source<'_> {
    pub(crate) fn points(self) -> PyResult<Points> {
        Ok(match self {
            Self::File(path) => Points::file(path),
            Self::Text(name, bytes) => Points::reader(name, Cursor::new(bytes.as_bytes().to_vec())),
            Self::Rows(coordinates, names, sigmas) => {
                let in_metres =
                    |rows: &[[f64; 3]]| Vec::from_iter(rows.iter().map(|row| row.map(Metres)));
                let sigmas = sigmas.as_ref().map(rows).transpose()?.map(in_metres);
                let list = PointList::new(rows(&coordinates)?);
                let list = names.into_iter().fold(list, PointList::names);
                sigmas.into_iter().fold(list, PointList::sigmas).into()
            }
        })
    }
}

/// The points moved, the rows skipped, what was told, and the result unless it went to a file.
pub(crate) type Streamed<'py> = (u64, u64, Told, Bound<'py, PyBytes>);

/// Runs a job from a source to a file, or to bytes, with the keywords that the job has left.
pub(crate) fn stream<'py>(
    py: Python<'py>,
    source: Source<'py>,
    path: Option<PathBuf>,
    mut keywords: Keywords,
    job: impl FnOnce(Points, Output<'_>) -> Result<MoveOutcome, Error> + Send,
) -> PyResult<Streamed<'py>> {
    let points = source.points()?.options(keywords.take::<ReadingOptions>()?);
    let mut bytes = Vec::new();
    let output = match path {
        Some(path) => Output::file(path).map_err(failure)?,
        None => Output::writer("memory", &mut bytes),
    };
    let output = output.options(keywords.finish()?);
    let outcome = on_threads(py, || job(points, output).map_err(failure))?;
    Ok((
        outcome.points(),
        outcome.skipped(),
        told(outcome.diagnostics()),
        PyBytes::new(py, &bytes),
    ))
}
