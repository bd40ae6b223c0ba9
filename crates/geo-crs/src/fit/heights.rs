//! The constant, slope or inclined plane between the source's heights and the target's.

use geo_adjust::{Adjustment, Equations, Options, Problem, Weight};
use geo_datum::fit::{Estimate, Role, Unit};
use geo_ellipsoid::Metres;

use super::record::Warning;
use super::screen::{Screened, Testing};
use super::{FitRecord, HeightModel, HeightRecord, PointTest, SolutionError};

pub(super) const NAMES: [&str; 3] = ["dh", "slope_e", "slope_n"];

/// Marks span a plane if their spread across is this share of their spread along.
const SPANNING: f64 = 0.05;

/// Marks on a line give a slope if they spread along it by this many metres. Over less, the noise
/// of their heights would slope more than a geoid does.
const SHORTEST_LINE: f64 = 100.0;

/// The variance of the difference of two heights that are rounded to millimetres.
const ROUNDING: f64 = 1e-6 / 6.0;

/// The rounding noise of a height that went through geocentric coordinates, in metres.
const RESOLUTION: f64 = 2e-9;

/// The geoid slopes by at most a minute of arc, in high mountains. That is so many ppm.
const STEEPEST_GEOID: f64 = 300.0;

/// Heights are suspect as a whole if they scatter by this many metres, and by so many times what the
/// positions do. GNSS heights are about three times worse.
const LARGE_SCATTER: f64 = 0.1;
const WORST_RATIO: f64 = 10.0;

/// Where the positions fail their global test at this level with no point to blame, the given
/// standard deviations are too small, and convict no height.
const OPTIMISTIC: f64 = 1e-3;

/// Which foot it is makes 2 ppm of a difference in height, and does not matter here.
pub(super) const FOOT: Metres = Metres(0.3048);

/// The foot of most grids in feet. The other differs by 2 ppm, which the fitted scale takes up.
pub(super) const US_FOOT: Metres = Metres(1200.0 / 3937.0);

/// A scale is that of feet within this share, which the distortion of a continent's grid stays under.
pub(super) const NEAR_FEET: f64 = 0.02;

/// A point that has a height in both systems.
pub(super) struct Level<'a> {
    pub(super) name: &'a str,
    /// In the frame of the matrix, on the source's side.
    pub(super) place: [f64; 2],
    /// The source's and the target's.
    pub(super) heights: [f64; 2],
    pub(super) variance: f64,
    pub(super) check: bool,
}

#[derive(Default)]
pub(super) struct Heights {
    pub(super) model: Option<HeightRecord>,
    /// For each level, its residual and test.
    pub(super) points: Vec<(f64, PointTest)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Surface {
    Constant,
    /// Sloping along this unit vector, and level across it.
    Along([f64; 2]),
    Plane,
}

struct HeightFit<'a> {
    levels: &'a [Level<'a>],
    origin: [f64; 2],
    scale: f64,
    trusts_sigmas: bool,
}

/// Fits the heights, and adds their parameters and warnings to the record of the positions.
pub(super) fn solve(
    model: HeightModel,
    levels: &[Level<'_>],
    testing: Testing,
    record: &mut FitRecord,
) -> Result<Heights, SolutionError> {
    let count = levels.iter().filter(|level| !level.check).count();
    match (model, count) {
        (HeightModel::Ellipsoidal, _) => return Ok(Heights::default()),
        (HeightModel::Auto, 0) => {
            let how = if record.model.parse::<geo_datum::fit::Model>().is_ok() {
                "as they are"
            } else {
                "ellipsoidal"
            };
            record.warn(
                "no-heights",
                format!("no point has a height in both systems, so heights stay {how}"),
            );
            return Ok(Heights::default());
        }
        (_, 0) => {
            return Err(SolutionError::refused(
                "no point has a height in both systems; add one, or leave out option `heights`",
            ));
        }
        (HeightModel::Inclined, 1 | 2) => {
            return Err(SolutionError::refused(
                "an inclined plane needs three heights that are known in both systems; add heights, or fit a constant",
            ));
        }
        _ => {}
    }
    let is_optimistic = record.has_warning("residuals-exceed-sigmas")
        && record
            .checks
            .global_test
            .is_some_and(|test| test.p_value < OPTIMISTIC);
    let fit = HeightFit {
        levels,
        origin: [record.centroid[0], record.centroid[1]],
        scale: scale_of_feet(record),
        trusts_sigmas: testing.has_sigmas && !is_optimistic,
    };
    let solve = |excluded: &[bool]| {
        let surface = match model {
            HeightModel::Inclined => Surface::Plane,
            HeightModel::Auto => spanned(levels, excluded),
            _ => Surface::Constant,
        };
        let problem = fit.problem(surface).exclude(excluded);
        Ok((surface, problem.solve(&[0.0; 3], &Options::default())?))
    };
    let names: Vec<_> = levels
        .iter()
        .map(|level| (level.name, level.check))
        .collect();
    let Screened {
        setting: surface,
        adjustment,
        points,
        warnings,
    } = testing.screen(&names, solve, |&surface| fit.problem(surface))?;

    let has_suspects = points
        .iter()
        .any(|(_, test)| test.suspect && test.role == Role::Used);
    // Where the positions have no redundancy either, saying it once is enough.
    let is_said = record.has_warning("no-redundancy");
    record.warn_all(
        warnings
            .into_iter()
            .filter(|warning| !is_said || warning.0 != "no-redundancy")
            .map(|(code, text)| (code, format!("heights: {text}"))),
    );
    record.warn_all(assumption(surface).filter(|_| model == HeightModel::Auto));
    if !has_suspects {
        record.warn_all(implausible(&adjustment, record, testing));
    }
    let covariance = testing.covariance(&adjustment);
    let (values, sigmas) = (
        adjustment.parameters(),
        covariance.as_ref().map(|covariance| covariance.sigmas()),
    );
    let estimate = |index: usize| {
        let is_held = index > 0 && surface == Surface::Constant;
        let sigma = sigmas
            .as_ref()
            .map(|sigmas| sigmas[index])
            .or(is_held.then_some(0.0));
        (
            NAMES[index],
            Estimate::new(
                values[index],
                sigma,
                if index == 0 { Unit::Metre } else { Unit::Ppm },
            ),
        )
    };
    record.append(
        (0..3).map(estimate).collect(),
        covariance.map(|covariance| covariance.to_rows()),
    );

    let upright = |(residual, mut test): ([f64; 3], PointTest)| {
        test.leave_one_out = test.leave_one_out.map(|[miss, ..]| [0.0, 0.0, miss]);
        (residual[0], test)
    };
    Ok(Heights {
        model: Some(HeightRecord {
            origin: fit.origin,
            scale: fit.scale,
            offset: Metres(values[0]),
            slopes: [values[1] / 1e6, values[2] / 1e6],
            sigma0: adjustment.sigma0(),
            dof: adjustment.dof(),
            cautious_covariance: testing.cautious_covariance(&adjustment),
        }),
        points: points.into_iter().map(upright).collect(),
    })
}

/// Where the positions were fitted from metres to feet or back, so are the heights.
fn scale_of_feet(record: &mut FitRecord) -> f64 {
    let plan_scale = record
        .parameters
        .get("k_0")
        .map_or_else(|| record.plan_scale(), |scale| scale.value);
    let is_near = |scale: &f64| (plan_scale / scale - 1.0).abs() < NEAR_FEET;
    let Some(scale) = [FOOT.0, 1.0 / FOOT.0].into_iter().find(is_near) else {
        return 1.0;
    };
    record.warn("heights-in-feet", "heights: the positions of one system are in feet, so its heights are taken to be in feet too");
    scale
}

impl<'a> HeightFit<'a> {
    fn problem(&self, surface: Surface) -> Problem<'a> {
        let Self {
            levels,
            origin,
            scale,
            ..
        } = *self;
        let model = move |values: &[f64], equations: &mut Equations<'_>| {
            for level in levels {
                let [east, north] = [0, 1].map(|axis| (level.place[axis] - origin[axis]) / 1e6);
                let change = values[0] + values[1] * east + values[2] * north;
                let residual = change + (scale * level.heights[0] - level.heights[1]);
                equations.push(
                    &[residual],
                    &[1.0, east, north],
                    Weight::Relative(1.0 / level.variance),
                );
            }
        };
        let loosest = levels
            .iter()
            .map(|level| level.variance)
            .fold(0.0, f64::max);
        let problem = Problem::new(NAMES, model)
            .with_given_sigmas(self.trusts_sigmas)
            .with_least_variance(ROUNDING / loosest)
            .with_resolution(RESOLUTION);
        match surface {
            Surface::Constant => problem.fix(1, 0.0).fix(2, 0.0),
            Surface::Along([east, north]) => problem.constrain(move |values, slopes| {
                (slopes[1], slopes[2]) = (north, -east);
                north * values[1] - east * values[2]
            }),
            Surface::Plane => problem,
        }
    }
}

/// The richest surface that the levels in use determine.
fn spanned(levels: &[Level<'_>], excluded: &[bool]) -> Surface {
    let places = levels
        .iter()
        .zip(excluded)
        .filter(|(_, excluded)| !**excluded)
        .map(|(level, _)| level.place);
    let count = places.clone().count();
    let mean =
        |value: &dyn Fn([f64; 2]) -> f64| places.clone().map(value).sum::<f64>() / count as f64;
    let (east, north) = (mean(&|[east, _]| east), mean(&|[_, north]| north));
    let [ee, en, nn] = [(2, 0), (1, 1), (0, 2)]
        .map(|(i, j)| mean(&|[e, n]| (e - east).powi(i) * (n - north).powi(j)));
    if count < 3 {
        Surface::Constant
    // The product of the two principal variances against the square of their sum.
    } else if ee * nn - en * en > (SPANNING * (ee + nn)).powi(2) {
        Surface::Plane
    } else if ee + nn > SHORTEST_LINE.powi(2) {
        let (sin, cos) = ((2.0 * en).atan2(ee - nn) / 2.0).sin_cos();
        Surface::Along([cos, sin])
    } else {
        Surface::Constant
    }
}

fn assumption(surface: Surface) -> Option<Warning> {
    let (code, text) = match surface {
        Surface::Plane => return None,
        Surface::Constant => (
            "constant-height-assumed",
            "the points with heights span no plane, so a constant offset is assumed; the geoid may slope by centimetres in a kilometre",
        ),
        Surface::Along(_) => (
            "cross-slope-assumed",
            "the points with heights lie along a line, so they give the slope along it only; across it the geoid may slope by centimetres in a kilometre",
        ),
    };
    Some((code, text.into()))
}

fn implausible(adjustment: &Adjustment, record: &FitRecord, testing: Testing) -> Vec<Warning> {
    let slope = adjustment.parameters()[1].hypot(adjustment.parameters()[2]) / record.plan_scale();
    let tilt = (slope > STEEPEST_GEOID).then(|| ("implausible-tilt", format!(
        "heights: the plane slopes by {slope:.0} mm in a kilometre, and no geoid slopes by more than {STEEPEST_GEOID}; \
         a height may be wrong, the heights of one file may be in feet, or the points are too close together for a slope"
    )));
    let scatters = adjustment
        .sigma0()
        .zip(record.sigma0)
        .filter(|_| !testing.has_sigmas);
    let scatter = scatters.filter(|&(height, plan)| height > LARGE_SCATTER.max(WORST_RATIO * plan)).map(|(height, plan)| ("heights-scatter", format!(
        "heights: they scatter by {height:.3} m, and the positions by only {plan:.3} m; a height may be wrong, or the heights of one file may be in feet"
    )));
    tilt.into_iter().chain(scatter).collect()
}
