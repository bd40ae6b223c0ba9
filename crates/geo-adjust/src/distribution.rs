//! Probabilities, and the tails and quantiles of the F and χ² distributions.

use std::f64::consts::FRAC_2_SQRT_PI;
use std::sync::LazyLock;

use statrs::function::beta::beta_reg;
use statrs::function::gamma::gamma_ur;

use crate::AdjustError;

/// From here on, the incomplete beta function is slow, and has lost as many digits as χ² is off.
const VAST_DOF: f64 = 1e5;

/// A number strictly between 0 and 1: a significance level, a confidence level or a test's power.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "f64", into = "f64")
)]
pub struct Probability(f64);

impl Probability {
    /// A probability.
    ///
    /// # Errors
    /// If the value is not strictly between 0 and 1.
    pub fn new(value: f64) -> Result<Self, AdjustError> {
        if value > 0.0 && value < 1.0 {
            Ok(Self(value))
        } else {
            Err(AdjustError::Probability(value))
        }
    }

    /// The number.
    pub const fn value(self) -> f64 {
        self.0
    }

    /// The level for each of `count` tests at which any of them fails with this probability (Šidák).
    #[must_use]
    pub fn shared_among(self, count: usize) -> Self {
        Self((-((-self.0).ln_1p() / count.max(1) as f64).exp_m1()).max(f64::MIN_POSITIVE))
    }

    /// The value that an F statistic exceeds with this probability. Without `denominator_dof` the
    /// variance is known, and it is χ² over its degrees of freedom.
    pub fn critical_f(self, numerator_dof: usize, denominator_dof: Option<usize>) -> f64 {
        /// The logarithm of the largest value on offer.
        const FARTHEST: f64 = 345.0;
        const MOST_STEPS: usize = 200;
        // In logarithms the tail is nearly straight, so false position (Illinois) takes few steps.
        let goal = self.0.ln();
        let tried = |at: f64| {
            (
                at,
                log_f_tail(at.exp(), numerator_dof, denominator_dof) - goal,
            )
        };
        let [mut kept, mut last] = [tried(0.0); 2];
        while kept.1 * last.1 > 0.0 && last.0.abs() < FARTHEST {
            let further = (2.0 * last.0.abs() + 1.0).min(FARTHEST);
            (kept, last) = (last, tried(further.copysign(last.1)));
        }
        for _ in 0..MOST_STEPS {
            if kept.1 * last.1 >= 0.0 || (last.1 / goal).abs().min((last.0 - kept.0).abs()) < 1e-13
            {
                break;
            }
            let next = tried(last.0 - (last.0 - kept.0) * last.1 / (last.1 - kept.1));
            kept = if next.1 * last.1 < 0.0 {
                last
            } else {
                (kept.0, kept.1 / 2.0)
            };
            last = next;
        }
        last.0.exp()
    }

    /// How many standard deviations an error must have for a two-sided normal test at this level
    /// to find it with the probability `power`: 4.13 for Baarda's 0.1 % and 80 %.
    pub fn detectable_sigmas(self, power: Self) -> f64 {
        let beyond = Self(2.0 * power.0.min(1.0 - power.0))
            .critical_f(1, None)
            .sqrt();
        self.critical_f(1, None).sqrt() + beyond.copysign(power.0 - 0.5)
    }
}

impl From<Probability> for f64 {
    fn from(probability: Probability) -> Self {
        probability.0
    }
}

impl TryFrom<f64> for Probability {
    type Error = AdjustError;
    fn try_from(value: f64) -> Result<Self, AdjustError> {
        Self::new(value)
    }
}

/// The probability that F exceeds `statistic`.
pub(crate) fn f_tail(statistic: f64, numerator_dof: usize, denominator_dof: Option<usize>) -> f64 {
    let m = numerator_dof as f64;
    let squares = m * statistic;
    if squares.is_nan() || squares <= 0.0 || denominator_dof == Some(0) {
        return 1.0;
    }
    match denominator_dof.map(|dof| dof as f64) {
        _ if squares > 1e300 => 0.0,
        // Bartlett's correction makes it χ², with a relative error under (χ² / n)² / 10.
        Some(n @ VAST_DOF..) if numerator_dof <= 3 => {
            let chi_square = (n + m / 2.0 - 1.0) * (squares / n).ln_1p();
            small_chi_square_tail(chi_square / 2.0, numerator_dof)
        }
        Some(n) => beta_reg(n / 2.0, m / 2.0, n / (n + squares)),
        None if numerator_dof <= 3 => small_chi_square_tail(squares / 2.0, numerator_dof),
        None => gamma_ur(m / 2.0, squares / 2.0),
    }
}

/// The logarithm of [`f_tail`]. Where that underflows, it is Chernoff's upper bound.
pub(crate) fn log_f_tail(
    statistic: f64,
    numerator_dof: usize,
    denominator_dof: Option<usize>,
) -> f64 {
    let (tail, m) = (
        f_tail(statistic, numerator_dof, denominator_dof),
        numerator_dof as f64,
    );
    let exponent = match denominator_dof.map(|dof| dof as f64) {
        _ if tail > 1e-290 => return tail.ln(),
        Some(n) => (m + n) * ((m * statistic + n) / (m + n)).ln(),
        None => m * (statistic - 1.0),
    };
    (m * statistic.ln() - exponent) / 2.0
}

/// The closed forms for a point's one to three coordinates, of half of χ² (Abramowitz and Stegun
/// 1964, 26.4.4 and 26.4.5). They are several times faster than the series.
fn small_chi_square_tail(half: f64, dof: usize) -> f64 {
    if dof == 2 {
        return (-half).exp();
    }
    let root = half.sqrt();
    let [tail, density] = normal_tail(root);
    tail + if dof == 3 { root * density } else { 0.0 }
}

/// erfc x, and its slope without the sign. A large fit needs them for every point, so the usual
/// ones come from the nearest row of a table, by Taylor's series, to a share of 2e-14.
fn normal_tail(x: f64) -> [f64; 2] {
    const ROWS: usize = 400;
    const STEP: f64 = 1.0 / 128.0;
    fn exact(x: f64) -> [f64; 2] {
        [libm::erfc(x), FRAC_2_SQRT_PI * (-x * x).exp()]
    }
    static TABLE: LazyLock<[[f64; 2]; ROWS]> =
        LazyLock::new(|| std::array::from_fn(|row| exact(row as f64 * STEP)));
    let row = (x / STEP + 0.5) as u32;
    let Some(&[tail, density]) = TABLE.get(row as usize) else {
        return exact(x);
    };
    let (near, gap) = (f64::from(row) * STEP, x - f64::from(row) * STEP);
    // The terms of the density's series follow the recurrence of Hermite's polynomials.
    let (mut terms, mut sums) = ([0.0, density], [density; 2]);
    for order in [1.0, 2.0, 3.0, 4.0, 5.0, 6.0] {
        terms = [
            terms[1],
            (near * terms[1] + gap * terms[0]) * (gap * (-2.0 / order)),
        ];
        sums = [
            sums[0] + terms[1] * (1.0 / (order + 1.0)),
            sums[1] + terms[1],
        ];
    }
    [tail - gap * sums[0], sums[1]]
}

/// A test whether some extra unknowns lower the sum of squares by more than chance would.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct FTest {
    /// The fall of the sum of squares per extra unknown, over the variance that remains.
    pub statistic: f64,
    /// The number of extra unknowns.
    pub numerator_dof: usize,
    /// The degrees of freedom that remain.
    pub denominator_dof: usize,
}

impl FTest {
    /// The test of a `fall` of the sum of squares, with the `rest` that remains. `None` if either
    /// has no degree of freedom.
    #[inline]
    pub fn new(fall: f64, numerator_dof: usize, rest: f64, denominator_dof: usize) -> Option<Self> {
        let ratio = (fall.max(0.0) / numerator_dof as f64)
            / (rest / denominator_dof as f64).max(f64::MIN_POSITIVE);
        (numerator_dof > 0 && denominator_dof > 0).then_some(Self {
            statistic: ratio.min(1e300),
            numerator_dof,
            denominator_dof,
        })
    }

    /// The probability of so large a statistic by chance.
    pub fn p_value(&self) -> f64 {
        f_tail(
            self.statistic,
            self.numerator_dof,
            Some(self.denominator_dof),
        )
    }
}

#[cfg(test)]
mod tests {
    use super::{FRAC_2_SQRT_PI, Probability, f_tail, normal_tail};

    #[test]
    fn the_table_of_the_normal_tail_agrees_with_libm() {
        for x in (0..40_000).map(|step| f64::from(step) * 1e-4) {
            let [tail, density] = normal_tail(x);
            assert!((tail / libm::erfc(x) - 1.0).abs() < 2e-14, "{x}");
            assert!(
                (density / (-x * x).exp() / FRAC_2_SQRT_PI - 1.0).abs() < 2e-14,
                "{x}"
            );
        }
    }

    #[test]
    fn a_critical_value_has_the_tail_that_was_asked_for() {
        for level in [0.999, 0.5, 0.01, 1e-9, 1e-40, 1e-70] {
            for numerator in [1, 2, 3, 7, 500] {
                for denominator in [
                    None,
                    Some(1),
                    Some(2),
                    Some(23),
                    Some(9_000),
                    Some(3_000_000),
                ] {
                    let critical = Probability(level).critical_f(numerator, denominator);
                    let tail = f_tail(critical, numerator, denominator);
                    assert!(
                        (tail / level - 1.0).abs() < 1e-7,
                        "{level} {numerator} {denominator:?}: {tail}"
                    );
                }
            }
        }
    }

    #[test]
    fn the_closed_forms_agree_with_mpmath() {
        for (statistic, numerator_dof, denominator_dof, tail) in [
            (9.5, 1, None, 2.054_718_976_132e-3),
            (3.0, 2, None, 4.978_706_836_786e-2),
            (0.01, 3, None, 9.986_303_948_188e-1),
            (40.0, 3, None, 7.716_790_355_634e-26),
            (6.0, 1, Some(100_000), 1.430_758_129_829e-2),
            (6.0, 2, Some(100_000), 2.479_644_616_685e-3),
            (6.0, 3, Some(100_000), 4.401_693_154_944e-4),
            (12.0, 3, Some(3_000_000), 7.489_142_542_968e-8),
        ] {
            let found = f_tail(statistic, numerator_dof, denominator_dof);
            assert!((found / tail - 1.0).abs() < 2e-9, "{found} for {tail}");
        }
    }
}
