//! The formulas to choose from.

use strum::{Display, EnumString, IntoStaticStr, VariantArray};

/// A first-order formula for a datum shift. The errors named are against the route through
/// geocentric coordinates, for SK-42 to WGS 84 up to 75° N (test `formulas_keep_their_errors`).
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Hash, Display, EnumString, IntoStaticStr, VariantArray,
)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Formula {
    /// The seven-parameter formulas (Pylypiuk 2.8–2.10) at the source position: 2 cm.
    DifferentialOnePass,
    /// The same, repeated at the midpoint on the mean ellipsoid, as GOST 32453 does: 0.5 mm.
    #[strum(serialize = "differential")]
    DifferentialTwoPass,
    /// Molodensky's standard formulas, for a translation: 2 cm.
    Molodensky,
    /// Molodensky's abridged formulas, for a translation: 2 cm, and more with the flattenings'
    /// difference and the height.
    AbridgedMolodensky,
}
