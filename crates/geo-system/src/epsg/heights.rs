//! EPSG's geoids, and its offsets between vertical datums.

use std::fmt;

use geo_ellipsoid::Metres;

use super::outlines::Territory;
use super::{Row, Table};
use crate::Area;
use crate::system::vertical::VerticalCrs;

static HEIGHTS: Table = Table(include_str!("../../data/heights.tsv"));

const NAME: usize = 1;
const ACCURACY: usize = 2;
const AREA: usize = 3;
const SUPERSEDED: usize = 4;
const KIND: usize = 5;
const SOURCE: usize = 6;
const TARGET: usize = 7;
const POSITIONS: usize = 8;
const VALUES: usize = 9;

/// An EPSG operation that leads to a vertical datum: a geoid, or an offset from another datum.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct EpsgHeightShift(Row);

impl EpsgHeightShift {
    /// The operation with this EPSG code.
    pub fn find(code: u32) -> Option<Self> {
        HEIGHTS.find(code).filter(|_| code != 0).map(Self)
    }

    #[doc(hidden)]
    pub fn all() -> impl Iterator<Item = Self> {
        HEIGHTS.rows().map(Self)
    }

    /// The EPSG code. A few national geoids that EPSG lacks come from PROJ's table, and have none.
    pub fn code(&self) -> Option<u32> {
        Some(self.0.code()).filter(|&code| code != 0)
    }

    /// The name, such as "ETRS89 to ODN height (2)".
    pub fn name(&self) -> &'static str {
        self.0.text(NAME)
    }

    /// The stated accuracy.
    pub fn accuracy(&self) -> Option<Metres> {
        self.0.value(ACCURACY).map(Metres)
    }

    /// The area of use.
    pub fn area(&self) -> Option<Area> {
        self.0.area(AREA)
    }

    /// The area of use, as the choice of a shift takes it.
    #[doc(hidden)]
    pub fn territory(&self) -> Option<Territory> {
        Territory::read(self.0, AREA)
    }

    /// The grid file that it needs, under the name by which PROJ publishes it if PROJ does.
    pub fn grid_file(&self) -> Option<&'static str> {
        (self.0.text(KIND) != "offset").then(|| self.0.text(VALUES))
    }

    #[doc(hidden)]
    pub fn is_superseded(&self) -> bool {
        self.0.text(SUPERSEDED) == "1"
    }

    /// The source and target vertical datums. A geoid's source is the ellipsoid, which is `None`.
    #[doc(hidden)]
    pub fn datums(&self) -> [Option<u32>; 2] {
        [SOURCE, TARGET].map(|column| self.0.value(column))
    }

    /// The geodetic system whose positions, and for a geoid whose ellipsoid, the grid is for.
    #[doc(hidden)]
    pub fn positions(&self) -> Option<u32> {
        self.0.value(POSITIONS)
    }

    /// The factor of the grid's value in going from the source to the target.
    #[doc(hidden)]
    pub fn grid_sign(&self) -> f64 {
        self.0.value(VALUES + 1).unwrap_or(-1.0)
    }

    /// The offset in metres, the longitude and latitude where it holds, and the slopes towards
    /// east and north in seconds of arc.
    #[doc(hidden)]
    pub fn offset(&self) -> [f64; 5] {
        std::array::from_fn(|index| self.0.value(VALUES + index).unwrap_or(0.0))
    }
}

/// The code, if there is one, and the name.
impl fmt::Display for EpsgHeightShift {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.code() {
            Some(code) => f.pad(&format!("EPSG:{code} {}", self.name())),
            None => f.pad(self.name()),
        }
    }
}

impl VerticalCrs {
    /// EPSG's geoids for this datum, and then its offsets to and from other datums, each from the
    /// most accurate on.
    pub fn epsg_shifts(&self) -> Vec<EpsgHeightShift> {
        let own = |shift: &EpsgHeightShift| {
            self.datum_epsg.is_some() && shift.datums().contains(&self.datum_epsg)
        };
        let mut shifts: Vec<_> = EpsgHeightShift::all().filter(own).collect();
        let accuracy =
            |shift: &EpsgHeightShift| shift.accuracy().map_or(f64::INFINITY, |metres| metres.0);
        shifts.sort_by(|a, b| accuracy(a).total_cmp(&accuracy(b)));
        shifts.sort_by_key(|shift| shift.datums()[0].is_some());
        shifts
    }
}
