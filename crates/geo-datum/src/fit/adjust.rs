//! The rigorous adjustment of any model, with weights on either side and unknown heights.

use std::collections::HashMap;

use geo_adjust::{Adjustment, Equations, GroupTests, Options, Probability, Problem, Weight};
use nalgebra::Matrix2x3;

use super::moments::{Moments, Weighted, check_both_spans};
use super::pair::Weighting;
use super::parameter::Effect;
use super::shape::{Shape, State};
use super::{Accuracy, FitError, Handedness, Model, Pair, Parameter, Side, start};
use crate::Convention;
use crate::matrix::{Matrix, Vector, vector};

/// With few heights, a tilt or a level that is this uncertain is held instead. The tilt would move
/// a point 300 m above the others by 3 cm.
const LOOSE_TILT: f64 = 1e-4;
const LOOSE_LEVEL: f64 = 100.0;

/// The error assumed of a coordinate, in metres, where nothing in the data tells.
const USUAL_ERROR: f64 = 0.05;

/// Everything that stays the same while points are taken in and out.
#[derive(Clone, Copy)]
pub(super) struct Setup<'a> {
    pub(super) pairs: &'a [Pair],
    pub(super) model: Model,
    pub(super) handedness: Handedness,
    pub(super) weighting: Weighting,
    pub(super) convention: Convention,
    pub(super) fixed: &'a [(Parameter, f64)],
    /// The step of the last decimal that the targets are given to, or 0.
    pub(super) last_digit: f64,
}

/// What is kept at its start value for want of heights.
#[derive(Clone, Debug, Default)]
pub(super) struct Held {
    /// The direction in which the centroid may not move.
    pub(super) level: Option<Vector>,
    /// The axes about which the network may not turn.
    pub(super) tilts: Vec<Vector>,
}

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
    pub(super) fn used(
        &self,
        excluded: &'a [bool],
    ) -> impl Iterator<Item = &'a Pair> + Clone + use<'a> {
        self.pairs
            .iter()
            .zip(excluded)
            .filter(|(_, excluded)| !**excluded)
            .map(|(pair, _)| pair)
    }

    /// The points with single weights, for start values and for judging the layout. A few points
    /// that are held by huge weights would make any network look like a point or a line, so none
    /// counts for much more than the last of those that the model needs.
    pub(super) fn weighted<I: Iterator<Item = &'a Pair> + Clone>(
        &self,
        pairs: I,
    ) -> impl Iterator<Item = Weighted> + Clone + use<'a, I> {
        let (dimension, equal) = (self.model.dimension(), self.weighting == Weighting::Equal);
        let mut heaviest = [0.0; 4];
        for pair in pairs.clone().take_while(|_| !equal) {
            let mut weight = pair.rough_weight(dimension);
            for kept in &mut heaviest {
                (*kept, weight) = (weight.max(*kept), weight.min(*kept));
            }
        }
        let limit = Some(100.0 * heaviest[self.model.span()])
            .filter(|&limit| limit > 0.0)
            .unwrap_or(f64::INFINITY);
        pairs.map(move |pair| {
            let (source, target) = pair.vectors(dimension);
            (
                source,
                target,
                if equal {
                    1.0
                } else {
                    pair.rough_weight(dimension).min(limit)
                },
            )
        })
    }

    pub(super) fn has_height(&self, pair: &Pair) -> bool {
        pair.unknown_height.is_none() || self.model.dimension() == 2
    }

    /// Each pair that repeats an earlier one exactly, with that one. Among thousands it is no matter.
    pub(super) fn repeats(&self) -> Vec<[usize; 2]> {
        if self.pairs.len() > 2_000 {
            return Vec::new();
        }
        let mut seen = HashMap::new();
        let repeat = |(index, pair): (usize, &Pair)| {
            let (source, target) = pair.vectors(self.model.dimension());
            let key = [source, target].map(|point| point.map(f64::to_bits));
            let first = *seen.entry(key).or_insert(index);
            (first != index).then_some([index, first])
        };
        let in_use = self
            .pairs
            .iter()
            .enumerate()
            .filter(|(_, pair)| !pair.check);
        in_use.filter_map(repeat).collect()
    }

    /// The fewest points that can determine the model.
    pub(super) fn needed(&self) -> usize {
        let by_count = (self.model.parameters().len() - self.fixed.len())
            .div_ceil(self.model.dimension())
            .max(1);
        if self.fixed.is_empty() {
            by_count.max(self.model.span() + 1)
        } else {
            by_count
        }
    }

    /// Checks the layout of the points in use, and finds start values.
    pub(super) fn start(&self, excluded: &'a [bool]) -> Result<(Shape, Moments), FitError> {
        let points = self.weighted(self.used(excluded));
        let moments = Moments::of(points.clone());
        if moments.count < self.needed() {
            return Err(FitError::TooFewPoints {
                model: self.model,
                needed: self.needed(),
                count: moments.count,
            });
        }
        if self.fixed.is_empty() {
            check_both_spans(self.model, &moments, points.clone())?;
        }
        let mut shape = start::start(self.model, self.handedness, &moments, points.clone());
        // Known heights mixed with guessed ones would tilt the start, so one kind gives it if it can.
        for with_heights in [true, false] {
            let alike = self.weighted(
                self.used(excluded)
                    .filter(move |pair| self.has_height(pair) == with_heights),
            );
            if !(self.model.span() + 1..moments.count).contains(&alike.clone().count()) {
                continue;
            }
            let theirs = Moments::of(alike.clone());
            if theirs.extents()[self.model.span().saturating_sub(1)] > 0.1 * moments.radius() {
                let found = start::start(self.model, self.handedness, &theirs, alike);
                let target_centre = found.target_centre
                    + found.at(&found.start()).matrix * (shape.source_centre - found.source_centre);
                shape = Shape {
                    source_centre: shape.source_centre,
                    target_centre,
                    radius: shape.radius,
                    ..found
                };
                break;
            }
        }
        let mut shape = shape.holding(self.convention, self.fixed);
        // A flat network shows no mirror, until fixed angles forbid turning it upside down.
        let turns = self.fixed_angles() > 0 && self.model.turns();
        if turns && self.handedness == Handedness::Auto && moments.count > 2 {
            let mirrored = start::start(self.model, Handedness::Mirrored, &moments, points.clone())
                .holding(self.convention, self.fixed);
            let [given, other] = [shape, mirrored].map(|shape| {
                start::misfit(&moments, &shape.at(&shape.start()).matrix, points.clone())
            });
            if given > 1e-4 * shape.lever().powi(2) * moments.weight && other < 1e-3 * given {
                shape = mirrored;
            }
        }
        Ok((shape, moments))
    }

    fn fixed_angles(&self) -> usize {
        let is_angle = |fixed: &&(Parameter, f64)| matches!(fixed.0.effect(), Effect::Turn(_));
        self.fixed.iter().filter(is_angle).count()
    }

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
        let options = Options::default().with_max_iterations(300);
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
        let fallbacks = self.fallbacks(&shape, excluded);
        let everything = fallbacks.last().cloned().unwrap_or_default();
        for held in fallbacks {
            if solution
                .as_ref()
                .is_ok_and(|solution| self.is_firm(solution, &everything))
            {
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
        let Self {
            pairs,
            model,
            convention,
            ..
        } = *self;
        let equations = move |unknowns: &[f64], equations: &mut Equations<'_>| {
            let state = shape.at(unknowns);
            pairs
                .iter()
                .for_each(|pair| push_pair(pair, &shape, &state, equations));
        };
        let scale = shape.at(&shape.start()).matrix.column(0).norm();
        let names = model.parameters().iter().map(|parameter| parameter.name());
        let rounding = match self.weighting {
            // Both sides are rounded. Targets in whole metres are more often exact than coarse.
            Weighting::Equal => self.last_digit.min(0.01).powi(2) / 6.0,
            _ => 0.0,
        };
        let mut problem = Problem::new(names, equations)
            .exclude(excluded)
            .with_least_variance(rounding)
            .with_resolution(moments.resolution(scale));
        for (index, parameter) in model.parameters().iter().enumerate() {
            let Some(&(_, fixed)) = self.fixed.iter().find(|fixed| fixed.0 == *parameter) else {
                continue;
            };
            problem = match parameter.effect() {
                // The start values hold these already.
                Effect::Stretch(_) | Effect::Element(..) => problem.fix(index, 0.0),
                Effect::Turn(_) if self.fixed_angles() == 3 => problem.fix(index, 0.0),
                effect => problem.constrain(move |unknowns, slopes| {
                    let (value, derivatives) = shape
                        .published(&shape.at(unknowns), convention)
                        .swap_remove(index);
                    slopes.copy_from_slice(&derivatives);
                    let turn = 1_296_000.0;
                    if matches!(effect, Effect::Turn(_)) {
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

    /// What to hold, in rising order, if fewer than three points have heights.
    fn fallbacks(&self, shape: &Shape, excluded: &'a [bool]) -> Vec<Held> {
        let with_heights: Vec<_> = self
            .used(excluded)
            .filter(|pair| self.has_height(pair))
            .take(3)
            .collect();
        if with_heights.len() == 3 || self.model.dimension() == 2 || self.model.is_general_affine()
        {
            return Vec::new();
        }
        let matrix = shape.at(&shape.start()).matrix;
        let Some(up) = self
            .used(excluded)
            .filter_map(|pair| pair.free_direction(&matrix, 3))
            .sum::<Vector>()
            .try_normalize(0.5)
        else {
            return Vec::new();
        };
        let level = with_heights.is_empty().then_some(up);
        let tilts = match with_heights[..] {
            _ if !self.model.has(Parameter::Rx) => Vec::new(),
            [first, second] => vector(second.target - first.target)
                .try_normalize(0.0)
                .into_iter()
                .collect(),
            _ => across(&up).row_iter().map(|row| row.transpose()).collect(),
        };
        let mut fallbacks = vec![
            Held {
                level,
                tilts: Vec::new(),
            },
            Held { level, tilts },
        ];
        fallbacks.retain(|held| held.directions().next().is_some());
        fallbacks
    }

    fn is_firm(&self, solution: &Solution, doubtful: &Held) -> bool {
        let unstated = if self.weighting == Weighting::Sigmas {
            1.0
        } else {
            USUAL_ERROR
        };
        // From one or two degrees of freedom sigma0 often comes out far too small.
        let doubt = Probability::new(0.01).map_or(1.0, |level| {
            let dof = Some(solution.adjustment.dof());
            (level.critical_f(1, dof) / level.critical_f(1, None)).sqrt()
        });
        let sigma0 = (solution.adjustment.sigma0()).map_or(unstated, |sigma0| sigma0 * doubt);
        doubtful.directions().all(|(first, direction)| {
            let mut slopes = solution.shape.start();
            slopes[first..first + 3].copy_from_slice(direction.as_slice());
            let limit = if first == 0 {
                LOOSE_LEVEL
            } else {
                LOOSE_TILT * solution.shape.lever()
            };
            solution
                .adjustment
                .cofactors()
                .propagate(&[slopes])
                .is_ok_and(|cofactor| sigma0 * cofactor.sigmas()[0] <= limit)
        })
    }
}

impl Held {
    /// Each direction, with the index of the three unknowns that it combines.
    fn directions(&self) -> impl Iterator<Item = (usize, Vector)> + use<> {
        self.level
            .map(|up| (0, up))
            .into_iter()
            .chain(self.tilts.clone().into_iter().map(|axis| (3, axis)))
    }
}

/// Two unit vectors at right angles to a unit vector and to each other, as rows.
pub(super) fn across(direction: &Vector) -> Matrix2x3<f64> {
    let first = Vector::ith(direction.iamin(), 1.0)
        .cross(direction)
        .normalize();
    Matrix2x3::from_rows(&[first.transpose(), direction.cross(&first).transpose()])
}

/// The rows that take a residual to the pair's equations, if they are only two.
pub(super) fn reduction(pair: &Pair, matrix: &Matrix, dimension: usize) -> Option<Matrix2x3<f64>> {
    if dimension == 2 {
        Some(Matrix2x3::identity())
    } else {
        pair.free_direction(matrix, dimension).as_ref().map(across)
    }
}

/// The condition M·source + t = target, reduced to an observation equation: its misclosure has the
/// covariance of both sides, and its derivatives are taken at the adjusted source point, which
/// makes the errors-in-variables solution rigorous.
fn push_pair(pair: &Pair, shape: &Shape, state: &State, equations: &mut Equations<'_>) {
    let (dimension, matrix) = (shape.model.dimension(), &state.matrix);
    let (source, target) = pair.vectors(dimension);
    let mut arm = source - shape.source_centre;
    let residual = matrix * arm + state.shift - (target - shape.target_centre);
    let reduction = reduction(pair, matrix, dimension);

    let stated = |accuracy: &Accuracy| {
        accuracy.covariance().map(|mut covariance| {
            if dimension == 2 {
                covariance.fill_row(2, 0.0);
                covariance.fill_column(2, 0.0);
            }
            covariance
        })
    };
    let source_gain =
        stated(&pair.source_accuracy).map(|covariance| covariance * matrix.transpose());
    let covariance = match (source_gain, stated(&pair.target_accuracy)) {
        (None, target) => target,
        (Some(gain), target) => Some((matrix * gain).symmetric_part() + target.unwrap_or_default()),
    };
    let free_source = pair
        .unknown_height
        .as_deref()
        .filter(|(side, _)| *side == Side::Source && dimension == 3);
    if source_gain.is_some() || free_source.is_some() {
        let covariance = covariance.unwrap_or_else(Matrix::identity);
        let multipliers = match &reduction {
            None => covariance.cholesky().map(|factor| factor.solve(&residual)),
            Some(rows) => (rows * covariance * rows.transpose())
                .cholesky()
                .map(|factor| rows.transpose() * factor.solve(&(rows * residual))),
        };
        let Some(multipliers) = multipliers else {
            return equations.push_undefined();
        };
        arm -= source_gain.unwrap_or_default() * multipliers;
        if let Some((_, up)) = free_source {
            let image = matrix * vector(*up);
            arm -= vector(*up)
                * (image.dot(&(residual - covariance * multipliers)) / image.norm_squared());
        }
    }

    let count = state.slopes.len();
    let mut derivatives = [0.0; 3 * 12];
    for (column, slope) in state.slopes.iter().enumerate() {
        let change = slope.matrix * arm + slope.shift;
        let change = reduction.map_or(change, |rows| (rows * change).push(0.0));
        change
            .iter()
            .enumerate()
            .for_each(|(row, &value)| derivatives[row * count + column] = value);
    }
    match reduction {
        None => equations.push(
            residual.as_slice(),
            &derivatives[..3 * count],
            covariance
                .as_ref()
                .map_or(Weight::Unit, |c| Weight::Covariance(c.as_slice())),
        ),
        Some(rows) => {
            let covariance = covariance
                .map(|covariance| (rows * covariance * rows.transpose()).symmetric_part());
            let weight = covariance.as_ref().map_or(Weight::Unit, |covariance| {
                Weight::Covariance(covariance.as_slice())
            });
            equations.push(
                (rows * residual).as_slice(),
                &derivatives[..2 * count],
                weight,
            );
        }
    }
}
