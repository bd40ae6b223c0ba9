//! Schut's and Rinner's linear equations: methods 1 and 2 of the 1981 article.
//!
//! With S the skew matrix of (a, b, c), R = (dI − S)⁻¹(dI + S) turns y = m R x into
//! (a, b, c) × (m x + y) + d (m x − y) = 0, which is linear in the four numbers.

use geo_adjust::{Options, Problem};
use geo_rotation::{Quaternion, Rotation};

use super::network::{Found, Network};
use crate::DefinitionError;
use crate::fit::FitError;
use crate::matrix::{Matrix, Vector, from_rows, to_rows};

/// The article divides the homogeneous equations by d, which vanishes at a half turn. Here they are
/// divided by whichever of the four is largest, and that is d up to 90°.
pub(super) fn schut(network: &Network, scale: f64) -> Result<Found, FitError> {
    let [w, x, y, z] = solve(network.pairs(), scale, largest_component(network))?;
    let quaternion = Quaternion::new(w, x, y, z).map_err(|_| DefinitionError::NotFinite)?;
    Ok(Found {
        rotation: from_rows(Rotation::from_quaternion(quaternion).matrix()),
        scale,
        shift: Vector::zeros(),
    })
}

/// Rinner's matrix has d = 1, so a rotation near a half turn is solved after a half turn about a
/// coordinate axis. Differences are from the centroid, or from the point `origin`.
pub(super) fn rinner(
    network: &Network,
    scale: f64,
    origin: Option<usize>,
) -> Result<Found, FitError> {
    let largest = largest_component(network);
    let half_turn = Matrix::from_diagonal(&Vector::from_fn(|axis, _| {
        if largest == 0 || largest == axis + 1 {
            1.0
        } else {
            -1.0
        }
    }));
    let (from, to) = origin.map_or_else(Default::default, |point| {
        (network.source[point], network.target[point])
    });
    let [_, a, b, c] = solve(
        network
            .pairs()
            .map(|(source, target)| (half_turn * (source - from), target - to)),
        scale,
        0,
    )?;
    let rotation = from_rows(Rotation::from_rodrigues([a, b, c]).matrix()) * half_turn;
    Ok(Found {
        rotation,
        scale,
        shift: to - rotation * from * scale,
    })
}

/// The index of the largest of d, a, b and c, from a rough rotation.
fn largest_component(network: &Network) -> usize {
    let [source, target] = network.frames();
    let rough =
        Rotation::nearest(to_rows(&(target * source.transpose()))).unwrap_or(Rotation::IDENTITY);
    nalgebra::Vector4::from(rough.quaternion().components()).iamax()
}

/// d, a, b and c by least squares, with the one of index `unit` held at 1.
fn solve(
    pairs: impl Iterator<Item = (Vector, Vector)>,
    scale: f64,
    unit: usize,
) -> Result<[f64; 4], FitError> {
    let mut design = Vec::new();
    for (source, target) in pairs {
        let (difference, turning) = (
            source * scale - target,
            -(source * scale + target).cross_matrix(),
        );
        design.extend((0..3).flat_map(|row| {
            [
                difference[row],
                turning[(row, 0)],
                turning[(row, 1)],
                turning[(row, 2)],
            ]
        }));
    }
    let zeros = vec![0.0; design.len() / 4];
    let adjustment = Problem::linear(["d", "a", "b", "c"], &design, &zeros)
        .fix(unit, 1.0)
        .solve(&[0.0; 4], &Options::default())?;
    Ok(std::array::from_fn(|i| adjustment.parameters()[i]))
}
