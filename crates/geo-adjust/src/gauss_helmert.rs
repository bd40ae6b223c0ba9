//! Conditions between parameters and observations that all have errors.

use faer::linalg::solvers::Solve;
use faer::{Col, ColRef, Mat, MatRef, Side};

use crate::error::check_length;
use crate::{AdjustError, Equations, Problem, Weight};

/// An adjusted observation has settled within this share of its standard deviation, or within
/// the rounding of its value.
const SETTLED: f64 = 1e-11;
const ROUNDING: f64 = 1e-14;

type Model<'a> = Box<dyn Fn(usize, &[f64], &[f64], &mut Conditions) + 'a>;

/// Takes the conditions of one group.
#[derive(Debug, Default)]
pub struct Conditions {
    values: Vec<f64>,
    by_parameters: Vec<f64>,
    by_observations: Vec<f64>,
}

impl Conditions {
    /// Adds a condition: its value, which should be zero, and its derivatives.
    pub fn push(&mut self, value: f64, by_parameters: &[f64], by_observations: &[f64]) {
        self.values.push(value);
        self.by_parameters.extend(by_parameters);
        self.by_observations.extend(by_observations);
    }
}

/// A Gauss–Helmert model: groups of observations that must meet conditions.
///
/// The conditions are linearised at the adjusted observations, so the solution is the rigorous
/// one. As a [`Problem`], a group's residuals are its conditions' misclosures.
pub struct GaussHelmert<'a> {
    /// Each group's observations and covariance.
    groups: Vec<(Col<f64>, Mat<f64>)>,
    model: Model<'a>,
}

/// One group, with its observations moved by the least amount that meets the conditions.
struct Reconciled {
    adjusted: Col<f64>,
    misclosures: Col<f64>,
    covariance: Mat<f64>,
    by_parameters: Vec<f64>,
}

impl<'a> GaussHelmert<'a> {
    /// A model without observations. `conditions` gets a group's index, the parameters and the
    /// group's observations, and pushes the group's conditions.
    pub fn new(conditions: impl Fn(usize, &[f64], &[f64], &mut Conditions) + 'a) -> Self {
        Self {
            groups: Vec::new(),
            model: Box::new(conditions),
        }
    }

    /// Adds a group of observations.
    ///
    /// # Errors
    /// If the weight is not positive, or does not match the number of observations.
    pub fn push(&mut self, observations: &[f64], weight: Weight<'_>) -> Result<(), AdjustError> {
        let (size, mut lower) = (observations.len(), Vec::new());
        weight.root(self.groups.len(), size, &mut lower)?;
        let lower = MatRef::from_row_major_slice(&lower, size, size);
        self.groups.push((
            ColRef::from_slice(observations).to_owned(),
            lower * lower.transpose(),
        ));
        Ok(())
    }

    /// The problem of finding the parameters of these names.
    pub fn problem(&self, names: impl IntoIterator<Item = impl Into<String>>) -> Problem<'_> {
        Problem::new(
            names,
            |parameters: &[f64], equations: &mut Equations<'_>| {
                for group in 0..self.groups.len() {
                    match self.reconcile(group, parameters) {
                        Ok(Reconciled {
                            misclosures,
                            covariance,
                            by_parameters,
                            ..
                        }) => {
                            let covariance: Vec<_> = covariance
                                .col_iter()
                                .flat_map(|column| column.iter().copied())
                                .collect();
                            let misclosures: Vec<_> = misclosures.iter().copied().collect();
                            equations.push(
                                &misclosures,
                                &by_parameters,
                                Weight::Covariance(&covariance),
                            );
                        }
                        Err(error) => return equations.fail(error),
                    }
                }
            },
        )
    }

    /// Each group's observations, adjusted to meet the conditions at these parameters.
    ///
    /// # Errors
    /// If a group's conditions are malformed, or cannot be met.
    pub fn adjusted_observations(&self, parameters: &[f64]) -> Result<Vec<Vec<f64>>, AdjustError> {
        let adjusted = |group| {
            Ok(self
                .reconcile(group, parameters)?
                .adjusted
                .iter()
                .copied()
                .collect())
        };
        (0..self.groups.len()).map(adjusted).collect()
    }

    fn reconcile(&self, group: usize, parameters: &[f64]) -> Result<Reconciled, AdjustError> {
        let (observed, observed_covariance) = &self.groups[group];
        let mut adjusted = observed.clone();
        for _ in 0..200 {
            let mut conditions = Conditions::default();
            (self.model)(
                group,
                parameters,
                &adjusted.iter().copied().collect::<Vec<_>>(),
                &mut conditions,
            );
            let Conditions {
                values,
                by_parameters,
                by_observations,
            } = conditions;
            check_length(
                "a group's derivatives by its observations",
                values.len() * observed.nrows(),
                by_observations.len(),
            )?;
            let slopes =
                MatRef::from_row_major_slice(&by_observations, values.len(), observed.nrows());
            let misclosures = ColRef::from_slice(&values) + slopes * (observed - &adjusted);
            let gain = observed_covariance * slopes.transpose();
            let covariance = slopes * &gain;
            let factor = covariance
                .llt(Side::Lower)
                .map_err(|_| AdjustError::NotPositiveDefinite { group })?;
            let next = observed - gain * factor.solve(&misclosures);
            let settled = |i: usize| {
                (next[i] - adjusted[i]).abs()
                    <= SETTLED * observed_covariance[(i, i)].sqrt() + ROUNDING * next.norm_max()
            };
            if (0..next.nrows()).all(settled) {
                return Ok(Reconciled {
                    adjusted: next,
                    misclosures,
                    covariance,
                    by_parameters,
                });
            }
            adjusted = next;
        }
        Err(AdjustError::NotFinite { group })
    }
}
