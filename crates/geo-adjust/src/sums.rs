//! Sums over vectors.

use std::array::from_fn;

use crate::symmetric::dot;

/// A sum of products that keeps its rounding errors (Ogita, Rump and Oishi 2005).
#[derive(Clone, Copy, Default)]
pub(crate) struct CompensatedSum {
    sum: f64,
    error: f64,
}

impl CompensatedSum {
    pub(crate) fn add(&mut self, a: f64, b: f64) {
        let product = a * b;
        let sum = self.sum + product;
        let taken = sum - self.sum;
        self.error += a.mul_add(b, -product) + ((self.sum - (sum - taken)) + (product - taken));
        self.sum = sum;
    }

    pub(crate) fn value(&self) -> f64 {
        self.sum + self.error
    }
}

pub(crate) fn compensated_dot(pairs: impl Iterator<Item = (f64, f64)>, start: f64) -> f64 {
    let mut sum = CompensatedSum {
        sum: start,
        error: 0.0,
    };
    pairs.for_each(|(a, b)| sum.add(a, b));
    sum.value()
}

pub(crate) fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// A dot product in several running sums, which do not wait for each other.
#[inline(always)]
pub(crate) fn long_dot(a: &[f64], b: &[f64]) -> f64 {
    const LANES: usize = 8;
    let [(a, a_rest), (b, b_rest)] = [a, b].map(<[f64]>::as_chunks::<LANES>);
    let sums = a.iter().zip(b).fold([0.0; LANES], |sums, (a, b)| {
        from_fn(|lane| sums[lane] + a[lane] * b[lane])
    });
    sum_of_eight(sums) + dot(a_rest, b_rest)
}

/// Summed by halves, so that it stays in vector registers.
#[inline(always)]
pub(crate) fn sum_of_eight(lanes: [f64; 8]) -> f64 {
    let fours: [f64; 4] = from_fn(|lane| lanes[lane] + lanes[lane + 4]);
    (fours[0] + fours[2]) + (fours[1] + fours[3])
}
