//! The meridian arc and its inverse as series in the eccentricity.

use geo_ellipsoid::Ellipsoid;
#[cfg(not(feature = "std"))]
use num_traits::Float;

use super::polynomial;

/// A₀, A₂, … A₈ of (3.12). The printed series stop at e⁶, which costs 10 mm, so these run to e¹⁰.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct MeridianSeries([f64; 5]);

impl MeridianSeries {
    pub(super) fn new(ellipsoid: Ellipsoid) -> Self {
        let e2 = ellipsoid.eccentricity_squared();
        let scale = ellipsoid.semi_major_axis().0 * (1.0 - e2);
        #[rustfmt::skip]
        let rows = [
            (1.0, [1.0, 3.0 / 4.0, 45.0 / 64.0, 175.0 / 256.0, 11025.0 / 16384.0, 43659.0 / 65536.0]),
            (2.0, [0.0, 3.0 / 4.0, 15.0 / 16.0, 525.0 / 512.0, 2205.0 / 2048.0, 72765.0 / 65536.0]),
            (4.0, [0.0, 0.0, 15.0 / 64.0, 105.0 / 256.0, 2205.0 / 4096.0, 10395.0 / 16384.0]),
            (6.0, [0.0, 0.0, 0.0, 35.0 / 512.0, 315.0 / 2048.0, 31185.0 / 131072.0]),
            (8.0, [0.0, 0.0, 0.0, 0.0, 315.0 / 16384.0, 3465.0 / 65536.0]),
        ];
        Self(rows.map(|(divisor, row)| scale / divisor * polynomial(e2, &row)))
    }

    /// (3.11), from radians.
    pub(super) fn arc(&self, latitude: f64) -> f64 {
        let [a0, a2, a4, a6, a8] = self.0;
        let sin = |multiple: f64| (multiple * latitude).sin();
        a0 * latitude - a2 * sin(2.0) + a4 * sin(4.0) - a6 * sin(6.0) + a8 * sin(8.0)
    }

    /// (3.16) and (3.17), to radians.
    pub(super) fn footpoint(&self, arc: f64) -> f64 {
        let [_, a2, a4, a6, _] = self.0.map(|a| a / self.0[0]);
        let rectifying = arc / self.0[0];
        let sin = |multiple: f64| (multiple * rectifying).sin();
        rectifying
            + (a2 + a2 * a4 - 0.5 * a2.powi(3)) * sin(2.0)
            + (a2 * a2 - a4) * sin(4.0)
            + (a6 - 3.0 * a2 * a4 + 1.5 * a2.powi(3)) * sin(6.0)
    }
}
