//! Factors of the small symmetric matrices that come with every group, without allocating.
//! Matrices are square and stored by rows.

/// Mirrored entries may differ by this much as correlations, as after being written with ten digits.
const ASYMMETRY: f64 = 1e-9;

/// A pivot below this share of its variance is rounding.
const LEAST_PIVOT: f64 = 1e-15;

/// Does `work` with the size as a constant if it is that of a point in space, so that its loops
/// are unrolled. That halves the time of a large adjustment.
#[inline(always)]
pub(crate) fn unrolled<T>(size: usize, work: impl FnOnce(usize) -> T) -> T {
    if size == 3 { work(3) } else { work(size) }
}

/// As [`unrolled`], and with the width of the group's rows too if there are seven parameters.
#[inline(always)]
pub(crate) fn unrolled_rows<T>(
    size: usize,
    width: usize,
    work: impl FnOnce(usize, usize) -> T,
) -> T {
    match (size, width) {
        (3, 8) => work(3, 8),
        (3, _) => work(3, width),
        _ => work(size, width),
    }
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Whether the matrix equals its transpose, but for rounding.
#[inline(always)]
pub(crate) fn is_symmetric(matrix: &[f64], size: usize) -> bool {
    let at = |row: usize, column: usize| matrix[row * size + column];
    (0..size).all(|i| {
        (0..i).all(|j| (at(i, j) - at(j, i)).powi(2) <= ASYMMETRY.powi(2) * at(i, i) * at(j, j))
    })
}

/// Replaces a positive definite matrix by its lower Cholesky factor; false if it is not one.
#[inline(always)]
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
#[inline(always)]
pub(crate) fn divide_by_lower(lower: &[f64], size: usize, rows: &mut [f64], width: usize) {
    for i in 0..size {
        let (done, row) = rows[..(i + 1) * width].split_at_mut(i * width);
        for (j, &factor) in lower[i * size..][..i].iter().enumerate() {
            if factor != 0.0 {
                row.iter_mut()
                    .zip(&done[j * width..])
                    .for_each(|(value, earlier)| *value -= factor * earlier);
            }
        }
        let inverse = 1.0 / lower[i * size + i];
        row.iter_mut().for_each(|value| *value *= inverse);
    }
}

/// Solves three equations by Cramer's rule, if the matrix is so near the identity that the rule is
/// safe. The matrix must differ from the identity by a semi-definite one.
#[inline(always)]
pub(crate) fn solve_near_identity(matrix: &[f64], right: &[f64; 3]) -> Option<[f64; 3]> {
    let &[a, b, c, _, d, e, _, _, f] = matrix else {
        return None;
    };
    let adjugate = [
        [d * f - e * e, c * e - b * f, b * e - c * d],
        [c * e - b * f, a * f - c * c, b * c - a * e],
        [b * e - c * d, b * c - a * e, a * d - b * b],
    ];
    let inverse = 1.0 / dot(&[a, b, c], &adjugate[0]);
    let unknown = |row: usize| dot(&adjugate[row], right) * inverse;
    ((a + d + f - 3.0).abs() < 0.5).then(|| [unknown(0), unknown(1), unknown(2)])
}

/// A positive semi-definite matrix as F Fᵀ, by Cholesky's method with the largest pivot first.
#[derive(Default)]
pub(crate) struct PivotedRoot {
    size: usize,
    rank: usize,
    /// The columns of F, one after another.
    columns: Vec<f64>,
    pivots: Vec<usize>,
}

impl PivotedRoot {
    /// Factors until no pivot is above `tolerance`, and leaves what remains in `matrix`.
    #[inline(always)]
    pub(crate) fn factor(&mut self, matrix: &mut [f64], size: usize, tolerance: f64) {
        (self.size, self.rank) = (size, 0);
        self.columns.resize(size * size, 0.0);
        self.pivots.resize(size, 0);
        let matrix = &mut matrix[..size * size];
        for rank in 0..size {
            let larger = |best: (usize, f64), i: usize| match matrix[i * size + i] {
                entry if entry >= best.1 => (i, entry),
                _ => best,
            };
            let (pivot, largest) = (0..size).fold((0, 0.0), larger);
            if largest <= tolerance {
                return;
            }
            let (column, root) = (&mut self.columns[rank * size..][..size], largest.sqrt());
            for (entry, value) in column.iter_mut().zip(&matrix[pivot * size..][..size]) {
                *entry = value / root;
            }
            for (i, factor) in column.iter().enumerate() {
                let row = matrix[i * size..][..size].iter_mut().zip(&*column);
                row.for_each(|(value, other)| *value -= factor * other);
            }
            (self.pivots[rank], self.rank) = (pivot, rank + 1);
        }
    }

    pub(crate) fn rank(&self) -> usize {
        self.rank
    }

    pub(crate) fn columns(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.columns.chunks_exact(self.size.max(1)).take(self.rank)
    }

    /// Replaces `vector` v by a solution x of F Fᵀ x = v, and returns vᵀx. `shares` is work space
    /// of the same length.
    #[inline(always)]
    pub(crate) fn solve(&self, vector: &mut [f64], shares: &mut [f64]) -> f64 {
        let size = vector.len();
        let step = |k: usize| (&self.columns[k * size..][..size], self.pivots[k]);
        let shares = &mut shares[..self.rank];
        for (k, share) in shares.iter_mut().enumerate() {
            let (column, pivot) = step(k);
            *share = vector[pivot] / column[pivot];
            let entries = vector.iter_mut().zip(column);
            entries.for_each(|(value, entry)| *value -= *share * entry);
        }
        vector.fill(0.0);
        for (k, share) in shares.iter().enumerate().rev() {
            let (column, pivot) = step(k);
            vector[pivot] = (share - dot(column, vector)) / column[pivot];
        }
        dot(shares, shares)
    }
}
