//! The ellipsoid's figure and its radii of curvature.

#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::{Angle, EllipsoidError, Metres};

/// From a model to a star, in metres: no formula underflows or overflows between them.
const SEMI_MAJOR_AXES: core::ops::RangeInclusive<f64> = 1e-3..=1e12;

/// An oblate ellipsoid of revolution with a flattening of at most ½, or a sphere.
///
/// ```
/// use geo_ellipsoid::{Ellipsoid, Geodetic};
///
/// let point = Ellipsoid::WGS84.to_cartesian(Geodetic::from_degrees(0.0, 90.0, 100.0)?);
/// assert_eq!(point.y, 6_378_237.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Defining", into = "Defining")
)]
pub struct Ellipsoid {
    pub(crate) a: f64,
    /// As given, so that a definition is written back with its own digits. Infinite for a sphere.
    inverse_flattening: f64,
    pub(crate) e2: f64,
}

impl Ellipsoid {
    /// WGS 84.
    pub const WGS84: Self = Self::known(6_378_137.0, 298.257_223_563);
    /// GRS 80, of ITRF, ETRS89 and NAD83.
    pub const GRS80: Self = Self::known(6_378_137.0, 298.257_222_101);
    /// Krasovsky 1940, of SK-42, SK-95 and UCS-2000.
    pub const KRASOVSKY: Self = Self::known(6_378_245.0, 298.3);
    /// Clarke 1866, of NAD27.
    pub const CLARKE_1866: Self =
        Self::known(6_378_206.4, 6_378_206.4 / (6_378_206.4 - 6_356_583.8));
    /// Clarke 1880 as the Royal Geographical Society has it. Other variants differ by decimetres.
    pub const CLARKE_1880: Self = Self::known(6_378_249.145, 293.465);
    /// Bessel 1841.
    pub const BESSEL: Self = Self::known(6_377_397.155, 299.152_812_8);
    /// South American 1969, which is also the Australian National Spheroid.
    pub const SOUTH_AMERICAN_1969: Self = Self::known(6_378_160.0, 298.25);
    /// PZ-90, with the flattening that EPSG gives.
    pub const PZ90: Self = Self::known(6_378_136.0, 298.257_839_303);
    /// GSK-2011.
    pub const GSK2011: Self = Self::known(6_378_136.5, 298.256_415_1);
    /// Airy 1830, of OSGB36.
    pub const AIRY: Self = Self::known(6_377_563.396, 299.324_964_6);
    /// International 1924 (Hayford), of ED50.
    pub const INTERNATIONAL: Self = Self::known(6_378_388.0, 297.0);

    const fn known(a: f64, inverse_flattening: f64) -> Self {
        let f = 1.0 / inverse_flattening;
        Self {
            a,
            inverse_flattening,
            e2: f * (2.0 - f),
        }
    }

    /// An ellipsoid from a and 1/f.
    ///
    /// # Errors
    /// If a is not a positive length, or 1/f is below 2. For a sphere use [`sphere`](Self::sphere).
    pub fn from_inverse_flattening(
        semi_major_axis: Metres,
        inverse_flattening: f64,
    ) -> Result<Self, EllipsoidError> {
        if !SEMI_MAJOR_AXES.contains(&semi_major_axis.0) {
            Err(EllipsoidError::SemiMajorAxis(semi_major_axis.0))
        } else if inverse_flattening >= 2.0 {
            Ok(Self::known(semi_major_axis.0, inverse_flattening))
        } else {
            Err(EllipsoidError::Flattening(1.0 / inverse_flattening))
        }
    }

    /// An ellipsoid from a and f.
    ///
    /// # Errors
    /// If a is not a positive length, or f is not between 0 and ½.
    pub fn from_flattening(
        semi_major_axis: Metres,
        flattening: f64,
    ) -> Result<Self, EllipsoidError> {
        Self::from_inverse_flattening(semi_major_axis, 1.0 / (flattening + 0.0))
    }

    /// An ellipsoid from a and b.
    ///
    /// # Errors
    /// If a is not a positive length, or b is not between a/2 and a.
    pub fn from_axes(
        semi_major_axis: Metres,
        semi_minor_axis: Metres,
    ) -> Result<Self, EllipsoidError> {
        Self::from_inverse_flattening(
            semi_major_axis,
            semi_major_axis.0 / (semi_major_axis.0 - semi_minor_axis.0),
        )
    }

    /// A sphere.
    ///
    /// # Errors
    /// If the radius is not a positive length.
    pub fn sphere(radius: Metres) -> Result<Self, EllipsoidError> {
        Self::from_flattening(radius, 0.0)
    }

    /// The equatorial radius, a.
    pub const fn semi_major_axis(&self) -> Metres {
        Metres(self.a)
    }

    /// The polar radius, b.
    pub const fn semi_minor_axis(&self) -> Metres {
        Metres(self.a - self.a / self.inverse_flattening)
    }

    /// f = (a − b) / a.
    pub const fn flattening(&self) -> f64 {
        1.0 / self.inverse_flattening
    }

    /// 1/f, which a sphere does not have.
    pub fn inverse_flattening(&self) -> Option<f64> {
        Some(self.inverse_flattening).filter(|value| value.is_finite())
    }

    /// n = (a − b) / (a + b).
    pub const fn third_flattening(&self) -> f64 {
        1.0 / (2.0 * self.inverse_flattening - 1.0)
    }

    /// e² = (a² − b²) / a².
    pub const fn eccentricity_squared(&self) -> f64 {
        self.e2
    }

    /// e′² = (a² − b²) / b².
    pub const fn second_eccentricity_squared(&self) -> f64 {
        self.e2 / (1.0 - self.e2)
    }

    /// m = (a² − b²) / (a² + b²).
    pub const fn third_eccentricity_squared(&self) -> f64 {
        self.e2 / (2.0 - self.e2)
    }

    /// The radius of curvature at the poles, c = a² / b.
    pub const fn polar_curvature_radius(&self) -> Metres {
        Metres(self.a / (1.0 - self.flattening()))
    }

    /// The radius of the sphere that has the same area.
    pub fn authalic_radius(&self) -> Metres {
        let e = self.e2.sqrt();
        let stretch = if e == 0.0 { 1.0 } else { e.atanh() / e };
        Metres(self.a * f64::midpoint(1.0, (1.0 - self.e2) * stretch).sqrt())
    }

    /// The radius of curvature in the meridian, M.
    pub fn meridian_radius(&self, latitude: Angle) -> Metres {
        let w2 = self.w_squared(latitude);
        Metres(self.a * (1.0 - self.e2) / (w2 * w2.sqrt()))
    }

    /// The radius of curvature in the prime vertical, N.
    pub fn prime_vertical_radius(&self, latitude: Angle) -> Metres {
        Metres(self.a / self.w_squared(latitude).sqrt())
    }

    fn w_squared(&self, latitude: Angle) -> f64 {
        1.0 - self.e2 * latitude.sin_cos().0.powi(2)
    }
}

/// The stored form. A sphere has an inverse flattening of 0, as in WKT.
#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Defining {
    semi_major_axis: Metres,
    inverse_flattening: f64,
}

#[cfg(feature = "serde")]
impl From<Ellipsoid> for Defining {
    fn from(ellipsoid: Ellipsoid) -> Self {
        Self {
            semi_major_axis: ellipsoid.semi_major_axis(),
            inverse_flattening: ellipsoid.inverse_flattening().unwrap_or(0.0),
        }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Defining> for Ellipsoid {
    type Error = EllipsoidError;
    fn try_from(given: Defining) -> Result<Self, EllipsoidError> {
        if given.inverse_flattening == 0.0 {
            Self::sphere(given.semi_major_axis)
        } else {
            Self::from_inverse_flattening(given.semi_major_axis, given.inverse_flattening)
        }
    }
}
