//! The options that a message can name.

use std::fmt;

use strum::{IntoStaticStr, VariantArray};

/// An option, by its meaning. Each front end spells it in its own way, as a flag or as a keyword.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "snake_case")]
#[allow(missing_docs, reason = "each is the option of that name")]
pub enum Opt {
    About,
    Accept,
    Alpha,
    Angles,
    Columns,
    Control,
    ControlColumns,
    Convention,
    DecimalMark,
    Decimals,
    Dialect,
    Distortion,
    Encoding,
    Epoch,
    Exclude,
    Factors,
    Fix,
    Format,
    Formula,
    From,
    GridDir,
    Handedness,
    HashNames,
    HeightKind,
    HeightUnit,
    Heights,
    IgnoreHeights,
    Inverse,
    Matrix,
    Method,
    Model,
    Motion,
    NoHeader,
    Origin,
    OutputAngles,
    OutputColumns,
    OutputHeightUnit,
    Recover,
    Reject,
    Report,
    Save,
    Scale,
    Sheet,
    Sigma,
    Sigmas,
    SkipBad,
    SourceColumns,
    SourceCrs,
    SourceGeoid,
    SourceHeightKind,
    SourceHeightUnit,
    SourceUnit,
    Spacing,
    Start,
    Strict,
    TargetColumns,
    TargetCrs,
    TargetEpoch,
    TargetGeoid,
    TargetHeightKind,
    TargetHeightUnit,
    TargetUnit,
    To,
    Tolerance,
    Unit,
    Via,
}

impl Opt {
    /// Every option that a message can name.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// Its name, in lower case with underscores.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The option with a value that the message suggests.
    pub fn set(self, value: impl fmt::Display) -> Setting {
        Setting {
            option: self,
            value: Some(value.to_string()),
        }
    }
}

/// An option that a message names, with or without a value.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Setting {
    option: Opt,
    value: Option<String>,
}

impl Setting {
    /// The option.
    pub fn option(&self) -> Opt {
        self.option
    }

    /// The option's name, in lower case with underscores.
    pub fn name(&self) -> &'static str {
        self.option.name()
    }

    /// The value that the message suggests, if any.
    pub fn value(&self) -> Option<&str> {
        self.value.as_deref()
    }
}

impl From<Opt> for Setting {
    fn from(option: Opt) -> Self {
        Self {
            option,
            value: None,
        }
    }
}

/// As a library shows it: ``option `columns` `` or ``option `angles=packed` ``.
impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.value {
            Some(value) => write!(f, "option `{}={value}`", self.name()),
            None => write!(f, "option `{}`", self.name()),
        }
    }
}
