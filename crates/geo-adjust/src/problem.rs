//! What is to be adjusted.

use std::ops::Range;

use crate::correlated::Purpose;
use crate::error::check_length;
use crate::group::Inspector;
use crate::group_tests::Entry;
use crate::parts::{Groups, Model, Part, Shown};
use crate::sums::compensated_dot;
use crate::{AdjustError, Adjustment, Equations, FullCovariance, Group, GroupTests, Loss};

pub(crate) type Constraint<'a> = Box<dyn Fn(&[f64], &mut [f64]) -> f64 + 'a>;

/// A Gauss–Markov model: observations that are functions of the parameters.
///
/// The model is a function, called once for each iteration. Its equations are reduced as they
/// come, so the time is linear in their number and the memory constant.
///
/// ```
/// use geo_adjust::{Options, Problem};
///
/// // A line through (0, 1), (1, 3) and (2, 5).
/// let (design, heights) = ([1.0, 0.0, 1.0, 1.0, 1.0, 2.0], [1.0, 3.0, 5.0]);
/// let line = Problem::linear(["offset", "slope"], &design, &heights);
/// let adjustment = line.solve(&[0.0; 2], &Options::default())?;
/// assert!((adjustment.parameters()[1] - 2.0).abs() < 1e-12);
/// # Ok::<(), geo_adjust::AdjustError>(())
/// ```
pub struct Problem<'a> {
    pub(crate) names: Vec<String>,
    pub(crate) model: Model<'a>,
    pub(crate) linear: bool,
    pub(crate) fixed: Vec<(usize, f64)>,
    pub(crate) constraints: Vec<Constraint<'a>>,
    pub(crate) loss: Loss,
    pub(crate) resolution: f64,
    pub(crate) least_variance: f64,
    pub(crate) given_sigmas: bool,
    pub(crate) excluded: &'a [bool],
    covariance: Option<&'a FullCovariance>,
}

impl<'a> Problem<'a> {
    /// A problem with these parameters. `model` pushes every group's equations at given values.
    pub fn new(
        names: impl IntoIterator<Item = impl Into<String>>,
        model: impl Fn(&[f64], &mut Equations<'_>) + 'a,
    ) -> Self {
        Self::of(names, Model::Whole(Box::new(model)))
    }

    /// A problem of `count` groups, whose `model` pushes any range of them. With the feature
    /// `rayon`, threads share a large one; the result is the same without it.
    pub fn in_ranges(
        names: impl IntoIterator<Item = impl Into<String>>,
        count: usize,
        model: impl Fn(&[f64], Range<usize>, &mut Equations<'_>) + Sync + 'a,
    ) -> Self {
        Self::of(names, Model::Ranged(count, Box::new(model)))
    }

    fn of(names: impl IntoIterator<Item = impl Into<String>>, model: Model<'a>) -> Self {
        Self {
            names: names.into_iter().map(Into::into).collect(),
            model,
            linear: false,
            fixed: Vec::new(),
            constraints: Vec::new(),
            loss: Loss::Squared,
            resolution: 0.0,
            least_variance: 0.0,
            given_sigmas: false,
            excluded: &[],
            covariance: None,
        }
    }

    /// The linear problem `design · parameters ≈ observations`, with equal weights. `design` has
    /// one row for each observation, and each observation is a group.
    pub fn linear(
        names: impl IntoIterator<Item = impl Into<String>>,
        design: &'a [f64],
        observations: &'a [f64],
    ) -> Self {
        let model = move |parameters: &[f64], equations: &mut Equations<'_>| {
            let columns = parameters.len();
            if let Err(error) = check_length(
                "the design matrix",
                observations.len() * columns,
                design.len(),
            ) {
                return equations.fail(error);
            }
            for (i, &observed) in observations.iter().enumerate() {
                let row = &design[i * columns..][..columns];
                let residual = compensated_dot(
                    row.iter().copied().zip(parameters.iter().copied()),
                    -observed,
                );
                equations.push(&[residual], row, crate::Weight::Unit);
            }
        };
        Self {
            linear: true,
            ..Self::new(names, model)
        }
    }

    /// Holds a parameter at a value.
    #[must_use]
    pub fn fix(mut self, parameter: usize, value: f64) -> Self {
        self.fixed.push((parameter, value));
        self
    }

    /// Requires a function of the parameters to be zero. `constraint` returns its value, and
    /// writes its derivatives into the second slice, which starts as zeros.
    ///
    /// Parameters that share a constraint should be in units of like effect.
    #[must_use]
    pub fn constrain(mut self, constraint: impl Fn(&[f64], &mut [f64]) -> f64 + 'a) -> Self {
        self.constraints.push(Box::new(constraint));
        self
    }

    /// Leaves out the groups marked `true`. They are still inspected, as checks.
    #[must_use]
    pub fn exclude(self, excluded: &'a [bool]) -> Self {
        Self { excluded, ..self }
    }

    /// Correlates the groups with each other. This covariance takes the place of their own weights,
    /// and of any robust loss. A group is then tested by what the others cannot predict of it.
    #[must_use]
    pub fn with_full_covariance(self, covariance: &'a FullCovariance) -> Self {
        Self {
            covariance: Some(covariance),
            ..self
        }
    }

    /// Sets what a residual costs.
    #[must_use]
    pub fn with_loss(self, loss: Loss) -> Self {
        Self { loss, ..self }
    }

    /// Sets the rounding noise of a residual, in its own unit: about 10⁻¹⁵ of the values whose
    /// difference it is. The iteration stops at that noise, and does not take it for a blunder.
    #[must_use]
    pub fn with_resolution(self, resolution: f64) -> Self {
        Self { resolution, ..self }
    }

    /// Sets a variance of unit weight below which no test takes the scatter to be. Rounded
    /// observations may agree exactly but for one last digit, which is then no blunder.
    #[must_use]
    pub fn with_least_variance(self, least_variance: f64) -> Self {
        Self {
            least_variance,
            ..self
        }
    }

    /// Says whether the weights are true standard deviations, and not just in proportion. Groups are
    /// then tested against them too (Baarda 1968), which finds blunders among very few groups. A
    /// group is blamed by that test only if the others agree with their standard deviations.
    #[must_use]
    pub fn with_given_sigmas(self, given_sigmas: bool) -> Self {
        Self {
            given_sigmas,
            ..self
        }
    }

    /// Shows `visit` the residuals and statistics of each group in turn. No matrix larger than a
    /// group is formed.
    ///
    /// # Errors
    /// If the adjustment is not of this problem.
    pub fn inspect(
        &self,
        adjustment: &Adjustment,
        visit: impl FnMut(&Group<'_>),
    ) -> Result<(), AdjustError> {
        self.groups_at(adjustment.parameters(), Purpose::Inspect)?
            .in_one_part(|part| inspect(part, adjustment, visit))
    }

    /// Lists what a function makes of each group, as [`inspect`](Self::inspect) shows it. Every
    /// thread gets a copy of the function.
    ///
    /// # Errors
    /// If the adjustment is not of this problem.
    pub fn map_groups<T: Send>(
        &self,
        adjustment: &Adjustment,
        map: impl FnMut(&Group<'_>) -> T + Clone + Sync,
    ) -> Result<Vec<T>, AdjustError> {
        let of_part = |part: Part<'_>| {
            let (mut map, mut mapped) = (map.clone(), Vec::with_capacity(part.count));
            inspect(
                part,
                adjustment,
                #[inline(always)]
                |group| mapped.push(map(group)),
            )
            .map(|()| mapped)
        };
        let count = self.model.count();
        let append = |all: &mut Vec<T>, part: Vec<T>| {
            all.reserve_exact(count.saturating_sub(all.len()));
            all.extend(part);
        };
        self.groups_at(adjustment.parameters(), Purpose::Inspect)?
            .reduce_parts(of_part, append)
    }

    /// Tests every group, for a [`BlunderSearch`](crate::BlunderSearch).
    ///
    /// # Errors
    /// If the adjustment is not of this problem.
    pub fn test_groups(&self, adjustment: &Adjustment) -> Result<GroupTests, AdjustError> {
        Ok(GroupTests {
            totals: adjustment.totals(),
            groups: self.map_groups(adjustment, Entry::of)?,
        })
    }

    pub(crate) fn groups_at<'s>(
        &'s self,
        parameters: &'s [f64],
        purpose: Purpose,
    ) -> Result<Groups<'s>, AdjustError> {
        check_length("the list of parameters", self.names.len(), parameters.len())?;
        Ok(Groups {
            model: &self.model,
            parameters,
            excluded: self.excluded,
            loss: self.loss,
            covariance: self.covariance.map(|covariance| (covariance, purpose)),
        })
    }
}

fn inspect(
    part: Part<'_>,
    adjustment: &Adjustment,
    mut visit: impl FnMut(&Group<'_>),
) -> Result<(), AdjustError> {
    let mut inspector = Inspector::new(adjustment);
    part.show(true, |shown| match shown {
        Shown::One(group, cost) => visit(&inspector.group(group, cost.is_some())),
        Shown::Run(run, used) => inspector.for_each_of_run(run, used, &mut visit),
    })
}
