//! The constant or inclined plane between ellipsoidal heights and the grid's.

use geo_adjust::{Equations, Options, Probability, Problem, Weight};
use geo_datum::fit::{Estimate, FitWarning, Unit};
use geo_ellipsoid::{Cartesian, Metres};

use super::screen::{Screened, covariance, screen};
use super::{Calibration, HeightModel, Station};
use crate::fit::{FitRecord, HeightRecord, PointTest, SolutionError};

pub(super) const NAMES: [&str; 3] = ["dh", "slope_e", "slope_n"];

/// Marks span a plane if their spread across is this share of their spread along.
const SPANNING: f64 = 0.05;

/// The variance of the difference of two heights that are rounded to millimetres.
const ROUNDING: f64 = 1e-6 / 6.0;

const FOOT: Metres = Metres(0.3048);

#[derive(Default)]
pub(super) struct Heights {
    pub(super) model: Option<HeightRecord>,
    /// For each station that has both heights, its residual and test.
    pub(super) points: Vec<(f64, PointTest)>,
}

/// Fits the heights, and adds their parameters and warnings to the record.
pub(super) fn solve(
    options: &Calibration,
    all: &[Station],
    projected: &[Cartesian],
    origin: [f64; 2],
    alpha: Probability,
    record: &mut FitRecord,
) -> Result<Heights, SolutionError> {
    let levelled = all
        .iter()
        .zip(projected)
        .filter(|(station, _)| station.rise.is_some());
    let (stations, offsets): (Vec<_>, Vec<_>) = levelled
        .map(|(station, point)| (station, [point.x - origin[0], point.y - origin[1]]))
        .unzip();
    if stations.iter().all(|station| station.check) {
        return match options.heights {
            HeightModel::Constant | HeightModel::Inclined => Err(SolutionError::refused(
                "no point has a height in both systems; add one, or leave the heights ellipsoidal",
            )),
            HeightModel::Auto => {
                record.warn(
                    "no-heights",
                    "no point has a height in both systems, so heights stay ellipsoidal",
                );
                Ok(Heights::default())
            }
            HeightModel::Ellipsoidal => Ok(Heights::default()),
        };
    }

    // Which foot it is makes 2 ppm of a difference in height, and does not matter here.
    let plan_scale = record.parameters.get("k_0").map_or_else(
        || record.matrix[0][0].hypot(record.matrix[0][1]),
        |scale| scale.value,
    );
    let scale = if (plan_scale * FOOT.0 - 1.0).abs() < 0.02 {
        record.warn("heights-in-feet", "heights: the grid's are taken to be in feet, as its positions are; what is marked as metres on the grid is in feet too");
        1.0 / FOOT.0
    } else {
        1.0
    };
    let solve = |excluded: &[bool]| {
        let spanned = span_a_plane(
            offsets
                .iter()
                .zip(excluded)
                .filter(|(_, excluded)| !**excluded)
                .map(|(offset, _)| *offset),
        );
        let inclined = options.heights == HeightModel::Inclined
            || (options.heights == HeightModel::Auto && spanned);
        if inclined && stations.iter().filter(|station| !station.check).count() < 3 {
            return Err(SolutionError::refused(
                "an inclined plane needs three heights that are known in both systems; add heights, or fit a constant",
            ));
        }
        let adjustment = problem(inclined, scale, offsets.clone(), excluded, &stations)
            .solve(&[0.0; 3], &Options::default())?;
        Ok((inclined, adjustment))
    };
    let Screened {
        setting: inclined,
        adjustment,
        points,
        warnings,
    } = screen(
        &stations,
        (alpha, options.reject),
        solve,
        |&inclined, excluded, stations| {
            problem(inclined, scale, offsets.clone(), excluded, stations)
        },
    )?;

    let has_sigmas = record.sigma0_unit == Unit::One;
    let global = adjustment
        .global_test()
        .filter(|_| has_sigmas)
        .and_then(|test| FitWarning::of_global_test(test, alpha.value()));
    record.warn_all(
        warnings
            .into_iter()
            .chain(global.map(|warning| (warning.code(), warning.to_string())))
            .map(|(code, text)| (code, format!("heights: {text}"))),
    );
    if !inclined && options.heights == HeightModel::Auto {
        record.warn("constant-height-assumed", "the points with heights span no plane, so a constant offset is assumed; the geoid may slope by centimetres in a kilometre");
    }
    let covariance = covariance(&adjustment, has_sigmas);
    let (values, sigmas) = (
        adjustment.parameters(),
        covariance.as_ref().map(|covariance| covariance.sigmas()),
    );
    let estimate = |index: usize| {
        (
            NAMES[index],
            Estimate::new(
                values[index],
                sigmas
                    .as_ref()
                    .map(|sigmas| sigmas[index])
                    .or((index > 0 && !inclined).then_some(0.0)),
                if index == 0 { Unit::Metre } else { Unit::Ppm },
            ),
        )
    };
    record.append(
        (0..3).map(estimate).collect(),
        covariance.map(|covariance| covariance.to_rows()),
    );

    let model = HeightRecord {
        origin,
        scale,
        offset: Metres(values[0]),
        slopes: [values[1] / 1e6, values[2] / 1e6],
        sigma0: adjustment.sigma0(),
        dof: adjustment.dof(),
    };
    let upright = |(residual, mut test): ([f64; 3], PointTest)| {
        test.leave_one_out = test.leave_one_out.map(|[miss, ..]| [0.0, 0.0, miss]);
        (residual[0], test)
    };
    Ok(Heights {
        model: Some(model),
        points: points.into_iter().map(upright).collect(),
    })
}

fn problem<'a>(
    inclined: bool,
    scale: f64,
    offsets: Vec<[f64; 2]>,
    excluded: &'a [bool],
    stations: &'a [&'a Station],
) -> Problem<'a> {
    let model = move |values: &[f64], equations: &mut Equations<'_>| {
        for (station, [east, north]) in stations.iter().zip(&offsets) {
            let slopes = [1.0, east / 1e6, north / 1e6];
            let residual = slopes
                .iter()
                .zip(values)
                .map(|(slope, value)| slope * value)
                .sum::<f64>()
                + (scale - 1.0) * station.position.height().0
                - station.rise.unwrap_or_default();
            equations.push(
                &[residual],
                &slopes,
                Weight::Relative(1.0 / station.variance(2, 2, false)),
            );
        }
    };
    let loosest = stations
        .iter()
        .map(|station| station.variance(2, 2, false))
        .fold(0.0, f64::max);
    let problem = Problem::new(NAMES, model)
        .exclude(excluded)
        .with_least_variance(ROUNDING / loosest)
        .with_resolution(2e-9);
    if inclined {
        problem
    } else {
        problem.fix(1, 0.0).fix(2, 0.0)
    }
}

fn span_a_plane(offsets: impl Iterator<Item = [f64; 2]> + Clone) -> bool {
    let count = offsets.clone().count() as f64;
    let mean = |value: &dyn Fn([f64; 2]) -> f64| offsets.clone().map(value).sum::<f64>() / count;
    let (east, north) = (mean(&|[east, _]| east), mean(&|[_, north]| north));
    let [ee, en, nn] = [(2, 0), (1, 1), (0, 2)]
        .map(|(i, j)| mean(&|[e, n]| (e - east).powi(i) * (n - north).powi(j)));
    // The product of the two principal variances against the square of their sum.
    count >= 3.0 && ee * nn - en * en > (SPANNING * (ee + nn)).powi(2)
}
