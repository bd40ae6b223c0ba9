//! Reasons why a fit that looks good may be wrong as a whole.

use geo_adjust::Screening;

use super::adjust::Solution;
use super::diagnose::FAR_BETTER;
use super::robust::sample_size;
use super::setup::Setup;
use super::{Estimator, Fit, FitWarning, Handedness, Role};

/// A consensus may be chance if points that agree with nothing would give as many such sets.
const CHANCE_SETS: f64 = 0.01;

/// A consensus of more than this share of the points is the rule, and the rest are its exceptions.
const CLEAR_MAJORITY: f64 = 2.0 / 3.0;

/// Points show which side of their line is which only if they spread across it by so many times
/// their noise, and by this share of its length.
const ACROSS_IN_SIGMAS: f64 = 3.0;
const ACROSS_ROUNDING: f64 = 1e-6;

/// Misses below this many metres are no evidence against typed parameters.
const LEAST_MISS: f64 = 1e-3;

pub(super) fn of(
    options: &Estimator,
    setup: &Setup<'_>,
    screening: &Screening<Solution>,
    fit: &Fit,
) -> Vec<FitWarning> {
    let doubts = [
        options
            .tolerance
            .and_then(|tolerance| chance(fit, tolerance.0)),
        other_convention(setup, screening),
        unseen_mirror(setup, &screening.result, fit),
    ];
    doubts.into_iter().flatten().collect()
}

/// Counts the sets of this size that would agree if all points missed as the rejected ones do
/// (after Moisan and Stival 2004).
fn chance(fit: &Fit, tolerance: f64) -> Option<FitWarning> {
    let with_role = |role| fit.points.iter().filter(move |point| point.role == role);
    let mut misses: Vec<_> = with_role(Role::Rejected)
        .map(|point| point.residual.length().0)
        .collect();
    let (agreeing, sample) = (with_role(Role::Used).count(), sample_size(fit.model()));
    let count = agreeing + misses.len();
    if agreeing as f64 > CLEAR_MAJORITY * count as f64 {
        return None;
    }
    // The nearer half of the misses gives their density around a perfect fit.
    let middle = misses.len() / 2;
    let median = *misses.select_nth_unstable_by(middle, f64::total_cmp).1;
    let within = (tolerance / median)
        .powi(fit.model().dimension() as i32)
        .min(1.0);
    let log_choices = |from: usize, taken: usize| {
        (0..taken)
            .map(|k| ((from - k) as f64 / (k + 1) as f64).ln())
            .sum::<f64>()
    };
    let witnesses = agreeing.checked_sub(sample)?;
    let log_sets = log_choices(count, sample)
        + log_choices(count - sample, witnesses)
        + witnesses as f64 * within.ln();
    (log_sets > CHANCE_SETS.ln()).then_some(FitWarning::ChanceAgreement { agreeing, count })
}

/// Typed angles fit far better with their signs reversed.
fn other_convention(setup: &Setup<'_>, screening: &Screening<Solution>) -> Option<FitWarning> {
    let ours = &screening.result;
    if setup.fixed_angles() == 0 || ours.scatter()? < LEAST_MISS {
        return None;
    }
    let convention = setup.convention.opposite();
    let other = Setup {
        convention,
        ..*setup
    }
    .solve(&screening.excluded)
    .ok()?;
    (other.adjustment.sum_of_squares() < FAR_BETTER * ours.adjustment.sum_of_squares())
        .then_some(FitWarning::OtherConvention { convention })
}

/// In the plane, points on one line fit their mirror image just as well.
fn unseen_mirror(setup: &Setup<'_>, solution: &Solution, fit: &Fit) -> Option<FitWarning> {
    let [length, width, _] = solution.moments.extents();
    let noise = solution.scatter().unwrap_or(0.0) / fit.state.matrix.column(0).norm();
    let is_a_line = solution.moments.count == 2
        || (width < (ACROSS_IN_SIGMAS * noise).max(ACROSS_ROUNDING * length)
            && width < super::diagnose::NARROW * length);
    let is_open = setup.model.dimension() == 2
        && setup.model.turns()
        && setup.handedness == Handedness::Auto
        && setup.fixed_angles() == 0;
    (is_open && is_a_line).then_some(FitWarning::MirrorUnchecked)
}
