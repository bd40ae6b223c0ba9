//! Polynomials with complex coefficients, lowest power first.

use geo_simd::Lanes;

use crate::series::complex_product;

type Complex = [f64; 2];

const fn product([a, b]: Complex, [c, d]: Complex) -> Complex {
    [a * c - b * d, a * d + b * c]
}

/// The first `N` terms of the inverse of a series that starts with 0 and a real linear term.
pub(crate) const fn reverted<const N: usize>(series: &[Complex]) -> [Complex; N] {
    // Row k holds the inverse's k-th power, whose n-th term needs only the inverse's earlier ones.
    let mut powers = [[[0.0; 2]; N]; N];
    powers[1][1][0] = 1.0 / series[1][0];
    let mut n = 2;
    while n < N {
        let (mut k, mut sum) = (2, [0.0; 2]);
        while k <= n && k < series.len() {
            let mut j = 1;
            while j < n {
                let term = product(powers[1][j], powers[k - 1][n - j]);
                powers[k][n] = [powers[k][n][0] + term[0], powers[k][n][1] + term[1]];
                j += 1;
            }
            let term = product(series[k], powers[k][n]);
            sum = [sum[0] + term[0], sum[1] + term[1]];
            k += 1;
        }
        powers[1][n] = [-sum[0] / series[1][0], -sum[1] / series[1][0]];
        n += 1;
    }
    powers[1]
}

/// The derivative, which has `N` terms.
pub(crate) const fn derived<const N: usize>(series: &[Complex]) -> [Complex; N] {
    let (mut slopes, mut power) = ([[0.0; 2]; N], 0);
    while power < N {
        slopes[power] = product(series[power + 1], [(power + 1) as f64, 0.0]);
        power += 1;
    }
    slopes
}

/// The value at `z`, two terms a step, which halves the chain of waiting.
#[inline(always)]
pub(crate) fn value<V: Lanes, const N: usize>(z: [V; 2], coefficients: &[Complex; N]) -> [V; 2] {
    let (square, top) = (complex_product(z, z), (N - 1) / 2 * 2);
    let mut sum = two_terms(z, &coefficients[top..]);
    for step in (0..top / 2).rev() {
        sum = mul_add(sum, square, two_terms(z, &coefficients[2 * step..]));
    }
    sum
}

#[inline(always)]
fn two_terms<V: Lanes>(z: [V; 2], coefficients: &[Complex]) -> [V; 2] {
    let constant = [
        z[0].splat(coefficients[0][0]),
        z[0].splat(coefficients[0][1]),
    ];
    match coefficients.get(1) {
        Some(&[real, imaginary]) => mul_add(z, [z[0].splat(real), z[0].splat(imaginary)], constant),
        None => constant,
    }
}

#[inline(always)]
fn mul_add<V: Lanes>([a, b]: [V; 2], [c, d]: [V; 2], term: [V; 2]) -> [V; 2] {
    [
        a.mul_add(c, (-b).mul_add(d, term[0])),
        a.mul_add(d, b.mul_add(c, term[1])),
    ]
}
