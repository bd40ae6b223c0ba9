//! Singular values of a small matrix, by one-sided Jacobi rotations.
//!
//! nalgebra's 3 × 3 decomposition goes through MᵀM, which loses half the digits of the small
//! singular values. They decide the rotation of a long, narrow network.

use core::array::from_fn;

#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::algebra::{binary_scale, dot, transpose};

/// Convergence is quadratic and takes about five sweeps. The limit ends a dither in rounding noise.
const MAX_SWEEPS: usize = 30;

/// M · `right[i]` = `scale` · `images[i]`, with both sets of vectors orthogonal.
pub(crate) struct Decomposition<const N: usize> {
    /// A power of two that keeps the rest near 1.
    pub(crate) scale: f64,
    /// The lengths of the images, largest first.
    pub(crate) values: [f64; N],
    pub(crate) right: [[f64; N]; N],
    pub(crate) images: [[f64; N]; N],
}

impl<const N: usize> Decomposition<N> {
    pub(crate) fn of(matrix: [[f64; N]; N]) -> Self {
        let scale = binary_scale(matrix.as_flattened());
        let mut images = transpose(matrix).map(|column| column.map(|x| x / scale));
        let mut right: [[f64; N]; N] = from_fn(|i| from_fn(|j| f64::from(i == j)));
        for _ in 0..MAX_SWEEPS {
            let mut converged = true;
            for (p, q) in (0..N).flat_map(|q| (0..q).map(move |p| (p, q))) {
                if let Some(turn) = orthogonalising_turn(images[p], images[q]) {
                    turn_pair(&mut images, p, q, turn);
                    turn_pair(&mut right, p, q, turn);
                    converged = false;
                }
            }
            if converged {
                break;
            }
        }
        let lengths = images.map(|image| dot(image, image).sqrt());
        let mut order: [usize; N] = from_fn(|i| i);
        order.sort_unstable_by(|&a, &b| lengths[b].total_cmp(&lengths[a]).then(a.cmp(&b)));
        Self {
            scale,
            values: order.map(|i| lengths[i]),
            right: order.map(|i| right[i]),
            images: order.map(|i| images[i]),
        }
    }
}

/// The sine and cosine of the least turn that makes two vectors orthogonal, unless they are.
fn orthogonalising_turn<const N: usize>(a: [f64; N], b: [f64; N]) -> Option<(f64, f64)> {
    let (aa, bb, ab) = (dot(a, a), dot(b, b), dot(a, b));
    if ab * ab <= f64::EPSILON * f64::EPSILON * aa * bb {
        return None;
    }
    // The elements are scaled to about 1, so the plain roots are safe, and far quicker than `hypot`.
    let half_gap = (bb - aa) / 2.0;
    let tan = ab / (half_gap + (half_gap * half_gap + ab * ab).sqrt().copysign(half_gap));
    let cos = (1.0 + tan * tan).sqrt().recip();
    Some((tan * cos, cos))
}

fn turn_pair<const N: usize>(vectors: &mut [[f64; N]; N], p: usize, q: usize, turn: (f64, f64)) {
    let (sin, cos) = turn;
    let (a, b) = (vectors[p], vectors[q]);
    vectors[p] = from_fn(|i| cos * a[i] - sin * b[i]);
    vectors[q] = from_fn(|i| sin * a[i] + cos * b[i]);
}
