//! When a drop of the sum of squares is too large to be chance.
//!
//! Leaving out a group, or several, lowers the sum of squares. That drop is judged against the
//! scatter of the rest, against given standard deviations, or for each kind of observation apart.

use crate::distribution::f_tail;
use crate::{FTest, Probability};

/// The rest agree with their given standard deviations unless their sum of squares is beyond this
/// normal deviate. It is the 0.5 % point, so that a true blunder is let off only that rarely.
const AGREEMENT: f64 = 2.576;

/// The share of the level that goes to the test against given standard deviations. The remainder
/// goes to the scatter, which finds errors that too cautious standard deviations would hide.
const GIVEN_SHARE: f64 = 0.9;

/// The shares of the level for the first kind, for the second, and for the second against its bound.
/// The last two tests mostly fail together, so the shares may add up to a little more than 1.
const KIND_SHARES: [f64; 3] = [0.5, 0.4, 0.2];

/// Too few observations of the second kind cannot show their own scatter. It is then taken as this
/// many times that of the first, as with GNSS heights and positions.
const USUAL_RATIO: f64 = 3.0;

/// A difference of two sums of squares has lost all its digits below this share of them.
const CANCELLED: f64 = 1e-14;

/// The normal deviate for a power of 80 %.
const POWER_DEVIATE: f64 = 0.84;

/// A weighted sum of squares, and its degrees of freedom.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Squares {
    pub(crate) sum: f64,
    pub(crate) dof: usize,
}

impl Squares {
    #[inline]
    pub(crate) fn less(self, other: Self) -> Self {
        Self {
            sum: (self.sum - other.sum).max(0.0),
            dof: self.dof.saturating_sub(other.dof),
        }
    }

    #[inline]
    pub(crate) fn variance(self) -> f64 {
        self.sum / self.dof.max(1) as f64
    }
}

/// What some groups add to an adjustment's sum of squares.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SumOfSquaresDrop {
    pub(crate) all: Squares,
    /// The part of it in observations of the second kind.
    pub(crate) second: Squares,
}

/// What an adjustment knows of the scatter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Totals {
    pub(crate) all: Squares,
    /// The part of it in observations of the second kind, if there are such.
    pub(crate) second: Option<Squares>,
    /// No test takes the variance of unit weight to be less than this, which rounding could cause.
    pub(crate) least_variance: f64,
    /// Whether the weights are given standard deviations, so that the variance should be 1.
    pub(crate) given: bool,
}

/// The observations that a test is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scope {
    All,
    First,
    Second,
}

/// One test: a variance to measure a drop by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReferenceVariance {
    pub(crate) scope: Scope,
    sum_drop: Squares,
    variance: f64,
    /// `None` if the variance is given.
    dof: Option<usize>,
    share_of_level: f64,
}

impl Totals {
    #[inline(always)]
    pub(crate) fn without(self, sum_drop: SumOfSquaresDrop) -> Self {
        Self {
            all: self.all.less(sum_drop.all),
            second: self.second.map(|second| second.less(sum_drop.second)),
            ..self
        }
    }

    /// What is lost on the way to an adjustment of fewer groups.
    pub(crate) fn drop_to(self, rest: Self) -> SumOfSquaresDrop {
        let both = self.second.zip(rest.second);
        SumOfSquaresDrop {
            all: self.all.less(rest.all),
            second: both.map_or_else(Squares::default, |(with, rest)| with.less(rest)),
        }
    }

    /// Whether the residuals are no larger than the given standard deviations allow.
    #[inline(always)]
    pub(crate) fn agrees_with_given(self) -> bool {
        // The χ² quantile after Wilson and Hilferty (1931), since this runs for every group.
        let spread = 2.0 / (9.0 * self.all.dof.max(1) as f64);
        self.given && self.all.variance() <= (1.0 - spread + AGREEMENT * spread.sqrt()).powi(3)
    }

    /// The test of a drop against the pooled scatter of these, the rest.
    #[inline(always)]
    pub(crate) fn f_test(self, sum_drop: Squares) -> Option<FTest> {
        let variance = self.floored(self.all.variance(), sum_drop);
        FTest::new(
            sum_drop.sum,
            sum_drop.dof,
            variance * self.all.dof as f64,
            self.all.dof,
        )
    }

    #[inline]
    fn floored(self, variance: f64, sum_drop: Squares) -> f64 {
        let rounding = CANCELLED * sum_drop.sum / self.all.dof.max(1) as f64;
        variance
            .max(self.least_variance)
            .max(rounding)
            .max(f64::MIN_POSITIVE)
    }

    /// Shows `visit` the tests of a drop, of which these are the rest. There is none if nothing checks the rest.
    #[inline(always)]
    pub(crate) fn for_each_reference(
        self,
        sum_drop: SumOfSquaresDrop,
        mut visit: impl FnMut(ReferenceVariance),
    ) {
        let mut test = |scope, part: Squares, (variance, dof), share_of_level| {
            if self.all.dof > 0 && part.dof > 0 && dof != Some(0) {
                visit(ReferenceVariance {
                    scope,
                    sum_drop: part,
                    variance: self.floored(variance, sum_drop.all),
                    dof,
                    share_of_level,
                });
            }
        };
        let pooled = (self.all.variance(), Some(self.all.dof));
        match self.second.map(|second| (self.all.less(second), second)) {
            _ if self.agrees_with_given() => {
                test(Scope::All, sum_drop.all, (1.0, None), GIVEN_SHARE);
                if pooled.0 < GIVEN_SHARE {
                    test(Scope::All, sum_drop.all, pooled, 1.0 - GIVEN_SHARE);
                }
            }
            Some((first, second)) if first.dof > 0 => {
                let own = second.variance().max(first.variance());
                let bound = (USUAL_RATIO.powi(2) * first.sum + second.sum) / self.all.dof as f64;
                let ([of_first, of_own, of_bound], in_first) =
                    (KIND_SHARES, sum_drop.all.less(sum_drop.second));
                test(
                    Scope::First,
                    in_first,
                    (first.variance(), Some(first.dof)),
                    of_first,
                );
                test(
                    Scope::Second,
                    sum_drop.second,
                    (own, Some(second.dof)),
                    of_own,
                );
                test(
                    Scope::Second,
                    sum_drop.second,
                    (bound.max(own), pooled.1),
                    of_bound,
                );
            }
            _ => test(Scope::All, sum_drop.all, pooled, 1.0),
        }
    }

    /// The variance in the test that a drop fails worst, and the probability of that by chance.
    pub(crate) fn strongest(self, sum_drop: SumOfSquaresDrop) -> Option<(f64, f64)> {
        let mut found = None::<(f64, f64)>;
        self.for_each_reference(sum_drop, |reference| {
            let p_value = reference.p_value();
            if found.is_none_or(|(_, least)| p_value < least) {
                found = Some((reference.variance, p_value));
            }
        });
        found
    }
}

impl ReferenceVariance {
    /// The global test, which sees an error even where no group can be blamed for it.
    pub(crate) fn of_given(sum_drop: Squares) -> Self {
        Self {
            scope: Scope::All,
            sum_drop,
            variance: 1.0,
            dof: None,
            share_of_level: 1.0,
        }
    }

    fn statistic(&self) -> f64 {
        self.sum_drop.sum / self.sum_drop.dof as f64 / self.variance
    }

    fn p_value(&self) -> f64 {
        (f_tail(self.statistic(), self.sum_drop.dof, self.dof) / self.share_of_level).min(1.0)
    }
}

/// Critical values at one level. An adjustment needs only a few, and each is slow to find.
#[derive(Clone, Debug)]
pub(crate) struct Criticals {
    level: Probability,
    known: Vec<(Kind, f64)>,
}

/// The two degrees of freedom of a test, and its share of the level.
type Kind = (usize, Option<usize>, f64);

impl Criticals {
    pub(crate) fn at(level: Probability) -> Self {
        Self {
            level,
            known: Vec::new(),
        }
    }

    #[inline]
    fn of(&mut self, reference: &ReferenceVariance) -> f64 {
        let key = (
            reference.sum_drop.dof,
            reference.dof,
            reference.share_of_level,
        );
        if let Some(known) = self.known.iter().find(|known| known.0 == key) {
            return known.1;
        }
        self.find(key)
    }

    #[cold]
    fn find(&mut self, key: Kind) -> f64 {
        let level = Probability::new(self.level.value() * key.2);
        let value = level.map_or(f64::INFINITY, |level| level.critical_f(key.0, key.1));
        self.known.push((key, value));
        value
    }

    #[inline]
    pub(crate) fn fails(&mut self, reference: &ReferenceVariance) -> bool {
        reference.statistic() > self.of(reference)
    }

    /// The error that the test finds four times in five, in a priori standard deviations of that
    /// error. It is the normal approximation of the noncentral distribution.
    pub(crate) fn detectable(&mut self, reference: &ReferenceVariance) -> f64 {
        let rank = reference.sum_drop.dof as f64;
        let threshold = rank * self.of(reference);
        let widening = reference
            .dof
            .map_or(0.0, |dof| threshold / (2.0 * dof as f64));
        ((threshold - (rank - 1.0)).max(0.0).sqrt() + POWER_DEVIATE * (1.0 + widening).sqrt())
            * reference.variance.sqrt()
    }
}
