//! What a solution is a model of.

use std::fmt;
use std::str::FromStr;

use geo_datum::fit::Model;
use strum::{Display, EnumString};

/// What is estimated for the positions of a calibration's grid.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Display, EnumString)]
pub enum GridKind {
    /// A plane similarity after a known projection, or one at the site: `tx`, `ty`, `rz`, `s`.
    #[default]
    #[strum(serialize = "site")]
    Site,
    /// The grid's own transverse Mercator: `lon_0`, `k_0`, `x_0` and `y_0`, with `lat_0` held.
    #[strum(serialize = "tmerc")]
    TransverseMercator,
    /// The grid's own Lambert cone: the same and `lat_1`; with `k_0` fixed at 1, `lat_2` too.
    #[strum(serialize = "lcc")]
    Lambert,
}

/// The model of a solution. It displays and parses as FIT.json names it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FitModel {
    /// A transformation in space or in the plane.
    Transformation(Model),
    /// A projection, which a plane similarity may follow.
    Calibration(GridKind),
    /// Only the heights change.
    Heights,
    /// Seven parameters with the small-angle matrix, and their rates.
    Helmert14,
    /// What velocities give. Its matrix is the movement in one year, and its residuals are in metres a year.
    Rates(RateModel),
}

/// What is fitted to velocities.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Display, EnumString)]
pub enum RateModel {
    /// The rates of seven parameters, from the velocities in two frames.
    #[strum(serialize = "rates")]
    Seven,
    /// The rotation of a plate, from horizontal velocities: `drx`, `dry` and `drz`.
    #[strum(serialize = "euler-pole")]
    EulerPole,
}

const HEIGHTS: &str = "heights";
const HELMERT14: &str = "helmert14";

impl FitModel {
    /// A site calibration.
    pub const SITE: Self = Self::Calibration(GridKind::Site);

    /// The size of the matrix: 3, or 2 in the plane.
    pub fn dimension(self) -> usize {
        match self {
            Self::Transformation(model) => model.dimension(),
            Self::Calibration(_) | Self::Heights => 2,
            Self::Helmert14 | Self::Rates(_) => 3,
        }
    }

    /// Whether what it does to a point depends on the time.
    pub fn has_rates(self) -> bool {
        matches!(self, Self::Helmert14 | Self::Rates(_))
    }
}

impl fmt::Display for FitModel {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            // Users know both translations by one name.
            Self::Transformation(Model::Translation2d) => Model::Translation.fmt(formatter),
            Self::Transformation(model) => model.fmt(formatter),
            Self::Calibration(kind) => kind.fmt(formatter),
            Self::Heights => formatter.pad(HEIGHTS),
            Self::Helmert14 => formatter.pad(HELMERT14),
            Self::Rates(model) => model.fmt(formatter),
        }
    }
}

impl FromStr for FitModel {
    type Err = strum::ParseError;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            HEIGHTS => Ok(Self::Heights),
            HELMERT14 => Ok(Self::Helmert14),
            _ => name
                .parse()
                .map(Self::Transformation)
                .or_else(|_| name.parse().map(Self::Calibration))
                .or_else(|_| name.parse().map(Self::Rates)),
        }
    }
}

/// The coordinates between which the matrix acts, always in metres.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub enum Frame {
    /// Cartesian coordinates as they were given, or a grid's east and north.
    #[default]
    Plain,
    /// Geocentric coordinates, at least on the side of a named system.
    Geocentric,
    /// Those of a calibration's projection, and of the grid.
    Projected,
}
