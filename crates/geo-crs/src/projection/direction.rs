//! Where a grid's axes point.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub(crate) enum Direction {
    East,
    North,
    West,
    South,
}

pub(crate) const EAST_NORTH: [Direction; 2] = [Direction::East, Direction::North];
pub(crate) const NORTH_EAST: [Direction; 2] = [Direction::North, Direction::East];
pub(crate) const WEST_SOUTH: [Direction; 2] = [Direction::West, Direction::South];

impl Direction {
    const ALL: [Self; 4] = [Self::East, Self::North, Self::West, Self::South];

    pub(crate) fn name(self) -> &'static str {
        ["east", "north", "west", "south"][self as usize]
    }

    pub(crate) fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|d| d.name().eq_ignore_ascii_case(name))
    }

    /// Reads two initials, such as `ne`.
    pub(crate) fn pair(initials: &str) -> Option<[Self; 2]> {
        let one = |c: char| Self::ALL.into_iter().find(|d| d.name().starts_with(c));
        initials
            .chars()
            .map(one)
            .collect::<Option<Vec<_>>>()?
            .try_into()
            .ok()
    }

    pub(crate) fn is_meridional(self) -> bool {
        matches!(self, Self::North | Self::South)
    }
}
