//! Reducing any number of equations to one small triangle.

use faer::{Mat, MatRef};

use crate::kinds::Normals;
use crate::{AdjustError, Problem};

/// Rows gathered between two decompositions.
const ROWS_AT_A_TIME: usize = 512;

/// The problem near one set of parameters.
pub(super) struct Linearisation {
    /// R of the QR decomposition of the derivatives, with the residuals as a last column.
    pub(super) triangle: Mat<f64>,
    pub(super) cost: f64,
    /// The weighted sum of the squared residuals.
    pub(super) squares: f64,
    /// The length that the weighted residuals have from rounding alone.
    pub(super) noise: f64,
    pub(super) observations: usize,
    pub(super) second_kind: Normals,
}

impl Linearisation {
    pub(super) fn new(problem: &Problem<'_>, parameters: &[f64]) -> Result<Self, AdjustError> {
        let width = parameters.len() + 1;
        // The triangle so far, and below it the rows that have come since.
        let mut rows = vec![0.0; width * width];
        let (mut cost, mut squares, mut weights, mut observations) = (0.0, 0.0, 0.0, 0);
        let mut second_kind = Normals::new(width);
        problem.for_each_group(parameters, |mut group, used| {
            if !used {
                return;
            }
            cost += problem.reweight(&mut group);
            squares += group
                .rows
                .chunks_exact(width)
                .map(|row| row[width - 1].powi(2))
                .sum::<f64>();
            weights += group
                .lower
                .iter()
                .step_by(group.residuals.len() + 1)
                .map(|sigma| sigma.powi(-2))
                .sum::<f64>();
            observations += group.residuals.len();
            if group.mixed {
                second_kind.add(&group.rows[group.rows.len() - width..]);
            }
            rows.extend_from_slice(group.rows);
            if rows.len() >= (width + ROWS_AT_A_TIME) * width {
                let triangle = reduce(&rows, width);
                rows.clear();
                rows.extend(triangle.row_iter().flat_map(|row| row.iter().copied()));
            }
        })?;
        Ok(Self {
            triangle: reduce(&rows, width),
            cost,
            squares,
            noise: problem.resolution.abs() * weights.sqrt(),
            observations,
            second_kind,
        })
    }
}

fn reduce(rows: &[f64], width: usize) -> Mat<f64> {
    MatRef::from_row_major_slice(rows, rows.len() / width, width)
        .qr()
        .thin_R()
        .to_owned()
}
