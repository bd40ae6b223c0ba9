//! What heights are counted from.

/// The kind of height that a set of points has. A datum shift changes only ellipsoidal heights.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub enum HeightKind {
    /// Above the ellipsoid of the points' datum, as GNSS gives them.
    Ellipsoidal,
    /// In a vertical system that is named, or above a known geoid.
    InVerticalSystem,
    /// Above the sea or a local zero, in no named system.
    Levelled,
    /// Nothing says which.
    #[default]
    NotStated,
}
