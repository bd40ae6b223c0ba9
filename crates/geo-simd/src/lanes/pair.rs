//! Two vectors in step, so that one's arithmetic fills the other's latency.

use super::{Bits, Lanes, Mask, constant_operators, fieldwise_operators, sealed::Sealed};

#[derive(Clone, Copy)]
pub(crate) struct Pair<V>(V, V);

#[derive(Clone, Copy)]
pub(crate) struct PairMask<V: Lanes>(V::Mask, V::Mask);

impl<V: Lanes> Pair<V> {
    #[inline(always)]
    pub(crate) fn twice(lanes: V) -> Self {
        Self(lanes, lanes)
    }
}

fieldwise_operators!([V: Lanes] Pair<V>, [0 1], Add add, Sub sub, Mul mul, Div div; Neg neg);
fieldwise_operators!([V: Lanes] PairMask<V>, [0 1], BitAnd bitand, BitOr bitor; Not not);
constant_operators!([V: Lanes] Pair<V>);

impl<V: Lanes> Bits for Pair<V> {
    #[inline(always)]
    fn and_bits(self, bits: u64) -> Self {
        Self(self.0.and_bits(bits), self.1.and_bits(bits))
    }
    #[inline(always)]
    fn add_bits(self, bits: u64) -> Self {
        Self(self.0.add_bits(bits), self.1.add_bits(bits))
    }
    #[inline(always)]
    fn xor_bits(self, other: Self) -> Self {
        Self(self.0.xor_bits(other.0), self.1.xor_bits(other.1))
    }
    #[inline(always)]
    fn shift_left(self, count: u32) -> Self {
        Self(self.0.shift_left(count), self.1.shift_left(count))
    }
    #[inline(always)]
    fn shift_right(self, count: u32) -> Self {
        Self(self.0.shift_right(count), self.1.shift_right(count))
    }
    #[inline(always)]
    fn deinterleave(self, next: Self) -> (Self, Self) {
        let (first, second) = (self.0.deinterleave(self.1), next.0.deinterleave(next.1));
        (Self(first.0, second.0), Self(first.1, second.1))
    }
    #[inline(always)]
    fn interleave(self, odd: Self) -> (Self, Self) {
        let (first, second) = (self.0.interleave(odd.0), self.1.interleave(odd.1));
        (Self(first.0, first.1), Self(second.0, second.1))
    }
}

impl<V: Lanes> Lanes for Pair<V> {
    type Mask = PairMask<V>;
    const WIDTH: usize = 2 * V::WIDTH;

    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self::twice(self.0.splat(value))
    }
    #[inline(always)]
    fn load(self, values: &[f64]) -> Self {
        Self(self.0.load(values), self.0.load(&values[V::WIDTH..]))
    }
    #[inline(always)]
    fn store(self, values: &mut [f64]) {
        self.0.store(values);
        self.1.store(&mut values[V::WIDTH..]);
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(
            self.0.mul_add(factor.0, term.0),
            self.1.mul_add(factor.1, term.1),
        )
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt(), self.1.sqrt())
    }
    #[inline(always)]
    fn lt(self, other: Self) -> Self::Mask {
        PairMask(self.0.lt(other.0), self.1.lt(other.1))
    }
    #[inline(always)]
    fn le(self, other: Self) -> Self::Mask {
        PairMask(self.0.le(other.0), self.1.le(other.1))
    }
    #[inline(always)]
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self {
        Self(
            V::select(mask.0, yes.0, no.0),
            V::select(mask.1, yes.1, no.1),
        )
    }
}

impl<V: Lanes> Sealed for PairMask<V> {}

impl<V: Lanes> Mask for PairMask<V> {
    #[inline(always)]
    fn all(self) -> bool {
        (self.0 & self.1).all()
    }
    #[inline(always)]
    fn to_bits(self) -> u64 {
        self.0.to_bits() | self.1.to_bits() << V::WIDTH
    }
}
