//! The angle of a direction.

use core::f64::consts::{FRAC_PI_4, SQRT_2};

use super::coefficients::{ATAN, ATAN_DEGREES, ATAN_DEGREES_NEAR_ZERO};
use super::{NEAR_ZERO, odd_series, scaled_odd_series};
use crate::{Lanes, Mask};

const DEGREES_PER_RADIAN: [f64; 2] = [57.29577951308232, -1.9878495670576283e-15];
const EIGHTH_TURN: [f64; 2] = [FRAC_PI_4, 3.061616997868383e-17];

/// The angle of the direction (x, y) in radians, from −π to π, for x and y below 10³⁰⁷.
/// The angle of (0, 0) is 0.
#[inline(always)]
pub fn atan2<V: Lanes>(y: V, x: V) -> V {
    let (eighths, tangent) = nearest_eighth(y, x);
    let rest = eighths.scale_add(EIGHTH_TURN[1], odd_series(tangent, &ATAN));
    eighths.scale_add(EIGHTH_TURN[0], rest).times_sign(y)
}

/// [`atan2`] in degrees. The axes and diagonals give exact multiples of 45°.
#[inline(always)]
pub fn atan2_degrees<V: Lanes>(y: V, x: V) -> V {
    in_degrees(nearest_eighth(y, x)).times_sign(y)
}

/// [`atan2_degrees`], faster within ±8° and slower beyond.
#[inline(always)]
pub fn atan2_degrees_near_zero<V: Lanes>(y: V, x: V) -> V {
    let near = y.abs().lt(x * NEAR_ZERO);
    if near.all() {
        return small_in_degrees(y / x);
    }
    // The near lanes' tangent is the same quotient, so one division serves both series.
    let (eighths, tangent) = nearest_eighth(y, x);
    V::select(
        near,
        small_in_degrees(tangent),
        in_degrees((eighths, tangent)),
    )
    .times_sign(y)
}

#[inline(always)]
fn in_degrees<V: Lanes>((eighths, tangent): (V, V)) -> V {
    let rest = scaled_odd_series(tangent, DEGREES_PER_RADIAN, &ATAN_DEGREES);
    eighths.scale_add(45.0, rest)
}

#[inline(always)]
fn small_in_degrees<V: Lanes>(tangent: V) -> V {
    scaled_odd_series(tangent, DEGREES_PER_RADIAN, &ATAN_DEGREES_NEAR_ZERO)
}

/// Splits the angle of (x, |y|) into whole eighths of a turn and the tangent of the rest.
#[inline(always)]
fn nearest_eighth<V: Lanes>(y: V, x: V) -> (V, V) {
    let (along, across) = (x.abs(), y.abs());
    let steep = along.lt(across);
    let (large, small) = (
        V::select(steep, across, along),
        V::select(steep, along, across),
    );
    let diagonal = (large * (SQRT_2 - 1.0)).lt(small);
    let numerator = V::select(diagonal, small - large, small);
    // The smallest subnormal keeps 0/0 at 0 and changes no other quotient.
    let denominator = V::select(diagonal, small + large, large).max(x.splat(f64::from_bits(1)));
    let tangent = numerator / denominator;

    let from_axis = V::select(diagonal, x.splat(1.0), x.splat(0.0));
    // Measured from the y axis, where the half plane's two sides differ only in sign.
    let eighths = V::select(steep, -from_axis, from_axis - 2.0);
    let tangent = V::select(steep, -tangent, tangent);
    let side = x + 0.0;
    (eighths.times_sign(side) + 2.0, tangent.times_sign(side))
}
