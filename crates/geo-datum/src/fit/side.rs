//! The two systems of a fit.

/// One of the two systems.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Side {
    /// The one transformed from.
    Source,
    /// The one transformed to.
    Target,
}

impl Side {
    /// Every value.
    pub const ALL: &[Self] = &[Self::Source, Self::Target];

    pub(super) const NAMES: &[&str] = &["source", "target"];

    /// The name, as `Display` writes it and `FromStr` reads it.
    pub const fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}
