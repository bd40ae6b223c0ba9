//! Where a grid's axes point.

use strum::{EnumString, IntoStaticStr, VariantArray};

#[derive(Debug, Clone, Copy, PartialEq, Eq, EnumString, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub enum Direction {
    East,
    North,
    West,
    South,
}

pub const EAST_NORTH: [Direction; 2] = [Direction::East, Direction::North];
pub const NORTH_EAST: [Direction; 2] = [Direction::North, Direction::East];
pub const WEST_SOUTH: [Direction; 2] = [Direction::West, Direction::South];

impl Direction {
    pub(crate) fn name(self) -> &'static str {
        self.into()
    }

    /// Reads two initials, such as `ne`.
    pub fn pair(initials: &str) -> Option<[Self; 2]> {
        let one = |c: char| {
            Self::VARIANTS
                .iter()
                .copied()
                .find(|d| d.name().starts_with(c))
        };
        initials
            .chars()
            .map(one)
            .collect::<Option<Vec<_>>>()?
            .try_into()
            .ok()
    }

    pub fn is_meridional(self) -> bool {
        matches!(self, Self::North | Self::South)
    }
}
