//! The number type that kernels are written against.

mod pair;
mod scalar;
mod vector;

use core::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Sub};

pub(crate) use pair::Pair;
pub(crate) use scalar::Scalar;
pub(crate) use sealed::Bits;
pub(crate) use vector::Vector;

/// No implementation has more lanes, and every width divides this.
pub(crate) const MAX_WIDTH: usize = 32;

mod sealed {
    /// Operations on the bit patterns of the lanes, and on their order.
    pub trait Bits: Copy {
        fn and_bits(self, bits: u64) -> Self;
        fn add_bits(self, bits: u64) -> Self;
        fn xor_bits(self, other: Self) -> Self;
        fn shift_left(self, count: u32) -> Self;
        fn shift_right(self, count: u32) -> Self;
        /// The even lanes of both, and the odd ones.
        fn deinterleave(self, next: Self) -> (Self, Self);
        /// The reverse.
        fn interleave(self, odd: Self) -> (Self, Self);
    }

    pub trait Sealed {}
}

/// One `f64` or several, worked on together.
///
/// A function that is generic over `Lanes` must be `#[inline(always)]`, and must not do its
/// arithmetic in closures: only inlined code is compiled for the chosen instruction set.
pub trait Lanes:
    Bits
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// The result of a comparison.
    type Mask: Mask;
    /// The number of lanes.
    const WIDTH: usize;

    /// `value` in every lane. `self` only proves that the instruction set is present.
    fn splat(self, value: f64) -> Self;
    /// The first [`WIDTH`](Self::WIDTH) values. Panics if there are fewer.
    fn load(self, values: &[f64]) -> Self;
    /// Overwrites the first [`WIDTH`](Self::WIDTH) values. Panics if there are fewer.
    fn store(self, values: &mut [f64]);
    /// `self * factor + term`, rounded once where the processor can.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// The lanes in which `self < other`; false for NaN.
    fn lt(self, other: Self) -> Self::Mask;
    /// The lanes in which `self <= other`; false for NaN.
    fn le(self, other: Self) -> Self::Mask;
    /// `yes` in the lanes of the mask, `no` in the others.
    fn select(mask: Self::Mask, yes: Self, no: Self) -> Self;

    /// The absolute value.
    #[inline(always)]
    fn abs(self) -> Self {
        self.and_bits(!SIGN)
    }

    /// `self`, negated where `other` has its sign bit set.
    #[inline(always)]
    fn times_sign(self, other: Self) -> Self {
        self.xor_bits(other.and_bits(SIGN))
    }

    /// `self * factor + term` for a constant factor.
    #[inline(always)]
    fn scale_add(self, factor: f64, term: Self) -> Self {
        self.mul_add(self.splat(factor), term)
    }

    /// The lanes in which `|self| <= limit`; false for NaN.
    #[inline(always)]
    fn within(self, limit: f64) -> Self::Mask {
        self.abs().le(self.splat(limit))
    }

    /// The sum of the lanes, added in their order.
    #[inline(always)]
    fn sum(self) -> f64 {
        let mut lanes = [0.0; MAX_WIDTH];
        self.store(&mut lanes);
        lanes[..Self::WIDTH].iter().sum()
    }

    /// The nearest whole number, ties to even, for `|self|` below 2⁵¹.
    #[inline(always)]
    fn round(self) -> Self {
        (self + ROUNDER) - ROUNDER
    }

    /// The larger value; `self` if either is NaN.
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::select(self.lt(other), other, self)
    }

    /// The smaller value; `self` if either is NaN.
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::select(other.lt(self), other, self)
    }
}

const SIGN: u64 = 1 << 63;

/// Adding 1.5 × 2⁵² rounds to a whole number, and leaves it in the low bits.
pub(crate) const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// A truth value for each lane.
pub trait Mask:
    sealed::Sealed + Copy + BitAnd<Output = Self> + BitOr<Output = Self> + Not<Output = Self>
{
    /// Whether every lane is true.
    fn all(self) -> bool;
    /// Lane `i` in bit `i`.
    fn to_bits(self) -> u64;
}

/// Derives the operators with an `f64` on the right from those between lanes.
macro_rules! constant_operators {
    ([$($generics:tt)*] $lanes:ty) => {
        $crate::lanes::constant_operators!(@ [$($generics)*] $lanes, Add add);
        $crate::lanes::constant_operators!(@ [$($generics)*] $lanes, Sub sub);
        $crate::lanes::constant_operators!(@ [$($generics)*] $lanes, Mul mul);
    };
    (@ [$($generics:tt)*] $lanes:ty, $operator:ident $method:ident) => {
        impl<$($generics)*> core::ops::$operator<f64> for $lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                core::ops::$operator::$method(self, self.splat(other))
            }
        }
    };
}

/// Applies operators to each field of a tuple struct.
macro_rules! fieldwise_operators {
    ($generics:tt $type:ty, $fields:tt, $($binary:ident $method:ident),*; $unary:ident $flip:ident) => {
        $($crate::lanes::fieldwise_operators!(@binary $generics $type, $fields, $binary $method);)*
        $crate::lanes::fieldwise_operators!(@unary $generics $type, $fields, $unary $flip);
    };
    (@binary [$($generics:tt)*] $type:ty, [$($field:tt)*], $operator:ident $method:ident) => {
        impl<$($generics)*> core::ops::$operator for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self($(core::ops::$operator::$method(self.$field, other.$field)),*)
            }
        }
    };
    (@unary [$($generics:tt)*] $type:ty, [$($field:tt)*], $operator:ident $method:ident) => {
        impl<$($generics)*> core::ops::$operator for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self) -> Self {
                Self($(core::ops::$operator::$method(self.$field)),*)
            }
        }
    };
}

use {constant_operators, fieldwise_operators};
