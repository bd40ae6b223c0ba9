//! A plane similarity after a projection at the site's centre.

use geo_adjust::Probability;
use geo_datum::fit::{Estimator, Fit, Handedness, Model, Parameter, Role};
use geo_ellipsoid::{Angle, Metres};
use geo_proj::{Origin, TransverseMercator};

use super::{Calibration, Plan, Station, held, namer};
use crate::fit::control::axes_at;
use crate::fit::{FitRecord, PointTest, SolutionError};
use crate::{Crs, CrsError};

/// Beyond this distance from the centre, the projection's scale has changed by more than 1 ppm.
const WIDE: Metres = Metres(10_000.0);

/// A height reduction is worth a word from this many parts per million.
const NOTABLE_PPM: f64 = 10.0;

/// A transverse Mercator with its origin at the mean of the stations' normals.
pub(super) fn projection(datum: &Crs, stations: &[&Station]) -> Result<Crs, SolutionError> {
    let normals = stations
        .iter()
        .filter(|station| !station.check)
        .map(|station| axes_at(station.position)[2]);
    let [x, y, z] = normals.fold([0.0; 3], |sum, normal| {
        [0, 1, 2].map(|axis| sum[axis] + normal[axis])
    });
    let rounded = |angle: Angle| Angle::from_degrees((angle.degrees() * 1e8).round() / 1e8);
    let longitude = (Angle::from_radians(y.atan2(x)) - datum.prime_meridian()).wrapped();
    let origin = Origin::new(
        rounded(Angle::from_radians(z.atan2(x.hypot(y)))),
        rounded(longitude),
    );
    let projection =
        TransverseMercator::new(datum.ellipsoid(), origin).map_err(CrsError::refused)?;
    Ok(Crs::from_transverse_mercator(datum, &projection)?.with_name("Site projection"))
}

/// Fits a plane similarity, holding what a single point cannot give.
pub(super) fn similarity(
    options: &Calibration,
    projection: &Crs,
    stations: &[&Station],
    mut fixed: Vec<(Parameter, f64)>,
    alpha: Probability,
) -> Result<Fit, SolutionError> {
    let pairs = stations
        .iter()
        .map(|station| station.pair(projection))
        .collect::<Result<Vec<_>, _>>()?;
    if stations.iter().filter(|station| !station.check).count() == 1 {
        let missing: Vec<_> = [Parameter::Rz, Parameter::Scale]
            .into_iter()
            .filter(|name| fixed.iter().all(|fixed| fixed.0 != *name))
            .collect();
        fixed.extend(missing.into_iter().map(|name| (name, 0.0)));
    }
    let estimator = Estimator::new(Model::Helmert2d)
        .with_alpha(alpha.value())
        .with_handedness(options.handedness)
        .fix(options.convention, fixed);
    let estimator = if options.reject {
        estimator.reject_blunders()
    } else {
        estimator
    };
    estimator
        .solve(&pairs)
        .map_err(|error| SolutionError::naming(error, |index| &stations[index].name))
}

pub(super) fn solve(
    options: &Calibration,
    projection: &Crs,
    stations: &[&Station],
    alpha: Probability,
) -> Result<Plan, SolutionError> {
    let fixed = options.fixed.iter().map(|(name, value)| {
        let known = name
            .parse()
            .ok()
            .filter(|parameter| Model::Helmert2d.parameters().contains(parameter));
        known.map(|parameter| (parameter, *value)).ok_or_else(|| {
            SolutionError::Options(format!(
                "a site calibration has no parameter {name:?} to fix; it has tx, ty, rz and s"
            ))
        })
    });
    let fit = similarity(
        options,
        projection,
        stations,
        fixed.collect::<Result<_, _>>()?,
        alpha,
    )?;
    let mut record = FitRecord::of(&fit, options.convention, alpha.value());
    record.warn_all(
        fit.warnings()
            .iter()
            .map(|warning| (warning.code(), warning.describe(namer(stations)))),
    );
    record.warn_all(assumptions(options, &fit, projection, stations)?);
    if let Some(origin) = projection.definition().coordinates.origin() {
        record.append(
            vec![
                ("lat_0", held(Angle::from_degrees(origin.latitude))),
                ("lon_0", held(Angle::from_degrees(origin.longitude))),
            ],
            None,
        );
    }
    record.model = "site".into();
    record.centroid_shift.clear();
    let points = fit
        .points()
        .iter()
        .map(|point| ([point.residual.x, point.residual.y], PointTest::of(point)))
        .collect();
    Ok(Plan {
        record,
        projection: projection.clone(),
        round_values: Vec::new(),
        points,
    })
}

fn assumptions(
    options: &Calibration,
    fit: &Fit,
    projection: &Crs,
    stations: &[&Station],
) -> Result<Vec<(&'static str, String)>, SolutionError> {
    let used: Vec<_> = stations
        .iter()
        .zip(fit.points())
        .filter(|(_, point)| point.role == Role::Used)
        .map(|(station, _)| station)
        .collect();
    let earth = projection.ellipsoid().semi_major_axis().0;
    let mut said = Vec::new();
    let assumed: Vec<_> = [
        ("rz", "grid north is true north at that point"),
        ("s", "the scale is 1"),
    ]
    .into_iter()
    .filter(|(name, _)| options.fixed_value(name).is_none())
    .map(|(_, text)| text)
    .collect();
    if used.len() == 1 && !assumed.is_empty() {
        said.push((
            "one-point",
            format!(
                "one point gives the shift only, so it is assumed that {}; add a second point",
                assumed.join(" and that ")
            ),
        ));
    }
    if used.len() <= 2 && options.handedness == Handedness::Auto {
        said.push(("mirror-unchecked", "fewer than three points cannot show whether the grid's first coordinate is east; it is assumed to be".into()));
    }
    let reduction = used
        .iter()
        .map(|station| station.position.height().0)
        .sum::<f64>()
        / used.len() as f64
        / earth
        * 1e6;
    if fit
        .parameter(Parameter::Scale, options.convention)
        .is_some_and(|scale| scale.value == 0.0 && (used.len() == 1 || scale.sigma == Some(0.0)))
        && reduction.abs() >= NOTABLE_PPM
    {
        said.push(("height-reduction", format!("with the scale at 1, grid distances are those on the ellipsoid; for distances on the ground at this height, fix s={reduction:.1}")));
    }
    let reach = used
        .iter()
        .map(|station| {
            station
                .project(projection)
                .map(|point| point.x.hypot(point.y))
        })
        .try_fold(0f64, |most, reach| reach.map(|reach| most.max(reach)))?;
    if reach > WIDE.0 {
        said.push(("wide-site", format!(
            "the site is so wide ({:.0} km from its centre) that the projection's distortion shows: its scale changes by up to {:.0} ppm, which a plane similarity cannot take up; if the grid is a projection, recover it instead",
            reach / 1e3,
            (reach / earth).powi(2) / 2.0 * 1e6
        )));
    }
    Ok(said)
}
