//! Azimuth, elevation and range.

#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::{Angle, Metres, Topocentric};

/// Where a point is seen from the origin of a horizon frame.
///
/// ```
/// use geo_ellipsoid::{Direction, Topocentric};
///
/// let seen = Direction::from(Topocentric::new(-3.0, 0.0, 3.0));
/// assert_eq!([seen.azimuth.degrees(), seen.elevation.degrees()], [270.0, 45.0]);
/// ```
#[doc(alias = "AER", alias = "azimuth", alias = "look angles")]
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Direction {
    /// Clockwise from north, from 0° to below 360°. Straight up or down it is 0°.
    pub azimuth: Angle,
    /// Above the plane of the horizon, without refraction.
    pub elevation: Angle,
    /// Along the straight line.
    pub range: Metres,
}

impl From<Topocentric> for Direction {
    fn from(Topocentric { east, north, up }: Topocentric) -> Self {
        let level = east.hypot(north);
        // Adding zero turns −0 into 0, which would otherwise point south.
        let signed = east.atan2(north + 0.0).to_degrees();
        let turned = if signed < 0.0 { signed + 360.0 } else { signed };
        Self {
            azimuth: Angle::from_degrees(turned % 360.0 + 0.0),
            elevation: Angle::from_radians(up.atan2(level)),
            range: Metres(level.hypot(up)),
        }
    }
}

impl From<Direction> for Topocentric {
    fn from(direction: Direction) -> Self {
        let (east, north) = direction.azimuth.sin_cos();
        let (up, level) = direction.elevation.sin_cos();
        let range = direction.range.0;
        Self::new(range * level * east, range * level * north, range * up)
    }
}
