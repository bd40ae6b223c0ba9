//! The affine matrix from successive differences, in which the shifts vanish (Bezmenov 2008,
//! formulas 21 to 25). Neighbouring differences share a point, and the method ignores that
//! correlation, so its result depends on the order of the points.

use geo_adjust::{Options, Problem};

use super::network::Network;
use crate::fit::FitError;
use crate::matrix::{Matrix, Vector};

pub(super) fn matrix(network: &Network, dimension: usize) -> Result<Matrix, FitError> {
    let differences = |points: &[Vector]| {
        points
            .windows(2)
            .map(|pair| pair[1] - pair[0])
            .collect::<Vec<_>>()
    };
    let (source, target) = (differences(&network.source), differences(&network.target));
    let design: Vec<_> = source
        .iter()
        .flat_map(|difference| &difference.as_slice()[..dimension])
        .copied()
        .collect();
    let mut matrix = Matrix::identity();
    for row in 0..dimension {
        let observed: Vec<_> = target.iter().map(|difference| difference[row]).collect();
        let names = (1..=dimension).map(|column| format!("a{}{column}", row + 1));
        let adjustment = Problem::linear(names, &design, &observed)
            .solve(&[0.0; 3][..dimension], &Options::default())?;
        adjustment
            .parameters()
            .iter()
            .enumerate()
            .for_each(|(column, &value)| matrix[(row, column)] = value);
    }
    Ok(matrix)
}
