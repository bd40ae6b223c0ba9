//! Elementary functions on [`Lanes`], within about 2 ulp (test `matches_high_precision_values`).
//!
//! Outside its domain a function gives NaN. Where one has a shorter polynomial for small
//! arguments, each lane's own value chooses the formula, so no result depends on its neighbours.

mod circular;
mod coefficients;
mod exponential;
mod inverse_circular;

pub use circular::{sin_cos, sin_cos_degrees, sin_cos_degrees_near_zero, sin_cos_latitude};
pub use exponential::{atanh, exp, exp_m1, ln, ln_1p, sinh_cosh};
pub use inverse_circular::{atan2, atan2_degrees, atan2_degrees_near_zero};

use crate::Lanes;

/// The reach of the short polynomials: the sine and the tangent of 8° lie just inside.
const NEAR_ZERO: f64 = 9.0 / 64.0;

/// From so many terms on, the wait for each step costs more than one more product.
const LONG_POLYNOMIAL: usize = 6;

/// The polynomial with these coefficients, lowest power first.
#[inline(always)]
pub fn polynomial<V: Lanes, const N: usize>(x: V, coefficients: &[f64; N]) -> V {
    const { assert!(N > 0) };
    // Above the lowest power, a long one goes two terms a step, which halves the chain of waiting.
    let paired = if N < LONG_POLYNOMIAL { 0 } else { (N - 2) / 2 };
    let (square, low) = (x * x, N - 1 - 2 * paired);
    let mut sum = x.splat(coefficients[N - 1]);
    for step in (0..paired).rev() {
        let [constant, linear] = [0, 1].map(|power| coefficients[low + 2 * step + power]);
        sum = sum.mul_add(square, x.scale_add(linear, x.splat(constant)));
    }
    for power in (0..low).rev() {
        sum = sum.mul_add(x, x.splat(coefficients[power]));
    }
    sum
}

/// The product of a constant matrix, given by rows, and a vector.
#[inline(always)]
pub fn matrix_times<V: Lanes>(matrix: &[[f64; 3]; 3], [x, y, z]: [V; 3]) -> [V; 3] {
    let mut product = [x; 3];
    for (value, row) in product.iter_mut().zip(matrix) {
        *value = x.scale_add(row[0], y.scale_add(row[1], z * row[2]));
    }
    product
}

/// `x + x³ P(x²)`: the leading term is added last, so the tail's rounding hardly shows.
#[inline(always)]
fn odd_series<V: Lanes, const N: usize>(x: V, tail: &[f64; N]) -> V {
    let square = x * x;
    (x * square).mul_add(polynomial(square, tail), x)
}

/// `x (lead + x² P(x²))`, with `lead` in two parts.
#[inline(always)]
fn scaled_odd_series<V: Lanes, const N: usize>(x: V, lead: [f64; 2], tail: &[f64; N]) -> V {
    let square = x * x;
    x.scale_add(
        lead[0],
        x * square.mul_add(polynomial(square, tail), x.splat(lead[1])),
    )
}

/// `1 + x² P(x²)`.
#[inline(always)]
fn even_series<V: Lanes, const N: usize>(x: V, tail: &[f64; N]) -> V {
    let square = x * x;
    square.mul_add(polynomial(square, tail), x.splat(1.0))
}
