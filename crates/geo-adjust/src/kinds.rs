//! Two kinds of observation whose scatters may differ, although they have the same weights.

use crate::Covariance;
use crate::evidence::Squares;
use crate::symmetric::dot;

/// What the residuals say of the scatter of one kind of observation: a variance component.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Component {
    /// Its standard deviation of unit weight.
    pub sigma0: f64,
    /// Its share of the degrees of freedom.
    pub redundancy: f64,
}

/// The normal equations of the observations of the second kind, as they are summed.
pub(crate) struct Normals {
    width: usize,
    count: usize,
    /// The lower triangle of Σ row rowᵀ. A row ends with its residual.
    sums: Vec<f64>,
}

/// The same, for parameters that are scaled so that the whole normal matrix is the identity.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SecondKind {
    matrix: Vec<Vec<f64>>,
    gradient: Vec<f64>,
    pub(crate) sum_of_squares: f64,
    pub(crate) redundancy: f64,
}

impl Normals {
    pub(crate) fn new(width: usize) -> Self {
        Self {
            width,
            count: 0,
            sums: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, row: &[f64]) {
        self.count += 1;
        self.sums.resize(self.width * self.width, 0.0);
        for (i, sums) in self.sums.chunks_exact_mut(self.width).enumerate() {
            let terms = sums.iter_mut().zip(&row[..=i]);
            terms.for_each(|(sum, value)| *sum += row[i] * value);
        }
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.sums.resize(self.sums.len().max(other.sums.len()), 0.0);
        let terms = self.sums.iter_mut().zip(&other.sums);
        terms.for_each(|(sum, value)| *sum += value);
    }

    pub(crate) fn scaled_by(&self, cofactors: &Covariance) -> Option<SecondKind> {
        if self.count == 0 {
            return None;
        }
        let (root, last) = (cofactors.root(), self.width - 1);
        let at = |i: usize, j: usize| self.sums[i.max(j) * self.width + i.min(j)];
        let columns: Vec<Vec<f64>> = (0..root.first().map_or(0, Vec::len))
            .map(|k| root.iter().map(|row| row[k]).collect())
            .collect();
        let times = |column: &[f64]| -> Vec<f64> {
            let entry = |i| {
                column
                    .iter()
                    .enumerate()
                    .map(|(j, value)| at(i, j) * value)
                    .sum()
            };
            (0..self.width).map(entry).collect()
        };
        let products: Vec<_> = columns.iter().map(|column| times(column)).collect();
        let matrix: Vec<Vec<f64>> = (products.iter())
            .map(|product| columns.iter().map(|column| dot(column, product)).collect())
            .collect();
        let leverage: f64 = matrix.iter().enumerate().map(|(k, row)| row[k]).sum();
        Some(SecondKind {
            gradient: products.iter().map(|product| product[last]).collect(),
            matrix,
            sum_of_squares: at(last, last),
            redundancy: (self.count as f64 - leverage).max(0.0),
        })
    }
}

impl SecondKind {
    pub(crate) fn squares(&self) -> Squares {
        Squares {
            sum: self.sum_of_squares,
            dof: self.redundancy.round() as usize,
        }
    }

    /// What its sum of squares gains when the scaled parameters move by `step`.
    pub(crate) fn rise(&self, step: &[f64]) -> f64 {
        let rows = self.matrix.iter().zip(&self.gradient).zip(step);
        rows.map(|((row, slope), part)| part * (2.0 * slope + dot(row, step)))
            .sum()
    }

    /// The parameters' covariance if the two kinds have these variances of unit weight.
    pub(crate) fn covariance(
        &self,
        cofactors: &Covariance,
        [first, second]: [f64; 2],
    ) -> Option<Covariance> {
        let entry = |i: usize, j: usize| {
            let share = (self.matrix[i][j] + self.matrix[j][i]) / 2.0;
            first * f64::from(i == j) + (second - first) * share
        };
        let size = self.matrix.len();
        let scaled: Vec<Vec<f64>> = (0..size)
            .map(|i| (0..size).map(|j| entry(i, j)).collect())
            .collect();
        Covariance::from_rows(&scaled)
            .ok()?
            .propagate(cofactors.root())
            .ok()
    }
}
