//! Large problems, in which each observation depends on a few of the parameters.

mod equations;
mod normals;

use crate::equations::Whitened;
use crate::error::check_length;
use crate::group::Inspector;
use crate::group_tests::Entry;
use crate::symmetric::dot;
use crate::{AdjustError, Adjustment, Covariance, GlobalTest, Group, GroupTests, Options};
pub use equations::SparseEquations;
use normals::{Inverse, Normals};

/// The iteration has converged when the next step would move the fitted values by this share of the
/// residuals, or by the second where rounding hides any further gain.
const CONVERGED: f64 = 1e-9;
const CONVERGED_IN_NOISE: f64 = 1e-3;

/// A step that raises the sum of squares is halved at most so many times.
const HALVINGS: i32 = 12;

/// Residuals within this many times their rounding noise are no evidence of anything.
const ROUNDING_MARGIN: f64 = 100.0;

type Model<'a> = Box<dyn Fn(&[f64], &mut SparseEquations) + 'a>;

/// A [`Problem`](crate::Problem) such as a network, whose groups each name the few parameters that
/// they depend on. It is solved by a sparse Cholesky factor of the normal equations, so a chain or a
/// ring takes time in proportion to its length. The crate's front page has examples.
pub struct SparseProblem<'a> {
    names: Vec<String>,
    model: Model<'a>,
    fixed: Vec<(usize, f64)>,
    excluded: &'a [bool],
    resolution: f64,
    least_variance: f64,
    given_sigmas: bool,
}

/// The result of a [`SparseProblem`].
#[derive(Clone, Debug)]
pub struct SparseAdjustment {
    /// With no cofactors.
    whole: Adjustment,
    equations: SparseEquations,
    excluded: Vec<bool>,
    inverse: Inverse,
}

impl<'a> SparseProblem<'a> {
    /// A problem with these parameters. `model` pushes every group's equations at given values.
    pub fn new(
        names: impl IntoIterator<Item = impl Into<String>>,
        model: impl Fn(&[f64], &mut SparseEquations) + 'a,
    ) -> Self {
        Self {
            names: names.into_iter().map(Into::into).collect(),
            model: Box::new(model),
            fixed: Vec::new(),
            excluded: &[],
            resolution: 0.0,
            least_variance: 0.0,
            given_sigmas: false,
        }
    }

    /// Holds a parameter at a value.
    #[must_use]
    pub fn fix(mut self, parameter: usize, value: f64) -> Self {
        self.fixed.push((parameter, value));
        self
    }

    /// As [`Problem::exclude`](crate::Problem::exclude).
    #[must_use]
    pub fn exclude(self, excluded: &'a [bool]) -> Self {
        Self { excluded, ..self }
    }

    /// As [`Problem::with_resolution`](crate::Problem::with_resolution).
    #[must_use]
    pub fn with_resolution(self, resolution: f64) -> Self {
        Self { resolution, ..self }
    }

    /// As [`Problem::with_least_variance`](crate::Problem::with_least_variance).
    #[must_use]
    pub fn with_least_variance(self, least_variance: f64) -> Self {
        Self {
            least_variance,
            ..self
        }
    }

    /// As [`Problem::with_given_sigmas`](crate::Problem::with_given_sigmas).
    #[must_use]
    pub fn with_given_sigmas(self, given_sigmas: bool) -> Self {
        Self {
            given_sigmas,
            ..self
        }
    }

    fn equations_at(&self, parameters: &[f64]) -> Result<SparseEquations, AdjustError> {
        let mut equations = SparseEquations::new(parameters.len());
        (self.model)(parameters, &mut equations);
        equations.finish()
    }

    /// Finds the parameters of least squares by Gauss–Newton steps, which are halved until they
    /// help. Of the options, only the limit of iterations counts.
    ///
    /// # Errors
    /// If the observations leave a parameter undetermined, the iteration does not converge, or the
    /// model or a weight is malformed.
    pub fn solve(&self, start: &[f64], options: &Options) -> Result<SparseAdjustment, AdjustError> {
        check_length("the list of start values", self.names.len(), start.len())?;
        let (mut parameters, mut is_free) = (start.to_vec(), vec![true; start.len()]);
        for &(index, value) in &self.fixed {
            *parameters
                .get_mut(index)
                .ok_or(AdjustError::NoSuchParameter(index))? = value;
            is_free[index] = false;
        }
        let mut equations = self.equations_at(&parameters)?;
        let mut normals = Normals::new(&equations, &is_free)?;
        for iterations in 0..=options.max_iterations {
            let (step, gain) = normals.step(&equations, self.excluded, &self.names)?;
            let sums = equations.sums(self.excluded, &parameters, self.resolution);
            let is_within = |share: f64, noises: f64| {
                gain.sqrt() <= (share * sums.squares.sqrt()).max(noises * sums.noise)
            };
            let tried = |halvings: i32| {
                let moved = parameters.iter().zip(&step);
                let moved =
                    Vec::from_iter(moved.map(|(value, by)| value + by * 0.5f64.powi(halvings)));
                let there = self.equations_at(&moved).ok()?;
                (there.sums(self.excluded, &moved, 0.0).squares < sums.squares)
                    .then_some((moved, there))
            };
            let is_nearly_there = is_within(CONVERGED_IN_NOISE, ROUNDING_MARGIN);
            let tries = match is_within(CONVERGED, 1.0) {
                true => 0,
                false => 1 + HALVINGS * i32::from(!is_nearly_there),
            };
            match (0..tries).find_map(tried) {
                Some(better) => (parameters, equations) = better,
                None if is_nearly_there => {
                    let rounding =
                        (ROUNDING_MARGIN * sums.noise).powi(2) / sums.count.max(1) as f64;
                    let whole = Adjustment {
                        parameters,
                        cofactors: Covariance::from_root(Vec::new()),
                        sum_of_squares: sums.squares,
                        dof: sums
                            .count
                            .saturating_sub(is_free.iter().filter(|is| **is).count()),
                        least_variance: rounding.max(self.least_variance),
                        given_sigmas: self.given_sigmas,
                        second_kind: None,
                        iterations,
                    };
                    let (excluded, inverse) = (self.excluded.to_vec(), normals.into_inverse());
                    return Ok(SparseAdjustment {
                        whole,
                        equations,
                        excluded,
                        inverse,
                    });
                }
                None => return Err(AdjustError::NoConvergence { iterations }),
            }
        }
        Err(AdjustError::NoConvergence {
            iterations: options.max_iterations,
        })
    }
}

impl SparseAdjustment {
    /// The estimated parameters, the fixed ones included.
    pub fn parameters(&self) -> &[f64] {
        self.whole.parameters()
    }

    /// As [`Adjustment::dof`].
    pub fn dof(&self) -> usize {
        self.whole.dof()
    }

    /// As [`Adjustment::sigma0`].
    pub fn sigma0(&self) -> Option<f64> {
        self.whole.sigma0()
    }

    /// As [`Adjustment::global_test`].
    pub fn global_test(&self) -> Option<GlobalTest> {
        self.whole.global_test()
    }

    /// The result for some of the parameters, with their cofactors, intervals and ellipses. It costs
    /// next to nothing where they share a group, and otherwise a pass over the factor for each.
    ///
    /// # Errors
    /// If an index is beyond the last parameter.
    pub fn of(&self, parameters: &[usize]) -> Result<Adjustment, AdjustError> {
        let value = |&index: &usize| {
            self.parameters()
                .get(index)
                .copied()
                .ok_or(AdjustError::NoSuchParameter(index))
        };
        let values = parameters.iter().map(value).collect::<Result<_, _>>()?;
        let cofactors = self.inverse.block(parameters);
        Ok(Adjustment {
            parameters: values,
            cofactors: Covariance::from_rows(&Vec::from_iter(
                cofactors.chunks_exact(parameters.len().max(1)),
            ))?,
            second_kind: None,
            ..self.whole
        })
    }

    /// Shows `visit` the residuals and statistics of each group in turn.
    pub fn inspect(&self, mut visit: impl FnMut(&Group<'_>)) {
        let mut inspector = Inspector::new(&self.whole);
        for (index, group) in self.equations.groups().enumerate() {
            let (cofactors, width) = (self.inverse.block(group.columns), group.columns.len());
            let mut leverage = Vec::new();
            for row in group.rows() {
                let times = Vec::from_iter(
                    cofactors
                        .chunks_exact(width.max(1))
                        .map(|own| dot(own, row)),
                );
                leverage.extend(group.rows().map(|other| dot(&times, other)));
            }
            let whitened = Whitened {
                index,
                residuals: group.residuals,
                lower: group.lower,
                rows: &mut group.whitened.to_vec(),
                mixed: false,
            };
            let used = self.excluded.get(index) != Some(&true);
            visit(&inspector.group_of_leverage(&whitened, &leverage, used));
        }
    }

    /// Tests every group, for a [`BlunderSearch`](crate::BlunderSearch).
    pub fn test_groups(&self) -> GroupTests {
        let mut groups = Vec::new();
        self.inspect(|group| groups.push(Entry::of(group)));
        GroupTests {
            totals: self.whole.totals(),
            groups,
        }
    }
}
