//! The tests of all the groups of one adjustment.

use crate::evidence::{Criticals, SumOfSquaresDrop, Totals};
use crate::{FTest, Group, Probability};

/// Two explanations cannot be told apart unless the better one leaves this many variances less:
/// the 1 % point of χ² with one degree of freedom.
const DECISIVE: f64 = 6.63;

/// With this redundancy, a group's error hardly moves another group's residuals.
const WELL_CHECKED: f64 = 0.97;

/// The test of every group of one adjustment, from [`Problem::test_groups`](crate::Problem::test_groups).
#[derive(Clone, Debug)]
pub struct GroupTests {
    pub(crate) totals: Totals,
    pub(crate) groups: Vec<Entry>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    sum_drop: SumOfSquaresDrop,
    pub(crate) used: bool,
    pub(crate) well_checked: bool,
}

impl Entry {
    #[inline(always)]
    pub(crate) fn of(group: &Group<'_>) -> Self {
        Self {
            sum_drop: group.sum_drop(),
            used: group.used(),
            well_checked: group.redundancy() > WELL_CHECKED,
        }
    }
}

impl GroupTests {
    /// The test of one group, as [`Group::test`] gives it.
    pub fn test(&self, group: usize) -> Option<FTest> {
        let sum_drop = self.groups.get(group)?.sum_drop;
        self.rest(group).f_test(sum_drop.all)
    }

    /// The probability of one group's residuals, as [`Group::p_value`] gives it.
    pub fn p_value(&self, group: usize) -> Option<f64> {
        let sum_drop = self.groups.get(group)?.sum_drop;
        self.rest(group).strongest(sum_drop).map(|found| found.1)
    }

    /// The groups that fail their test at this level for each, used or not, by rising index.
    pub fn failing(&self, level: Probability) -> Vec<usize> {
        let mut criticals = Criticals::at(level);
        let mut failing = Vec::new();
        for (group, entry) in self.groups.iter().enumerate() {
            let mut fails = false;
            self.rest(group).for_each_reference(
                entry.sum_drop,
                #[inline(always)]
                |reference| fails |= criticals.fails(&reference),
            );
            if fails {
                failing.push(group);
            }
        }
        failing
    }

    /// The totals of the groups other than this one.
    #[inline(always)]
    pub(crate) fn rest(&self, group: usize) -> Totals {
        let entry = &self.groups[group];
        if entry.used {
            self.totals.without(entry.sum_drop)
        } else {
            self.totals
        }
    }

    /// What the sum of squares loses if the group is left out, or gains if it is taken in.
    pub(crate) fn share(&self, group: usize) -> f64 {
        self.groups[group].sum_drop.all.sum
    }

    #[inline]
    fn tested(&self) -> impl Iterator<Item = usize> {
        (0..self.groups.len()).filter(|&group| self.groups[group].used && self.has_test(group))
    }

    #[inline]
    pub(crate) fn has_test(&self, group: usize) -> bool {
        self.groups[group].sum_drop.all.dof > 0 && self.rest(group).all.dof > 0
    }

    /// The group in use whose residuals are largest for its degrees of freedom.
    pub(crate) fn largest(&self) -> Option<usize> {
        let mut largest = None::<(usize, f64)>;
        for group in self.tested() {
            // With the same degrees of freedom, the shares tell.
            let is_less = |(other, _): (usize, f64)| {
                self.groups[other].sum_drop.all.dof == self.groups[group].sum_drop.all.dof
                    && self.share(group) < self.share(other)
            };
            if !largest.is_some_and(is_less)
                && let Some(test) = self.test(group)
                && largest.is_none_or(|(_, most)| test.statistic >= most)
            {
                largest = Some((group, test.statistic));
            }
        }
        largest.map(|found| found.0)
    }

    /// The least probable of some groups. Where probabilities underflow, the largest share.
    pub(crate) fn worst(&self, groups: &[usize]) -> Option<usize> {
        groups
            .iter()
            .map(|&group| {
                (
                    self.p_value(group).unwrap_or(1.0),
                    -self.share(group),
                    group,
                )
            })
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)))
            .map(|key| key.2)
    }

    /// The groups whose removal would lower the sum of squares about as much as `worst`'s.
    pub(crate) fn rivals(&self, worst: usize) -> Vec<usize> {
        let strongest = self.rest(worst).strongest(self.groups[worst].sum_drop);
        let margin = strongest.map_or(0.0, |(variance, _)| DECISIVE * variance);
        self.tested()
            .filter(|&group| group != worst && self.share(worst) - self.share(group) < margin)
            .collect()
    }
}
