//! Finding blunders that hide each other from the tests of single points.
//!
//! The least probable point is taken out again and again, whether it fails or not, and those taken
//! out so far are tested as a group (after Rosner 1983).

use geo_adjust::{Adjustment, GroupTests, Probability};

/// Each costs an adjustment, and among many points so few no longer hide each other.
const LARGEST_GROUP: usize = 10;
const MAX_POINTS: usize = 1_000;

/// The exclusions with a group of two or more added, if such a group fails its test.
pub(super) fn with_hidden_blunders(
    excluded: &[bool],
    alpha: Probability,
    adjust: impl Fn(&[bool]) -> Option<(Adjustment, GroupTests)>,
) -> Option<Vec<bool>> {
    let count = excluded.iter().filter(|&&out| !out).count();
    if count > MAX_POINTS {
        return None;
    }
    let (mut without, mut found) = (excluded.to_vec(), None);
    let (mut with, mut tests) = adjust(excluded)?;
    let (mut size, mut log_choices) = (0, 0.0);
    for taken in 0..(count / 3).min(LARGEST_GROUP) {
        let worst = (0..without.len())
            .filter(|&i| !without[i])
            .filter_map(|i| Some((i, tests.test(i)?.statistic)))
            .max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((worst, _)) = worst else { break };
        without[worst] = true;
        let Some((rest, rest_tests)) = adjust(&without) else {
            break;
        };
        // The group was picked from all of its size. All sizes share a tenth of alpha, by halves.
        size += 1;
        log_choices += (2.0 * (count - taken) as f64 / f64::from(size)).ln();
        let fails = with
            .test_against(&rest)
            .is_some_and(|test| test.p_value().ln() + log_choices < (alpha.value() / 10.0).ln());
        if fails {
            // Sound points that were taken out on the way agree with the rest, and return.
            let failing = rest_tests.failing(alpha.shared_among(count));
            let stays_out = |i| excluded[i] || (without[i] && failing.contains(&i));
            found = (taken > 0).then(|| (0..without.len()).map(stays_out).collect());
            // Further points must fail without the help of these.
            (with, size, log_choices) = (rest, 0, 0.0);
        }
        tests = rest_tests;
    }
    found
}
