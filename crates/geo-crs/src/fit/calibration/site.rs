//! A plane similarity after a known projection, or one at the site.

use geo_adjust::Probability;
use geo_datum::fit::{
    Estimate, Estimator, Fit, FitWarning, Handedness, Model, Parameter, Role, Unit,
};
use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::{Angle, Cartesian, Metres};
use geo_proj::Origin;

use super::options::{Calibration, SiteOrigin};
use super::station::{OnGrid, Station, project};
use crate::Crs;
use crate::fit::control::axes_at;
use crate::fit::findings::{Findings, Mirror};
use crate::fit::parameters::Parameters;
use crate::fit::positions::Positions;
use crate::fit::side::local_projection;
use crate::fit::{CalibrationRecord, FitModel, GridKind, PointTest, SolutionError};
use crate::system::definition;

/// No survey grid's scale differs from 1 by more ppm than this, beyond what its height explains.
/// A six-degree zone reaches it at its edge.
const LARGEST_GRID_SCALE: f64 = 1_000.0;

/// A grid has the axis order of its known projection, or the other, if its coordinates are so many
/// times nearer to those.
const FAR_NEARER: f64 = 10.0;

/// Fewer points than this leave a recovered grid unchecked, so that it is not advised.
const POINTS_TO_RECOVER: usize = 4;

/// Beyond this distance from the centre, the projection's scale has changed by more than 1 ppm.
const WIDE: Metres = Metres(10_000.0);

/// A height reduction is worth a word from this many parts per million.
const NOTABLE_PPM: f64 = 10.0;

/// The projection before the similarity, in metres: the known one, or a transverse Mercator.
pub(super) fn projection(
    options: &Calibration,
    datum: &Crs,
    stations: &[&Station],
) -> Result<Crs, SolutionError> {
    let origin = match (&options.base, options.origin) {
        (Some(base), _) => return in_metres(base),
        (
            None,
            SiteOrigin::At {
                latitude,
                longitude,
            },
        ) => Origin::new(latitude, longitude),
        (None, SiteOrigin::FirstPoint) => centre(datum, stations.iter().take(1)),
        (None, SiteOrigin::Centre) => {
            centre(datum, stations.iter().filter(|station| !station.check))
        }
    };
    local_projection(datum, origin, "Site projection")
}

fn in_metres(base: &Crs) -> Result<Crs, SolutionError> {
    let mut metric = base.definition().clone();
    if metric.unit.metres == 1.0 && metric.height_unit.metres == 1.0 {
        return Ok(base.clone());
    }
    (metric.unit, metric.height_unit) = (definition::Unit::metre(), definition::Unit::metre());
    metric.epsg = None;
    Ok(Crs::build(metric, None)?)
}

/// The place of the mean of the stations' normals.
fn centre<'a>(datum: &Crs, stations: impl Iterator<Item = &'a &'a Station>) -> Origin {
    let normals = stations.map(|station| axes_at(station.position)[2]);
    let [x, y, z] = normals.fold([0.0; 3], |sum, normal| {
        [0, 1, 2].map(|axis| sum[axis] + normal[axis])
    });
    let rounded = |angle: Angle| Angle::from_degrees((angle.degrees() * 1e8).round() / 1e8);
    let longitude = (Angle::from_radians(y.atan2(x)) - datum.prime_meridian()).wrapped();
    Origin::new(
        rounded(Angle::from_radians(z.atan2(x.hypot(y)))),
        rounded(longitude),
    )
}

/// The handedness that was given, or that a known projection shows where the points cannot.
fn handedness(options: &Calibration, stations: &[&Station], projected: &[Cartesian]) -> Handedness {
    let is_open =
        options.base.is_some() && options.handedness == Handedness::Auto && stations.len() < 3;
    let Some(([first, second], place)) =
        stations[0].grid.zip(projected.first()).filter(|_| is_open)
    else {
        return options.handedness;
    };
    let [same, swapped] =
        [(place.x, place.y), (place.y, place.x)].map(|(x, y)| (first - x).hypot(second - y));
    if FAR_NEARER * same < swapped {
        Handedness::Same
    } else if FAR_NEARER * swapped < same {
        Handedness::Mirrored
    } else {
        Handedness::Auto
    }
}

/// Fits a plane similarity, holding what a single point cannot give.
pub(super) fn similarity(
    options: &Calibration,
    projected: &[Cartesian],
    stations: &[&Station],
    mut fixed: Vec<(Parameter, f64)>,
    alpha: Probability,
) -> Result<Fit, SolutionError> {
    let pairs = stations
        .iter()
        .zip(projected)
        .map(|(station, &place)| station.pair(place))
        .collect::<Vec<_>>();
    if stations.iter().filter(|station| !station.check).count() == 1 {
        let missing: Vec<_> = [Parameter::Rz, Parameter::Scale]
            .into_iter()
            .filter(|name| fixed.iter().all(|fixed| fixed.0 != *name))
            .collect();
        fixed.extend(missing.into_iter().map(|name| (name, 0.0)));
    }
    let estimator = Estimator::new(Model::Helmert2d)
        .with_alpha(alpha.value())
        .with_handedness(handedness(options, stations, projected))
        .fix(options.convention, fixed);
    let estimator = if options.reject {
        estimator.reject_blunders()
    } else {
        estimator
    };
    // A recovered grid is far from any similarity, and applies the tolerance itself.
    let estimator = match options
        .tolerances
        .filter(|_| options.kind == GridKind::Site)
    {
        Some([plan, _]) => estimator.robust_within(plan),
        None => estimator,
    };
    estimator
        .solve(&pairs)
        .map_err(|error| SolutionError::naming(error, |index| &stations[index].name))
}

pub(super) fn solve(
    options: &Calibration,
    datum: &Crs,
    projection: &Crs,
    stations: &[&Station],
    alpha: Probability,
) -> Result<OnGrid, SolutionError> {
    let fixed = options.fixed.iter().map(|(name, value)| {
        let known = name
            .parse()
            .ok()
            .filter(|parameter| Model::Helmert2d.parameters().contains(parameter));
        known.map(|parameter| (parameter, *value)).ok_or_else(|| {
            SolutionError::options(format!(
                "a site calibration has no parameter {name:?} to fix; it has tx, ty, rz and s"
            ))
        })
    });
    let projected = project(stations.iter().copied(), datum, projection)?;
    let fit = similarity(
        options,
        &projected,
        stations,
        fixed.collect::<Result<_, _>>()?,
        alpha,
    )?;
    let mut positions = Positions::of(&fit, options.convention, alpha.value());
    (positions.model, positions.centroid_shift) = (FitModel::SITE, Vec::new());
    // A site's parameters are only ever used together.
    let warnings = fit
        .warnings()
        .iter()
        .filter(|warning| !matches!(warning, FitWarning::Correlated { .. }));
    positions
        .findings
        .add("", warnings, |index| &stations[index].name);
    add_assumptions(
        &mut positions.findings,
        options,
        &fit,
        projection,
        stations,
        &projected,
    )?;
    if let Some(origin) = projection
        .definition()
        .coordinates
        .origin()
        .filter(|_| options.base.is_none())
    {
        let held = |degrees| Estimate::new(degrees, Some(0.0), Unit::Degree);
        positions.parameters.append(Parameters::new(
            [
                ("lat_0", held(origin.latitude)),
                ("lon_0", held(origin.longitude)),
            ],
            None,
        ));
    }
    Ok(OnGrid {
        positions,
        calibration: CalibrationRecord {
            datum_shift: None,
            projection: projection.clone(),
            round_values: Vec::new(),
            cautious_covariance: None,
        },
        points: fit
            .points()
            .iter()
            .map(|point| ([point.residual.x, point.residual.y], PointTest::of(point)))
            .collect(),
    })
}

fn add_assumptions(
    findings: &mut Findings,
    options: &Calibration,
    fit: &Fit,
    projection: &Crs,
    stations: &[&Station],
    projected: &[Cartesian],
) -> Result<(), SolutionError> {
    let used: Vec<_> = (0..stations.len())
        .filter(|&index| fit.points()[index].role == Role::Used)
        .collect();
    let (earth, is_own) = (
        projection.ellipsoid().semi_major_axis().0,
        options.base.is_none(),
    );
    let held = if is_own {
        [
            ("rz", "grid north is true north at the projection's origin"),
            ("s", "the scale is 1"),
        ]
    } else {
        [
            ("rz", "the grid has the projection's north"),
            ("s", "it has the projection's scale"),
        ]
    };
    let assumed: Vec<_> = held
        .into_iter()
        .filter(|(name, _)| options.fixed_value(name).is_none())
        .map(|(_, text)| text)
        .collect();
    if used.len() == 1 && !assumed.is_empty() {
        let assumed = assumed.join(" and that ");
        findings.warn(Code::OnePoint, format!("one point gives the shift only, so it is assumed that {assumed}; add a second point"));
    }
    let handedness = handedness(options, stations, projected);
    let mirror = if used.len() <= 2 && handedness == Handedness::Auto {
        Mirror::Unchecked
    } else {
        Mirror::of(fit)
    };
    findings.add_mirror(mirror, options.handedness, &options.setup)?;
    let reduction = used
        .iter()
        .map(|&index| stations[index].position.height().0)
        .sum::<f64>()
        / used.len() as f64
        / earth
        * 1e6;
    let scale = fit
        .parameter(Parameter::Scale, options.convention)
        .map_or(0.0, |scale| scale.value);
    let is_held = used.len() == 1 || options.fixed_value("s").is_some();
    if is_own && is_held && scale == 0.0 && reduction.abs() >= NOTABLE_PPM {
        findings.warn(Code::HeightReduction, message![
"with the scale at 1, grid distances are those on the ellipsoid; for distances on the ground at this height, use ",
Opt::Fix.set(format!("s={reduction:.1}"))]);
    }
    let is_feet = fit
        .warnings()
        .iter()
        .any(|warning| matches!(warning, FitWarning::Feet { .. }))
        && options.setup.sides[geo_ellipsoid::Side::Target]
            .unit
            .is_none();
    if !is_held && !is_feet && scale.abs() > LARGEST_GRID_SCALE + reduction.abs() {
        findings.warn(Code::ImplausibleScale, format!("the scale differs from 1 by {scale:.0} ppm, which is more than a survey grid's does; a point may be wrong, or the grid is in another unit"));
    }
    let reach = used
        .iter()
        .map(|&index| projected[index].length().0)
        .fold(0.0, f64::max);
    if is_own && reach > WIDE.0 {
        let (kilometres, change) = (reach / 1e3, (reach / earth).powi(2) / 2.0 * 1e6);
        let recover = if used.len() >= POINTS_TO_RECOVER {
            message![", or estimate it with ", Opt::Recover]
        } else {
            message![""]
        };
        findings.warn(Code::WideSite, message![
            "the site reaches {kilometres:.0} km from the origin of its projection, whose scale changes by up to {change:.0} ppm over that distance; \
             if the grid is a map projection, name it with ",
            Opt::TargetCrs, recover
        ]);
    }
    Ok(())
}
