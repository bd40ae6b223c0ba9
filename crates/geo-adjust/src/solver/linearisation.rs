//! Reducing any number of equations to one small triangle.

use faer::Mat;

use super::triangle::Triangle;
use crate::correlated::Purpose;
use crate::kinds::Normals;
use crate::parts::{Part, Shown};
use crate::run::{LANES, SIZE};
use crate::symmetric::unrolled_rows;
use crate::{AdjustError, Problem};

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
        let resolution = problem.resolution.abs();
        let of_part = |part: Part<'_>| Self::of_part(part, parameters.len() + 1, resolution);
        problem
            .groups_at(parameters, Purpose::Estimate)?
            .reduce_parts(of_part, Self::merge)
    }

    fn merge(&mut self, other: Self) {
        let mut both = Triangle::new(self.triangle.ncols());
        for row in self.triangle.row_iter().chain(other.triangle.row_iter()) {
            both.add(&Vec::from_iter(row.iter().copied()));
        }
        self.triangle = both.finish();
        self.cost += other.cost;
        self.squares += other.squares;
        self.noise = self.noise.hypot(other.noise);
        self.observations += other.observations;
        self.second_kind.merge(&other.second_kind);
    }

    fn of_part(part: Part<'_>, width: usize, resolution: f64) -> Result<Self, AdjustError> {
        let mut triangle = Triangle::new(width);
        let (mut cost, mut squares, mut weights, mut observations) = (0.0, 0.0, 0.0, 0);
        let mut second_kind = Normals::new(width);
        let [mut squares_of_runs, mut weights_of_runs] = [[0.0; LANES]; 2];
        part.show(true, |shown| {
            let (group, own_cost) = match shown {
                Shown::One(group, Some(own_cost)) => (group, own_cost),
                Shown::One(_, None) => return,
                Shown::Run(run, used) => {
                    observations += SIZE * used.iter().filter(|&&used| used).count();
                    let used = used.map(f64::from);
                    let [x, y, z] = run.residuals();
                    for lane in 0..LANES {
                        squares_of_runs[lane] += used[lane]
                            * (x[lane] * x[lane] + y[lane] * y[lane] + z[lane] * z[lane]);
                        weights_of_runs[lane] +=
                            SIZE as f64 * (used[lane] / run.given.sigmas[lane]).powi(2);
                    }
                    return triangle.add_run(run, used);
                }
            };
            cost += own_cost;
            observations += group.residuals.len();
            if group.mixed {
                second_kind.add(&group.rows[group.rows.len() - width..]);
            }
            unrolled_rows(
                group.residuals.len(),
                width,
                #[inline(always)]
                |size, width| {
                    // Summed apart first, so that the next group need not wait for each step.
                    let mut own = [0.0; 2];
                    for index in 0..size {
                        let row = &group.rows[index * width..][..width];
                        own[0] += row[width - 1].powi(2);
                        own[1] += group.lower[index * size + index].powi(-2);
                        triangle.add(row);
                    }
                    (squares, weights) = (squares + own[0], weights + own[1]);
                },
            );
        })?;
        let [squares_of_runs, weights_of_runs] =
            [squares_of_runs, weights_of_runs].map(|lanes| lanes.iter().sum::<f64>());
        Ok(Self {
            triangle: triangle.finish(),
            cost: cost + squares_of_runs,
            squares: squares + squares_of_runs,
            noise: resolution * (weights + weights_of_runs).sqrt(),
            observations,
            second_kind,
        })
    }
}
