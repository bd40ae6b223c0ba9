//! Sine and cosine.

use core::f64::consts::FRAC_2_PI;

use super::coefficients::{
    COS, COS_DEGREES, COS_DEGREES_NEAR_ZERO, SIN, SIN_DEGREES, SIN_DEGREES_NEAR_ZERO,
};
use super::{even_series, odd_series, scaled_odd_series};
use crate::lanes::ROUNDER;
use crate::{Lanes, Mask};

const RADIANS_PER_DEGREE: [f64; 2] = [0.017453292519943295, 2.9486522708701687e-19];

/// π/2 in three parts. The first two have 33 bits, so that their multiples are exact.
const QUARTER_TURN: [f64; 3] = [
    1.5707963267341256,
    6.077100506303966e-11,
    2.0222662487959506e-21,
];

/// The sine and cosine of an angle in radians, up to 10⁵.
#[inline(always)]
pub fn sin_cos<V: Lanes>(radians: V) -> (V, V) {
    let shifted = radians.scale_add(FRAC_2_PI, radians.splat(ROUNDER));
    let quarters = shifted - ROUNDER;
    let mut rest = nan_beyond(radians, 1e5);
    for part in QUARTER_TURN {
        rest = quarters.scale_add(-part, rest);
    }
    turn_by_quarters(odd_series(rest, &SIN), even_series(rest, &COS), shifted)
}

/// The sine and cosine of an angle in degrees, up to 10¹⁴.
///
/// The reduction to ±45° is exact, so multiples of 90° give exactly 0 and ±1.
#[inline(always)]
pub fn sin_cos_degrees<V: Lanes>(degrees: V) -> (V, V) {
    let shifted = degrees.scale_add(1.0 / 90.0, degrees.splat(ROUNDER));
    let rest = (shifted - ROUNDER).scale_add(-90.0, nan_beyond(degrees, 1e14));
    let (sin, cos) = within_45_degrees(rest);
    turn_by_quarters(sin, cos, shifted)
}

/// [`sin_cos_degrees`] of a latitude, which is faster. Beyond ±90° the result means nothing, and
/// need not be NaN.
#[inline(always)]
pub fn sin_cos_latitude<V: Lanes>(degrees: V) -> (V, V) {
    let (from_equator, from_pole) = (degrees.abs(), degrees.splat(90.0) - degrees.abs());
    let (sin, cos) = within_45_degrees(from_equator.min(from_pole));
    let is_high = degrees.splat(45.0).lt(from_equator);
    (
        V::select(is_high, cos, sin).times_sign(degrees),
        V::select(is_high, sin, cos),
    )
}

#[inline(always)]
fn within_45_degrees<V: Lanes>(degrees: V) -> (V, V) {
    (
        scaled_odd_series(degrees, RADIANS_PER_DEGREE, &SIN_DEGREES),
        even_series(degrees, &COS_DEGREES),
    )
}

/// [`sin_cos_degrees`], faster within ±8° and slower beyond.
#[inline(always)]
pub fn sin_cos_degrees_near_zero<V: Lanes>(degrees: V) -> (V, V) {
    let sin = scaled_odd_series(degrees, RADIANS_PER_DEGREE, &SIN_DEGREES_NEAR_ZERO);
    let cos = even_series(degrees, &COS_DEGREES_NEAR_ZERO);
    let near = degrees.within(8.0);
    if near.all() {
        return (sin, cos);
    }
    // Below 45° the reduction changes nothing, so both ways give the same bits.
    let far = if degrees.within(44.0).all() {
        within_45_degrees(degrees)
    } else {
        sin_cos_degrees(degrees)
    };
    (V::select(near, sin, far.0), V::select(near, cos, far.1))
}

#[inline(always)]
fn nan_beyond<V: Lanes>(x: V, limit: f64) -> V {
    V::select(x.within(limit), x, x.splat(f64::NAN))
}

/// Adds the number of quarter turns that stands in the low bits of `quarters`.
#[inline(always)]
fn turn_by_quarters<V: Lanes>(sin: V, cos: V, quarters: V) -> (V, V) {
    let odd = sin
        .splat(1.0)
        .xor_bits(quarters.shift_left(63))
        .lt(sin.splat(0.0));
    (
        V::select(odd, cos, sin).times_sign(quarters.shift_left(62)),
        V::select(odd, sin, cos).times_sign(quarters.add_bits(1).shift_left(62)),
    )
}
