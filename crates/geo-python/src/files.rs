//! Where points come from and go, and the keywords for reading and writing them.

use std::io::Cursor;
use std::path::PathBuf;

use geo_ellipsoid::Metres;
use geo_io::{AngleFormat, Columns, DecimalMark, LengthUnit, OutputFormat, ReadOptions};
use geo_workflow::{Error, MoveOutcome, Output, PointList, Points};
use numpy::PyReadonlyArray2;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::options::{Given, Options};
use crate::telling::{Told, failure, on_threads, refusal, told};

const ANGLES: [(&str, AngleFormat); 5] = [
    ("decimal", AngleFormat::Decimal),
    ("dms", AngleFormat::Dms),
    ("packed", AngleFormat::Packed),
    ("nmea", AngleFormat::Nmea),
    ("grads", AngleFormat::Grads),
];

/// More decimals than this show nothing of a double.
const MOST_DECIMALS: u8 = 20;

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
            "bad-array",
            "give three coordinates for each point",
        )),
    }
}

impl Source<'_> {
    pub(crate) fn points(self, options: ReadOptions) -> PyResult<Points> {
        let points = match self {
            Self::File(path) => Points::file(path),
            Self::Text(name, bytes) => Points::reader(name, Cursor::new(bytes.as_bytes().to_vec())),
            Self::Rows(coordinates, names, sigmas) => {
                let in_metres =
                    |rows: &[[f64; 3]]| Vec::from_iter(rows.iter().map(|row| row.map(Metres)));
                let sigmas = sigmas.as_ref().map(rows).transpose()?.map(in_metres);
                let list = PointList::new(rows(&coordinates)?);
                list.given(names, PointList::names)
                    .given(sigmas, PointList::sigmas)
                    .into()
            }
        };
        Ok(points.options(options))
    }
}

/// The keywords for reading that hold for every file of a call.
pub(crate) struct Reading {
    options: ReadOptions,
    unit: Option<LengthUnit>,
    height_unit: Option<LengthUnit>,
}

/// Those that hold for one side alone, and outrank the others.
#[derive(Default)]
pub(crate) struct OfSide {
    pub(crate) columns: Option<Columns>,
    unit: Option<LengthUnit>,
    height_unit: Option<LengthUnit>,
}

impl OfSide {
    pub(crate) fn take(options: &mut Options, side: &str) -> PyResult<Self> {
        Ok(Self {
            columns: options.parsed(&format!("{side}_columns"))?,
            unit: options.parsed(&format!("{side}_unit"))?,
            height_unit: options.parsed(&format!("{side}_height_unit"))?,
        })
    }
}

impl Reading {
    pub(crate) fn take(options: &mut Options) -> PyResult<Self> {
        let marks = [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
        Ok(Self {
            options: ReadOptions::new()
                .with_skip_bad(options.flag("skip_bad")?)
                .given(options.parsed("columns")?, ReadOptions::with_columns)
                .given(options.choice("angles", &ANGLES)?, ReadOptions::with_angles)
                .given(options.parsed("encoding")?, ReadOptions::with_encoding)
                .given(
                    options.choice("decimal_mark", &marks)?,
                    ReadOptions::with_decimal_mark,
                )
                .given(options.text("sheet"), ReadOptions::with_sheet),
            unit: options.parsed("unit")?,
            height_unit: options.parsed("height_unit")?,
        })
    }

    /// The options for a file of the first side. A file of pairs holds the second too.
    pub(crate) fn of(&self, sides: [&OfSide; 2]) -> ReadOptions {
        (self.options.clone())
            .with_pair_units(sides.map(|side| side.unit.or(self.unit)))
            .with_pair_height_units(sides.map(|side| side.height_unit.or(self.height_unit)))
            .given(sides[0].columns.clone(), ReadOptions::with_columns)
    }
}

/// The points moved, the rows skipped, what was told, and the result unless it went to a file.
pub(crate) type Streamed<'py> = (u64, u64, Told, Bound<'py, PyBytes>);

/// Runs a job from a source to a file, or to bytes, with the keywords that the job has left.
pub(crate) fn stream<'py>(
    py: Python<'py>,
    source: Source<'py>,
    path: Option<PathBuf>,
    mut options: Options,
    job: impl FnOnce(Points, Output<'_>) -> Result<MoveOutcome, Error> + Send,
) -> PyResult<Streamed<'py>> {
    let points = source.points(Reading::take(&mut options)?.of([&OfSide::default(); 2]))?;
    let mut bytes = Vec::new();
    let output = match path {
        Some(path) => Output::file(path).map_err(failure)?,
        None => Output::writer("memory", &mut bytes),
    };
    let dialects = [
        ("csv", OutputFormat::Csv),
        ("excel-ru", OutputFormat::ExcelRu),
    ];
    let output = output
        .given(options.parsed("decimals")?, |output, decimals| {
            output.decimals(MOST_DECIMALS.min(decimals))
        })
        .given(options.choice("output_angles", &ANGLES)?, Output::angles)
        .given(options.parsed("output_columns")?, Output::columns)
        .given(options.parsed("output_height_unit")?, Output::height_unit)
        .given(options.choice("dialect", &dialects)?, Output::format)
        .when(options.flag("no_header")?, Output::no_header);
    options.finish()?;
    let outcome = on_threads(py, || job(points, output).map_err(failure))?;
    Ok((
        outcome.points(),
        outcome.skipped(),
        told(outcome.diagnostics()),
        PyBytes::new(py, &bytes),
    ))
}
