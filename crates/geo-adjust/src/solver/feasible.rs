//! Fixed parameters and constraints: the directions that they leave free, and the way back to them.

use faer::{Col, Mat};

use crate::sums::length;
use crate::{AdjustError, Problem};

/// Constraints of unit length are dependent if their least singular value is below this.
const DEPENDENT: f64 = 1e-10;

/// A constraint's own rounding: a share of the parameters, and a multiple of the resolution.
const ROUNDING_SHARE: f64 = 1e-9;
const ROUNDING_MULTIPLE: f64 = 1e3;

/// The constraints, linearised at one set of parameters.
pub(crate) struct Feasible {
    count: usize,
    free: Vec<usize>,
    /// Orthonormal directions among the free parameters: first those that the constraints bind.
    basis: Mat<f64>,
    bound: usize,
    /// The shortest change of the free parameters that meets the linearised constraints.
    correction: Vec<f64>,
}

impl Feasible {
    pub(crate) fn at(problem: &Problem<'_>, parameters: &[f64]) -> Result<Self, AdjustError> {
        let count = parameters.len();
        let free: Vec<_> = (0..count)
            .filter(|&i| problem.fixed.iter().all(|fixed| fixed.0 != i))
            .collect();
        let bound = problem.constraints.len();
        if bound == 0 {
            return Ok(Self {
                count,
                basis: Mat::identity(free.len(), free.len()),
                bound,
                correction: Vec::new(),
                free,
            });
        }
        let (mut normals, mut misses) = (Mat::zeros(bound, free.len()), Col::zeros(bound));
        for (row, constraint) in problem.constraints.iter().enumerate() {
            let mut gradient = vec![0.0; count];
            let value = constraint(parameters, &mut gradient);
            let gradient: Vec<_> = free.iter().map(|&i| gradient[i]).collect();
            let norm = length(&gradient);
            misses[row] = value / norm;
            if !(misses[row].is_finite() && norm.is_finite()) || bound > free.len() {
                return Err(AdjustError::Constraints);
            }
            gradient
                .iter()
                .enumerate()
                .for_each(|(column, slope)| normals[(row, column)] = slope / norm);
        }
        let svd = normals.svd().map_err(|_| AdjustError::Constraints)?;
        if svd.S()[bound - 1] < DEPENDENT {
            return Err(AdjustError::Constraints);
        }
        let turned = svd.U().transpose() * misses;
        let correction =
            svd.V().subcols(0, bound) * Col::from_fn(bound, |i| -turned[i] / svd.S()[i]);
        Ok(Self {
            count,
            free,
            basis: svd.V().to_owned(),
            bound,
            correction: correction.iter().copied().collect(),
        })
    }

    /// Orthonormal columns that span the changes which keep everything satisfied.
    pub(crate) fn directions(&self) -> Mat<f64> {
        let mut directions = Mat::zeros(self.count, self.free.len() - self.bound);
        for (row, &parameter) in self.free.iter().enumerate() {
            directions
                .row_mut(parameter)
                .copy_from(self.basis.row(row).get(self.bound..));
        }
        directions
    }

    /// Sets the fixed parameters, and moves the others onto the constraints by Newton's method.
    pub(super) fn nearest(
        problem: &Problem<'_>,
        mut parameters: Vec<f64>,
    ) -> Result<Vec<f64>, AdjustError> {
        for (position, &(index, value)) in problem.fixed.iter().enumerate() {
            *parameters
                .get_mut(index)
                .ok_or(AdjustError::NoSuchParameter(index))? = value;
            if problem.fixed[..position]
                .iter()
                .any(|earlier| earlier.0 == index && earlier.1 != value)
            {
                return Err(AdjustError::Constraints);
            }
        }
        let mut previous = f64::INFINITY;
        for _ in 0..100 {
            let feasible = Self::at(problem, &parameters)?;
            let step = length(&feasible.correction);
            // Steps shrink until they are the constraints' own rounding.
            let rounding =
                (ROUNDING_SHARE * length(&parameters)).max(ROUNDING_MULTIPLE * problem.resolution);
            if step == 0.0 || (step >= previous / 2.0 && step <= rounding) {
                return Ok(parameters);
            }
            feasible
                .free
                .iter()
                .zip(&feasible.correction)
                .for_each(|(&i, change)| parameters[i] += change);
            previous = step;
        }
        Err(AdjustError::Constraints)
    }
}
