//! The iteration.

pub(crate) mod feasible;
mod linearisation;
mod step;
mod triangle;

use crate::correlated::Purpose;
use crate::error::check_length;
use crate::sums::CompensatedSum;
use crate::{AdjustError, Adjustment, Algorithm, Loss, Options, Problem};
use feasible::Feasible;
use linearisation::Linearisation;
use step::Steps;

/// Start values below this share of the residuals say nothing of the distance to go.
const NEAR_ZERO: f64 = 1e-3;

/// The relative rounding of a cost, and of a length of residuals.
const COST_ROUNDING: f64 = 1e-13;
const LENGTH_ROUNDING: f64 = 1e-14;

/// The shares of its promised gain at which a step is taken at all, below which the trust region
/// shrinks, and above which it grows (Moré 1978).
const USEFUL_STEP: f64 = 1e-4;
const POOR_STEP: f64 = 0.25;
const GOOD_STEP: f64 = 0.75;

/// A stalled iteration has converged if its next step is within so many times the residuals' rounding.
const STALLED_IN_NOISE: f64 = 1e3;

/// The iteration has converged when the next step would move the fitted values by this share of
/// the residuals: far below the parameters' standard deviations.
const CONVERGED: f64 = 1e-10;

/// Where rounding hides any further gain, a step this small is accepted as convergence.
const CONVERGED_IN_NOISE: f64 = 1e-4;

/// Residuals within this many times their rounding noise are no evidence of anything.
const ROUNDING_MARGIN: f64 = 100.0;

impl Problem<'_> {
    /// Finds the parameters of least cost, by QR decomposition. For a linear problem any start
    /// will do.
    ///
    /// # Errors
    /// If the observations leave parameters undetermined, the iteration does not converge, or the
    /// model, a weight or a constraint is malformed.
    pub fn solve(&self, start: &[f64], options: &Options) -> Result<Adjustment, AdjustError> {
        solve(self, start, options)
    }

    /// The accuracy estimate for parameters that were found some other way, without iterating.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn assess(&self, parameters: &[f64]) -> Result<Adjustment, AdjustError> {
        assess(self, parameters)
    }
}

fn assess(problem: &Problem<'_>, parameters: &[f64]) -> Result<Adjustment, AdjustError> {
    let state = State::new(problem, parameters.to_vec(), &mut Vec::new())?;
    state.finish(problem, 0)
}

fn solve(
    problem: &Problem<'_>,
    start: &[f64],
    options: &Options,
) -> Result<Adjustment, AdjustError> {
    check_length("the list of start values", problem.names.len(), start.len())?;
    if let Some(threshold) = problem
        .loss
        .threshold()
        .filter(|threshold| !(*threshold > 0.0 && threshold.is_finite()))
    {
        return Err(AdjustError::Threshold(threshold));
    }
    let mut scales = Vec::new();
    let mut state = State::new(
        problem,
        Feasible::nearest(problem, start.to_vec())?,
        &mut scales,
    )?;
    if problem.linear && problem.loss == Loss::Squared && problem.constraints.is_empty() {
        return solve_linear(problem, state);
    }
    let damped = options.algorithm == Algorithm::LevenbergMarquardt;
    let mut radius = Some(state.steps.length_of(&state.parameters))
        .filter(|&length| damped && length > 0.0)
        .unwrap_or(f64::INFINITY);

    for iteration in 0..=options.max_iterations {
        if state.converged() {
            // Scales left over from distant parameters can hide a step that is still to be made.
            state.take_own_scales(&mut scales)?;
            if state.converged() {
                return state.finish(problem, iteration);
            }
        }
        let (gain, residual) = (state.steps.full_gain().sqrt(), state.at.squares.sqrt());
        let (size, noise) = (state.steps.length_of(&state.parameters), state.noise());
        if iteration == options.max_iterations {
            break;
        }
        // Start values near zero say nothing of the distance to go, so the first step may be as
        // long as the residuals are.
        radius = if iteration == 0 && size < NEAR_ZERO * residual {
            f64::INFINITY
        } else {
            radius
        };
        let step = state.steps.within(radius);
        let moved = state
            .parameters
            .iter()
            .zip(&step.change)
            .map(|(value, change)| value + change)
            .collect();
        let mut new_scales = scales.clone();
        let trial = Feasible::nearest(problem, moved)
            .and_then(|moved| State::new(problem, moved, &mut new_scales));
        let trial = match trial {
            Err(
                AdjustError::NotFinite { .. }
                | AdjustError::NotPositiveDefinite { .. }
                | AdjustError::Constraints,
            ) => None,
            other => Some(other?),
        };

        let fall = trial
            .as_ref()
            .map_or(f64::NEG_INFINITY, |trial| state.at.cost - trial.at.cost);
        // The cost cannot judge a step below its own rounding; the length of the next step can.
        let in_noise = fall.abs() <= 2.0 * noise * residual + COST_ROUNDING * state.at.cost;
        let nearer = trial
            .as_ref()
            .is_some_and(|trial| trial.steps.full_gain().sqrt() < gain);
        let quality = if in_noise {
            f64::from(u8::from(nearer))
        } else {
            fall / step.gain
        };
        if quality < POOR_STEP && damped {
            radius = step.length.min(radius) / 3.0;
        } else if quality > GOOD_STEP {
            radius = radius.max(2.0 * step.length);
        }
        let stalled = if damped {
            radius <= noise.max(LENGTH_ROUNDING * residual)
        } else {
            in_noise && !nearer
        };
        match trial {
            _ if stalled
                && gain
                    <= (CONVERGED_IN_NOISE * residual).max(STALLED_IN_NOISE * state.at.noise) =>
            {
                return state.finish(problem, iteration);
            }
            _ if stalled && damped => return Err(state.failure(problem, iteration)),
            Some(trial) if quality > USEFUL_STEP || !damped => {
                (state, scales) = (trial, new_scales)
            }
            None if !damped => {
                return Err(AdjustError::NoConvergence {
                    iterations: iteration + 1,
                });
            }
            _ => {}
        }
    }
    Err(state.failure(problem, options.max_iterations))
}

/// One step solves it. Two more, with the gradient summed in double length, win back the digits
/// that a large residual costs an ill-conditioned problem (corrected semi-normal equations).
fn solve_linear(problem: &Problem<'_>, state: State) -> Result<Adjustment, AdjustError> {
    state.steps.check_rank(&problem.names)?;
    let add = |values: &[f64], change: Vec<f64>| {
        values
            .iter()
            .zip(change)
            .map(|(value, change)| value + change)
            .collect::<Vec<_>>()
    };
    let mut parameters = add(&state.parameters, state.steps.within(f64::INFINITY).change);
    for _ in 0..2 {
        let mut sums = vec![CompensatedSum::default(); parameters.len()];
        problem
            .groups_at(&parameters, Purpose::Estimate)?
            .in_one_part(|part| {
                part.for_each_group(|group, cost| {
                    let rows = group.rows.chunks_exact(sums.len() + 1);
                    for row in rows.filter(|_| cost.is_some()) {
                        sums.iter_mut()
                            .zip(row)
                            .for_each(|(sum, &derivative)| sum.add(derivative, row[row.len() - 1]));
                    }
                })
            })?;
        let gradient: Vec<_> = sums.iter().map(CompensatedSum::value).collect();
        parameters = add(&parameters, state.steps.against(&gradient));
    }
    State::new(problem, parameters, &mut Vec::new())?.finish(problem, 1)
}

struct State {
    parameters: Vec<f64>,
    at: Linearisation,
    steps: Steps,
}

impl State {
    fn new(
        problem: &Problem<'_>,
        parameters: Vec<f64>,
        scales: &mut Vec<f64>,
    ) -> Result<Self, AdjustError> {
        let at = Linearisation::new(problem, &parameters)?;
        if !problem.constraints.is_empty() {
            // The free directions turn from step to step, so their past scales mean nothing.
            scales.clear();
        }
        let steps = Steps::new(
            &at.triangle,
            Feasible::at(problem, &parameters)?.directions(),
            scales,
        )?;
        Ok(Self {
            parameters,
            at,
            steps,
        })
    }

    /// How far the weighted residuals are uncertain through rounding, theirs or the parameters'.
    fn noise(&self) -> f64 {
        self.at
            .noise
            .max(4.0 * f64::EPSILON * self.steps.length_of(&self.parameters))
    }

    fn converged(&self) -> bool {
        self.steps.full_gain().sqrt() <= self.noise().max(CONVERGED * self.at.squares.sqrt())
    }

    /// Decomposes with this state's own scales, by which rank and covariance are judged.
    fn take_own_scales(&mut self, scales: &mut Vec<f64>) -> Result<(), AdjustError> {
        if !self.steps.has_own_scales {
            scales.clear();
            self.steps = Steps::new(&self.at.triangle, self.steps.directions().clone(), scales)?;
        }
        Ok(())
    }

    fn check_rank(&mut self, problem: &Problem<'_>) -> Result<(), AdjustError> {
        self.take_own_scales(&mut Vec::new())?;
        self.steps.check_rank(&problem.names)
    }

    fn failure(mut self, problem: &Problem<'_>, iterations: usize) -> AdjustError {
        self.check_rank(problem)
            .err()
            .unwrap_or(AdjustError::NoConvergence { iterations })
    }

    fn finish(
        mut self,
        problem: &Problem<'_>,
        iterations: usize,
    ) -> Result<Adjustment, AdjustError> {
        self.check_rank(problem)?;
        let steps = &self.steps;
        let cofactors = steps.cofactors();
        let rounding =
            (ROUNDING_MARGIN * self.at.noise).powi(2) / self.at.observations.max(1) as f64;
        Ok(Adjustment {
            parameters: self.parameters,
            sum_of_squares: self.at.squares,
            dof: self
                .at
                .observations
                .saturating_sub(steps.directions().ncols()),
            least_variance: rounding.max(problem.least_variance),
            given_sigmas: problem.given_sigmas,
            second_kind: self.at.second_kind.scaled_by(&cofactors),
            cofactors,
            iterations,
        })
    }
}
