//! The result of an adjustment, and its accuracy as a whole.

use crate::distribution::f_tail;
use crate::evidence::{Squares, Totals};
use crate::kinds::SecondKind;
use crate::{AdjustError, Component, Covariance, Ellipse, FTest, Probability};

/// From so many degrees of freedom, sigma0 is sure enough to overrule given standard deviations:
/// ±1.96 of it then covers 94 %.
const SURE_DOF: usize = 30;

/// A kind of observation with less redundancy than this says nothing of its own scatter.
const LEAST_REDUNDANCY: f64 = 0.5;

/// Estimated parameters with their accuracy. For single observations and groups, see
/// [`Problem::inspect`](crate::Problem::inspect).
///
/// ```
/// use geo_adjust::{Options, Problem};
///
/// let mean = Problem::linear(["length"], &[1.0; 3], &[10.01, 10.02, 10.03]);
/// let adjustment = mean.solve(&[0.0], &Options::default())?;
/// assert_eq!(adjustment.dof(), 2);
/// assert!((adjustment.sigma0().unwrap() - 0.01).abs() < 1e-12);
/// # Ok::<(), geo_adjust::AdjustError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Adjustment {
    pub(crate) parameters: Vec<f64>,
    pub(crate) cofactors: Covariance,
    pub(crate) sum_of_squares: f64,
    pub(crate) dof: usize,
    /// No test takes the variance of unit weight to be less than this, which rounding could cause.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) least_variance: f64,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) given_sigmas: bool,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) second_kind: Option<SecondKind>,
    pub(crate) iterations: usize,
}

/// The χ² test whether the residuals agree with the standard deviations that were given.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct GlobalTest {
    /// The weighted sum of the squared residuals.
    pub statistic: f64,
    /// Its degrees of freedom.
    pub dof: usize,
    /// The probability of so large a sum by chance. Near 0 the standard deviations were too small
    /// or the model is wrong; near 1 they were too large.
    pub p_value: f64,
}

impl Adjustment {
    /// The estimated parameters, the fixed ones included.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// The weighted sum of the squared residuals.
    pub fn sum_of_squares(&self) -> f64 {
        self.sum_of_squares
    }

    /// The degrees of freedom: observations less the parameters that they had to determine.
    pub fn dof(&self) -> usize {
        self.dof
    }

    /// The number of steps tried.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// The standard deviation of unit weight, from the residuals. `None` without redundancy.
    pub fn sigma0(&self) -> Option<f64> {
        (self.dof > 0).then(|| (self.sum_of_squares / self.dof as f64).sqrt())
    }

    /// The parameters' covariance if the weights are true to scale: a priori.
    pub fn cofactors(&self) -> &Covariance {
        &self.cofactors
    }

    /// The parameters' covariance, scaled by sigma0: a posteriori. `None` without redundancy.
    pub fn covariance(&self) -> Option<Covariance> {
        self.sigma0().map(|sigma0| self.cofactors.scaled(sigma0))
    }

    /// The standard deviation of unit weight to predict with. It is [`sigma0`](Self::sigma0), but
    /// with [given standard deviations](crate::Problem::with_given_sigmas) and fewer than 30 degrees
    /// of freedom it is at least 1: so few residuals are often small by luck.
    pub fn cautious_sigma0(&self) -> Option<f64> {
        if self.given_sigmas && self.dof < SURE_DOF {
            Some(self.sigma0().unwrap_or(0.0).max(1.0))
        } else {
            self.sigma0()
        }
    }

    /// The scatter of the first and of the [second kind](crate::Equations::push_mixed) of
    /// observation. `None` unless both have redundancy.
    pub fn components(&self) -> Option<[Component; 2]> {
        let second = self.second_kind.as_ref()?;
        let parts = [
            (
                self.sum_of_squares - second.sum_of_squares,
                self.dof as f64 - second.redundancy,
            ),
            (second.sum_of_squares, second.redundancy),
        ];
        let component = |(squares, redundancy): (f64, f64)| Component {
            sigma0: (squares.max(0.0) / redundancy).sqrt(),
            redundancy,
        };
        (parts.iter().all(|part| part.1 >= LEAST_REDUNDANCY)).then(|| parts.map(component))
    }

    /// Tests whether the second kind scatters more than the first.
    pub fn test_components(&self) -> Option<FTest> {
        let totals = self.totals();
        let second = totals.second?;
        let first = Totals {
            all: totals.all.less(second),
            ..totals
        };
        first.f_test(second)
    }

    /// The parameters' covariance, with each kind of observation at its own scatter.
    pub fn covariance_by_components(&self) -> Option<Covariance> {
        let variances = self.components()?.map(|component| component.sigma0.powi(2));
        self.second_kind
            .as_ref()?
            .covariance(&self.cofactors, variances)
    }

    pub(crate) fn totals(&self) -> Totals {
        Totals {
            all: Squares {
                sum: self.sum_of_squares,
                dof: self.dof,
            },
            second: self.second_kind.as_ref().map(SecondKind::squares),
            least_variance: self.least_variance,
            given: self.given_sigmas,
        }
    }

    /// The global test. It means something only if the weights are standard deviations or
    /// covariances. `None` without redundancy.
    pub fn global_test(&self) -> Option<GlobalTest> {
        let (statistic, dof) = (self.sum_of_squares, self.dof);
        (dof > 0).then(|| GlobalTest {
            statistic,
            dof,
            p_value: f_tail(statistic / dof as f64, dof, None),
        })
    }

    /// For each parameter, the interval that holds its true value with this probability, by
    /// Student's distribution. `None` without redundancy.
    pub fn confidence_intervals(&self, level: Probability) -> Option<Vec<[f64; 2]>> {
        let half_widths = self.confidence_region(level, 1)?.sigmas();
        Some(
            self.parameters
                .iter()
                .zip(half_widths)
                .map(|(value, half)| [value - half, value + half])
                .collect(),
        )
    }

    /// The ellipse that holds the true values of two parameters with this probability. `None`
    /// without redundancy.
    ///
    /// # Errors
    /// If an index is beyond the last parameter.
    pub fn confidence_ellipse(
        &self,
        first: usize,
        second: usize,
        level: Probability,
    ) -> Result<Option<Ellipse>, AdjustError> {
        self.confidence_region(level, 2)
            .map(|region| region.ellipse(first, second))
            .transpose()
    }

    fn confidence_region(&self, level: Probability, dimensions: usize) -> Option<Covariance> {
        let critical = Probability::new(1.0 - level.value()).map_or(0.0, |outside| {
            outside.critical_f(dimensions, Some(self.dof))
        });
        Some(
            self.covariance()?
                .scaled((dimensions as f64 * critical).sqrt()),
        )
    }

    /// Tests this model against a more general one that was fitted to the same observations.
    /// A small p-value says that this one is too simple. `None` if the other has no more
    /// parameters, or no redundancy.
    pub fn test_against(&self, general: &Self) -> Option<FTest> {
        let rest = general
            .sum_of_squares
            .max(general.least_variance * general.dof as f64);
        FTest::new(
            self.sum_of_squares - general.sum_of_squares,
            self.dof.checked_sub(general.dof)?,
            rest,
            general.dof,
        )
    }
}
