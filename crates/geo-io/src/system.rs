//! What the reader needs to know of a coordinate system.

use std::fmt;
use std::sync::Arc;

use geo_ellipsoid::{HeightKind, Metres};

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

/// The axes that a table's standard deviations refer to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum SigmaKind {
    /// One `sigma` for every direction.
    Single,
    /// `sx, sy, sz`: along Cartesian axes, which beside latitude and longitude are the geocentric ones.
    Xyz,
    /// `se, sn, sh`: east, north and up, whatever the coordinates are.
    EastNorthUp,
}

type Area = Arc<dyn Fn([f64; 2]) -> bool + Send + Sync>;

/// The system that a file's coordinates belong to, as far as reading them depends on it.
///
/// ```
/// use geo_io::{AxisOrder, Input, PointTable, ReadOptions, SystemHint};
///
/// // A grid that calls its northing x.
/// let grid = SystemHint::grid(AxisOrder::NorthEast).with_area(|[east, _]| east > 7e6);
/// let input = Input::new("catalogue", "x,y\n6181724.5,7412088.5\n".as_bytes());
/// let table = PointTable::read(input, &grid, &ReadOptions::new())?;
/// assert_eq!(table.coordinates()[0][..2], [7_412_088.5, 6_181_724.5]);
/// # Ok::<(), geo_io::ReadError>(())
/// ```
#[derive(Clone)]
pub struct SystemHint {
    pub(crate) kind: Option<CoordinateKind>,
    pub(crate) order: AxisOrder,
    pub(crate) unit: f64,
    pub(crate) height_unit: Option<f64>,
    /// Whether `unit` was set, which gives even plain coordinates one.
    has_unit: bool,
    /// The order in which the axes called x and y stand, if the definition has such.
    pub(crate) x_order: Option<AxisOrder>,
    pub(crate) counts_in_grads: bool,
    pub(crate) height_kind: Option<HeightKind>,
    /// The metres in the unit of the heights in the file's own definition.
    pub(crate) recorded_height_unit: Option<f64>,
    pub(crate) is_north_first_in_gis: bool,
    pub(crate) checks_named_axes: bool,
    pub(crate) order_matters: bool,
    pub(crate) prefers_grid: bool,
    areas: Vec<Area>,
}

impl SystemHint {
    fn new(kind: Option<CoordinateKind>, order: AxisOrder) -> Self {
        Self {
            kind,
            order,
            unit: 1.0,
            height_unit: None,
            has_unit: false,
            x_order: None,
            counts_in_grads: false,
            height_kind: None,
            recorded_height_unit: None,
            is_north_first_in_gis: false,
            checks_named_axes: true,
            order_matters: true,
            prefers_grid: false,
            areas: Vec::new(),
        }
    }

    /// No system: the header tells the kind, and `x, y, z` or unnamed columns are taken as they stand.
    pub fn plain() -> Self {
        Self::new(None, AxisOrder::EastNorth)
    }

    /// A grid without a definition. It is [`plain`](Self::plain), but of a file's several sets of
    /// coordinates it takes the eastings and northings.
    pub fn site() -> Self {
        Self {
            prefers_grid: true,
            ..Self::plain()
        }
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

    /// Sets the length of the grid's unit, to which a file in another unit is converted.
    #[must_use]
    pub fn with_unit(mut self, unit: Metres) -> Self {
        (self.unit, self.has_unit) = (unit.0, true);
        self
    }

    /// The metres in the unit that positions are delivered in, unless they stay as they are.
    pub(crate) fn stated_unit(&self) -> Option<f64> {
        (self.has_unit || self.kind.is_some()).then_some(self.unit)
    }

    /// Says which axis the definition calls x: the first of this order. It need not be the system's first.
    #[must_use]
    pub fn with_xy_order(mut self, order: AxisOrder) -> Self {
        self.x_order = Some(order);
        self
    }

    /// Says that clouds and GIS files have the north-like axis first, as on Krovak's south-west grids.
    #[must_use]
    pub fn with_north_first_in_gis(self) -> Self {
        Self {
            is_north_first_in_gis: true,
            ..self
        }
    }

    /// Says that the definition counts angles in grads. Clouds and GeoJSON then do so too, and "grad"
    /// in a header cannot mean degrees.
    #[must_use]
    pub fn with_grads(mut self) -> Self {
        self.counts_in_grads = true;
        self
    }

    /// Says that the system has a vertical part. Of a file's several heights, an elevation is then
    /// taken, and not the ellipsoidal one.
    #[must_use]
    pub fn with_levelled_heights(self) -> Self {
        Self {
            height_kind: Some(HeightKind::InVerticalSystem),
            ..self
        }
    }

    /// Says that the system has ellipsoidal heights as its third axis.
    #[must_use]
    pub fn with_ellipsoidal_heights(self) -> Self {
        Self {
            height_kind: Some(HeightKind::Ellipsoidal),
            ..self
        }
    }

    /// Gives the unit of the heights in the [definition that the file holds](crate::NamedSystem), which
    /// this crate does not interpret.
    #[must_use]
    pub fn with_recorded_height_unit(self, unit: Metres) -> Self {
        Self {
            recorded_height_unit: Some(unit.0),
            ..self
        }
    }

    /// Says that the numbers will be written as they are read, and in the system's order, so that both
    /// orders give the same rows. Columns without names are then taken in that order, with no question.
    #[must_use]
    pub fn with_numbers_unchanged(self) -> Self {
        Self {
            order_matters: false,
            ..self
        }
    }

    /// Lets the areas only settle an order that no name gives, for a caller that tests each point itself.
    /// Otherwise the reader objects to named axes that would fit only if they were exchanged.
    #[must_use]
    pub fn without_area_check(self) -> Self {
        Self {
            checks_named_axes: false,
            ..self
        }
    }

    /// Sets the length of the unit that heights are delivered in, which is otherwise a metre, or with no
    /// system the unit of the positions.
    #[must_use]
    pub fn with_height_unit(mut self, unit: Metres) -> Self {
        self.height_unit = Some(unit.0);
        self
    }

    /// Adds a test of whether `[e, n]` or `[lon, lat]` lies in the area of use.
    ///
    /// Where names do not settle the order of the axes, the system's order puts most of the first
    /// points outside, and the other order puts most inside, the reader takes the other order.
    /// A second area, such as that of the target system, is asked when the first holds both orders.
    #[must_use]
    pub fn with_area(
        mut self,
        contains: impl Fn([f64; 2]) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.areas.push(Arc::new(contains));
        self
    }

    /// The [`plausibility`](Self::plausibility) of points that can be the system's own.
    pub(crate) fn least_plausibility(&self) -> usize {
        1 + usize::from(!self.areas.is_empty())
    }

    /// How many tests in a row most of the points pass: that they are coordinates at all, then each area's.
    pub(crate) fn plausibility(&self, points: impl Iterator<Item = [f64; 2]> + Clone) -> usize {
        /// Enough points for a clear majority; a test of an area may need a projection for each.
        const TESTED: usize = 100;
        let geodetic = self.kind == Some(CoordinateKind::Geodetic);
        let possible =
            |[east, north]: [f64; 2]| !geodetic || (east.abs() <= 360.0 && north.abs() <= 90.0);
        let count = points.clone().count();
        let tested = points.step_by(count.div_ceil(TESTED).max(1));
        let holds = |test: &dyn Fn([f64; 2]) -> bool| {
            2 * tested.clone().filter(|&point| test(point)).count() > tested.clone().count()
        };
        if !holds(&possible) {
            return 0;
        }
        1 + self
            .areas
            .iter()
            .take_while(|area| holds(area.as_ref()))
            .count()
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
