//! Finding the groups that do not fit, and leaving them out one at a time.

use crate::evidence::{Criticals, ReferenceVariance, Scope, Squares, SumOfSquaresDrop, Totals};
use crate::{Group, GroupTests, Probability};

/// From this many groups on, one blunder hardly moves another's residual.
const MANY: usize = 1_000;

/// Among many groups, suspects with this part of the worst one's share leave together with it:
/// their errors are a tenth of its error, and more than it can have caused.
const AS_BAD: f64 = 0.01;

/// A rival is cleared if this part of its share is left without the worst: half of its residual.
const CLEARED: f64 = 0.25;

/// Where so few clean data sets have a group as bad as the worst, it may be a blunder that is too
/// poorly checked to be blamed. The noise is then judged without it.
const DUBIOUS: f64 = 0.1;

/// A search for blunders, which tests each group as a whole against the scatter of the others,
/// and against [given standard deviations](crate::Problem::with_given_sigmas).
///
/// ```
/// use geo_adjust::{AdjustError, BlunderSearch, Options, Probability, Problem};
///
/// let lengths = [10.01, 10.02, 10.00, 10.93, 10.01, 10.02];
/// let adjust = |excluded: &[bool]| {
///     let mean = Problem::linear(["length"], &[1.0; 6], &lengths).exclude(excluded);
///     let adjustment = mean.solve(&[0.0], &Options::default())?;
///     let tests = mean.test_groups(&adjustment)?;
///     Ok::<_, AdjustError>((adjustment, tests))
/// };
/// let search = BlunderSearch::new(Probability::new(0.01)?).rejecting(true);
/// assert_eq!(search.run(vec![false; 6], adjust)?.rejected, [3]);
/// # Ok::<(), AdjustError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlunderSearch {
    pub(crate) alpha: Probability,
    pub(crate) reject: bool,
    pub(crate) rounding: f64,
}

/// What a [`BlunderSearch`] found. Lists hold indices of groups.
#[derive(Clone, Debug, PartialEq)]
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
    pub(crate) totals: Totals,
    /// The same without the groups that are or may be wrong.
    pub(crate) sound: Totals,
}

/// The degrees of freedom of a group's drop and of the other groups: in all, and of the second kind.
type Setting = [usize; 4];

/// How large an error a search would have found, from [`Screening::sensitivity`].
#[derive(Clone, Debug)]
pub struct Sensitivity {
    sound: Totals,
    criticals: Criticals,
    scratch: Vec<f64>,
    /// What the last group's multiples followed from, and those. Most groups are alike in that.
    last: Option<(Setting, [Option<f64>; 2])>,
}

impl<T> Screening<T> {
    /// What tells each group's detectable error. A blunder that is still in use does not inflate it.
    pub fn sensitivity(&self) -> Sensitivity {
        Sensitivity {
            sound: self.sound,
            criticals: Criticals::at(self.level),
            scratch: Vec::new(),
            last: None,
        }
    }

    /// [`excluded`](Self::excluded) with the suspects left out too, if there are any. Of inseparable
    /// groups only one is left out, which removes their common error.
    pub fn without_suspects(&self) -> Option<Vec<bool>> {
        let kept = self.inseparable.get(1..).unwrap_or_default();
        (!self.suspects.is_empty()).then(|| {
            let mut excluded = self.excluded.clone();
            for &group in &self.suspects {
                excluded[group] = !kept.contains(&group);
            }
            excluded
        })
    }

    /// Whether standard deviations were given, and the groups that are not in doubt agree with them.
    pub fn agrees_with_given_sigmas(&self) -> bool {
        self.sound.agrees_with_given()
    }
}

impl Sensitivity {
    /// About the smallest error, in the group's weakest observation, that is found four times in
    /// five. `None` if an error of any size could pass.
    #[inline(always)]
    pub fn detectable_error(&mut self, group: &Group<'_>) -> Option<f64> {
        let sum_drop = group.sum_drop();
        let rest = group.rest(sum_drop);
        let setting = [
            sum_drop.all.dof,
            sum_drop.second.dof,
            rest.all.dof,
            rest.second.map_or(0, |second| second.dof),
        ];
        let multiples = match self.last {
            Some((last, multiples)) if (0..4).all(|index| last[index] == setting[index]) => {
                multiples
            }
            _ => self.multiples(group, setting),
        };
        let mut worst = 0f64;
        for i in 0..group.residuals().len() {
            let multiple = multiples[usize::from(group.is_of_second_kind(i))]?;
            worst = worst.max(multiple * group.error_sigma(i, &mut self.scratch)?);
        }
        Some(worst)
    }

    /// The detectable error in standard deviations, for each kind of observation.
    fn multiples(&mut self, group: &Group<'_>, setting: Setting) -> [Option<f64>; 2] {
        // The sound groups' variances, with the degrees of freedom that this group's test has.
        let mut rest = group.rest(group.sum_drop());
        rest.all.sum = self.sound.all.variance() * rest.all.dof as f64;
        if let Some((second, sound)) = rest.second.as_mut().zip(self.sound.second) {
            let first = self.sound.all.less(sound).variance() * rest.all.less(*second).dof as f64;
            second.sum = sound.variance() * second.dof as f64;
            rest.all.sum = first + second.sum;
        }
        rest.given = self.sound.agrees_with_given();
        let [all, second] = [setting[0], setting[1]].map(|dof| Squares { sum: 0.0, dof });
        let sum_drop = SumOfSquaresDrop { all, second };
        let mut multiples = [None::<f64>; 2];
        let mut take = |reference: ReferenceVariance| {
            let multiple = self.criticals.detectable(&reference);
            for (known, other) in multiples.iter_mut().zip([Scope::Second, Scope::First]) {
                if reference.scope != other {
                    *known = Some(known.map_or(multiple, |known| known.min(multiple)));
                }
            }
        };
        rest.for_each_reference(sum_drop, &mut take);
        if rest.given && all.dof > 0 && rest.all.dof == 0 {
            take(ReferenceVariance::of_given(all));
        }
        self.last.insert((setting, multiples)).1
    }
}

impl BlunderSearch {
    /// A search that only flags. Clean data raise an alarm with the probability `alpha`, however
    /// many groups there are.
    pub const fn new(alpha: Probability) -> Self {
        Self {
            alpha,
            reject: false,
            rounding: 0.0,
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
            let (mut tested, mut untested) = (0, Vec::new());
            for (group, entry) in tests.groups.iter().enumerate() {
                if tests.has_test(group) {
                    tested += usize::from(entry.used);
                } else if !excluded[group] {
                    untested.push(group);
                }
            }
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
                            && tests.share(group) > AS_BAD * tests.share(worst)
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
                        rival < next_tests.groups.len()
                            && next_tests.share(rival) < CLEARED * tests.share(rival)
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
            let is_dubious = |&group: &usize| {
                tests
                    .p_value(group)
                    .is_some_and(|p_value| p_value * (tested as f64) < DUBIOUS)
            };
            let dubious = tests.largest().filter(is_dubious);
            return Ok(Screening {
                totals: tests.totals,
                sound: dubious.map_or(tests.totals, |group| tests.rest(group)),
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
