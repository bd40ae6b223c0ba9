//! `fit` and `calibrate`.

use geo_crs::fit::{GridKind, HeightModel, SiteOrigin};
use geo_datum::field::FieldMethod;
use geo_datum::{Convention, HelmertParameters};
use geo_ellipsoid::{Angle, Metres};
use geo_workflow::{CalibrateJob, ControlJob, FitJob, Points, System};
use pyo3::prelude::*;

use crate::files::{OfSide, Reading, Source};
use crate::options::{Given, Options, bad, number};
use crate::outcome::Outcome;
use crate::telling::{failure, on_threads};

const HEIGHTS: [(&str, HeightModel); 4] = [
    ("auto", HeightModel::Auto),
    ("constant", HeightModel::Constant),
    ("inclined", HeightModel::Inclined),
    ("ellipsoidal", HeightModel::Ellipsoidal),
];

#[pyfunction]
pub(crate) fn fit(
    py: Python<'_>,
    source: Source<'_>,
    target: Option<Source<'_>>,
    mut options: Options,
) -> PyResult<Outcome> {
    let job = match points(source, target, &mut options)? {
        (source, Some(target)) => FitJob::new(source, target),
        (pairs, None) => FitJob::of_pairs(pairs),
    };
    let convention = options.convention()?.unwrap_or(Convention::PositionVector);
    let start = |[tx, ty, tz, rx, ry, rz, s]: [f64; 7]| {
        HelmertParameters::from_published(convention, [tx, ty, tz], [rx, ry, rz], s)
    };
    let job = shared(job.convention(convention), &mut options)?
        .given(options.text("source_crs"), FitJob::source_crs)
        .given(options.text("target_crs"), FitJob::target_crs)
        .when(options.is("model", "auto"), FitJob::choose_model)
        .given(options.parsed("model")?, FitJob::model)
        .when(options.is("method", "all"), FitJob::compare_methods)
        .given(options.parsed("method")?, FitJob::method)
        .when(options.flag("ignore_heights")?, FitJob::ignore_heights)
        .given(options.choice("heights", &HEIGHTS)?, FitJob::heights)
        .when(options.flag("robust")?, FitJob::robust)
        .given(options.number("tolerance")?.map(Metres), FitJob::tolerance)
        .given(options.parsed("distance_scale")?, FitJob::distance_scale)
        .given(options.numbers("start")?.map(start), FitJob::start)
        .when(options.flag("solve_ellipsoid")?, FitJob::solve_ellipsoid);
    options.finish()?;
    on_threads(py, || job.run().map(Outcome::from).map_err(failure))
}

#[pyfunction]
pub(crate) fn calibrate(
    py: Python<'_>,
    gnss: Source<'_>,
    grid: Option<Source<'_>>,
    mut options: Options,
) -> PyResult<Outcome> {
    let system = options
        .text("source_crs")
        .map_or_else(System::of_file, System::from);
    let job = match points(gnss, grid, &mut options)? {
        (gnss, Some(grid)) => CalibrateJob::new(gnss, grid, system),
        (pairs, None) => CalibrateJob::of_pairs(pairs, system),
    };
    let grids = [
        ("tmerc", GridKind::TransverseMercator),
        ("lcc", GridKind::Lambert),
    ];
    let job = shared(
        job.given(options.convention()?, ControlJob::convention),
        &mut options,
    )?
    .given(options.choice("recover", &grids)?, CalibrateJob::recover)
    .given(options.text("target_crs"), CalibrateJob::target_crs)
    .given(options.text("via"), CalibrateJob::via)
    .given(options.epoch("epoch")?, CalibrateJob::epoch)
    .given(options.choice("heights", &HEIGHTS)?, CalibrateJob::heights)
    .when(options.flag("ignore_heights")?, |job| {
        job.heights(HeightModel::Ellipsoidal)
    })
    .given(origin(&mut options)?, CalibrateJob::origin)
    .given(
        options.plan_and_height("tolerance")?,
        |job, [plan, height]| job.tolerances(plan, height),
    );
    options.finish()?;
    on_threads(py, || job.run().map(Outcome::from).map_err(failure))
}

fn points(
    first: Source<'_>,
    second: Option<Source<'_>>,
    options: &mut Options,
) -> PyResult<(Points, Option<Points>)> {
    let reading = Reading::take(options)?;
    let (source, target) = (
        OfSide::take(options, "source")?,
        OfSide::take(options, "target")?,
    );
    if second.is_none() && (source.columns.is_some() || target.columns.is_some()) {
        return Err(bad(
            "columns",
            "one table of pairs has one list of them, as in id,x1,y1,z1,x2,y2,z2",
        ));
    }
    let second = second.map(|second| second.points(reading.of([&target, &OfSide::default()])));
    Ok((
        first.points(reading.of([&source, &target]))?,
        second.transpose()?,
    ))
}

fn shared<Kind>(job: ControlJob<Kind>, options: &mut Options) -> PyResult<ControlJob<Kind>> {
    let assignment = |text: &str| {
        let (name, value) = text
            .split_once('=')
            .ok_or_else(|| bad("fix", "give names and values, as in {\"s\": 0}"))?;
        Ok((name.trim().to_owned(), number("fix", value)?))
    };
    let fixed = options.text("fix").unwrap_or_default();
    let fixed: PyResult<Vec<_>> = fixed.split_terminator(',').map(assignment).collect();
    let fields = [
        ("collocation", FieldMethod::Collocation),
        ("tin", FieldMethod::Tin),
    ];
    Ok(job
        .given(fixed?, |job, (name, value)| job.fix(name, value))
        .when(options.flag("reject")?, ControlJob::reject_blunders)
        .given(options.number("alpha")?, ControlJob::alpha)
        .when(options.is("sigma", "estimate"), ControlJob::estimate_sigmas)
        .given(options.plan_and_height("sigma")?, |job, [plan, height]| {
            job.sigmas(plan, height)
        })
        .exclude(options.words("exclude"))
        .given(options.parsed("handedness")?, ControlJob::handedness)
        .given(
            options.choice("distortion", &fields)?,
            ControlJob::distortion,
        )
        .given(options.text("source_geoid"), ControlJob::source_geoid)
        .given(options.text("target_geoid"), ControlJob::target_geoid)
        .given(options.words("grid_dir"), ControlJob::grid_dir)
        .when(options.flag("strict")?, ControlJob::strict))
}

fn origin(options: &mut Options) -> PyResult<Option<SiteOrigin>> {
    if options.is("origin", "first") {
        return Ok(Some(SiteOrigin::FirstPoint));
    } else if options.is("origin", "centre") {
        return Ok(Some(SiteOrigin::Centre));
    }
    let at = |[latitude, longitude]: [Angle; 2]| SiteOrigin::At {
        latitude,
        longitude,
    };
    Ok(options
        .numbers("origin")?
        .map(|degrees| at(degrees.map(Angle::from_degrees))))
}
