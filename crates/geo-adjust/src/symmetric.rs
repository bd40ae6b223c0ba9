//! Factors of the small symmetric matrices that come with every group, without allocating.
//! Matrices are square and stored by rows.

/// Mirrored entries may differ by this much as correlations, as after being written with ten digits.
const ASYMMETRY: f64 = 1e-9;

/// A pivot below this share of its variance is rounding.
const LEAST_PIVOT: f64 = 1e-15;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Whether the matrix equals its transpose, but for rounding.
pub(crate) fn is_symmetric(matrix: &[f64], size: usize) -> bool {
    let at = |row: usize, column: usize| matrix[row * size + column];
    (0..size).all(|i| {
        (0..i).all(|j| (at(i, j) - at(j, i)).powi(2) <= ASYMMETRY.powi(2) * at(i, i) * at(j, j))
    })
}

/// Replaces a positive definite matrix by its lower Cholesky factor; false if it is not one.
pub(crate) fn cholesky(matrix: &mut [f64], size: usize) -> bool {
    for i in 0..size {
        let variance = matrix[i * size + i];
        for j in 0..=i {
            let rest =
                matrix[i * size + j] - dot(&matrix[i * size..][..j], &matrix[j * size..][..j]);
            if j < i {
                matrix[i * size + j] = rest / matrix[j * size + j];
            } else if rest > LEAST_PIVOT * variance && rest.is_finite() {
                matrix[i * size + i] = rest.sqrt();
            } else {
                return false;
            }
        }
        matrix[i * size..][i + 1..size].fill(0.0);
    }
    true
}

/// Multiplies `rows`, each of `width` values, by the inverse of a lower triangle from the left.
pub(crate) fn divide_by_lower(lower: &[f64], rows: &mut [f64], width: usize) {
    let size = rows.len() / width;
    for i in 0..size {
        let (done, row) = rows[..(i + 1) * width].split_at_mut(i * width);
        for (earlier, &factor) in done.chunks_exact(width).zip(&lower[i * size..]) {
            if factor != 0.0 {
                row.iter_mut()
                    .zip(earlier)
                    .for_each(|(value, earlier)| *value -= factor * earlier);
            }
        }
        row.iter_mut()
            .for_each(|value| *value /= lower[i * size + i]);
    }
}

/// A positive semi-definite matrix as F Fᵀ, by Cholesky's method with the largest pivot first.
#[derive(Default)]
pub(crate) struct PivotedRoot {
    size: usize,
    /// The columns of F, one after another.
    columns: Vec<f64>,
    pivots: Vec<usize>,
}

impl PivotedRoot {
    /// Factors until no pivot is above `tolerance`, and leaves what remains in `matrix`.
    pub(crate) fn factor(&mut self, matrix: &mut [f64], size: usize, tolerance: f64) {
        self.size = size;
        self.columns.clear();
        self.pivots.clear();
        let largest = |matrix: &[f64]| {
            (0..size).max_by(|&i, &j| matrix[i * size + i].total_cmp(&matrix[j * size + j]))
        };
        while let Some(pivot) =
            largest(matrix).filter(|&i| self.rank() < size && matrix[i * size + i] > tolerance)
        {
            let (start, root) = (self.columns.len(), matrix[pivot * size + pivot].sqrt());
            self.columns.extend(
                matrix[pivot * size..][..size]
                    .iter()
                    .map(|value| value / root),
            );
            self.pivots.push(pivot);
            let column = &self.columns[start..];
            for (row, factor) in matrix.chunks_exact_mut(size).zip(column) {
                row.iter_mut()
                    .zip(column)
                    .for_each(|(value, other)| *value -= factor * other);
            }
        }
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivots.len()
    }

    pub(crate) fn columns(&self) -> impl DoubleEndedIterator<Item = &[f64]> + ExactSizeIterator {
        self.columns.chunks_exact(self.size.max(1))
    }

    /// Replaces `vector` v by a solution x of F Fᵀ x = v, and returns vᵀx.
    pub(crate) fn solve(&self, vector: &mut [f64], scratch: &mut Vec<f64>) -> f64 {
        scratch.clear();
        for (column, &pivot) in self.columns().zip(&self.pivots) {
            let share = vector[pivot] / column[pivot];
            vector
                .iter_mut()
                .zip(column)
                .for_each(|(value, entry)| *value -= share * entry);
            scratch.push(share);
        }
        vector.fill(0.0);
        for ((column, &pivot), share) in self.columns().zip(&self.pivots).zip(scratch.iter()).rev()
        {
            vector[pivot] = (share - dot(column, vector)) / column[pivot];
        }
        dot(scratch, scratch)
    }
}
