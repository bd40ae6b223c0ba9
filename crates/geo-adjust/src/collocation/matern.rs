//! Matérn's correlation, 2^(1−ν) x^ν K_ν(x) / Γ(ν), as a table of cubics in x².
//!
//! The leading bits of x² are the index, so a value costs no root, logarithm or Bessel function.
//! The error is below 2e-9 everywhere.

use std::sync::OnceLock;

use fearless_simd::{Simd, SimdBase, SimdCombine, SimdFloat, f64x4, f64x8, u64x8};
use statrs::function::gamma::gamma;

/// The smoothnesses on offer. Below 0.5 a field is infinitely steep at its samples, and has no
/// inverse; above 2.5 the equations lose their digits, and data cannot tell the difference.
pub(super) const SMOOTHNESSES: [f64; 9] = [0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5];

/// Below this x², 2⁻⁶⁰, the correlation is 1 to nine digits.
const NEAREST: f64 = 1.0 / (1u64 << 60) as f64;
/// Beyond this x² it is below 1e-24.
const FARTHEST: f64 = 4096.0;
/// The bits of x² below these give the place in an interval: 64 intervals to the octave.
const LOW_BITS: u32 = 52 - 6;

/// More than there are intervals, and a power of two, so that a mask bounds an index.
const ROWS: usize = 1 << 13;

/// Where eight values lie in the table: their intervals, and their places in those.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Places([u64; 8], [f64; 8]);

impl Places {
    #[inline(always)]
    pub(super) fn of<S: Simd>(x_squared: f64x8<S>) -> Self {
        let bits: u64x8<S> = x_squared.max(NEAREST).min(FARTHEST).to_bits();
        let t = f64x8::from_bits((bits << (64 - LOW_BITS)) >> 12 | 1f64.to_bits()) - 1.0;
        Self(((bits - NEAREST.to_bits()) >> LOW_BITS).into(), t.into())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Matern(&'static [[f64; 4]; ROWS]);

impl Matern {
    /// `None` unless the smoothness is one of [`SMOOTHNESSES`].
    pub(super) fn new(smoothness: f64) -> Option<Self> {
        static TABLES: [OnceLock<Vec<[f64; 4]>>; SMOOTHNESSES.len()] =
            [const { OnceLock::new() }; SMOOTHNESSES.len()];
        let index = SMOOTHNESSES.iter().position(|&known| known == smoothness)?;
        TABLES[index]
            .get_or_init(|| table(smoothness))
            .first_chunk()
            .map(Self)
    }

    #[inline]
    pub(super) fn at(self, x_squared: f64) -> f64 {
        // Compared as integers, a NaN is beyond the end too.
        let bits = x_squared
            .to_bits()
            .clamp(NEAREST.to_bits(), FARTHEST.to_bits())
            - NEAREST.to_bits();
        let [a, b, c, d] = self.0[(bits >> LOW_BITS) as usize];
        let t = (bits & ((1 << LOW_BITS) - 1)) as i64 as f64 / (1u64 << LOW_BITS) as f64;
        a + t * (b + t * (c + t * d))
    }

    /// The same for eight.
    #[inline(always)]
    pub(super) fn at_eight<S: Simd>(self, simd: S, Places(rows, t): &Places) -> f64x8<S> {
        let t = f64x8::from_slice(simd, t);
        let mut twos = [t; 4];
        for (two, &[first, second]) in twos.iter_mut().zip(rows.as_chunks().0) {
            let (first, second) = (
                &self.0[first as usize % ROWS],
                &self.0[second as usize % ROWS],
            );
            *two = f64x4::from_slice(simd, first).combine(f64x4::from_slice(simd, second));
        }
        let (front, back) = (twos[0].deinterleave(twos[1]), twos[2].deinterleave(twos[3]));
        let ((a, c), (b, d)) = (front.0.deinterleave(back.0), front.1.deinterleave(back.1));
        d.mul_add(t, c).mul_add(t, b).mul_add(t, a)
    }
}

fn table(smoothness: f64) -> Vec<[f64; 4]> {
    // K_ν(x) = ∫ exp(−x cosh t) cosh νt dt. The trapezoid rule with this step is exact to rounding.
    const STEP: f64 = 0.1;
    const STEPS: u32 = 270;
    const NEGLIGIBLE_EXPONENT: f64 = 120.0;
    let terms: Vec<[f64; 3]> = (0..STEPS)
        .map(|step| {
            [1.0, smoothness, smoothness - 1.0].map(|k| (k * STEP * f64::from(step)).cosh())
        })
        .collect();
    let factor = STEP * (1.0 - smoothness).exp2() / gamma(smoothness);
    let node = |index: u64| {
        let x_squared = f64::from_bits(NEAREST.to_bits() + (index << LOW_BITS));
        let x = x_squared.sqrt();
        let mut sums = [-0.5 * (-x).exp(); 2];
        for term in terms
            .iter()
            .take_while(|term| x * term[0] < NEGLIGIBLE_EXPONENT)
        {
            let decay = (-x * term[0]).exp();
            sums = [sums[0] + decay * term[1], sums[1] + decay * term[2]];
        }
        let power = factor * x.powf(smoothness);
        [x_squared, power * sums[0], -0.5 * power * sums[1] / x]
    };
    let last = (FARTHEST.to_bits() - NEAREST.to_bits()) >> LOW_BITS;
    let nodes: Vec<_> = (0..=last + 1).map(node).collect();
    let hermite = |pair: &[[f64; 3]]| {
        let (width, rise) = (pair[1][0] - pair[0][0], pair[1][1] - pair[0][1]);
        let [start, end] = [pair[0][2] * width, pair[1][2] * width];
        [
            pair[0][1],
            start,
            3.0 * rise - 2.0 * start - end,
            start + end - 2.0 * rise,
        ]
    };
    nodes
        .windows(2)
        .map(hermite)
        .chain(std::iter::repeat([0.0; 4]))
        .take(ROWS)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::Matern;

    #[test]
    fn table_agrees_with_closed_forms_and_bessel_functions() {
        let at = |smoothness: f64, x: f64| Matern::new(smoothness).unwrap().at(x * x);
        for x in (-2000..500)
            .map(|step| (f64::from(step) / 100.0).exp())
            .chain([0.0])
        {
            for (smoothness, factor) in [(0.5, 1.0), (1.5, 1.0 + x), (2.5, 1.0 + x + x * x / 3.0)] {
                assert!(
                    (at(smoothness, x) - factor * (-x).exp()).abs() < 2e-9,
                    "{smoothness} {x}"
                );
            }
        }
        // From mpmath's besselk, by distance in ranges.
        for (smoothness, distance, expected) in [
            (0.75, 0.01, 0.998_259_536_675_517),
            (1.0, 0.3, 0.862_857_727_265_916),
            (1.25, 1.0, 0.466_473_868_575_769),
            (2.0, 2.5, 0.066_361_796_402_793),
            (2.25, 0.001, 0.999_999_100_001_962),
        ] {
            assert!(
                (at(smoothness, f64::sqrt(2.0 * smoothness) * distance) - expected).abs() < 2e-9
            );
        }
    }
}
