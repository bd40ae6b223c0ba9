//! One pair's observation equations.

use geo_adjust::{Equations, Weight};

use super::setup::Setup;
use super::shape::{Shape, State};
use super::{Model, Pair, Side};
use crate::matrix::{Matrix, Vector, vector};

/// The general affine model has the most.
const MOST_UNKNOWNS: usize = 12;

/// Room for a point's three rows of derivatives.
pub(super) type Rows = [f64; 3 * MOST_UNKNOWNS];
pub(super) const NO_ROWS: Rows = [0.0; 3 * MOST_UNKNOWNS];

/// Two unit vectors at right angles to a unit vector and to each other.
pub(super) fn across(direction: &Vector) -> [Vector; 2] {
    let first = Vector::ith(direction.iamin(), 1.0)
        .cross(direction)
        .normalize();
    [first, direction.cross(&first)]
}

/// The directions in which a pair's residual counts.
#[derive(Clone, Copy)]
pub(super) struct Axes {
    /// Unit vectors as rows, and then rows of zeros. `None` stands for the target's own axes.
    rows: Option<Matrix>,
    pub(super) count: usize,
    /// Whether the last is up, and has a scatter of its own.
    ends_upward: bool,
}

impl Axes {
    #[inline]
    pub(super) fn of(pair: &Pair, setup: &Setup<'_>, matrix: &Matrix) -> Self {
        let (dimension, zero) = (setup.model.dimension(), Vector::zeros());
        let along = |rows: [Vector; 3], count, ends_upward| Self {
            rows: Some(Matrix::from_columns(&rows).transpose()),
            count,
            ends_upward,
        };
        if let Some(up) = pair.only_direction(matrix, dimension) {
            along([up, zero, zero], 1, setup.vertical.is_some())
        } else if let Some(up) = pair.free_direction(matrix, dimension) {
            let [first, second] = across(&up);
            along([first, second, zero], 2, false)
        } else if let Some(up) = setup
            .vertical
            .and_then(|vertical| vertical.slanted_at(pair.target))
        {
            let [first, second] = across(&up);
            along([first, second, up], 3, true)
        } else {
            Self {
                rows: None,
                count: dimension,
                ends_upward: setup.vertical.is_some(),
            }
        }
    }

    pub(super) fn rows(&self) -> Matrix {
        self.rows.unwrap_or_else(Matrix::identity)
    }

    /// A vector of the target system, along these axes.
    pub(super) fn reduce(&self, vector: Vector) -> Vector {
        self.rows.map_or(vector, |rows| rows * vector)
    }

    /// The vector of the target system that has these parts.
    pub(super) fn restore(&self, parts: Vector) -> Vector {
        self.rows.map_or(parts, |rows| rows.tr_mul(&parts))
    }

    /// A covariance along these axes, filled up with the identity so that it can be inverted.
    fn reduce_covariance(&self, covariance: Matrix) -> Matrix {
        let mut reduced = (self.rows).map_or(covariance, |rows| {
            (rows * covariance * rows.transpose()).symmetric_part()
        });
        (self.count..3).for_each(|unused| reduced[(unused, unused)] = 1.0);
        reduced
    }
}

/// The condition M·source + t = target, reduced to an observation equation: its misclosure has the
/// covariance of both sides, and its derivatives are taken at the adjusted source point, which
/// makes the errors-in-variables solution rigorous.
pub(super) fn push_pair(
    pair: &Pair,
    setup: &Setup<'_>,
    shape: &Shape,
    (state, derivatives): (&State, &Derivatives),
    rows: &mut Rows,
    equations: &mut Equations<'_>,
) {
    let (dimension, matrix) = (shape.model.dimension(), &state.matrix);
    let (source, target) = pair.vectors(dimension);
    let mut arm = source - shape.source_centre;
    let residual = matrix * arm + state.shift - (target - shape.target_centre);
    if let Some([of_source, of_target]) = round_variances(pair, setup) {
        // A similarity keeps round errors round, so one number does for each matrix below.
        let variance = of_source * matrix.column(0).norm_squared() + of_target;
        let weight = if of_source + of_target == 0.0 {
            Weight::Unit
        } else if variance.is_normal() {
            arm -= matrix.tr_mul(&residual) * (of_source / variance);
            Weight::Sigma(variance.sqrt())
        } else {
            return equations.push_undefined();
        };
        return equations.push(residual.as_slice(), derivatives.at(&arm, rows), weight);
    }
    let axes = Axes::of(pair, setup, matrix);
    let (size, reduced) = (axes.count, axes.reduce(residual));

    let stated = |side| {
        pair.accuracy(side).covariance().map(|mut covariance| {
            if dimension == 2 {
                covariance.fill_row(2, 0.0);
                covariance.fill_column(2, 0.0);
            }
            covariance
        })
    };
    let source_gain = stated(Side::Source).map(|covariance| covariance * matrix.transpose());
    let covariance = match (source_gain, stated(Side::Target)) {
        (None, target) => target,
        (Some(gain), target) => Some((matrix * gain).symmetric_part() + target.unwrap_or_default()),
    };
    let mut along_axes = covariance.map(|covariance| axes.reduce_covariance(covariance));
    let free_source = pair
        .unknown_height()
        .filter(|(side, _)| *side == Side::Source && dimension == 3);
    if source_gain.is_some() || free_source.is_some() {
        let Some(factor) = along_axes.unwrap_or_else(Matrix::identity).cholesky() else {
            return equations.push_undefined();
        };
        let multipliers = axes.restore(factor.solve(&reduced));
        arm -= source_gain.unwrap_or_default() * multipliers;
        if let Some((_, up)) = free_source {
            let explained = covariance.map_or(multipliers, |covariance| covariance * multipliers);
            let image = matrix * vector(up);
            arm -= vector(up) * (image.dot(&(residual - explained)) / image.norm_squared());
        }
    }
    if axes.ends_upward && setup.height_ratio != 1.0 {
        along_axes.get_or_insert_with(Matrix::identity)[(size - 1, size - 1)] *=
            setup.height_ratio.powi(2);
    }

    let unknowns = state.slopes.len();
    let derivatives = derivatives.at(&arm, rows);
    for column in 0..unknowns {
        let change = axes.reduce(Vector::from_fn(|row, _| {
            derivatives[row * unknowns + column]
        }));
        (0..3).for_each(|row| derivatives[row * unknowns + column] = change[row]);
    }
    let mut packed = [0.0; 9];
    let weight = match along_axes {
        None => Weight::Unit,
        Some(covariance) => {
            for row in 0..size {
                (0..size)
                    .for_each(|column| packed[row * size + column] = covariance[(row, column)]);
            }
            Weight::Covariance(&packed[..size * size])
        }
    };
    let (residuals, derivatives) = (&reduced.as_slice()[..size], &derivatives[..size * unknowns]);
    if axes.ends_upward {
        equations.push_mixed(residuals, derivatives, weight);
    } else {
        equations.push(residuals, derivatives, weight);
    }
}

/// The variances of both sides, if the model is a similarity in space and no direction is special.
#[inline]
pub(super) fn round_variances(pair: &Pair, setup: &Setup<'_>) -> Option<[f64; 2]> {
    let is_plain = matches!(
        setup.model,
        Model::Translation | Model::Rigid | Model::Helmert
    ) && setup.vertical.is_none();
    pair.round_variances().filter(|_| is_plain)
}

/// The derivatives of a point's image, which are linear in its arm from the centre.
pub(super) struct Derivatives {
    unknowns: usize,
    /// For three rows, each as long as there are unknowns: the factors of x, y and z, and the constant.
    terms: [Rows; 4],
}

impl Derivatives {
    pub(super) fn of(state: &State) -> Self {
        let (unknowns, mut terms) = (state.slopes.len(), [NO_ROWS; 4]);
        for (column, slope) in state.slopes.iter().enumerate() {
            for row in 0..3 {
                (0..3).for_each(|axis| {
                    terms[axis][row * unknowns + column] = slope.matrix[(row, axis)]
                });
                terms[3][row * unknowns + column] = slope.shift[row];
            }
        }
        Self { unknowns, terms }
    }

    #[inline(always)]
    fn at<'a>(&self, arm: &Vector, rows: &'a mut Rows) -> &'a mut [f64] {
        let ([x, y, z, constant], rows) = (&self.terms, &mut rows[..3 * self.unknowns]);
        for (index, value) in rows.iter_mut().enumerate() {
            *value = x[index] * arm.x + y[index] * arm.y + z[index] * arm.z + constant[index];
        }
        rows
    }
}
