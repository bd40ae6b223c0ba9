//! Sine series in the third flattening, to sixth order (Krüger 1912; Karney 2011).

use geo_ellipsoid::Angle;
use geo_simd::{Lanes, math};
#[cfg(not(feature = "std"))]
use num_traits::Float;

const ORDER: usize = 6;

/// Row j holds the factors of nʲ⁺¹, nʲ⁺², … in the coefficient of sin 2(j + 1)x.
type Table = [&'static [f64]; ORDER];

/// χ − φ, in φ.
#[rustfmt::skip]
pub(crate) const TO_CONFORMAL: Table = [
    &[-2.0, 2.0 / 3.0, 4.0 / 3.0, -82.0 / 45.0, 32.0 / 45.0, 4642.0 / 4725.0],
    &[5.0 / 3.0, -16.0 / 15.0, -13.0 / 9.0, 904.0 / 315.0, -1522.0 / 945.0],
    &[-26.0 / 15.0, 34.0 / 21.0, 8.0 / 5.0, -12686.0 / 2835.0],
    &[1237.0 / 630.0, -12.0 / 5.0, -24832.0 / 14175.0],
    &[-734.0 / 315.0, 109598.0 / 31185.0],
    &[444337.0 / 155925.0],
];

/// φ − χ, in χ.
#[rustfmt::skip]
pub(crate) const FROM_CONFORMAL: Table = [
    &[2.0, -2.0 / 3.0, -2.0, 116.0 / 45.0, 26.0 / 45.0, -2854.0 / 675.0],
    &[7.0 / 3.0, -8.0 / 5.0, -227.0 / 45.0, 2704.0 / 315.0, 2323.0 / 945.0],
    &[56.0 / 15.0, -136.0 / 35.0, -1262.0 / 105.0, 73814.0 / 2835.0],
    &[4279.0 / 630.0, -332.0 / 35.0, -399572.0 / 14175.0],
    &[4174.0 / 315.0, -144838.0 / 6237.0],
    &[601676.0 / 22275.0],
];

/// ζ − ζ′, in ζ′: from the sphere's transverse Mercator to the ellipsoid's (Krüger's α).
#[rustfmt::skip]
pub(crate) const FROM_SPHERE: Table = [
    &[1.0 / 2.0, -2.0 / 3.0, 5.0 / 16.0, 41.0 / 180.0, -127.0 / 288.0, 7891.0 / 37800.0],
    &[13.0 / 48.0, -3.0 / 5.0, 557.0 / 1440.0, 281.0 / 630.0, -1983433.0 / 1935360.0],
    &[61.0 / 240.0, -103.0 / 140.0, 15061.0 / 26880.0, 167603.0 / 181440.0],
    &[49561.0 / 161280.0, -179.0 / 168.0, 6601661.0 / 7257600.0],
    &[34729.0 / 80640.0, -3418889.0 / 1995840.0],
    &[212378941.0 / 319334400.0],
];

/// ζ − ζ′, in ζ (Krüger's β).
#[rustfmt::skip]
pub(crate) const TO_SPHERE: Table = [
    &[1.0 / 2.0, -2.0 / 3.0, 37.0 / 96.0, -1.0 / 360.0, -81.0 / 512.0, 96199.0 / 604800.0],
    &[1.0 / 48.0, 1.0 / 15.0, -437.0 / 1440.0, 46.0 / 105.0, -1118711.0 / 3870720.0],
    &[17.0 / 480.0, -37.0 / 840.0, -209.0 / 4480.0, 5569.0 / 90720.0],
    &[4397.0 / 161280.0, -11.0 / 504.0, -830251.0 / 7257600.0],
    &[4583.0 / 161280.0, -108847.0 / 3991680.0],
    &[20648693.0 / 638668800.0],
];

/// ξ − φ, in φ: to the authalic latitude, which keeps areas (Karney 2024).
#[rustfmt::skip]
pub(crate) const TO_AUTHALIC: Table = [
    &[-4.0 / 3.0, -4.0 / 45.0, 88.0 / 315.0, 538.0 / 4725.0, 20824.0 / 467775.0, -44732.0 / 2837835.0],
    &[34.0 / 45.0, 8.0 / 105.0, -2482.0 / 14175.0, -37192.0 / 467775.0, -12467764.0 / 212837625.0],
    &[-1532.0 / 2835.0, -898.0 / 14175.0, 54968.0 / 467775.0, 100320856.0 / 1915538625.0],
    &[6007.0 / 14175.0, 24496.0 / 467775.0, -5884124.0 / 70945875.0],
    &[-23356.0 / 66825.0, -839792.0 / 19348875.0],
    &[570284222.0 / 1915538625.0],
];

/// φ − ξ, in ξ.
#[rustfmt::skip]
pub(crate) const FROM_AUTHALIC: Table = [
    &[4.0 / 3.0, 4.0 / 45.0, -16.0 / 35.0, -2582.0 / 14175.0, 60136.0 / 467775.0, 28112932.0 / 212837625.0],
    &[46.0 / 45.0, 152.0 / 945.0, -11966.0 / 14175.0, -21016.0 / 51975.0, 251310128.0 / 638512875.0],
    &[3044.0 / 2835.0, 3802.0 / 14175.0, -94388.0 / 66825.0, -8797648.0 / 10945935.0],
    &[6059.0 / 4725.0, 41072.0 / 93555.0, -1472637812.0 / 638512875.0],
    &[768272.0 / 467775.0, 455935736.0 / 638512875.0],
    &[4210684958.0 / 1915538625.0],
];

/// μ − φ, in φ: to the rectifying latitude, which is proportional to the meridian arc.
#[rustfmt::skip]
pub(crate) const TO_RECTIFYING: Table = [
    &[-3.0 / 2.0, 0.0, 9.0 / 16.0, 0.0, -3.0 / 32.0],
    &[15.0 / 16.0, 0.0, -15.0 / 32.0, 0.0, 135.0 / 2048.0],
    &[-35.0 / 48.0, 0.0, 105.0 / 256.0],
    &[315.0 / 512.0, 0.0, -189.0 / 512.0],
    &[-693.0 / 1280.0],
    &[1001.0 / 2048.0],
];

/// The coefficients of sin 2x, sin 4x, … for the third flattening `n`.
pub(crate) fn coefficients(table: &Table, n: f64) -> [f64; ORDER] {
    core::array::from_fn(|j| {
        table[j].iter().rfold(0.0, |sum, factor| sum * n + factor) * n.powi(j as i32 + 1)
    })
}

/// Σ cⱼ sin 2jx, rewritten as sin x cos x · P(sin² x). The coefficients fall so fast that the
/// power form is as accurate as Clenshaw's sum, at half the operations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SineSeries([f64; ORDER]);

impl SineSeries {
    pub(crate) fn new(table: &Table, n: f64) -> Self {
        // sin 2jx / (sin x cos x) obeys Chebyshev's recurrence, with 2 cos 2x = 2 − 4 sin² x.
        let (mut previous, mut current, mut sum) = ([0.0; ORDER], [0.0; ORDER], [0.0; ORDER]);
        current[0] = 2.0;
        for coefficient in coefficients(table, n) {
            sum = core::array::from_fn(|power| sum[power] + coefficient * current[power]);
            let next = core::array::from_fn(|power| {
                let lower = power.checked_sub(1).map_or(0.0, |lower| current[lower]);
                2.0 * current[power] - 4.0 * lower - previous[power]
            });
            (previous, current) = (current, next);
        }
        Self(sum)
    }

    /// The sum in radians, from sin x cos x and sin² x.
    #[inline(always)]
    pub(crate) fn eval<V: Lanes>(&self, sin_cos: V, sin_squared: V) -> V {
        sin_cos * math::polynomial(sin_squared, &self.0)
    }

    /// The sum in radians at one angle.
    pub(crate) fn at(&self, angle: Angle) -> f64 {
        let (sin, cos) = angle.sin_cos();
        sin * cos * self.0.iter().rfold(0.0, |sum, term| sum * sin * sin + term)
    }

    /// The sum at a complex x, given and returned as real and imaginary parts.
    #[inline(always)]
    pub(crate) fn eval_complex<V: Lanes>(
        &self,
        sin_cos: [V; 2],
        [real, imaginary]: [V; 2],
    ) -> [V; 2] {
        // Dividing P by the real quadratic that has the argument as a root leaves a linear
        // remainder with the same value there, for two real operations a coefficient.
        let (trace, minus_norm) = (real + real, -real.mul_add(real, imaginary * imaginary));
        let (mut slope, mut constant) =
            (real.splat(self.0[ORDER - 1]), real.splat(self.0[ORDER - 2]));
        for power in (0..ORDER - 2).rev() {
            (slope, constant) = (
                slope.mul_add(trace, constant),
                slope.mul_add(minus_norm, real.splat(self.0[power])),
            );
        }
        complex_product(sin_cos, [slope.mul_add(real, constant), slope * imaginary])
    }
}

#[inline(always)]
pub(crate) fn complex_product<V: Lanes>([a, b]: [V; 2], [c, d]: [V; 2]) -> [V; 2] {
    [a.mul_add(c, -(b * d)), a.mul_add(d, b * c)]
}

/// Adds a step of at most 0.012 to the argument of a sine and cosine (`curvature` −1), or of their
/// hyperbolic kin (+1).
#[inline(always)]
pub(crate) fn turn_slightly<V: Lanes>(sin: V, cos: V, step: V, curvature: f64) -> (V, V) {
    let square = step * step;
    let sin_step = step * math::polynomial(square, &[1.0, curvature / 6.0, 1.0 / 120.0]);
    let cos_step_less_one = square * math::polynomial(square, &[curvature / 2.0, 1.0 / 24.0]);
    (
        cos.mul_add(sin_step, sin.mul_add(cos_step_less_one, sin)),
        (sin * curvature).mul_add(sin_step, cos.mul_add(cos_step_less_one, cos)),
    )
}
