//! A single lane, for one-point calls.

#[cfg(not(feature = "std"))]
use num_traits::Float;

use super::{Bits, Lanes, Mask, constant_operators, fieldwise_operators, sealed::Sealed};

/// Fuses multiplication and addition exactly when the vectors do, so that a point gets the same
/// bits alone as in a batch.
#[derive(Clone, Copy)]
pub(crate) struct Scalar<const FUSED: bool>(pub(crate) f64);

fieldwise_operators!([const FUSED: bool] Scalar<FUSED>, [0], Add add, Sub sub, Mul mul, Div div; Neg neg);
constant_operators!([const FUSED: bool] Scalar<FUSED>);

impl<const FUSED: bool> Bits for Scalar<FUSED> {
    #[inline(always)]
    fn and_bits(self, bits: u64) -> Self {
        Self(f64::from_bits(self.0.to_bits() & bits))
    }
    #[inline(always)]
    fn add_bits(self, bits: u64) -> Self {
        Self(f64::from_bits(self.0.to_bits().wrapping_add(bits)))
    }
    #[inline(always)]
    fn xor_bits(self, other: Self) -> Self {
        Self(f64::from_bits(self.0.to_bits() ^ other.0.to_bits()))
    }
    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        Self(f64::from_bits(self.0.to_bits() << count))
    }
    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        Self(f64::from_bits(self.0.to_bits() >> count))
    }
    #[inline(always)]
    fn deinterleave(self, next: Self) -> (Self, Self) {
        (self, next)
    }
    #[inline(always)]
    fn interleave(self, odd: Self) -> (Self, Self) {
        (self, odd)
    }
}

impl<const FUSED: bool> Lanes for Scalar<FUSED> {
    type Mask = bool;
    const WIDTH: usize = 1;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(value)
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        Self(values[0])
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        values[0] = self.0;
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        if FUSED {
            Self(self.0.mul_add(factor.0, term.0))
        } else {
            self * factor + term
        }
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline(always)]
    fn lt(self, other: Self) -> bool {
        self.0 < other.0
    }
    #[inline(always)]
    fn le(self, other: Self) -> bool {
        self.0 <= other.0
    }
    #[inline(always)]
    fn select(mask: bool, yes: Self, no: Self) -> Self {
        // Quadrants and octants are as good as random, so a branch would be mispredicted.
        Self(f64::from_bits(core::hint::select_unpredictable(
            mask,
            yes.0.to_bits(),
            no.0.to_bits(),
        )))
    }
}

impl Sealed for bool {}

impl Mask for bool {
    #[inline(always)]
    fn all(self) -> bool {
        self
    }
    #[inline(always)]
    fn to_bits(self) -> u64 {
        self.into()
    }
}
