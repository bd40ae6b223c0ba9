//! Arithmetic on arrays.

use core::array::from_fn;

#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::RotationError;

pub(crate) type Matrix = [[f64; 3]; 3];

pub(crate) const IDENTITY: Matrix = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

#[inline]
pub(crate) fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(crate) fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

#[inline]
pub(crate) fn transpose<const N: usize>(m: [[f64; N]; N]) -> [[f64; N]; N] {
    from_fn(|i| from_fn(|j| m[j][i]))
}

pub(crate) fn product(a: Matrix, b: Matrix) -> Matrix {
    let columns = transpose(b);
    a.map(|row| columns.map(|column| dot(row, column)))
}

pub(crate) fn determinant(m: Matrix) -> f64 {
    dot(m[0], cross(m[1], m[2]))
}

pub(crate) fn largest_magnitude(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, v| v.abs().max(most))
}

/// The Euclidean length, without overflow or underflow in the squares.
pub(crate) fn length<const N: usize>(v: [f64; N]) -> f64 {
    v.into_iter().fold(0.0, f64::hypot)
}

/// The power of two to divide `values` by, exactly, to bring the largest near 1.
pub(crate) fn binary_scale(values: &[f64]) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    f64::from_bits(largest_magnitude(values).to_bits() & EXPONENT_BITS).max(f64::MIN_POSITIVE)
}

/// The unit vector along `v`, of any magnitude. Zero gives NaN.
pub(crate) fn unit<const N: usize>(v: [f64; N]) -> [f64; N] {
    let scale = binary_scale(&v);
    let scaled = v.map(|x| x / scale);
    let norm = dot(scaled, scaled).sqrt();
    scaled.map(|x| x / norm)
}

pub(crate) fn require_finite(values: &[f64]) -> Result<(), RotationError> {
    if values.iter().all(|v| v.is_finite()) {
        Ok(())
    } else {
        Err(RotationError::NotFinite)
    }
}
