//! What a column's name can stand for.

use crate::unit::LengthUnit;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Quantity {
    X,
    Y,
    Z,
    East,
    North,
    Height,
    Latitude,
    Longitude,
}

impl Quantity {
    /// The pairs that give a position, the east-like one first.
    pub(crate) const PLANS: [[Self; 2]; 3] = [
        [Self::X, Self::Y],
        [Self::East, Self::North],
        [Self::Longitude, Self::Latitude],
    ];

    /// Its name in the option `columns`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::X => "x",
            Self::Y => "y",
            Self::Z => "z",
            Self::East => "e",
            Self::North => "n",
            Self::Height => "h",
            Self::Latitude => "lat",
            Self::Longitude => "lon",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    Id,
    Coordinate(Quantity),
    Sigma(Option<Quantity>),
    Weight,
    Enable,
    /// Known to be no name of a point.
    Remark,
    /// Only a unit, as over the minutes of an angle.
    Unit,
    Unknown,
    Blank,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum HeadingUnit {
    Length(LengthUnit),
    /// The word does not say which foot.
    Feet,
    /// Such as yards or links, which are read only where they may be the system's own unit.
    OtherLength,
    /// With the degrees in it.
    Degrees(f64),
    /// "grad", which is a gon in English and French, and a degree in German.
    Grad,
    Nmea,
    Minutes,
    Seconds,
    Packed,
}

/// What the words of a height's name say about its surface.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum HeightName {
    Unstated,
    Ellipsoidal,
    /// Mostly above sea level, but receivers use the word for any height.
    Elevation,
    /// Surely above sea level.
    Orthometric,
}
