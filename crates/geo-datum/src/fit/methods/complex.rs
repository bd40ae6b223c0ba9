//! Method 4 of the 1981 article, reconstructed from its description: a direct linear solution for
//! the nine elements, then their adjustment under the conditions of orthogonality. It needs no
//! start values and no structure of the matrix.

use geo_adjust::{Algorithm, Equations, Options, Problem, Weight};

use super::iteration::check_minimum;
use super::network::{Found, Network};
use crate::fit::FitError;
use crate::fit::moments::Moments;
use crate::matrix::{Matrix, Vector};

pub(super) fn solve(network: &Network) -> Result<(Found, usize), FitError> {
    let start = linear_solution(network);
    let model = |elements: &[f64], equations: &mut Equations<'_>| {
        let matrix = Matrix::from_row_slice(elements);
        for (source, target) in network.pairs() {
            let mut rows = [[0.0; 9]; 3];
            (0..3)
                .for_each(|row| rows[row][3 * row..3 * row + 3].copy_from_slice(source.as_slice()));
            equations.push(
                (matrix * source - target).as_slice(),
                rows.as_flattened(),
                Weight::Unit,
            );
        }
    };
    let mut problem = Problem::new(
        crate::fit::Model::Affine12.parameters()[3..]
            .iter()
            .map(|name| name.name()),
        model,
    )
    .with_resolution(network.resolution);
    // The rows are at right angles, and as long as the first.
    for (i, j) in [(0, 1), (0, 2), (1, 2), (1, 1), (2, 2)] {
        problem = problem.constrain(move |elements, slopes| {
            let mut value = 0.0;
            for (a, b, sign) in [(i, j, 1.0), (0, 0, if i == j { -1.0 } else { 0.0 })] {
                for column in 0..3 {
                    value += sign * elements[3 * a + column] * elements[3 * b + column];
                    slopes[3 * a + column] += sign * elements[3 * b + column];
                    slopes[3 * b + column] += sign * elements[3 * a + column];
                }
            }
            value
        });
    }
    let options = Options::default()
        .with_algorithm(Algorithm::GaussNewton)
        .with_max_iterations(100);
    let adjustment = problem.solve(start.transpose().as_slice(), &options)?;
    let matrix = Matrix::from_row_slice(adjustment.parameters());
    let scale = matrix.determinant().cbrt();
    let found = Found {
        rotation: matrix / scale,
        scale,
        shift: Vector::zeros(),
    };
    check_minimum(network, &found, adjustment.iterations())?;
    Ok((found, adjustment.iterations()))
}

/// A flat network says nothing of the third dimension, so the normal of its widest triangle, which
/// a similarity carries along, is added as one more pair.
fn linear_solution(network: &Network) -> Matrix {
    let mut moments = Moments::of(
        network
            .pairs()
            .map(|(source, target)| (source, target, 1.0)),
    );
    let [source, target] = network.frames();
    let scale = (network.target.iter().map(Vector::norm_squared).sum::<f64>()
        / moments.scatter.trace())
    .sqrt();
    let weight = moments.scatter.trace();
    moments.scatter += source.column(2) * source.column(2).transpose() * weight;
    moments.cross += target.column(2) * source.column(2).transpose() * (weight * scale);
    moments.affine(&Matrix::zeros())
}
