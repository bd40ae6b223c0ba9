//! The adjustment and blunder search that recovered grids and height planes share.

use geo_adjust::{Adjustment, BlunderSearch, Covariance, Probability, Problem};
use geo_datum::fit::{FitWarning, PointFit, Role};
use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::Metres;

use super::{PointTest, SolutionError};
/// Among more points than this, one blunder moves the other residuals so little that several
/// points can leave together.
const MANY: usize = 50;
/// Those leave with the worst whose test statistic is this share of its own: half of its error.
const NEARLY_AS_BAD: f64 = 0.25;

/// How points are tested.
#[derive(Clone, Copy)]
pub(super) struct Testing {
    pub(super) alpha: Probability,
    pub(super) reject: bool,
    /// The longest residual that a point may keep.
    pub(super) tolerance: Option<Metres>,
    pub(super) has_sigmas: bool,
}

pub(super) struct Screened<T> {
    /// What the last solution came with.
    pub(super) setting: T,
    pub(super) adjustment: Adjustment,
    /// For each point, its residual and test.
    pub(super) points: Vec<([f64; 3], PointTest)>,
    pub(super) warnings: Vec<FitWarning>,
    pub(super) sigma0_without_suspects: Option<f64>,
}

impl Testing {
    /// `checks` marks the check points. `solve` adjusts the points that are not excluded, and
    /// `problem` poses that adjustment again.
    pub(super) fn screen<'a, T>(
        &self,
        checks: &[bool],
        solve: impl Fn(&[bool]) -> Result<(T, Adjustment), SolutionError>,
        problem: impl Fn(&T) -> Problem<'a>,
    ) -> Result<Screened<T>, SolutionError> {
        let excluded = self.within_tolerance(checks.to_vec(), &solve, &problem)?;
        let search = BlunderSearch::new(self.alpha).rejecting(self.reject);
        let screening = search.run_unmasking(&excluded, None, |excluded| {
            let (setting, adjustment) = solve(excluded)?;
            let tests = problem(&setting)
                .exclude(excluded)
                .test_groups(&adjustment)?;
            Ok::<_, SolutionError>(((setting, adjustment), tests))
        })?;
        let (setting, adjustment) = &screening.result;
        let fitted = PointFit::of_groups(
            &problem(setting).exclude(&screening.excluded),
            adjustment,
            &screening,
            checks,
        )?;
        // A suspect point explains residuals that are too large.
        let is_explained = !screening.suspects.is_empty() && screening.agrees_with_given_sigmas();
        let global = adjustment
            .global_test()
            .filter(|_| self.has_sigmas && !is_explained);
        let warnings = FitWarning::of_points(&fitted, adjustment.dof(), &screening)
            .into_iter()
            .chain(global.and_then(|test| FitWarning::of_global_test(test, self.alpha.value())))
            .collect();
        let without_suspects = screening.without_suspects();
        let sigma0_without_suspects =
            without_suspects.and_then(|excluded| solve(&excluded).ok()?.1.sigma0());
        let points = fitted
            .iter()
            .map(|point| (point.residual.into(), PointTest::of(point)))
            .collect();
        let (setting, adjustment) = screening.result;
        Ok(Screened {
            setting,
            adjustment,
            points,
            warnings,
            sigma0_without_suspects,
        })
    }

    /// The warning that some of these residuals, which are those of `what`, are still too long.
    pub(super) fn exceeded(
        &self,
        points: &[([f64; 3], PointTest)],
        what: &str,
    ) -> Option<Diagnostic> {
        let tolerance = self.tolerance?.0;
        let is_too_long = |(residual, test): &([f64; 3], PointTest)| {
            test.role == Role::Used && length(residual) > tolerance
        };
        points.iter().any(is_too_long).then(|| Diagnostic::warning(Code::ToleranceExceeded, format!(
            "some residuals of the {what} are longer than the tolerance, and there are too few points to tell which is wrong; add points"
        )))
    }

    /// Leaves out the worst points until all are within the tolerance, or the rest no longer check
    /// each other. Among many, each round halves the largest error, so the rounds are few.
    fn within_tolerance<'a, T>(
        &self,
        mut excluded: Vec<bool>,
        solve: impl Fn(&[bool]) -> Result<(T, Adjustment), SolutionError>,
        problem: impl Fn(&T) -> Problem<'a>,
    ) -> Result<Vec<bool>, SolutionError> {
        let Some(tolerance) = self.tolerance else {
            return Ok(excluded);
        };
        loop {
            let (setting, adjustment) = solve(&excluded)?;
            let are_many = excluded.iter().filter(|&&excluded| !excluded).count() > MANY;
            let (mut is_exceeded, mut candidates) = (false, Vec::new());
            problem(&setting)
                .exclude(&excluded)
                .inspect(&adjustment, |group| {
                    let is_too_long = group.used() && length(group.residuals()) > tolerance.0;
                    is_exceeded |= is_too_long;
                    // Among few, a wrong point may show more in another's residual than in its own.
                    if is_too_long || (group.used() && !are_many) {
                        candidates.extend(group.test().map(|test| (test.statistic, group.index())));
                    }
                })?;
            let worst = candidates
                .iter()
                .copied()
                .max_by(|a, b| a.0.total_cmp(&b.0));
            let Some(worst) = worst.filter(|_| is_exceeded) else {
                return Ok(excluded);
            };
            for (statistic, index) in candidates {
                excluded[index] =
                    index == worst.1 || (are_many && statistic >= NEARLY_AS_BAD * worst.0);
            }
        }
    }

    /// A posteriori if there is redundancy, and otherwise a priori if standard deviations were given.
    pub(super) fn covariance(&self, adjustment: &Adjustment) -> Option<Covariance> {
        adjustment
            .covariance()
            .or_else(|| self.has_sigmas.then(|| adjustment.cofactors().clone()))
    }

    /// The covariance to predict with, where given standard deviations make it a larger one.
    pub(super) fn cautious_covariance(&self, adjustment: &Adjustment) -> Option<Vec<Vec<f64>>> {
        let sigma0 = adjustment.cautious_sigma0().filter(|_| self.has_sigmas)?;
        (sigma0 > adjustment.sigma0()?).then(|| adjustment.cofactors().scaled(sigma0).to_rows())
    }
}

fn length(residual: &[f64]) -> f64 {
    residual.iter().fold(0.0, |length, part| part.hypot(length))
}
