//! The constant, slope or inclined plane between the source's heights and the target's.

use geo_adjust::{Adjustment, Equations, FTest, Options, Problem, Weight};
use geo_datum::fit::{Estimate, Role, Unit};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::Metres;

use super::findings::Findings;
use super::parameters::Parameters;
use super::positions::{Positions, plan_scale};
use super::screen::{Screened, Testing};
use super::units::ratio_of_feet;
use super::{FitModel, HeightModel, HeightRecord, PointTest, SolutionError};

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
/// With no more degrees of freedom than this, a wrong height shows only as a large scatter. With
/// more, a scatter is taken for noise up to this many metres.
const FEW_DOF: usize = 3;
const LARGEST_NOISE: f64 = 1.0;
/// Where the positions fail their global test at this level with no point to blame, the given
/// standard deviations are too small, so they flag no height.
const OPTIMISTIC: f64 = 1e-3;
/// Heights are in another unit if that takes this share off their sum of squares, at this level.
const OTHER_UNIT_GAIN: f64 = 0.96;
const OTHER_UNIT_LEVEL: f64 = 5e-3;
/// A reading of the heights contradicts their standard deviations if it fails its global test at this level.
const CONTRADICTED: f64 = 0.01;

/// A point whose position and height are fitted apart.
pub(super) struct Located {
    pub(super) name: String,
    /// In the frame of the matrix, on the source's side.
    pub(super) place: [f64; 2],
    /// The residual of its position and the test, if it has a position on both sides.
    pub(super) plan: Option<([f64; 2], PointTest)>,
    /// The source's and the target's, if both count.
    pub(super) heights: Option<[f64; 2]>,
    /// Of their difference.
    pub(super) variance: f64,
    pub(super) check: bool,
}

/// A point that has a height in both systems.
struct Level<'a> {
    point: &'a Located,
    /// The source's and the target's.
    heights: [f64; 2],
}

#[derive(Default)]
pub(super) struct Heights {
    pub(super) record: Option<HeightRecord>,
    pub(super) parameters: Parameters,
    pub(super) findings: Findings,
}

#[derive(Clone, Copy, PartialEq)]
enum Surface {
    Constant,
    /// Sloping along this unit vector, and level across it.
    Along([f64; 2]),
    Plane,
}

#[derive(Clone, Copy)]
struct HeightFit<'a> {
    levels: &'a [Level<'a>],
    origin: [f64; 2],
    scale: f64,
    trusts_sigmas: bool,
}

/// Fits the heights. It also gives the residual and the test of each point that has heights.
pub(super) fn solve(
    model: HeightModel,
    points: &[Located],
    testing: Testing,
    positions: &Positions,
) -> Result<(Heights, Vec<(f64, PointTest)>), SolutionError> {
    let levels = Vec::from_iter(points.iter().filter_map(|point| {
        Some(Level {
            point,
            heights: point.heights?,
        })
    }));
    let mut findings = Findings::default();
    match (
        model,
        levels.iter().filter(|level| !level.point.check).count(),
    ) {
        (HeightModel::Ellipsoidal, _) => return Ok(Default::default()),
        (_, 0) if positions.model == FitModel::Heights => {
            return Err(SolutionError::refused(
                "no point has a position and a height in both systems; add one",
            ));
        }
        (HeightModel::Auto, 0) => {
            let how = if positions.calibration.is_some() {
                "ellipsoidal"
            } else {
                "as they are"
            };
            findings.note(
                Code::NoHeights,
                format!("no point has a height in both systems, so heights stay {how}"),
            );
            return Ok((
                Heights {
                    findings,
                    ..Heights::default()
                },
                Vec::new(),
            ));
        }
        (_, 0) => {
            return Err(SolutionError::refused(message![
                "no point has a height in both systems; add one, or leave out ",
                Opt::Heights
            ]));
        }
        (HeightModel::Inclined, 1 | 2) => {
            return Err(SolutionError::refused(
                "an inclined plane needs three heights that are known in both systems; add heights, or fit a constant",
            ));
        }
        _ => {}
    }

    let is_optimistic = positions.findings.has(Code::ResidualsExceedSigmas)
        && positions
            .checks
            .global_test
            .is_some_and(|test| test.p_value < OPTIMISTIC);
    // Where the positions were fitted from metres to feet or back, so are the heights.
    let of_plan = positions
        .parameters
        .table
        .get("k_0")
        .map_or_else(|| plan_scale(&positions.matrix), |scale| scale.value);
    let scale = ratio_of_feet(of_plan).inspect(|_| {
        findings.note(
            Code::HeightsInFeet,
            "the positions of one system are in feet, so its heights are taken to be in feet too",
        );
    });
    let fit = HeightFit {
        levels: &levels,
        origin: [positions.centroid[0], positions.centroid[1]],
        scale: scale.unwrap_or(1.0),
        trusts_sigmas: testing.has_sigmas && !is_optimistic,
    };
    let checks: Vec<_> = levels.iter().map(|level| level.point.check).collect();
    fit.check_unit(&checks)?;

    let solve = |excluded: &[bool]| {
        let surface = match model {
            HeightModel::Inclined => Surface::Plane,
            HeightModel::Auto => spanned(&levels, excluded),
            _ => Surface::Constant,
        };
        Ok((surface, fit.adjust(surface, excluded)?))
    };
    let Screened {
        setting: surface,
        adjustment,
        points,
        mut warnings,
        sigma0_without_suspects,
    } = testing.screen(&checks, solve, |&surface| fit.problem(surface))?;
    findings.append(Findings::of_suspects(
        adjustment.sigma0(),
        sigma0_without_suspects,
        testing.has_sigmas,
    ));
    // Where the positions have no redundancy either, saying it once is enough.
    warnings.retain(|warning| {
        *warning != geo_datum::fit::FitWarning::NoRedundancy
            || !positions.findings.has(Code::NoRedundancy)
    });
    findings.add("heights: ", &warnings, |index| &levels[index].point.name);
    findings
        .of_model
        .extend(testing.exceeded(&points, "heights"));
    findings
        .of_model
        .extend(assumption(surface).filter(|_| model == HeightModel::Auto));
    if !points
        .iter()
        .any(|(_, test)| test.suspect && test.role == Role::Used)
    {
        fit.doubt(&adjustment, positions, &mut findings);
    }

    let (covariance, values) = (testing.covariance(&adjustment), adjustment.parameters());
    let sigmas = covariance.as_ref().map(|covariance| covariance.sigmas());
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
    let upright = |(residual, mut test): ([f64; 3], PointTest)| {
        test.leave_one_out = test.leave_one_out.map(|[miss, ..]| [0.0, 0.0, miss]);
        (residual[0], test)
    };
    let heights = Heights {
        parameters: Parameters::new(
            (0..3).map(estimate),
            covariance.map(|covariance| covariance.to_rows()),
        ),
        record: Some(HeightRecord {
            origin: fit.origin,
            scale: fit.scale,
            offset: Metres(values[0]),
            slopes: [values[1] / 1e6, values[2] / 1e6],
            sigma0: adjustment.sigma0(),
            dof: adjustment.dof(),
            cautious_covariance: testing.cautious_covariance(&adjustment),
        }),
        findings,
    };
    Ok((heights, points.into_iter().map(upright).collect()))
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
            for Level { point, heights } in levels {
                let [east, north] = [0, 1].map(|axis| (point.place[axis] - origin[axis]) / 1e6);
                let change = values[0] + values[1] * east + values[2] * north;
                let residual = change + (scale * heights[0] - heights[1]);
                equations.push(
                    &[residual],
                    &[1.0, east, north],
                    Weight::Relative(1.0 / point.variance),
                );
            }
        };
        let loosest = levels
            .iter()
            .map(|level| level.point.variance)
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

    fn adjust(&self, surface: Surface, excluded: &[bool]) -> Result<Adjustment, SolutionError> {
        Ok(self
            .problem(surface)
            .exclude(excluded)
            .solve(&[0.0; 3], &Options::default())?)
    }

    /// Asks for the heights' unit if they fit far better with one side's in another.
    fn check_unit(&self, excluded: &[bool]) -> Result<(), SolutionError> {
        let surface = spanned(self.levels, excluded);
        let adjust = |factor: f64| {
            Self {
                scale: self.scale * factor,
                ..*self
            }
            .adjust(surface, excluded)
            .ok()
        };
        let least_variance = self
            .levels
            .iter()
            .map(|level| level.point.variance)
            .fold(f64::INFINITY, f64::min);
        let is_large = |given: &Adjustment| {
            given
                .sigma0()
                .is_some_and(|sigma0| sigma0 * least_variance.sqrt() > LARGE_SCATTER / 2.0)
        };
        let Some(given) = adjust(1.0).filter(is_large) else {
            return Ok(());
        };
        // Among few heights, one blunder can pass for another unit. Standard deviations tell them apart.
        let agrees = |found: &Adjustment| {
            found
                .global_test()
                .is_some_and(|test| test.p_value > CONTRADICTED)
        };
        let agrees_without = |index: usize| {
            let mut excluded = excluded.to_vec();
            excluded[index] = true;
            self.adjust(surface, &excluded)
                .is_ok_and(|rest| agrees(&rest))
        };
        let may_be_blunder = self.trusts_sigmas
            && given.dof() <= FEW_DOF
            && (0..excluded.len())
                .filter(|&index| !excluded[index])
                .any(agrees_without);
        let fits = |&factor: &f64| {
            adjust(factor).is_some_and(|other| {
                let (before, after) = (given.sum_of_squares(), other.sum_of_squares());
                (agrees(&other) || !may_be_blunder)
                    && before - after > OTHER_UNIT_GAIN * before
                    && FTest::new(before - after, 1, after, other.dof())
                        .is_none_or(|test| test.p_value() < OTHER_UNIT_LEVEL)
            })
        };
        let Some(factor) = [Metres::FOOT.0, 1.0 / Metres::FOOT.0]
            .into_iter()
            .find(fits)
        else {
            return Ok(());
        };
        let [source, target] = if factor < 1.0 {
            ["ft", "m"]
        } else {
            ["m", "ft"]
        };
        Err(Diagnostic::question(Code::HeightUnitAssumed, message![
            "the heights rise and fall as if those of one side were in feet and the others in metres, unlike the units that they were read in; name the units, as in ",
            Opt::SourceHeightUnit.set(source), " and ", Opt::TargetHeightUnit.set(target)
        ]).into())
    }

    /// Warns of a tilt or a scatter that no geoid explains.
    fn doubt(&self, adjustment: &Adjustment, positions: &Positions, findings: &mut Findings) {
        let distance = |level: &Level<'_>| {
            (level.point.place[0] - self.origin[0]).hypot(level.point.place[1] - self.origin[1])
        };
        let radius = self.levels.iter().map(distance).fold(0.0, f64::max);
        let beyond_geoid = LARGE_SCATTER + STEEPEST_GEOID / 1e6 * radius;
        let rise = adjustment.parameters()[1].hypot(adjustment.parameters()[2]);
        let slope = rise / plan_scale(&positions.matrix);
        if slope > STEEPEST_GEOID {
            findings.warn(Code::ImplausibleTilt, format!(
                "heights: the plane slopes by {slope:.0} mm in a kilometre, and no geoid slopes by more than {STEEPEST_GEOID}; \
                 a height may be wrong, the heights of one file may be in feet, or the points are too close together for a slope"
            ));
            // More heights would confirm the tilt, or show their error as a scatter.
            if adjustment.dof() == 0 && rise / 1e6 * radius > beyond_geoid {
                findings.gross.push(Code::ImplausibleTilt);
            }
        }

        let Some(scatter) = adjustment.sigma0().filter(|_| !positions.has_sigmas) else {
            return;
        };
        let is_gross =
            scatter > beyond_geoid && (adjustment.dof() <= FEW_DOF || scatter > LARGEST_NOISE);
        if positions.sigma0.map_or(is_gross, |plan| {
            scatter > LARGE_SCATTER.max(WORST_RATIO * plan)
        }) {
            let beside = positions
                .sigma0
                .map(|plan| format!(", and the positions by only {plan:.3} m"))
                .unwrap_or_default();
            findings.of_residuals.push(Diagnostic::warning(Code::HeightsScatter, format!(
                "heights: they scatter by {scatter:.3} m{beside}; a height may be wrong, or the heights of one file may be in feet"
            )));
            findings
                .gross
                .extend(is_gross.then_some(Code::HeightsScatter));
        }
    }
}

/// The richest surface that the levels in use determine.
fn spanned(levels: &[Level<'_>], excluded: &[bool]) -> Surface {
    let places = levels
        .iter()
        .zip(excluded)
        .filter(|(_, excluded)| !**excluded)
        .map(|(level, _)| level.point.place);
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

fn assumption(surface: Surface) -> Option<Diagnostic> {
    let (code, text) = match surface {
        Surface::Plane => return None,
        Surface::Constant => (
            Code::ConstantHeightAssumed,
            "the points with heights span no plane, so a constant offset is assumed; the geoid may slope by centimetres in a kilometre",
        ),
        Surface::Along(_) => (
            Code::CrossSlopeAssumed,
            "the points with heights lie along a line, so they give the slope along it only; across it the geoid may slope by centimetres in a kilometre",
        ),
    };
    Some(Diagnostic::warning(code, text))
}
