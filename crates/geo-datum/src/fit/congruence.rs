//! The points of a network that have kept their places between two surveys.

use geo_adjust::{BlunderSearch, Probability, Screening};

use super::adjust::Solution;
use super::equations::Axes;
use super::setup::Setup;
use super::vertical::WORSE_HEIGHTS_LEVEL;
use super::{FitError, robust};
use crate::matrix::{Matrix, to_rows};

/// The most points of a [congruent](super::Estimator::congruent) fit, whose time grows as their square.
pub const MOST_COMPARED_POINTS: usize = 5_000;

/// The samples for a first fit that no destroyed mark has bent.
const SAMPLES: usize = 100;

/// Finds the congruent group. Where its heights scatter more than its positions, `setup` is given
/// their weight.
pub(super) fn screen(
    setup: &mut Setup<'_>,
    alpha: Probability,
) -> Result<Screening<Solution>, FitError> {
    if setup.pairs.len() > MOST_COMPARED_POINTS {
        return Err(FitError::TooManyPoints {
            count: setup.pairs.len(),
            most: MOST_COMPARED_POINTS,
        });
    }
    let checks = Vec::from_iter(setup.pairs.iter().map(|pair| pair.is_check()));
    let near = robust::outliers(setup, &checks, None, alpha, SAMPLES)
        .and_then(|outliers| setup.solve(&outliers))
        .or_else(|_| setup.solve(&checks))?;
    let search = |setup: &Setup<'_>| {
        setup
            .problem_of(&near, &checks)
            .outside_consensus(&near.adjustment, alpha)
    };
    let mut moved = search(setup)?;
    let components = setup.solve(&moved)?.adjustment.test_components();
    if components.is_some_and(|test| test.p_value() < WORSE_HEIGHTS_LEVEL) {
        setup.height_ratio = setup.solve_weighting_heights(&moved)?.1;
        moved = search(setup)?;
    }
    // Half of the false alarms is what the search has given to single points.
    BlunderSearch::new(alpha.shared_among(2))
        .rejecting(true)
        .run(moved, |excluded| setup.solve_and_test(excluded))
}

/// The covariance of each pair's residual, if anything tells the scatter.
pub(super) fn covariances(
    setup: &Setup<'_>,
    screening: &Screening<Solution>,
) -> Result<Vec<[[f64; 3]; 3]>, FitError> {
    let solution = &screening.result;
    let (matrix, mut covariances) = (solution.state().matrix, Vec::new());
    let Some(sigma0) = solution.adjustment.cautious_sigma0() else {
        return Ok(covariances);
    };
    setup
        .problem_of(solution, &screening.excluded)
        .inspect(&solution.adjustment, |group| {
            let (axes, own) = (
                Axes::of(&setup.pairs[group.index()], setup, &matrix),
                group.residual_cofactors(),
            );
            let own = Matrix::from_fn(|i, j| {
                if i.max(j) < axes.count {
                    own[i * axes.count + j]
                } else {
                    0.0
                }
            });
            covariances.push(to_rows(
                &(axes.rows().tr_mul(&own) * axes.rows() * sigma0.powi(2)),
            ));
        })?;
    Ok(covariances)
}
