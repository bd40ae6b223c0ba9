//! Where points come from and go, and the keywords for reading and writing them.

use std::path::PathBuf;

use geo_diagnostic::Code;
use geo_ellipsoid::Metres;
use geo_io::{Cells, Column, Features, OutputColumn};
use geo_workflow::options::ReadingOptions;
use geo_workflow::{Error, MoveOutcome, Observer, Output, PointList, Points};
use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;

use crate::keywords::Keywords;
use crate::telling::{Told, failure, refusal, told};
use crate::threads::interruptibly;

/// Points as the Python side hands them over.
#[derive(FromPyObject)]
pub(crate) enum Source<'py> {
    /// Rows of three, with their names and standard deviations.
    Rows(
        PyReadonlyArray2<'py, f64>,
        Option<Vec<String>>,
        Option<PyReadonlyArray2<'py, f64>>,
    ),
    /// The name of a table, and its columns with their headings.
    Table(String, Vec<(String, Values<'py>)>),
    /// The same for the properties of a layer; its two or three coordinates; its features' sizes; its system.
    Layer(
        String,
        Vec<(String, Values<'py>)>,
        Vec<PyReadonlyArray1<'py, f64>>,
        PyReadonlyArray1<'py, usize>,
        Option<String>,
    ),
    File(PathBuf),
}

/// The cells of a column.
#[derive(FromPyObject)]
pub(crate) enum Values<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Texts(Vec<String>),
    Sample {
        #[pyo3(item)]
        sample: Vec<String>,
    },
}

fn copy(numbers: &PyReadonlyArray1<'_, f64>) -> Vec<f64> {
    numbers.as_array().to_vec()
}

fn column((heading, values): (String, Values<'_>)) -> Column {
    let cells = match values {
        Values::Numbers(numbers) => Cells::Numbers(copy(&numbers)),
        Values::Sample { sample } => Cells::Sample(sample),
        Values::Texts(texts) => Cells::Texts(texts),
    };
    Column { heading, cells }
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
            Self::Table(name, columns) => {
                Points::from_columns(name, columns.into_iter().map(column).collect())
            }
            Self::Layer(name, columns, coordinates, sizes, system) => {
                let [x, y, heights] = [0, 1, 2].map(|axis| coordinates.get(axis).map(copy));
                let (positions, sizes) = (
                    [x, y].map(Option::unwrap_or_default),
                    sizes.as_array().to_vec(),
                );
                Points::from_features(
                    name,
                    Features {
                        positions,
                        heights,
                        sizes,
                        system,
                    },
                    columns.into_iter().map(column).collect(),
                )
            }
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

/// The points moved, the rows skipped, what was told, and unless it went to a file the result with its system.
pub(crate) type Streamed<'py> = (u64, u64, Told, Vec<MovedColumn<'py>>, Option<String>);
/// A column's heading and cells, which of the input's it is a copy of, and which coordinate it is.
type MovedColumn<'py> = (String, Bound<'py, PyAny>, Option<usize>, Option<usize>);

/// Runs a job from a source to a file, or to columns, with the keywords that the job has left.
pub(crate) fn stream<'py>(
    py: Python<'py>,
    source: Source<'py>,
    path: Option<PathBuf>,
    mut keywords: Keywords,
    job: impl FnOnce(Points, Output<'_>, Observer) -> Result<MoveOutcome, Error> + Send + 'static,
) -> PyResult<Streamed<'py>> {
    let is_layer = matches!(source, Source::Layer(..));
    let (points, writing) = (
        source.points()?.options(keywords.take::<ReadingOptions>()?),
        keywords.finish()?,
    );
    let (outcome, columns) = interruptibly(py, move |observer| {
        let mut columns = Vec::new();
        let output = match path {
            Some(path) => Output::file(path).map_err(failure)?,
            None => Output::columns(&mut columns),
        };
        let outcome = job(points, output.options(writing), observer).map_err(failure)?;
        Ok((outcome, columns))
    })?;
    let moved = |OutputColumn {
                     column,
                     copy_of,
                     axis,
                 }| {
        let cells = match column.cells {
            Cells::Numbers(numbers) => PyArray1::from_vec(py, numbers).into_any(),
            Cells::Texts(texts) | Cells::Sample(texts) => texts.into_pyobject(py)?,
        };
        Ok((column.heading, cells, copy_of, axis))
    };
    let system = outcome
        .system()
        .filter(|_| is_layer && !columns.is_empty())
        .map(definition);
    Ok((
        outcome.points(),
        outcome.skipped(),
        told(outcome.diagnostics()),
        columns.into_iter().map(moved).collect::<PyResult<_>>()?,
        system.transpose()?,
    ))
}

/// A system as pyproj reads it.
fn definition(crs: &geo_crs::Crs) -> PyResult<String> {
    match crs.epsg().filter(|_| crs.vertical().is_none()) {
        Some(code) => Ok(format!("EPSG:{code}")),
        None => crs.to_wkt().map_err(failure),
    }
}
