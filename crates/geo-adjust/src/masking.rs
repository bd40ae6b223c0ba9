//! Finding blunders that hide each other.
//!
//! Each group is tested against the scatter of the others, which a second blunder inflates: two
//! among eight points pass every test, however large they are. So a set of groups is named, and
//! the set is tested as a whole.

use crate::evidence::Totals;
use crate::{BlunderSearch, GroupTests, Screening};

/// Each member of a set costs an adjustment, and among many groups so few no longer hide each other.
const LARGEST_SET: usize = 10;
const MOST_GROUPS: usize = 1_000;

/// A set is at most one group in so many, or the rest could be the wrong ones.
const ONE_IN: usize = 3;

/// The share of the false alarms that goes to sets. Their sizes share it by halves.
const SHARE_OF_ALPHA: f64 = 0.1;

/// Given standard deviations alone flag a set only if each error has this share: ten times its
/// standard deviation. Standard deviations that are too small would otherwise flag a third of any data.
const GROSS_SHARE: f64 = 100.0;

/// With less redundancy than this, the rest of a wrong set often agree by chance.
const LEAST_WITNESSES: usize = 2;

impl BlunderSearch {
    /// Sets a variance of unit weight that rounding explains. Rounded observations often agree
    /// exactly in most groups and miss by one digit in the rest, which are then no set of blunders.
    #[must_use]
    pub const fn with_rounding(self, rounding: f64) -> Self {
        Self { rounding, ..self }
    }

    /// As [`run`](Self::run), and also finds blunders that hide each other.
    ///
    /// `named` is `excluded` with the groups added that a robust estimate found to be wrong, if the
    /// caller has one. Otherwise the worst groups are taken out one by one, whether they fail or
    /// not (after Rosner 1983), among up to 1,000 groups.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_unmasking<T, E>(
        &self,
        excluded: &[bool],
        named: Option<Vec<bool>>,
        adjust: impl Fn(&[bool]) -> Result<(T, GroupTests), E>,
    ) -> Result<Screening<T>, E> {
        let search =
            |excluded: &[bool], reject| self.rejecting(reject).run(excluded.to_vec(), &adjust);
        let test = |excluded: &[bool]| adjust(excluded).ok().map(|found| found.1);
        let singly = search(excluded, self.reject);
        let has_robust_start = named.is_some();
        let confirmed = named.filter(|named| named != excluded).filter(|named| {
            let rejecting = (!self.reject).then(|| search(excluded, true));
            let one_by_one = rejecting.as_ref().unwrap_or(&singly).as_ref();
            one_by_one.map_or(true, |found| self.is_confirmed(named, found, test))
        });
        // A robust estimate knows nothing of given standard deviations.
        let hidden = confirmed.or_else(|| {
            let singly = singly.as_ref().ok()?;
            let is_unexplained = singly.sound.given && !singly.sound.agrees_with_given();
            (!has_robust_start || is_unexplained).then(|| self.eliminate(&singly.excluded, test))?
        });
        match hidden.and_then(|hidden| search(&hidden, true).ok()) {
            None => singly,
            Some(cleaned) if self.reject => Ok(cleaned),
            Some(cleaned) => singly.map(|flagged| Screening {
                suspects: (0..cleaned.excluded.len())
                    .filter(|&i| {
                        cleaned.excluded[i] != flagged.excluded[i] || cleaned.suspects.contains(&i)
                    })
                    .collect(),
                inseparable: cleaned.inseparable,
                sound: cleaned.totals,
                ..flagged
            }),
        }
    }

    /// Whether the named groups that the search one by one has left in fail their test as a set.
    fn is_confirmed<T>(
        &self,
        named: &[bool],
        one_by_one: &Screening<T>,
        test: impl Fn(&[bool]) -> Option<GroupTests>,
    ) -> bool {
        let both = named.iter().zip(&one_by_one.excluded).enumerate();
        let set: Vec<_> = both
            .filter(|(_, (named, out))| **named && !**out)
            .map(|found| found.0)
            .collect();
        // Of groups that cannot be told apart, a robust estimate takes any.
        if set.iter().all(|i| one_by_one.inseparable.contains(i)) {
            return one_by_one.inseparable.is_empty();
        }
        let mut certain = named.to_vec();
        set.iter().for_each(|&i| certain[i] = false);
        let both = test(&certain).zip(test(named));
        both.is_some_and(|(with, rest)| self.set_fails(&set, in_use(&certain), with.totals, &rest))
    }

    /// The exclusions with a set of two or more added, if such a set fails its test.
    fn eliminate(
        &self,
        excluded: &[bool],
        test: impl Fn(&[bool]) -> Option<GroupTests>,
    ) -> Option<Vec<bool>> {
        let count = Some(in_use(excluded)).filter(|&count| count <= MOST_GROUPS)?;
        let (mut without, mut set, mut found) = (excluded.to_vec(), Vec::new(), None);
        let mut tests = test(excluded)?;
        let mut with = tests.totals;
        for taken in 1..=(count / ONE_IN).min(LARGEST_SET) {
            let Some(worst) = tests.largest() else { break };
            without[worst] = true;
            set.push(worst);
            let Some(rest) = test(&without) else { break };
            if self.set_fails(&set, count - taken + set.len(), with, &rest) {
                // Sound groups that were taken out on the way agree with the rest, and return.
                let failing = rest.failing(self.alpha.shared_among(count));
                let stays_out = |i| excluded[i] || (without[i] && failing.contains(&i));
                found = (taken > 1).then(|| (0..without.len()).map(stays_out).collect());
                // Further groups must fail without the help of these.
                with = rest.totals;
                set.clear();
            }
            tests = rest;
        }
        found
    }

    /// Tests a set as the worst of all the sets of its size among `count` groups.
    fn set_fails(&self, set: &[usize], count: usize, with: Totals, rest: &GroupTests) -> bool {
        let is_gross = rest.totals.agrees_with_given()
            && rest.totals.all.dof >= LEAST_WITNESSES
            && set.iter().all(|&group| rest.share(group) > GROSS_SHARE);
        let by_scatter = Totals {
            given: false,
            least_variance: rest.totals.least_variance.max(self.rounding),
            ..rest.totals
        };
        let log_choices: f64 = (0..set.len())
            .map(|k| (2.0 * (count - k) as f64 / (k + 1) as f64).ln())
            .sum();
        let bar = (SHARE_OF_ALPHA * self.alpha.value()).ln() - log_choices;
        is_gross
            || by_scatter
                .strongest(with.drop_to(rest.totals))
                .is_some_and(|(_, p_value)| p_value.ln() < bar)
    }
}

fn in_use(excluded: &[bool]) -> usize {
    excluded.iter().filter(|&&out| !out).count()
}
