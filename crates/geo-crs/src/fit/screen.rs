//! The adjustment and blunder search that recovered grids and height planes share.

use geo_adjust::{Adjustment, BlunderSearch, Covariance, Probability, Problem};
use geo_datum::fit::{FitWarning, PointFit};
use geo_ellipsoid::Metres;

use super::record::Warning;
use super::{PointTest, SolutionError};
use crate::text::excerpt;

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
    pub(super) warnings: Vec<Warning>,
}

impl Testing {
    /// `points` are each a name, and whether it is a check point. `solve` adjusts those that are not
    /// excluded, and `problem` poses that adjustment again.
    pub(super) fn screen<'a, T>(
        &self,
        points: &[(&str, bool)],
        solve: impl Fn(&[bool]) -> Result<(T, Adjustment), SolutionError>,
        problem: impl Fn(&T) -> Problem<'a>,
    ) -> Result<Screened<T>, SolutionError> {
        let checks: Vec<_> = points.iter().map(|point| point.1).collect();
        let (excluded, exceeded) = self.within_tolerance(checks.clone(), &solve, &problem)?;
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
            &checks,
        )?;
        // A suspect point explains residuals that are too large.
        let is_explained = !screening.suspects.is_empty() && screening.agrees_with_given_sigmas();
        let global = adjustment
            .global_test()
            .filter(|_| self.has_sigmas && !is_explained);
        let warnings = FitWarning::of_points(&fitted, adjustment.dof(), &screening)
            .into_iter()
            .chain(global.and_then(|test| FitWarning::of_global_test(test, self.alpha.value())))
            .map(|warning| (warning.code(), warning.describe(|index| excerpt(points[index].0))))
            .chain(exceeded.then(|| (
                "tolerance-exceeded",
                "some residuals are longer than the tolerance, and there are too few points to tell which is wrong; add points".into(),
            )))
            .collect();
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
        })
    }

    /// Leaves out the worst point until all are within the tolerance. Also tells whether that had
    /// to stop, since the rest would no longer check each other.
    fn within_tolerance<'a, T>(
        &self,
        mut excluded: Vec<bool>,
        solve: impl Fn(&[bool]) -> Result<(T, Adjustment), SolutionError>,
        problem: impl Fn(&T) -> Problem<'a>,
    ) -> Result<(Vec<bool>, bool), SolutionError> {
        let Some(tolerance) = self.tolerance else {
            return Ok((excluded, false));
        };
        let mut solved = solve(&excluded)?;
        loop {
            let (mut longest, mut worst) = (0f64, None::<(f64, usize)>);
            problem(&solved.0)
                .exclude(&excluded)
                .inspect(&solved.1, |group| {
                    if group.used() {
                        longest = longest.max(
                            group
                                .residuals()
                                .iter()
                                .fold(0.0, |length, part| part.hypot(length)),
                        );
                        let size = group.test().map(|test| (test.statistic, group.index()));
                        worst = if size > worst { size } else { worst };
                    }
                })?;
            let Some((_, worst)) = worst.filter(|_| longest > tolerance.0) else {
                return Ok((excluded, longest > tolerance.0));
            };
            excluded[worst] = true;
            solved = solve(&excluded)?;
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
