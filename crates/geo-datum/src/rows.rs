//! Arithmetic on 3 × 3 matrices that are held row by row.

use core::array::from_fn;

#[cfg(not(feature = "std"))]
use num_traits::Float;

pub(crate) type Rows = [[f64; 3]; 3];

/// A matrix is singular if its determinant is below this share of its rows' lengths' product. Its
/// inverse would keep only four digits.
const SINGULAR: f64 = 1e-12;

#[inline]
fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
pub(crate) fn times(matrix: &Rows, vector: [f64; 3]) -> [f64; 3] {
    matrix.map(|row| dot(row, vector))
}

pub(crate) fn product(left: &Rows, right: &Rows) -> Rows {
    left.map(|row| from_fn(|column| dot(row, right.map(|other| other[column]))))
}

pub(crate) fn inverse(matrix: &Rows) -> Option<Rows> {
    let at = |row: usize, column: usize| matrix[row % 3][column % 3];
    let cofactor = |i, j| at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1);
    let determinant = dot(matrix[0], from_fn(|column| cofactor(0, column)));
    let volume_if_orthogonal: f64 = matrix.iter().map(|&row| dot(row, row).sqrt()).product();
    (determinant.abs() > SINGULAR * volume_if_orthogonal)
        .then(|| from_fn(|i| from_fn(|j| cofactor(j, i) / determinant)))
}
