//! Converting arrays and files from one named system to another.

use std::path::PathBuf;

use clap::Args;
use geo_ellipsoid::{Geodetic, Side};
use geo_io::HeightLabel;
use geo_workflow::options::{ConvertOptions, ShiftOptions, StopOptions};
use geo_workflow::{ConvertJob, PointColumns, System, Transformer};
use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyReadwriteArray1};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyTuple};

use crate::files::{self, Source, Streamed};
use crate::keywords::{Keywords, bad};
use crate::outcome::Outcome;
use crate::telling::{Told, failure, moved, told};
use crate::threads::on_threads;

/// Fewer points than this are converted before threads could be started.
const WORTH_THREADS: usize = 200_000;

/// What a `Transformer` is told.
#[derive(Args)]
struct ConversionOptions {
    #[command(flatten)]
    shift: ShiftOptions,
    #[command(flatten)]
    stops: StopOptions,
    #[arg(long)]
    area: Vec<f64>,
    #[arg(long)]
    height_kind: Option<HeightLabel>,
}

#[pyfunction]
pub(crate) fn convert<'py>(
    py: Python<'py>,
    points: Source<'py>,
    path: Option<PathBuf>,
    systems: (Option<String>, String),
    via: Option<&Outcome>,
    mut options: Keywords,
) -> PyResult<Streamed<'py>> {
    let mut job = ConvertJob::with(
        systems.0.map_or_else(System::of_file, System::from),
        systems.1,
        options.take()?,
    );
    job.options.shift.via_fit = via.map(|fit| fit.solution().clone().into());
    files::stream(py, points, path, options, |points, output, observer| {
        job.observer(observer).run(points, output)
    })
}

fn side(inverse: bool) -> Side {
    if inverse { Side::Target } else { Side::Source }
}

/// An array of one element would give a float too.
fn plain_number(given: &Bound<'_, PyAny>) -> Option<f64> {
    match given.cast::<PyFloat>() {
        Ok(float) => Some(float.value()),
        Err(_) => given.cast::<PyInt>().ok()?.extract().ok(),
    }
}

/// A shift in words, its text, and its accuracy.
type ShiftFields = (String, String, Option<f64>);

fn fields(shift: &geo_crs::Shift) -> ShiftFields {
    (
        shift.to_string(),
        shift.to_text(),
        shift.accuracy().map(|accuracy| accuracy.0),
    )
}

type Column<'py> = PyReadwriteArray1<'py, f64>;

#[pyclass(frozen, module = "geodatum._core")]
pub(crate) struct Conversion(Transformer);

#[pymethods]
impl Conversion {
    #[new]
    fn new(
        py: Python<'_>,
        source: String,
        target: String,
        via: Option<&Outcome>,
        options: Keywords,
    ) -> PyResult<Self> {
        let ConversionOptions {
            mut shift,
            stops,
            area,
            height_kind,
        } = options.finish()?;
        shift.via_fit = via.map(|fit| fit.solution().clone().into());
        let corner = |longitude, latitude| {
            Geodetic::from_degrees(latitude, longitude, 0.0).map_err(|cause| bad("area", cause))
        };
        let area = match area[..] {
            [] => None,
            [west, south, east, north] if south <= north => {
                Some([corner(west, south)?, corner(east, north)?])
            }
            _ => return Err(bad("area", "give west, south, east and north")),
        };
        let job = ConvertJob::with(
            source,
            target,
            ConvertOptions {
                shift,
                stops,
                height_kind: height_kind.map(Into::into).unwrap_or_default(),
                ..ConvertOptions::default()
            },
        );
        py.detach(|| job.prepare(area)).map(Self).map_err(failure)
    }

    fn told(&self) -> Told {
        told(self.0.diagnostics())
    }

    fn names(&self) -> (String, String) {
        self.0.systems().map(ToString::to_string).into()
    }

    fn shift(&self) -> Option<ShiftFields> {
        self.0.shift().map(fields)
    }

    fn shift_at(&self, point: [f64; 3]) -> PyResult<ShiftFields> {
        self.0
            .shift_at(point)
            .map(|shift| fields(&shift))
            .map_err(failure)
    }

    fn is_dated(&self) -> bool {
        self.0.is_dated()
    }

    fn bounds(&self, bounds: [f64; 4], inverse: bool) -> PyResult<(f64, f64, f64, f64)> {
        self.0
            .bounds_from(side(inverse), bounds)
            .map(Into::into)
            .map_err(failure)
    }

    /// One point's image, unless it is an array or needs all that `run` does.
    fn point<'py>(
        &self,
        x: &Bound<'py, PyAny>,
        y: &Bound<'py, PyAny>,
        z: &Bound<'py, PyAny>,
        inverse: bool,
    ) -> PyResult<Option<Bound<'py, PyTuple>>> {
        let image = || {
            let height = if z.is_none() {
                None
            } else {
                Some(plain_number(z)?)
            };
            self.0
                .plainly(side(inverse), [plain_number(x)?, plain_number(y)?], height)
        };
        let count = 2 + usize::from(self.gives_third(!z.is_none(), inverse));
        image()
            .map(|image| PyTuple::new(x.py(), &image[..count]))
            .transpose()
    }

    /// Converts in place, and tells whether the result has a third coordinate.
    fn run(
        &self,
        py: Python<'_>,
        mut columns: (Column<'_>, Column<'_>, Column<'_>),
        has_heights: bool,
        motion: (
            Option<PyReadonlyArray1<'_, f64>>,
            Option<PyReadonlyArray2<'_, f64>>,
        ),
        inverse: bool,
        raises: bool,
    ) -> PyResult<(Told, bool)> {
        let columns = [
            columns.0.as_slice_mut()?,
            columns.1.as_slice_mut()?,
            columns.2.as_slice_mut()?,
        ];
        let is_large = columns[0].len() >= WORTH_THREADS;
        let mut points = PointColumns::new(columns);
        (points.has_heights, points.is_parallel) = (has_heights, is_large);
        points.epochs = motion
            .0
            .as_ref()
            .map(|epochs| epochs.as_slice())
            .transpose()?;
        points.velocities = motion.1.as_ref().map(files::rows).transpose()?;
        let work = || {
            moved(
                if inverse {
                    self.0.inverse(points)
                } else {
                    self.0.forward(points)
                },
                raises,
            )
        };
        let told = if is_large {
            on_threads(py, work)
        } else {
            py.detach(work)
        }?;
        Ok((told, self.gives_third(has_heights, inverse)))
    }
}

impl Conversion {
    fn gives_third(&self, has_heights: bool, inverse: bool) -> bool {
        has_heights
            || self.0.systems()[side(inverse).other()].kind() == geo_crs::CrsKind::Geocentric
    }
}
