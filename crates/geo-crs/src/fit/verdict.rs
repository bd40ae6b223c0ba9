//! How good a fit is, in a word and in a sentence.

use std::fmt;

use geo_ellipsoid::Metres;

/// How far a fit can be trusted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
#[non_exhaustive]
pub enum VerdictLevel {
    /// The points check each other, and nothing speaks against the fit.
    Good,
    /// There is too little redundancy to tell.
    #[default]
    Unchecked,
    /// Something speaks against the fit.
    Doubtful,
    /// The fit is wrong, or has a wrong point in it.
    Bad,
}

/// The word that FIT.json holds.
impl fmt::Display for VerdictLevel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Good => "good",
            Self::Unchecked => "unchecked",
            Self::Doubtful => "doubtful",
            Self::Bad => "bad",
        })
    }
}

/// The judgement of a fit, for positions and heights together.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Verdict {
    /// How far it can be trusted.
    pub level: VerdictLevel,
    /// The main reason, as a sentence.
    pub text: String,
    /// What to do next.
    pub advice: String,
}

/// The size of the residuals of the points in use. Where no vertical is known, it is the third axis.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Summary {
    /// Of their lengths in plan.
    pub horizontal: Option<ResidualSize>,
    /// Of their parts in height, if heights were fitted.
    pub vertical: Option<ResidualSize>,
}

/// How long some residuals are.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ResidualSize {
    /// Their root mean square.
    pub rms: Metres,
    /// The longest.
    pub max: Metres,
}
