//! Finding the groups that do not fit, and leaving them out one at a time.

use std::collections::BTreeMap;

use crate::group::{Totals, test_share};
use crate::{Adjustment, FTest, Group, Probability};

/// Two explanations cannot be told apart unless the better one leaves this many variances less:
/// the 1 % point of χ² with one degree of freedom.
const DECISIVE: f64 = 6.63;

/// From this many groups on, one blunder hardly moves another's residual.
const MANY: usize = 1_000;

/// The test of every group of one adjustment, from [`Problem::test_groups`](crate::Problem::test_groups).
#[derive(Clone, Debug)]
pub struct GroupTests {
    totals: Totals,
    groups: Vec<Entry>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    share: f64,
    rank: u32,
    used: bool,
    well_checked: bool,
}

impl GroupTests {
    pub(crate) fn new(adjustment: &Adjustment) -> Self {
        Self {
            totals: adjustment.into(),
            groups: Vec::new(),
        }
    }

    pub(crate) fn push(&mut self, group: &Group<'_>) {
        let (share, rank) = (group.share(), group.rank() as u32);
        self.groups.push(Entry {
            share,
            rank,
            used: group.used(),
            well_checked: group.redundancy() > 0.97,
        });
    }

    /// The test of one group, as [`Group::test`] gives it.
    pub fn test(&self, group: usize) -> Option<FTest> {
        self.groups
            .get(group)
            .and_then(|entry| test_share(self.totals, entry.share, entry.rank as usize, entry.used))
    }

    /// The groups that fail their test at this level for each, used or not, by rising index.
    pub fn failing(&self, level: Probability) -> Vec<usize> {
        let mut criticals = BTreeMap::new();
        let mut fails = |test: FTest| {
            let dofs = (test.numerator_dof, test.denominator_dof);
            test.statistic
                > *criticals
                    .entry(dofs)
                    .or_insert_with(|| level.critical_f(dofs.0, Some(dofs.1)))
        };
        (0..self.groups.len())
            .filter(|&group| self.test(group).is_some_and(&mut fails))
            .collect()
    }

    fn tested(&self) -> impl Iterator<Item = usize> {
        (0..self.groups.len())
            .filter(|&group| self.groups[group].used && self.test(group).is_some())
    }

    /// The least probable of some groups. Where probabilities underflow, the largest share.
    fn worst(&self, groups: &[usize]) -> Option<usize> {
        let key = |group: usize| {
            (
                self.test(group).map_or(1.0, |test| test.p_value()),
                -self.groups[group].share,
                group,
            )
        };
        groups
            .iter()
            .map(|&group| key(group))
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)))
            .map(|key| key.2)
    }

    /// The groups whose removal would lower the sum of squares about as much as `worst`'s.
    fn rivals(&self, worst: usize) -> Vec<usize> {
        let Entry { share, rank, .. } = self.groups[worst];
        let variance = self
            .test(worst)
            .map_or(0.0, |test| share / f64::from(rank) / test.statistic);
        self.tested()
            .filter(|&group| {
                group != worst && share - self.groups[group].share < DECISIVE * variance
            })
            .collect()
    }
}

/// A search for blunders, which tests each group as a whole against the scatter of the others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlunderSearch {
    alpha: Probability,
    reject: bool,
}

/// What a [`BlunderSearch`] found. Lists hold indices of groups.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Screening<T> {
    /// The last adjustment, without the rejected groups.
    pub result: T,
    /// For each group, whether it was left out, by the caller or by the search.
    pub excluded: Vec<bool>,
    /// The groups that were rejected, in that order.
    pub rejected: Vec<usize>,
    /// The groups that are still in use, and fail their test.
    pub suspects: Vec<usize>,
    /// Groups of which one is wrong, if the data cannot say which. They are suspects, and kept.
    pub inseparable: Vec<usize>,
    /// The groups in use that have too little redundancy to be tested.
    pub untested: Vec<usize>,
    /// The significance level of each single test.
    pub level: Probability,
}

impl BlunderSearch {
    /// A search that only flags. Clean data raise an alarm with the probability `alpha`, however
    /// many groups there are.
    pub const fn new(alpha: Probability) -> Self {
        Self {
            alpha,
            reject: false,
        }
    }

    /// Sets whether to leave out the worst suspect and repeat, until none is left.
    #[must_use]
    pub const fn rejecting(self, reject: bool) -> Self {
        Self { reject, ..self }
    }

    /// Runs the search. `excluded` has one entry for each group, and `adjust` solves the problem
    /// without the groups marked in its argument.
    ///
    /// # Errors
    /// Those of the first adjustment. If a later one fails, the suspect stays in and is flagged.
    pub fn run<T, E>(
        &self,
        mut excluded: Vec<bool>,
        mut adjust: impl FnMut(&[bool]) -> Result<(T, GroupTests), E>,
    ) -> Result<Screening<T>, E> {
        let (mut result, mut tests) = adjust(&excluded)?;
        excluded.resize(tests.groups.len(), false);
        let mut rejected = Vec::new();
        loop {
            let tested = tests.tested().count();
            let level = self.alpha.shared_among(tested);
            let mut suspects = tests.failing(level);
            suspects.retain(|&group| !excluded[group]);
            let mut inseparable = Vec::new();

            if let Some(worst) = tests.worst(&suspects) {
                let rivals = tests.rivals(worst);
                let (entry, mut leaving) = (tests.groups[worst], vec![worst]);
                if self.reject && tested >= MANY && entry.well_checked {
                    // These would follow one by one, each at the cost of a whole adjustment.
                    let as_bad = |&group: &usize| {
                        tests.groups[group].well_checked
                            && tests.groups[group].share > entry.share / 100.0
                    };
                    leaving = suspects.iter().copied().filter(as_bad).collect();
                }
                let mut without = excluded.clone();
                leaving.iter().for_each(|&group| without[group] = true);
                if let Some((next, next_tests)) = (self.reject || !rivals.is_empty())
                    .then(|| adjust(&without).ok())
                    .flatten()
                {
                    // A rival that looks sound once the worst is out was another view of one error.
                    let cleared = |&rival: &usize| {
                        next_tests
                            .groups
                            .get(rival)
                            .is_some_and(|after| after.share < tests.groups[rival].share / 4.0)
                    };
                    inseparable = rivals.into_iter().filter(cleared).collect();
                    if self.reject && inseparable.is_empty() {
                        rejected.extend(leaving);
                        (result, tests, excluded) = (next, next_tests, without);
                        continue;
                    }
                }
                if !inseparable.is_empty() {
                    inseparable.push(worst);
                    inseparable.sort_unstable();
                    suspects.extend(&inseparable);
                    suspects.sort_unstable();
                    suspects.dedup();
                }
            }
            let untested = (0..excluded.len())
                .filter(|&group| !excluded[group] && tests.test(group).is_none())
                .collect();
            return Ok(Screening {
                result,
                excluded,
                rejected,
                suspects,
                inseparable,
                untested,
                level,
            });
        }
    }
}
