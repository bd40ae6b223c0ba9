//! The seven parameters, in the units in which they are published.

use strum::{Display, EnumString, IntoStaticStr, VariantArray};

use geo_ellipsoid::Cartesian;
use geo_rotation::Sense;

use crate::{Arcseconds, Ppm};

/// What a positive angle turns. There is no default: reading SK-42's angles the wrong way costs
/// tens of metres.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantArray,
)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Convention {
    /// It turns the point anticlockwise, seen from the axis's tip (IERS, PROJ's `+towgs84`).
    PositionVector,
    /// It turns the axes so (GOST 32453, MapInfo).
    CoordinateFrame,
}

impl Convention {
    /// The other one, whose angles have the opposite sense.
    #[must_use]
    pub const fn opposite(self) -> Self {
        match self {
            Self::PositionVector => Self::CoordinateFrame,
            Self::CoordinateFrame => Self::PositionVector,
        }
    }
    pub(crate) const fn sense(self) -> Sense {
        match self {
            Self::PositionVector => Sense::Active,
            Self::CoordinateFrame => Sense::Passive,
        }
    }

    /// The sign that makes a small angle of this convention a position-vector angle.
    pub(crate) const fn sign(self) -> f64 {
        match self {
            Self::PositionVector => 1.0,
            Self::CoordinateFrame => -1.0,
        }
    }
}

/// Three shifts, three angles and a scale, with the convention of the angles.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct HelmertParameters {
    convention: Convention,
    translation: Cartesian,
    rotation: [Arcseconds; 3],
    scale: Ppm,
}

impl HelmertParameters {
    /// The parameters, with angles about x, y and z.
    pub const fn new(
        convention: Convention,
        translation: Cartesian,
        rotation: [Arcseconds; 3],
        scale: Ppm,
    ) -> Self {
        Self {
            convention,
            translation,
            rotation,
            scale,
        }
    }

    /// The parameters as tables print them: metres, seconds of arc and parts per million.
    pub const fn from_published(
        convention: Convention,
        metres: [f64; 3],
        arcseconds: [f64; 3],
        ppm: f64,
    ) -> Self {
        let ([x, y, z], [rx, ry, rz]) = (metres, arcseconds);
        Self::new(
            convention,
            Cartesian::new(x, y, z),
            [Arcseconds(rx), Arcseconds(ry), Arcseconds(rz)],
            Ppm(ppm),
        )
    }

    /// A translation alone, for which the convention makes no difference.
    pub const fn from_translation(translation: Cartesian) -> Self {
        Self::from_published(
            Convention::PositionVector,
            translation.to_array(),
            [0.0; 3],
            0.0,
        )
    }

    /// The convention of the angles.
    pub const fn convention(&self) -> Convention {
        self.convention
    }

    /// The shifts.
    pub const fn translation(&self) -> Cartesian {
        self.translation
    }

    /// The angles about x, y and z.
    pub const fn rotation(&self) -> [Arcseconds; 3] {
        self.rotation
    }

    /// The scale's difference from 1.
    pub const fn scale(&self) -> Ppm {
        self.scale
    }

    /// Whether the angles and the scale difference are all zero.
    pub fn is_translation(&self) -> bool {
        self.to_array()[3..] == [0.0; 4]
    }

    /// tx, ty, tz, rx, ry, rz and s, in the published units.
    pub const fn to_array(&self) -> [f64; 7] {
        let (Cartesian { x, y, z }, [rx, ry, rz]) = (self.translation, self.rotation);
        [x, y, z, rx.0, ry.0, rz.0, self.scale.0]
    }

    pub(crate) const fn from_array(
        convention: Convention,
        [x, y, z, rx, ry, rz, s]: [f64; 7],
    ) -> Self {
        Self::from_published(convention, [x, y, z], [rx, ry, rz], s)
    }

    /// Changes convention by flipping signs, which is right for small-angle formulas only.
    #[must_use]
    pub fn with_signs_of(&self, convention: Convention) -> Self {
        let sign = self.convention.sign() * convention.sign();
        let rotation = self.rotation.map(|angle| Arcseconds(sign * angle.0 + 0.0));
        Self {
            convention,
            rotation,
            ..*self
        }
    }

    pub(crate) fn check(&self) -> Result<(), crate::DefinitionError> {
        if !self.to_array().iter().all(|value| value.is_finite()) {
            Err(crate::DefinitionError::NotFinite)
        } else if self.scale.factor() <= 0.0 {
            Err(crate::DefinitionError::Scale(self.scale))
        } else {
            Ok(())
        }
    }
}
