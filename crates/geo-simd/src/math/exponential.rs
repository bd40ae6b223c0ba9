//! Logarithms, exponentials and the hyperbolic functions.

use core::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

use super::coefficients::{
    ATANH_MODERATE, ATANH_NEAR_ZERO, COSH_MODERATE, COSH_NEAR_ZERO, EXP, SINH_MODERATE,
    SINH_NEAR_ZERO, TWICE_ATANH,
};
use super::{NEAR_ZERO, even_series, odd_series, polynomial};
use crate::lanes::ROUNDER;
use crate::{Lanes, Mask};

/// ln 2 in two parts. The first has 32 bits, so that its multiples are exact.
const LN_2: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];
/// Up to here a longer polynomial is still faster than a logarithm or an exponential.
const MODERATE: f64 = 0.5;
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: f64 = 1023.0;

/// The natural logarithm.
#[inline(always)]
pub fn ln<V: Lanes>(x: V) -> V {
    ln_plus(x, x.splat(0.0))
}

/// ln(1 + x), accurate for small x.
#[inline(always)]
pub fn ln_1p<V: Lanes>(x: V) -> V {
    let sum = x + 1.0;
    ln_plus(sum, (x - (sum - 1.0)) / sum)
}

/// `ln x + correction`, for a correction of the size of a rounding error.
#[inline(always)]
fn ln_plus<V: Lanes>(x: V, correction: V) -> V {
    let normal = x.splat(f64::MIN_POSITIVE).le(x) & x.le(x.splat(f64::MAX));
    let result = ln_normal(x, 0.0, correction);
    if normal.all() {
        return result;
    }
    let zero = x.splat(0.0);
    let subnormal = ln_normal(x * (1u64 << 54) as f64, -54.0, zero);
    let at_most_zero = V::select(x.lt(zero), x.splat(f64::NAN), x.splat(f64::NEG_INFINITY));
    let tiny = V::select(x.le(zero), at_most_zero, subnormal);
    V::select(normal, result, V::select(x.lt(x.splat(1.0)), tiny, x))
}

/// `ln(x 2^power) + correction` for a positive normal x.
#[inline(always)]
fn ln_normal<V: Lanes>(x: V, power: f64, correction: V) -> V {
    // Moves the binade's edge from 1 to √½, so that x = 2^exponent m with m from √½ to √2.
    let edge = FRAC_1_SQRT_2.to_bits();
    let moved = x.add_bits(1f64.to_bits() - edge);
    let biased = moved.shift_right(MANTISSA_BITS).add_bits(ROUNDER.to_bits());
    let exponent = biased - (ROUNDER + EXPONENT_BIAS - power);
    let excess = moved.and_bits((1 << MANTISSA_BITS) - 1).add_bits(edge) - 1.0;

    // ln m = 2 atanh s = 2s + s·tail, and 2s = excess − s·excess keeps the exact term in front.
    let s = excess / (excess + 2.0);
    let square = s * s;
    let tail = square.mul_add(polynomial(square, &TWICE_ATANH), -excess);
    let small = s.mul_add(tail, exponent.scale_add(LN_2[1], correction));
    exponent.scale_add(LN_2[0], excess + small)
}

/// The exponential function.
#[inline(always)]
pub fn exp<V: Lanes>(x: V) -> V {
    let (power, fraction) = split_exp(x.max(x.splat(-746.0)).min(x.splat(710.0)));
    // In two factors, since 2^power alone may overflow or be subnormal.
    let half = (power * 0.5).round();
    (fraction + 1.0) * two_to(half) * two_to(power - half)
}

/// eˣ − 1, accurate for small x.
#[inline(always)]
pub fn exp_m1<V: Lanes>(x: V) -> V {
    let (power, fraction) = split_exp(x);
    let scale = two_to(power);
    let result = fraction.mul_add(scale, scale - 1.0);
    let moderate = x.within(700.0);
    if moderate.all() {
        result
    } else {
        V::select(moderate, result, exp(x) - 1.0)
    }
}

/// The whole `power` and small `fraction` of eˣ = 2^power (1 + fraction).
#[inline(always)]
fn split_exp<V: Lanes>(x: V) -> (V, V) {
    let power = x.scale_add(LOG2_E, x.splat(ROUNDER)) - ROUNDER;
    let rest = power.scale_add(-LN_2[1], power.scale_add(-LN_2[0], x));
    (power, (rest * rest).mul_add(polynomial(rest, &EXP), rest))
}

#[inline(always)]
fn two_to<V: Lanes>(power: V) -> V {
    (power + (ROUNDER + EXPONENT_BIAS)).shift_left(MANTISSA_BITS)
}

/// The inverse hyperbolic tangent. Fastest within ±0.14.
#[inline(always)]
pub fn atanh<V: Lanes>(x: V) -> V {
    let series = odd_series(x, &ATANH_NEAR_ZERO);
    let near = x.within(NEAR_ZERO);
    if near.all() {
        return series;
    }
    let series = V::select(near, series, odd_series(x, &ATANH_MODERATE));
    let near = x.within(MODERATE);
    if near.all() {
        return series;
    }
    let size = x.abs();
    let far = ln_1p((size + size) / (x.splat(1.0) - size)) * 0.5;
    V::select(near, series, far.times_sign(x))
}

/// The hyperbolic sine and cosine, for arguments up to 709. Fastest within ±0.14.
#[inline(always)]
pub fn sinh_cosh<V: Lanes>(x: V) -> (V, V) {
    let (sinh, cosh) = (
        odd_series(x, &SINH_NEAR_ZERO),
        even_series(x, &COSH_NEAR_ZERO),
    );
    let near = x.within(NEAR_ZERO);
    if near.all() {
        return (sinh, cosh);
    }
    let (sinh, cosh) = (
        V::select(near, sinh, odd_series(x, &SINH_MODERATE)),
        V::select(near, cosh, even_series(x, &COSH_MODERATE)),
    );
    let near = x.within(MODERATE);
    if near.all() {
        return (sinh, cosh);
    }
    let growth = exp_m1(x.abs());
    let decay = growth / (growth + 1.0);
    let far_sinh = ((growth + decay) * 0.5).times_sign(x);
    let far_cosh = (growth * decay).scale_add(0.5, x.splat(1.0));
    (
        V::select(near, sinh, far_sinh),
        V::select(near, cosh, far_cosh),
    )
}
