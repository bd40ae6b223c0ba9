//! One adjustment of a block, without some of its observations.

use std::ops::Range;

use geo_adjust::{Options, SparseAdjustment, SparseEquations, SparseProblem, Weight};
use geo_ellipsoid::Cartesian;

use super::error::BlockError;
use super::input::{BlockModel, Network, Sighting};
use super::start::Start;
use crate::fit::adjust::Solution;
use crate::fit::held::Held;
use crate::fit::moments::Moments;
use crate::fit::pair::Weighting;
use crate::fit::setup::Setup;
use crate::fit::shape::{Shape, State};
use crate::fit::{Accuracy, Fit, Parameter};
use crate::matrix::{Matrix, Vector, from_rows, point, to_rows, vector};

const MOST_ITERATIONS: usize = 100;

/// A held ground point has this share of the least variance of a sighting. That moves it by a
/// millionth of its misfit, and leaves it a redundancy by which it can be tested.
const HELD: f64 = 1e-6;

/// No residual counts that is under this share of the coordinates.
const ROUNDING: f64 = 1e-13;

/// An adjusted point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockPoint {
    /// Its coordinates.
    pub position: Cartesian,
    /// In square metres, if anything tells the scatter.
    pub covariance: Option<[[f64; 3]; 3]>,
}

pub(super) struct Adjusted {
    pub(super) start: Start,
    layout: Layout,
    pub(super) adjustment: SparseAdjustment,
}

/// The unknowns are the changes of each model's shape, and then those of each shared point.
struct Layout {
    shapes: Vec<(Shape, Moments)>,
    /// How many each model has.
    width: usize,
    /// What each model's variances are multiplied by.
    factors: Vec<f64>,
}

impl Layout {
    fn new(network: &Network<'_>, start: &Start) -> Self {
        let model = network.model.transformation();
        let mut own = vec![Vec::new(); network.models];
        for sighting in network
            .groups
            .iter()
            .filter_map(|&index| network.sightings.get(index))
        {
            let ((matrix, shift), source) =
                (start.models[sighting.model], vector(sighting.position));
            own[sighting.model].push((source, matrix * source + shift, 1.0));
        }
        let shape = |(points, (matrix, _)): (Vec<_>, &(Matrix, Vector))| {
            let moments = Moments::of(points.into_iter());
            let scale = if network.model == BlockModel::Helmert {
                matrix.column(0).norm()
            } else {
                1.0
            };
            (
                Shape::new(
                    model,
                    &moments,
                    matrix / scale,
                    Vector::repeat(scale),
                    false,
                ),
                moments,
            )
        };
        let shapes = Vec::from_iter(own.into_iter().zip(&start.models).map(shape));
        Self {
            factors: vec![1.0; shapes.len()],
            shapes,
            width: model.parameters().len(),
        }
    }

    fn of_model(&self, model: usize) -> Range<usize> {
        model * self.width..(model + 1) * self.width
    }

    fn of_tie(&self, tie: usize) -> Range<usize> {
        let first = self.shapes.len() * self.width + 3 * tie;
        first..first + 3
    }

    fn states(&self, unknowns: &[f64]) -> Vec<State> {
        let state = |(model, (shape, _)): (usize, &(Shape, Moments))| {
            shape.at(&unknowns[self.of_model(model)])
        };
        self.shapes.iter().enumerate().map(state).collect()
    }

    fn covariance(&self, sighting: &Sighting) -> Matrix {
        sighting
            .accuracy
            .covariance()
            .unwrap_or_else(Matrix::identity)
            * self.factors[sighting.model]
    }

    fn push_all(
        &self,
        network: &Network<'_>,
        start: &Start,
        unknowns: &[f64],
        equations: &mut SparseEquations,
    ) {
        let states = self.states(unknowns);
        let inverses = Vec::from_iter(
            states
                .iter()
                .map(|state| state.matrix.transpose() / state.matrix.column(0).norm_squared()),
        );
        let on_ground = |own: &Sighting| {
            self.covariance(own).diagonal().min() * self.shapes[own.model].0.scales.x.powi(2)
        };
        let held = HELD
            * network
                .sightings
                .iter()
                .map(on_ground)
                .fold(f64::INFINITY, f64::min);
        let (mut columns, mut rows) = (Vec::new(), Vec::new());
        for &index in &network.groups {
            let point = network.point_of(index);
            let of_point = self.of_tie(network.ties[point].unwrap_or_default());
            let change = Vector::from_column_slice(&unknowns[of_point.clone()]);
            let origin = start.points.get(&point).copied().unwrap_or_default();
            columns.clear();
            rows.clear();
            if let Some(ground) = network.ground_point(index) {
                let (axes, residual) = (ground.axes(), origin - vector(ground.position()) + change);
                let covariance = match ground.accuracy {
                    Accuracy::Weight(_) if network.weighting == Weighting::Sigmas => None,
                    _ => ground.accuracy.covariance(),
                };
                let covariance = covariance.unwrap_or(Matrix::from_diagonal_element(held));
                let entries = axes.clone().flat_map(|i| axes.clone().map(move |j| (i, j)));
                columns.extend(of_point);
                rows.extend(
                    axes.clone()
                        .flat_map(|axis| (0..3).map(move |own| f64::from(own == axis))),
                );
                let covariance = Vec::from_iter(entries.map(|at| covariance[at]));
                equations.push(
                    &residual.as_slice()[axes],
                    &columns,
                    &rows,
                    Weight::Covariance(&covariance),
                );
                continue;
            }
            let sighting = &network.sightings[index];
            let (shape, state, inverse) = (
                &self.shapes[sighting.model].0,
                &states[sighting.model],
                inverses[sighting.model],
            );
            let arm = inverse * (origin - shape.target_centre + change - state.shift);
            let residual = arm - (vector(sighting.position) - shape.source_centre);
            columns.extend(self.of_model(sighting.model).chain(of_point));
            for row in inverse.row_iter() {
                rows.extend(
                    state
                        .slopes
                        .iter()
                        .map(|slope| -(row * (slope.matrix * arm + slope.shift)).x),
                );
                rows.extend(row.iter());
            }
            equations.push(
                residual.as_slice(),
                &columns,
                &rows,
                Weight::Covariance(self.covariance(sighting).as_slice()),
            );
        }
    }
}

/// The parameters that a model keeps at 0. Without control, the first keeps all.
fn fixed(network: &Network<'_>, model: usize) -> Vec<(Parameter, f64)> {
    let all = network.model.transformation().parameters().iter();
    let is_tilt = |own: &Parameter| {
        network.model == BlockModel::Levelled && matches!(own, Parameter::Rx | Parameter::Ry)
    };
    all.filter(|own| (model == 0 && network.ground.is_empty()) || is_tilt(own))
        .map(|&own| (own, 0.0))
        .collect()
}

impl Adjusted {
    pub(super) fn new(network: &Network<'_>, excluded: &[bool]) -> Result<Self, BlockError> {
        let start = Start::new(network, excluded)?;
        let mut layout = Layout::new(network, &start);
        let parameters = network.model.transformation().parameters();
        let of_models = (1..=network.models).flat_map(|model| {
            parameters
                .iter()
                .map(move |own| format!("{own} of model {model}"))
        });
        let ties = network
            .ties
            .iter()
            .enumerate()
            .filter(|own| own.1.is_some());
        let names = Vec::from_iter(of_models.chain(ties.flat_map(|(point, _)| {
            ["x", "y", "z"].map(|axis| format!("{axis} of point {}", point + 1))
        })));
        let (radius, reach) =
            layout
                .shapes
                .iter()
                .fold((0f64, 0f64), |(radius, reach), (shape, _)| {
                    (
                        radius.max(shape.radius),
                        reach.max(shape.target_centre.norm() + shape.lever()),
                    )
                });
        let has_sigmas = network.weighting == Weighting::Sigmas;
        let solve = |layout: &Layout, unknowns: &[f64]| {
            let mut problem = SparseProblem::new(&names, |unknowns, equations| {
                layout.push_all(network, &start, unknowns, equations)
            })
            .exclude(excluded)
            .with_given_sigmas(has_sigmas)
            .with_resolution(4.0 * f64::EPSILON * radius)
            .with_least_variance(if has_sigmas {
                0.0
            } else {
                (ROUNDING * reach).powi(2)
            });
            for model in 0..network.models {
                let held = fixed(network, model);
                let indices = layout
                    .of_model(model)
                    .zip(parameters)
                    .filter(|own| held.iter().any(|held| held.0 == *own.1));
                problem = indices.fold(problem, |problem, (index, _)| problem.fix(index, 0.0));
            }
            problem.solve(
                unknowns,
                &Options::default().with_max_iterations(MOST_ITERATIONS),
            )
        };
        // Residuals weigh alike on the ground. Were the scales to do that in the equations, shrinking
        // the block would lower their sum, so they go into the weights: first the rough ones, then the adjusted.
        let (mut unknowns, is_scaled) = (
            vec![0.0; names.len()],
            !has_sigmas && network.model == BlockModel::Helmert,
        );
        let mut round = |unknowns: &[f64]| {
            if is_scaled {
                layout.factors = layout
                    .states(unknowns)
                    .iter()
                    .map(|state| state.scales.x.powi(-2))
                    .collect();
            }
            solve(&layout, unknowns)
        };
        if is_scaled {
            unknowns = round(&unknowns)?.parameters().to_vec();
        }
        let adjustment = round(&unknowns)?;
        Ok(Self {
            start,
            layout,
            adjustment,
        })
    }

    pub(super) fn model(&self, network: &Network<'_>, model: usize) -> Result<Fit, BlockError> {
        let (shape, moments) = self.layout.shapes[model];
        let adjustment = self
            .adjustment
            .of(&Vec::from_iter(self.layout.of_model(model)))?;
        let setup = Setup {
            fixed: &fixed(network, model),
            ..Setup::plain(&[], shape.model, network.weighting)
        };
        Ok(Fit::without_points(
            &setup,
            &Solution {
                shape,
                moments,
                held: Held::default(),
                adjustment,
            },
        )?)
    }

    /// A point that has several observations.
    pub(super) fn point(
        &self,
        network: &Network<'_>,
        index: usize,
    ) -> Result<Option<BlockPoint>, BlockError> {
        let Some((tie, origin)) = network.ties[index].zip(self.start.points.get(&index)) else {
            return Ok(None);
        };
        let own = self
            .adjustment
            .of(&Vec::from_iter(self.layout.of_tie(tie)))?;
        let rows = own
            .cautious_sigma0()
            .map(|sigma0| own.cofactors().scaled(sigma0).to_rows());
        Ok(Some(BlockPoint {
            position: point(origin + Vector::from_column_slice(own.parameters())),
            covariance: rows.map(|rows| [0, 1, 2].map(|i| [0, 1, 2].map(|j| rows[i][j]))),
        }))
    }

    /// A point that only this model sees.
    pub(super) fn lone_point(&self, model: &Fit, sighting: &Sighting) -> BlockPoint {
        let matrix = from_rows(model.transform().matrix());
        let sigma0 = self
            .adjustment
            .of(&[])
            .ok()
            .and_then(|whole| whole.cautious_sigma0());
        let covariance = sigma0
            .zip(model.cautious_uncertainty())
            .map(|(sigma0, uncertainty)| {
                let own =
                    matrix * self.layout.covariance(sighting) * matrix.transpose() * sigma0.powi(2);
                to_rows(&(own + from_rows(uncertainty.at(sighting.position))))
            });
        BlockPoint {
            position: model.transform().forward(sighting.position),
            covariance,
        }
    }
}
