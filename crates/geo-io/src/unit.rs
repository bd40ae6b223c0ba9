//! The units that a file's lengths may be in.

use geo_ellipsoid::Metres;
use strum::{Display, EnumString, VariantArray};

use crate::error::OptionError;

fn unknown(name: &str) -> OptionError {
    OptionError::Unit(name.to_owned())
}

/// A unit of length. It displays and parses by its short name, which is also PROJ's.
///
/// ```
/// use geo_io::LengthUnit;
///
/// let foot: LengthUnit = "us-ft".parse()?;
/// assert_eq!(foot.metres().0, 1200.0 / 3937.0);
/// assert_eq!(LengthUnit::from_metres(foot.metres()), Some(LengthUnit::UsSurveyFoot));
/// # Ok::<(), geo_io::OptionError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Display, EnumString, VariantArray)]
#[strum(ascii_case_insensitive, parse_err_ty = OptionError, parse_err_fn = unknown)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum LengthUnit {
    /// `m`
    #[strum(serialize = "m")]
    Metre,
    /// `km`
    #[strum(serialize = "km")]
    Kilometre,
    /// `cm`
    #[strum(serialize = "cm")]
    Centimetre,
    /// `mm`
    #[strum(serialize = "mm")]
    Millimetre,
    /// `ft`, the international foot of 0.3048 m.
    #[strum(serialize = "ft")]
    Foot,
    /// `us-ft`, which is 1200/3937 m.
    #[strum(serialize = "us-ft")]
    UsSurveyFoot,
}

impl LengthUnit {
    /// Every unit.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Its length.
    pub const fn metres(self) -> Metres {
        Metres(match self {
            Self::Metre => 1.0,
            Self::Kilometre => 1e3,
            Self::Centimetre => 1e-2,
            Self::Millimetre => 1e-3,
            Self::Foot => Metres::FOOT.0,
            Self::UsSurveyFoot => Metres::US_SURVEY_FOOT.0,
        })
    }

    /// The unit of this length, if there is one.
    pub fn from_metres(length: Metres) -> Option<Self> {
        let mut units = Self::ALL.iter().copied();
        units.find(|unit| unit.metres().is_same_unit(length))
    }
}
