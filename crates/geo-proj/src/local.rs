//! Polynomials that stand in for a smooth function near a projection's origin.

use core::array::from_fn;
use core::f64::consts::PI;

use geo_simd::{Lanes, math};
#[cfg(not(feature = "std"))]
use num_traits::Float;

/// A polynomial of `N` terms that matches a function at Chebyshev's nodes.
///
/// It is as good as the function's own rounding if (r / 2d)ᴺ is below that, where r is its reach
/// and d the distance to the function's nearest singularity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LocalPolynomial<const N: usize>([f64; N]);

impl<const N: usize> LocalPolynomial<N> {
    /// For arguments from `−reach` to `reach`. With `N` even, the function is not asked for 0.
    pub(crate) fn new(reach: f64, function: impl Fn(f64) -> f64) -> Self {
        let nodes: [f64; N] = from_fn(|k| (PI * (k as f64 + 0.5) / N as f64).cos());
        let values = nodes.map(|node| function(node * reach));
        // Only the differences from a middle value are summed, so the sums round less.
        let level = values[N / 2];
        let mut sum = [0.0; N];
        // Chebyshev's polynomials, one after another: at the nodes, and by their coefficients.
        let mut at_nodes = [nodes, [1.0; N]];
        let mut powers = [1, 0].map(|own| from_fn::<_, N, _>(|power| f64::from(power == own)));
        for degree in 0..N {
            let products = values
                .iter()
                .zip(at_nodes[1])
                .map(|(value, own)| (value - level) * own);
            let weight = products.sum::<f64>() * if degree == 0 { 1.0 } else { 2.0 } / N as f64;
            sum = from_fn(|power| sum[power] + weight * powers[1][power]);
            at_nodes = [
                at_nodes[1],
                from_fn(|k| 2.0 * nodes[k] * at_nodes[1][k] - at_nodes[0][k]),
            ];
            let raised = |power: usize| power.checked_sub(1).map_or(0.0, |lower| powers[1][lower]);
            powers = [
                powers[1],
                from_fn(|power| 2.0 * raised(power) - powers[0][power]),
            ];
        }
        sum[0] += level;
        Self(from_fn(|power| sum[power] / reach.powi(power as i32)))
    }

    pub(crate) fn at_zero(&self) -> f64 {
        self.0[0]
    }

    #[inline(always)]
    pub(crate) fn eval<V: Lanes>(&self, x: V) -> V {
        math::polynomial(x, &self.0)
    }
}
