//! The units of published angles and scales.

use core::fmt;

use geo_ellipsoid::Angle;
use geo_rotation::Radians;

/// An angle in seconds of arc, which keeps a published value's digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Arcseconds(pub f64);

/// The number and its unit, to the precision asked for.
impl fmt::Display for Arcseconds {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)?;
        formatter.write_str("″")
    }
}

/// A scale's difference from 1, in parts per million.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Ppm(pub f64);

/// The number and its unit, to the precision asked for.
impl fmt::Display for Ppm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)?;
        formatter.write_str(" ppm")
    }
}

pub(crate) const RADIANS_PER_ARCSECOND: f64 = core::f64::consts::PI / 648_000.0;

impl From<Arcseconds> for Radians {
    fn from(angle: Arcseconds) -> Self {
        Self(angle.0 * RADIANS_PER_ARCSECOND)
    }
}

impl From<Radians> for Arcseconds {
    fn from(angle: Radians) -> Self {
        Self(angle.0 / RADIANS_PER_ARCSECOND)
    }
}

impl From<Arcseconds> for Angle {
    fn from(angle: Arcseconds) -> Self {
        Self::from_arcseconds(angle.0)
    }
}

impl Ppm {
    /// The difference of this scale factor from 1.
    pub const fn from_factor(factor: f64) -> Self {
        Self((factor - 1.0) * 1e6)
    }

    /// The scale factor.
    pub const fn factor(self) -> f64 {
        1.0 + self.0 / 1e6
    }
}
