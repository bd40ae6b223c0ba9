//! How good a fit is, in a word and in a sentence.

use geo_diagnostic::{Code, Diagnostic, Message};

use geo_ellipsoid::Metres;

/// How far a fit can be trusted. The worse is the greater.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, strum::Display)]
#[strum(serialize_all = "lowercase")]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub enum VerdictLevel {
    /// The points check each other, and nothing speaks against the fit.
    Good,
    /// There is too little redundancy to tell.
    #[default]
    Unchecked,
    /// Something speaks against the fit.
    Doubtful,
    /// The result is unusable: the points do not match, names or axes are exchanged, or a blunder rules it.
    Bad,
}

/// The judgement of a fit, for positions and heights together.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Verdict {
    /// How far it can be trusted.
    pub level: VerdictLevel,
    /// The main reason, as a sentence.
    pub text: String,
    /// What to do next.
    pub advice: Message,
    /// Whether a bad fit may be used all the same, since the user has said so.
    pub accepted: bool,
}

impl Verdict {
    /// What a job that saves, applies or exports a bad fit must tell: an objection, or a warning if
    /// the fit was accepted.
    pub fn objection(&self) -> Option<Diagnostic> {
        let (first, rest) = self.text.split_at_checked(1).unwrap_or(("", &self.text));
        let message = format!(
            "this fit's verdict is bad: {}{}",
            first.to_lowercase(),
            rest.trim_end_matches('.')
        );
        (self.level == VerdictLevel::Bad).then(|| match self.accepted {
            true => Diagnostic::warning(Code::BadFit, message),
            false => Diagnostic::objection(Code::BadFit, message),
        })
    }
}

/// The size of the residuals of the points in use. Where no vertical is known, it is the third axis.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Summary {
    /// Of their lengths in plan.
    pub horizontal: Option<ResidualSize>,
    /// Of their parts in height, if heights were fitted.
    pub vertical: Option<ResidualSize>,
}

/// How long some residuals are.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ResidualSize {
    /// Their root mean square.
    pub rms: Metres,
    /// The longest.
    pub max: Metres,
}
