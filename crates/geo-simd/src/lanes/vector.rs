//! One register of the processor.

use fearless_simd::{Select, Simd, SimdBase, SimdFloat, SimdMask};

use super::{Bits, Lanes, Mask, constant_operators, fieldwise_operators, sealed::Sealed};

#[derive(Clone, Copy)]
pub(crate) struct Vector<S: Simd>(S::f64s);

#[derive(Clone, Copy)]
pub(crate) struct VectorMask<S: Simd>(S::mask64s);

impl<S: Simd> Vector<S> {
    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Self(S::f64s::splat(simd, 0.0))
    }
}

fieldwise_operators!([S: Simd] Vector<S>, [0], Add add, Sub sub, Mul mul, Div div; Neg neg);
fieldwise_operators!([S: Simd] VectorMask<S>, [0], BitAnd bitand, BitOr bitor; Not not);
constant_operators!([S: Simd] Vector<S>);

impl<S: Simd> Bits for Vector<S> {
    #[inline(always)]
    fn and_bits(self, bits: u64) -> Self {
        Self(S::f64s::from_bits(self.0.to_bits() & bits))
    }
    #[inline(always)]
    fn add_bits(self, bits: u64) -> Self {
        Self(S::f64s::from_bits(self.0.to_bits() + bits))
    }
    #[inline(always)]
    fn xor_bits(self, other: Self) -> Self {
        Self(S::f64s::from_bits(self.0.to_bits() ^ other.0.to_bits()))
    }
    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        Self(S::f64s::from_bits(self.0.to_bits() << count))
    }
    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        Self(S::f64s::from_bits(self.0.to_bits() >> count))
    }
    #[inline(always)]
    fn deinterleave(self, next: Self) -> (Self, Self) {
        let (even, odd) = self.0.deinterleave(next.0);
        (Self(even), Self(odd))
    }
    #[inline(always)]
    fn interleave(self, odd: Self) -> (Self, Self) {
        let (first, second) = self.0.interleave(odd.0);
        (Self(first), Self(second))
    }
}

impl<S: Simd> Lanes for Vector<S> {
    type Mask = VectorMask<S>;
    const WIDTH: usize = <S::f64s as SimdBase<S>>::LEN;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self(S::f64s::splat(
            fearless_simd::ExtractToken::token(&self.0),
            value,
        ))
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        Self(S::f64s::from_slice(
            fearless_simd::ExtractToken::token(&self.0),
            &values[..Self::WIDTH],
        ))
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        self.0.store_slice(&mut values[..Self::WIDTH]);
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add(factor.0, term.0))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline(always)]
    fn lt(self, other: Self) -> Self::Mask {
        VectorMask(self.0.simd_lt(other.0))
    }
    #[inline(always)]
    fn le(self, other: Self) -> Self::Mask {
        VectorMask(self.0.simd_le(other.0))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(mask.0.select(yes.0, no.0))
    }
}

impl<S: Simd> Sealed for VectorMask<S> {}

impl<S: Simd> Mask for VectorMask<S> {
    #[inline(always)]
    fn all(self) -> bool {
        self.0.all_true()
    }
    #[inline(always)]
    fn to_bits(self) -> u64 {
        self.0.to_bitmask()
    }
}
