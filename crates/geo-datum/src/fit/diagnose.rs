//! Recognising the usual mistakes and weaknesses.

use geo_adjust::{GlobalTest, Probability, Screening};
use geo_ellipsoid::Metres;
use geo_rotation::Radians;

use super::adjust::Solution;
use super::moments::{Moments, Weighted};
use super::robust::MOST_POINTS_UNMASKED;
use super::setup::Setup;
use super::shape::axial;
use super::start::{choose_handedness, misfit};
use super::{Fit, FitWarning, Handedness, Parameter, PointFit, Role, Side};
use crate::Convention;
use crate::matrix::vector;

/// A fit is "far better" if it leaves this share of the sum of squares: a fifth of the residuals.
pub(super) const FAR_BETTER: f64 = 0.04;

/// Points are nearly collinear if they spread across by less than this share of their length.
pub(super) const NARROW: f64 = 0.02;

/// With no more degrees of freedom than this, the scatter alone finds only very large errors.
const FEW_DOF: usize = 5;

/// With very many points the global test finds differences of sigma0 below this, which do not matter.
const SIGMA0_MATTERS: f64 = 0.1;

/// Exchanged names are sought among so many of the worst points, with so many others to judge by.
const WORST_POINTS: usize = 8;
const OTHER_POINTS: usize = 50;

/// Two exchanged points miss by at least this share of the distance between them.
const EXCHANGE_MISS: f64 = 0.05;

/// A network is level if its heights hold less than this share of its scatter, and it is upside
/// down if the cosine of its tilt is below the second value.
const LEVEL_NETWORK: f64 = 0.1;
const OVERTURNED: f64 = -0.9;

/// A scale is that of feet within this share, which a grid's own scale factor stays under.
const NEAR_FEET: f64 = 2e-3;

/// Residuals of this share of the network's radius are no noise of any survey.
const MISMATCH: f64 = 0.02;

/// A network is small and far from the origin if its shift there is so many times less certain
/// than at the centroid, and its radius is so many times less than its distance.
const LEVERAGE: f64 = 30.0;

/// The small-angle matrix is worth a warning from this distortion, in metres.
const VISIBLE_DISTORTION: f64 = 1e-3;

/// In seconds of arc: a right angle, and how near ry must be to it, at least and at most, for rx and
/// rz to be inseparable. Between these limits it is three standard deviations.
const RIGHT_ANGLE: f64 = 324_000.0;
const NEAR_LOCK: [f64; 2] = [1.0, 18_000.0];

pub(super) fn add_warnings(
    fit: &mut Fit,
    setup: &Setup<'_>,
    screening: &Screening<Solution>,
    alpha: Probability,
) {
    let solution = &screening.result;
    let mut warnings = Vec::new();
    // Among so many, two exchanged points cannot hide each other.
    let are_many = setup.pairs.len() > MOST_POINTS_UNMASKED;
    if !are_many || !screening.suspects.is_empty() || screening.excluded.contains(&true) {
        warnings.extend(exchanged_names(fit, setup));
    }
    warnings.extend(FitWarning::of_points(&fit.points, fit.dof, screening));
    let points: Vec<_> = setup.repeats().iter().map(|&[repeat, _]| repeat).collect();
    warnings.extend((!points.is_empty()).then_some(FitWarning::Repeated { points }));
    warnings.extend(orientation(fit, setup, screening));
    warnings.extend(feet(fit));
    // A suspect point explains residuals that are too large.
    let is_explained = !screening.suspects.is_empty() && screening.agrees_with_given_sigmas();
    let is_news = |warning: &FitWarning| {
        !is_explained || !matches!(warning, FitWarning::SigmasDisagree { .. })
    };
    warnings.extend(agreement(fit, solution, alpha).filter(is_news));
    warnings.extend(layout(fit, setup, screening));
    warnings.extend(angles(fit, solution));
    warnings.append(&mut fit.warnings);
    fit.warnings = warnings;
}

impl FitWarning {
    /// What the tests of the points call for, in an adjustment with these degrees of freedom. It
    /// goes with [`PointFit::of_groups`].
    pub fn of_points<T>(points: &[PointFit], dof: usize, screening: &Screening<T>) -> Vec<Self> {
        let some = |indices: Vec<usize>| Some(indices).filter(|indices| !indices.is_empty());
        let failing = Vec::from_iter((0..points.len()).filter(|&i| points[i].suspect));
        let flagged = |role| {
            some(
                failing
                    .iter()
                    .copied()
                    .filter(|&i| points[i].role == role)
                    .collect(),
            )
        };
        // The advice to reject them would fail for points that cannot be told apart.
        let separable = |suspects: &Vec<usize>| *suspects != screening.inseparable;
        let suspects = flagged(Role::Used).filter(separable).map(|suspects| {
            let errors = suspects
                .iter()
                .filter_map(|&i| points[i].leave_one_out)
                .map(|error| error.length().0);
            Self::Suspects {
                error: errors.reduce(f64::max).map(Metres),
                points: suspects,
            }
        });
        let used = points.iter().filter(|point| point.role == Role::Used);
        let detectable = used.filter_map(|point| Some(point.detectable_error?.0));
        // Given standard deviations show an error even where no point can be blamed for it.
        let trusted = screening.agrees_with_given_sigmas();
        let mut untested = screening.untested.clone();
        untested.retain(|&i| {
            points
                .get(i)
                .is_none_or(|point| point.detectable_error.is_none())
        });
        let redundancy = match some(untested) {
            _ if dof == 0 => Some(Self::NoRedundancy),
            Some(points) => Some(Self::Untested { points }),
            None if dof > FEW_DOF || trusted => None,
            None => detectable.reduce(f64::max).map(|error| Self::WeakTests {
                dof,
                detectable: Metres(error),
            }),
        };
        let warnings = [
            suspects,
            some(screening.inseparable.clone()).map(|points| Self::Inseparable { points }),
            flagged(Role::Rejected).map(|points| Self::Rejected { points }),
            flagged(Role::Check).map(|points| Self::FailedChecks { points }),
            redundancy,
        ];
        warnings.into_iter().flatten().collect()
    }

    /// The warning for a global test that fails, on either side, at the level `alpha`.
    pub fn of_global_test(test: GlobalTest, alpha: f64) -> Option<Self> {
        let sigma0 = (test.statistic / test.dof as f64).sqrt();
        (test.p_value.min(1.0 - test.p_value) < alpha / 2.0
            && (sigma0 - 1.0).abs() > SIGMA0_MATTERS)
            .then_some(Self::SigmasDisagree { sigma0 })
    }
}

/// Two exchanged names are two gross errors that hide each other from the point tests.
fn exchanged_names(fit: &Fit, setup: &Setup<'_>) -> Option<FitWarning> {
    let (pairs, dimension) = (setup.pairs, setup.model.dimension());
    let miss = |index: usize| fit.points[index].residual.length().0;
    let is_candidate =
        |&i: &usize| fit.points[i].role != Role::Check && !fit.points[i].vertical_only;
    let (mut ranked, mut count) = (Vec::<(f64, usize)>::new(), 0_usize);
    for index in (0..pairs.len()).filter(is_candidate) {
        let own = vector(fit.points[index].residual).norm_squared();
        if ranked
            .get(WORST_POINTS - 1)
            .is_none_or(|least| own > least.0)
        {
            ranked.insert(ranked.partition_point(|other| other.0 >= own), (own, index));
            ranked.truncate(WORST_POINTS);
        }
        count += 1;
    }
    // The worst points, and enough of the rest to fix a transformation.
    let (worst, leaders) = (ranked.len(), ranked.iter().map(|found| found.1));
    let run = count.div_ceil(OTHER_POINTS).max(1);
    let others = (0..pairs.len())
        .step_by(run)
        .filter_map(|first| (first..pairs.len().min(first + run)).find(is_candidate))
        .filter(|&i| fit.points[i].role == Role::Used && leaders.clone().all(|leader| leader != i));
    let chosen: Vec<_> = leaders.clone().chain(others).collect();
    if chosen.len() < 3 {
        return None;
    }
    let given: Vec<Weighted> = setup.weighted(chosen.iter().map(|&i| &pairs[i])).collect();
    let squares = |points: &[Weighted]| {
        let moments = Moments::of(points.iter().copied());
        let squares = |mirrored| {
            misfit(
                &moments,
                &moments.similarity(dimension, mirrored).matrix(),
                points.iter().copied(),
            )
        };
        squares(false).min(squares(true))
    };
    let mut best = (None, None);
    for (a, b) in (0..worst).flat_map(|a| (0..a).map(move |b| (a, b))) {
        if miss(chosen[a]).max(miss(chosen[b])) > EXCHANGE_MISS * (given[a].1 - given[b].1).norm() {
            let mut exchanged = given.clone();
            (exchanged[a].1, exchanged[b].1) = (given[b].1, given[a].1);
            let (bar, found) = (
                *best
                    .0
                    .get_or_insert_with(|| FAR_BETTER * FAR_BETTER * squares(&given)),
                squares(&exchanged),
            );
            if found < bar {
                best = (
                    Some(found),
                    Some([chosen[a].min(chosen[b]), chosen[a].max(chosen[b])]),
                );
            }
        }
    }
    best.1.map(|points| FitWarning::ExchangedNames { points })
}

fn orientation(
    fit: &Fit,
    setup: &Setup<'_>,
    screening: &Screening<Solution>,
) -> Option<FitWarning> {
    let (moments, dimension) = (&screening.result.moments, setup.model.dimension());
    if fit.mirrored() {
        return Some(FitWarning::Mirrored);
    }
    let up = fit.state.matrix.column(2).normalize();
    let level = moments.scatter.m33 < LEVEL_NETWORK * moments.scatter.trace();
    if dimension == 3
        && setup.model.span() > 0
        && level
        && up.z < OVERTURNED
        && setup.handedness == Handedness::Auto
    {
        return Some(FitWarning::UpsideDown);
    }
    let could_have_mirrored = setup.model.is_general_affine()
        || (setup.model.turns() && setup.handedness == Handedness::Auto);
    let mirror_fits = || {
        let points = setup.weighted(setup.used(&screening.excluded));
        choose_handedness(moments, dimension, Handedness::Auto, |matrix| {
            misfit(moments, matrix, points)
        })
        .mirrored
    };
    (!could_have_mirrored && mirror_fits()).then_some(FitWarning::MirrorWouldFit)
}

fn feet(fit: &Fit) -> Option<FitWarning> {
    let near = |scale: f64| (fit.state.matrix.column(0).norm() / scale - 1.0).abs() < NEAR_FEET;
    let side = if near(Metres::FOOT.0) {
        Some(Side::Source)
    } else {
        near(1.0 / Metres::FOOT.0).then_some(Side::Target)
    };
    side.map(|side| FitWarning::Feet { side })
}

fn agreement(fit: &Fit, solution: &Solution, alpha: Probability) -> Option<FitWarning> {
    let radius = solution.moments.radius() * fit.state.matrix.column(0).norm();
    if let Some(scatter) = solution
        .scatter()
        .filter(|&scatter| scatter > MISMATCH * radius && radius > 0.0)
    {
        return Some(FitWarning::PoorFit {
            scatter: Metres(scatter),
            radius: Metres(radius),
        });
    }
    FitWarning::of_global_test(fit.global_test?, alpha.value())
}

fn layout(fit: &Fit, setup: &Setup<'_>, screening: &Screening<Solution>) -> Vec<FitWarning> {
    let (solution, model) = (&screening.result, setup.model);
    let [length, width, _] = solution.moments.extents();
    let collinear = (model.span() >= 2 && setup.fixed.is_empty() && width < NARROW * length)
        .then_some(FitWarning::NearlyCollinear {
            width: Metres(width),
            length: Metres(length),
        });

    let count = setup
        .used(&screening.excluded)
        .filter(|pair| setup.has_height(pair))
        .take(3)
        .count();
    let lacking = count < 3 && count < solution.moments.count && (count == 0 || model.span() > 0);
    let heights = lacking.then(|| FitWarning::FewHeights {
        count,
        held_level: solution.held.level.is_some(),
        held_tilt: !solution.held.tilts.is_empty(),
    });
    [collinear, heights, correlation(fit)]
        .into_iter()
        .flatten()
        .collect()
}

/// Warns where the shift at the origin is far less certain than the one at the centroid.
fn correlation(fit: &Fit) -> Option<FitWarning> {
    let (covariance, dimension) = (
        fit.covariance(Convention::PositionVector)?,
        fit.model().dimension(),
    );
    if LEVERAGE * fit.shape.radius > fit.shape.source_centre.norm() {
        return None;
    }
    let at_origin = covariance.sigmas()[..dimension]
        .iter()
        .map(|sigma| sigma * sigma)
        .sum::<f64>();
    let at_centroid = fit.uncertainty()?.at(fit.centroid());
    if at_origin <= LEVERAGE.powi(2) * (0..3).map(|axis| at_centroid[axis][axis]).sum::<f64>() {
        return None;
    }
    let (correlations, names) = (covariance.correlations(), fit.model().parameters());
    let pairs =
        (0..dimension).flat_map(|shift| (dimension..names.len()).map(move |other| (shift, other)));
    // In the plane they are equal in pairs, and rounding must not choose.
    let (shift, other) = pairs
        .max_by_key(|&(shift, other)| (correlations[shift][other].abs() * 1e10).round() as u64)?;
    Some(FitWarning::Correlated {
        parameters: [names[shift], names[other]],
        correlation: correlations[shift][other],
    })
}

fn angles(fit: &Fit, solution: &Solution) -> Option<FitWarning> {
    if fit.model().is_small_angle() {
        let turn = solution.moments.similarity(3, false).rotation;
        let angle = axial(&turn).norm().atan2((turn.trace() - 1.0) / 2.0);
        // The matrix stretches what lies across its axis, and not what lies along it.
        let distortion = (1.0 - angle.cos()) * solution.moments.radius();
        return (distortion > VISIBLE_DISTORTION).then(|| FitWarning::LargeAngle {
            angle: Radians(angle).into(),
            distortion: Metres(distortion),
        });
    }
    let locked = |convention| {
        fit.parameter(Parameter::Ry, convention).is_some_and(|ry| {
            (ry.value.abs() - RIGHT_ANGLE).abs()
                < (3.0 * ry.sigma.unwrap_or(0.0)).clamp(NEAR_LOCK[0], NEAR_LOCK[1])
        })
    };
    (locked(Convention::PositionVector) || locked(Convention::CoordinateFrame))
        .then_some(FitWarning::GimbalLock)
}
