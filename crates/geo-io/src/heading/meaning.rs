//! What a column's name can stand for.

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
    Metres(f64),
    Feet,
    Degrees(f64),
    Minutes,
    Seconds,
    Packed,
}
