//! Angles and lengths.

use core::fmt;
use core::ops::{Add, Neg, Sub};

use geo_simd::{InstructionSet, Lanes, Task, math};

/// An angle. It is kept in degrees, so that 90° is exact and a file's values are not rounded.
///
/// ```
/// use geo_ellipsoid::Angle;
///
/// assert_eq!(Angle::from_degrees(270.0).wrapped().degrees(), -90.0);
/// assert_eq!(Angle::from_degrees(90.0).sin_cos(), (1.0, 0.0));
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Angle {
    degrees: f64,
}

impl Angle {
    /// No angle.
    pub const ZERO: Self = Self::from_degrees(0.0);

    /// An angle in degrees.
    pub const fn from_degrees(degrees: f64) -> Self {
        Self { degrees }
    }

    /// An angle in radians.
    pub const fn from_radians(radians: f64) -> Self {
        Self::from_degrees(radians.to_degrees())
    }

    /// An angle in seconds of arc.
    pub const fn from_arcseconds(arcseconds: f64) -> Self {
        Self::from_degrees(arcseconds / 3600.0)
    }

    /// The angle in degrees.
    pub const fn degrees(self) -> f64 {
        self.degrees
    }

    /// The angle in radians.
    pub const fn radians(self) -> f64 {
        self.degrees.to_radians()
    }

    /// The angle in seconds of arc.
    pub const fn arcseconds(self) -> f64 {
        self.degrees * 3600.0
    }

    /// The same direction, from −180° to 180°. The reduction is exact.
    #[must_use]
    pub fn wrapped(self) -> Self {
        let rest = self.degrees % 360.0;
        Self::from_degrees(if rest.abs() > 180.0 {
            rest - 360f64.copysign(rest)
        } else {
            rest
        })
    }

    /// The sine and cosine, exact at multiples of 90°.
    pub fn sin_cos(self) -> (f64, f64) {
        InstructionSet::best().run_scalar(SinCos(self.wrapped().degrees))
    }
}

struct SinCos(f64);

impl Task for SinCos {
    type Output = (f64, f64);

    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> (f64, f64) {
        let (sin, cos) = math::sin_cos_degrees(zero.splat(self.0));
        // Adding zero turns −0 into 0, so that a tangent at a pole has the sign of its sine.
        (sin.sum() + 0.0, cos.sum() + 0.0)
    }
}

impl Add for Angle {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::from_degrees(self.degrees + other.degrees)
    }
}

impl Sub for Angle {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::from_degrees(self.degrees - other.degrees)
    }
}

impl Neg for Angle {
    type Output = Self;
    fn neg(self) -> Self {
        Self::from_degrees(-self.degrees)
    }
}

/// Decimal degrees with the degree sign, to the precision asked for.
impl fmt::Display for Angle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.degrees.fmt(formatter)?;
        formatter.write_str("°")
    }
}

/// A length in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent)
)]
pub struct Metres(pub f64);

impl Metres {
    /// The international foot.
    pub const FOOT: Self = Self(0.3048);
    /// The US survey foot, which is two parts in a million longer.
    pub const US_SURVEY_FOOT: Self = Self(1200.0 / 3937.0);

    /// Whether two units of length are one, written with more or fewer digits.
    pub fn is_same_unit(self, other: Self) -> bool {
        (self.0 / other.0 - 1.0).abs() < 1e-9
    }
}

/// The number and its unit, to the precision asked for.
impl fmt::Display for Metres {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)?;
        formatter.write_str(" m")
    }
}
