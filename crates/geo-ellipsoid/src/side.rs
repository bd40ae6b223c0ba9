//! The two systems of a transformation.

use core::fmt;
use core::ops::{Index, IndexMut};

/// One of the two systems of a transformation. It indexes a pair `[source, target]`.
///
/// ```
/// use geo_ellipsoid::Side;
///
/// let files = ["gnss.csv", "grid.csv"];
/// assert_eq!(files[Side::Source.other()], "grid.csv");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub enum Side {
    /// The one transformed from.
    Source,
    /// The one transformed to.
    Target,
}

impl Side {
    /// The source, and then the target.
    pub const BOTH: [Self; 2] = [Self::Source, Self::Target];

    /// The opposite side.
    #[must_use]
    pub const fn other(self) -> Self {
        match self {
            Self::Source => Self::Target,
            Self::Target => Self::Source,
        }
    }
}

impl fmt::Display for Side {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(["source", "target"][*self])
    }
}

impl<T> Index<Side> for [T; 2] {
    type Output = T;

    #[inline]
    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> IndexMut<Side> for [T; 2] {
    #[inline]
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}
