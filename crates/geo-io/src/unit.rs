//! The units that a file's lengths may be in.

use std::fmt;
use std::str::FromStr;

use geo_ellipsoid::Metres;

use crate::error::OptionError;

/// Two lengths that differ by less are one unit, written with more or fewer digits. The two feet
/// differ by two parts in a million.
pub(crate) const SAME_UNIT: f64 = 1e-9;

/// A unit of length.
///
/// ```
/// use geo_io::LengthUnit;
///
/// let foot: LengthUnit = "us-ft".parse()?;
/// assert_eq!(foot.metres().0, 1200.0 / 3937.0);
/// assert_eq!(LengthUnit::from_metres(foot.metres()), Some(LengthUnit::UsSurveyFoot));
/// # Ok::<(), geo_io::OptionError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum LengthUnit {
    /// `m`
    Metre,
    /// `km`
    Kilometre,
    /// `cm`
    Centimetre,
    /// `mm`
    Millimetre,
    /// `ft`, the international foot of 0.3048 m.
    Foot,
    /// `us-ft`, which is 1200/3937 m.
    UsSurveyFoot,
}

impl LengthUnit {
    /// Every unit.
    pub const ALL: &[Self] = &[
        Self::Metre,
        Self::Kilometre,
        Self::Centimetre,
        Self::Millimetre,
        Self::Foot,
        Self::UsSurveyFoot,
    ];

    /// Its length.
    pub const fn metres(self) -> Metres {
        Metres(match self {
            Self::Metre => 1.0,
            Self::Kilometre => 1e3,
            Self::Centimetre => 1e-2,
            Self::Millimetre => 1e-3,
            Self::Foot => 0.3048,
            Self::UsSurveyFoot => 1200.0 / 3937.0,
        })
    }

    /// Its short name, which is also PROJ's.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Metre => "m",
            Self::Kilometre => "km",
            Self::Centimetre => "cm",
            Self::Millimetre => "mm",
            Self::Foot => "ft",
            Self::UsSurveyFoot => "us-ft",
        }
    }

    /// The unit of this length, if there is one.
    pub fn from_metres(length: Metres) -> Option<Self> {
        let mut units = Self::ALL.iter().copied();
        units.find(|unit| (length.0 / unit.metres().0 - 1.0).abs() < SAME_UNIT)
    }
}

impl fmt::Display for LengthUnit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for LengthUnit {
    type Err = OptionError;

    fn from_str(name: &str) -> Result<Self, OptionError> {
        let mut units = Self::ALL.iter().copied();
        units
            .find(|unit| unit.name().eq_ignore_ascii_case(name.trim()))
            .ok_or_else(|| OptionError::Unit(name.to_owned()))
    }
}
