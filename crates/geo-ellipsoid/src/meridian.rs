//! Distance along the meridian.

#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::latitude::LAST_STEP;
use crate::point::check_latitude;
use crate::{Angle, CoordinateError, Ellipsoid, Metres};

/// Enough terms for a flattening of ½, where n = ⅓.
const MAX_TERMS: usize = 40;
/// Below rounding, even after the factors by which the series multiplies a term.
const NEGLIGIBLE_TERM: f64 = 1e-21;
/// The Earth needs three rounds of Newton's method; this leaves room for a flattening of ½.
const MAX_ROUNDS: usize = 20;

impl Ellipsoid {
    /// The distance along the meridian from the equator, negative in the south.
    ///
    /// Bessel's series in the third flattening, summed until its terms vanish: within 5 nm.
    ///
    /// # Errors
    /// If the latitude is beyond a pole.
    pub fn meridian_arc(&self, latitude: Angle) -> Result<Metres, CoordinateError> {
        check_latitude(latitude).map(|latitude| Metres(self.arc(latitude)))
    }

    /// The latitude at which the meridian arc has this length.
    ///
    /// # Errors
    /// If the arc reaches beyond a pole.
    pub fn footpoint_latitude(&self, arc: Metres) -> Result<Angle, CoordinateError> {
        let share = arc.0 / self.arc(Angle::from_degrees(90.0));
        if share.is_nan() || share.abs() > 1.0 + 4.0 * f64::EPSILON {
            return Err(CoordinateError::MeridianArc(arc.0));
        }
        let mut latitude = Angle::from_degrees(90.0 * share);
        for _ in 0..MAX_ROUNDS {
            let step = (arc.0 - self.arc(latitude)) / self.meridian_radius(latitude).0;
            latitude = latitude + Angle::from_radians(step);
            if step.abs() < LAST_STEP {
                break;
            }
        }
        Ok(Angle::from_degrees(latitude.degrees().clamp(-90.0, 90.0)))
    }

    fn arc(&self, latitude: Angle) -> f64 {
        let n = self.third_flattening();
        // term[j] = nʲ (2j − 3)!! / (2j)!!
        let mut terms = [0.0; MAX_TERMS];
        terms[0] = -1.0;
        let mut count = 1;
        while count < MAX_TERMS && f64::abs(terms[count - 1]) > NEGLIGIBLE_TERM {
            let j = count as f64;
            terms[count] = terms[count - 1] * n * (2.0 * j - 3.0) / (2.0 * j);
            count += 1;
        }
        let terms = &terms[..count];
        let periodic = (1..count).rev().map(|order| {
            let k = order as f64;
            let products: f64 = terms.iter().zip(&terms[order..]).map(|(a, b)| a * b).sum();
            let sign = if order % 2 == 0 { 1.0 } else { -1.0 };
            let sin = Angle::from_degrees(2.0 * k * latitude.degrees())
                .sin_cos()
                .0;
            sign * (1.0 - 4.0 * k * k) / k * products * sin
        });
        let secular: f64 = terms[1..].iter().map(|term| term * term).sum();
        // a (φ + φ·secular + periodic) / (1 + n), with all that is small added up first.
        let radians = latitude.radians();
        let small = (radians * (secular - n) + periodic.sum::<f64>()) / (1.0 + n);
        self.a.mul_add(radians, self.a * small)
    }
}
