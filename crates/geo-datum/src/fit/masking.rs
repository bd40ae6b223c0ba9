//! Finding blunders that hide each other.
//!
//! Each point is tested against the scatter of the others, which a second blunder inflates: two
//! among eight points pass every test, however large they are. So the robust search names a group
//! of points, and the group is tested as a whole.

use geo_adjust::{BlunderSearch, FTest, Probability, Screening};

use super::adjust::{Setup, Solution};
use super::{FitError, Pair, robust};

/// Among more points it takes thousands of blunders to hide each other: work for a robust fit.
const MAX_POINTS: usize = 20_000;

/// Tests the points singly and in groups, and rejects or only flags those that fail.
pub(super) fn screen(
    setup: &Setup<'_>,
    checks: Vec<bool>,
    alpha: Probability,
    reject: bool,
) -> Result<Screening<Solution>, FitError> {
    let search = |excluded: &[bool], reject| {
        BlunderSearch::new(alpha)
            .rejecting(reject)
            .run(excluded.to_vec(), |excluded| setup.solve_and_test(excluded))
    };
    let singly = search(&checks, reject);
    let named = (setup.used(&checks).count() <= MAX_POINTS)
        .then(|| robust::outliers(setup, &checks, None, alpha, 50).ok())
        .flatten()
        .filter(|named| *named != checks);
    let Some(named) = named else {
        return singly;
    };
    let rejecting = (!reject).then(|| search(&checks, true));
    let confirmed = match rejecting.as_ref().unwrap_or(&singly) {
        Ok(one_by_one) => is_confirmed(setup, &named, one_by_one, alpha),
        Err(_) => true,
    };
    match confirmed.then(|| search(&named, true).ok()).flatten() {
        None => singly,
        Some(cleaned) if reject => Ok(cleaned),
        Some(cleaned) => singly.map(|mut flagged| {
            flagged.suspects = (0..checks.len())
                .filter(|&i| cleaned.excluded[i] != checks[i] || cleaned.suspects.contains(&i))
                .collect();
            flagged.inseparable = cleaned.inseparable;
            flagged
        }),
    }
}

/// Whether the named points that the search one by one has left in fail their test as a group.
fn is_confirmed(
    setup: &Setup<'_>,
    named: &[bool],
    one_by_one: &Screening<Solution>,
    alpha: Probability,
) -> bool {
    let hidden: Vec<_> = (0..named.len())
        .filter(|&i| named[i] && !one_by_one.excluded[i])
        .collect();
    // Of points that cannot be told apart, the robust search takes any.
    if hidden.iter().all(|i| one_by_one.inseparable.contains(i)) {
        return one_by_one.inseparable.is_empty();
    }
    let mut certain = named.to_vec();
    hidden.iter().for_each(|&i| certain[i] = false);
    let (Ok(with), Ok(without)) = (setup.solve(&certain), setup.solve(named)) else {
        return false;
    };
    // The group was picked from all of its size. All sizes share a tenth of alpha, by halves.
    let count = with.moments.count;
    let log_choices: f64 = (0..hidden.len())
        .map(|k| (2.0 * (count - k) as f64 / (k + 1) as f64).ln())
        .sum();
    group_test(setup, &with, &without)
        .is_some_and(|test| test.p_value().ln() + log_choices < (alpha.value() / 10.0).ln())
}

fn group_test(setup: &Setup<'_>, with: &Solution, without: &Solution) -> Option<FTest> {
    let exact = with.adjustment.test_against(&without.adjustment)?;
    // Rounded coordinates often agree exactly in most points, and miss by one digit in the rest.
    let rounding =
        setup.last_digit.powi(2) / 12.0 * without.moments.weight / without.moments.count as f64;
    let rounded = FTest::new(
        with.adjustment.sum_of_squares() - without.adjustment.sum_of_squares(),
        exact.numerator_dof,
        rounding * exact.denominator_dof as f64,
        exact.denominator_dof,
    )?;
    Some(if rounded.statistic < exact.statistic {
        rounded
    } else {
        exact
    })
}

/// The step of the last decimal that the targets are given to, from a metre down; or 0.
pub(super) fn last_digit(pairs: &[Pair]) -> f64 {
    let divides = |step: &f64| {
        let mut values = pairs.iter().flat_map(|pair| pair.target.to_array());
        values.all(|value| (value / step - (value / step).round()).abs() < 0.01)
    };
    (0..=6)
        .map(|decimals| 0.1f64.powi(decimals))
        .find(divides)
        .unwrap_or(0.0)
}
