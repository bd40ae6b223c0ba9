//! The rigorous adjustment of any model, with weights on either side and unknown heights.

use std::ops::Range;

use geo_adjust::{Adjustment, Equations, GroupTests, Options, Problem};

use super::FitError;
use super::held::Held;
use super::moments::Moments;
use super::pair::Weighting;
use super::parameter::Effect;
use super::runs::push_pairs;
use super::setup::Setup;
use super::shape::{Shape, State};
use crate::matrix::Vector;

/// Fixed angles can bend the way to the solution, which then takes many short steps.
const MOST_ITERATIONS: usize = 300;

/// Targets in steps coarser than this, in metres, are more often exact than rounded.
const COARSEST_ROUNDING: f64 = 0.01;

const ARCSECONDS_IN_A_TURN: f64 = 1_296_000.0;

/// The heights' weight is taken as settled when a round changes it by less than this share.
const SETTLED: f64 = 1e-4;
const MOST_ROUNDS: usize = 30;

/// No survey's heights are this many times better or worse than its positions. The bound keeps a
/// few residuals that are small by luck from taking all the weight.
const WIDEST_RATIO: f64 = 10.0;

#[derive(Clone, Debug)]
pub(super) struct Solution {
    pub(super) shape: Shape,
    pub(super) moments: Moments,
    pub(super) held: Held,
    pub(super) adjustment: Adjustment,
}

impl Solution {
    pub(super) fn state(&self) -> State {
        self.shape.at(self.adjustment.parameters())
    }

    /// A typical coordinate's residual, in metres.
    pub(super) fn scatter(&self) -> Option<f64> {
        self.adjustment
            .sigma0()
            .map(|sigma0| sigma0 * (self.moments.count as f64 / self.moments.weight).sqrt())
    }
}

impl<'a> Setup<'a> {
    pub(super) fn solve(&self, excluded: &'a [bool]) -> Result<Solution, FitError> {
        let (shape, moments) = self.start(excluded)?;
        self.solve_from(shape, moments, excluded)
    }

    pub(super) fn solve_from(
        &self,
        shape: Shape,
        moments: Moments,
        excluded: &'a [bool],
    ) -> Result<Solution, FitError> {
        let options = Options::default().with_max_iterations(MOST_ITERATIONS);
        let attempt = |held: Held| {
            let adjustment = self
                .problem(shape, &moments, &held, excluded)
                .solve(&shape.start(), &options)?;
            Ok(Solution {
                shape,
                moments,
                held,
                adjustment,
            })
        };
        let mut solution = attempt(Held::default());
        let fallbacks = Held::fallbacks(self, &shape, excluded);
        let everything = fallbacks.last().cloned().unwrap_or_default();
        for held in fallbacks {
            if solution.as_ref().is_ok_and(|solution| {
                everything.is_firm(self, &solution.shape, &solution.adjustment)
            }) {
                break;
            }
            solution = attempt(held).or_else(|error: FitError| solution.map_err(|_| error));
        }
        solution
    }

    /// The accuracy estimate at parameters that another method found.
    pub(super) fn assess(
        &self,
        shape: Shape,
        moments: Moments,
        excluded: &'a [bool],
    ) -> Result<Solution, FitError> {
        let held = Held::default();
        let adjustment = self
            .problem(shape, &moments, &held, excluded)
            .assess(&shape.start())?;
        Ok(Solution {
            shape,
            moments,
            held,
            adjustment,
        })
    }

    /// Solves again and again, with the heights weighted by the scatter that they showed (Förstner
    /// 1979). The ratio is that of their standard deviation to the positions'.
    pub(super) fn solve_weighting_heights(
        &self,
        excluded: &'a [bool],
    ) -> Result<(Solution, f64), FitError> {
        let (mut setup, mut solution) = (*self, self.solve(excluded)?);
        for _ in 0..MOST_ROUNDS {
            let Some([plan, height]) = solution.adjustment.components() else {
                break;
            };
            let ratio = (setup.height_ratio * height.sigma0 / plan.sigma0)
                .clamp(1.0 / WIDEST_RATIO, WIDEST_RATIO);
            if ratio.is_nan() || (ratio / setup.height_ratio - 1.0).abs() < SETTLED {
                break;
            }
            setup.height_ratio = ratio;
            solution = setup.solve(excluded)?;
        }
        Ok((solution, setup.height_ratio))
    }

    pub(super) fn solve_and_test(
        &self,
        excluded: &[bool],
    ) -> Result<(Solution, GroupTests), FitError> {
        let solution = self.solve(excluded)?;
        let tests = self
            .problem_of(&solution, excluded)
            .test_groups(&solution.adjustment)?;
        Ok((solution, tests))
    }

    pub(super) fn problem_of(&self, solution: &Solution, excluded: &'a [bool]) -> Problem<'a> {
        self.problem(solution.shape, &solution.moments, &solution.held, excluded)
    }

    fn problem(
        &self,
        shape: Shape,
        moments: &Moments,
        held: &Held,
        excluded: &'a [bool],
    ) -> Problem<'a> {
        let (setup, model, convention) = (*self, self.model, self.convention);
        let equations =
            move |unknowns: &[f64], range: Range<usize>, equations: &mut Equations<'_>| {
                push_pairs(
                    &setup.pairs[range],
                    &setup,
                    &shape,
                    &shape.at(unknowns),
                    equations,
                );
            };
        let scale = shape.at(&shape.start()).matrix.column(0).norm();
        let names = model.parameters().iter().map(|parameter| parameter.name());
        let rounding = match self.weighting {
            // Both sides are rounded.
            Weighting::Equal => self.last_digit.min(COARSEST_ROUNDING).powi(2) / 6.0,
            _ => 0.0,
        };
        let mut problem = Problem::in_ranges(names, self.pairs.len(), equations)
            .exclude(excluded)
            .with_given_sigmas(self.trusts_sigmas)
            .with_least_variance(rounding)
            .with_resolution(moments.resolution(scale));
        if let Some(covariance) = self.covariance {
            problem = problem.with_full_covariance(covariance);
        }
        for (index, parameter) in model.parameters().iter().enumerate() {
            let Some(&(_, fixed)) = self.fixed.iter().find(|fixed| fixed.0 == *parameter) else {
                continue;
            };
            problem = match parameter.effect() {
                // The start values hold these already.
                Effect::Stretch(_) | Effect::Element(..) => problem.fix(index, 0.0),
                Effect::Angle(_) if self.fixed_angles() == 3 => problem.fix(index, 0.0),
                effect => problem.constrain(move |unknowns, slopes| {
                    let (value, derivatives) = shape
                        .published(&shape.at(unknowns), convention)
                        .swap_remove(index);
                    slopes.copy_from_slice(&derivatives);
                    let turn = ARCSECONDS_IN_A_TURN;
                    if matches!(effect, Effect::Angle(_)) {
                        value - fixed - turn * ((value - fixed) / turn).round()
                    } else {
                        value - fixed
                    }
                }),
            };
        }
        for (first, direction) in held.directions() {
            problem = problem.constrain(move |unknowns, slopes| {
                slopes[first..first + 3].copy_from_slice(direction.as_slice());
                direction.dot(&Vector::from_column_slice(&unknowns[first..first + 3]))
            });
        }
        problem
    }
}
