//! The adjustment and blunder search that recovered grids and height planes share.

use geo_adjust::{Adjustment, BlunderSearch, Covariance, Probability, Problem};
use geo_datum::fit::{FitWarning, PointFit};

use super::masking::with_hidden_blunders;
use super::{Station, namer};
use crate::fit::{PointTest, SolutionError};

pub(super) struct Screened<T> {
    /// What the last solution came with.
    pub(super) setting: T,
    pub(super) adjustment: Adjustment,
    /// For each station, its residual and test.
    pub(super) points: Vec<([f64; 3], PointTest)>,
    pub(super) warnings: Vec<(&'static str, String)>,
}

/// `solve` adjusts the stations that are not excluded, and `problem` poses that adjustment again.
pub(super) fn screen<T>(
    stations: &[&Station],
    (alpha, reject): (Probability, bool),
    solve: impl Fn(&[bool]) -> Result<(T, Adjustment), SolutionError>,
    problem: impl for<'a> Fn(&T, &'a [bool], &'a [&'a Station]) -> Problem<'a>,
) -> Result<Screened<T>, SolutionError> {
    let checks: Vec<_> = stations.iter().map(|station| station.check).collect();
    let adjust = |excluded: &[bool]| {
        let (setting, adjustment) = solve(excluded)?;
        let tests = problem(&setting, excluded, stations).test_groups(&adjustment)?;
        Ok::<_, SolutionError>(((setting, adjustment), tests))
    };
    let search = |excluded: &[bool], reject| {
        BlunderSearch::new(alpha)
            .rejecting(reject)
            .run(excluded.to_vec(), adjust)
    };
    let mut screening = search(&checks, reject)?;
    let hidden = with_hidden_blunders(&screening.excluded, alpha, |excluded| {
        let ((_, adjustment), tests) = adjust(excluded).ok()?;
        Some((adjustment, tests))
    });
    if let Some(cleaned) = hidden.and_then(|excluded| search(&excluded, true).ok()) {
        if reject {
            screening = cleaned;
        } else {
            screening.suspects = (0..checks.len())
                .filter(|&i| cleaned.excluded[i] != checks[i] || cleaned.suspects.contains(&i))
                .collect();
            screening.inseparable = cleaned.inseparable;
        }
    }
    let (setting, adjustment) = &screening.result;
    let fitted = PointFit::of_groups(
        &problem(setting, &screening.excluded, stations),
        adjustment,
        &screening,
        &checks,
    )?;
    let warnings = FitWarning::of_points(&fitted, adjustment.dof(), &screening)
        .iter()
        .map(|warning| (warning.code(), warning.describe(namer(stations))))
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

/// A posteriori if there is redundancy, and otherwise a priori if standard deviations were given.
pub(super) fn covariance(adjustment: &Adjustment, has_sigmas: bool) -> Option<Covariance> {
    adjustment
        .covariance()
        .or_else(|| has_sigmas.then(|| adjustment.cofactors().clone()))
}
