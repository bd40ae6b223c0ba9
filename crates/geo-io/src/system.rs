//! What the reader needs to know of a coordinate system.

use std::fmt;
use std::sync::Arc;

use geo_ellipsoid::Metres;

/// The kind of coordinates in a file's columns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum CoordinateKind {
    /// `x, y, z`: geocentric, or with no system at all.
    Cartesian,
    /// `e, n, h`.
    Grid,
    /// `lon, lat, h`, the angles in degrees.
    Geodetic,
}

impl CoordinateKind {
    /// The names of the three coordinates, in the order in which they are delivered.
    pub const fn names(self) -> [&'static str; 3] {
        match self {
            Self::Cartesian => ["x", "y", "z"],
            Self::Grid => ["e", "n", "h"],
            Self::Geodetic => ["lon", "lat", "h"],
        }
    }
}

/// Which axis a system's definition puts first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum AxisOrder {
    /// Easting or longitude first.
    EastNorth,
    /// Northing or latitude first.
    NorthEast,
}

type Area = Arc<dyn Fn([f64; 2]) -> bool + Send + Sync>;

/// The system that a file's coordinates belong to, as far as reading them depends on it.
#[derive(Clone)]
pub struct SystemHint {
    pub(crate) kind: Option<CoordinateKind>,
    pub(crate) order: AxisOrder,
    pub(crate) unit: f64,
    pub(crate) area: Option<Area>,
}

impl SystemHint {
    fn new(kind: Option<CoordinateKind>, order: AxisOrder) -> Self {
        Self {
            kind,
            order,
            unit: 1.0,
            area: None,
        }
    }

    /// No system: the header tells the kind, and `x, y, z` or unnamed columns are taken as they stand.
    pub fn plain() -> Self {
        Self::new(None, AxisOrder::EastNorth)
    }

    /// A geocentric system: every row needs `x`, `y` and `z`.
    pub fn geocentric() -> Self {
        Self::new(Some(CoordinateKind::Cartesian), AxisOrder::EastNorth)
    }

    /// A grid whose definition has this order of axes.
    pub fn grid(order: AxisOrder) -> Self {
        Self::new(Some(CoordinateKind::Grid), order)
    }

    /// A geodetic system whose definition has this order of axes.
    pub fn geodetic(order: AxisOrder) -> Self {
        Self::new(Some(CoordinateKind::Geodetic), order)
    }

    /// Sets the length of the grid's unit, so that a unit named in a header can be checked against it.
    #[must_use]
    pub fn with_unit(mut self, unit: Metres) -> Self {
        self.unit = unit.0;
        self
    }

    /// Sets the test of whether `[e, n]` or `[lon, lat]` lies in the area of use.
    ///
    /// Where names do not settle the order of the axes, the system's order puts most of the first
    /// points outside, and the other order puts most inside, the reader takes the other order.
    #[must_use]
    pub fn with_area(
        mut self,
        contains: impl Fn([f64; 2]) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.area = Some(Arc::new(contains));
        self
    }

    /// Whether most of the points lie in the area, or failing an area, could be coordinates at all.
    pub(crate) fn holds_most(&self, points: impl Iterator<Item = [f64; 2]>) -> bool {
        let geodetic = self.kind == Some(CoordinateKind::Geodetic);
        let balance: i64 = points
            .map(|point| {
                let possible = !geodetic || (point[0].abs() <= 360.0 && point[1].abs() <= 90.0);
                let inside = possible && self.area.as_ref().is_none_or(|area| area(point));
                if inside { 1 } else { -1 }
            })
            .sum();
        balance > 0
    }
}

impl fmt::Debug for SystemHint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SystemHint")
            .field("kind", &self.kind)
            .field("order", &self.order)
            .field("unit", &self.unit)
            .finish_non_exhaustive()
    }
}
