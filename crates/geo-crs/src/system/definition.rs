//! A system as plain data: what the readers produce, the writers consume and serde stores.
//!
//! Saved files hold these fields by name, so none may be renamed or change its meaning.
//! Angles are in degrees and lengths in metres throughout.

use super::vertical::VerticalCrs;
use crate::text::excerpt;
use crate::{Area, CrsError};

pub(crate) const WGS84_DATUM: u32 = 6326;
/// In degrees.
pub(crate) const GRAD: f64 = 0.9;

/// `tx, ty, tz` in metres, `rx, ry, rz` in arc-seconds and `s` in parts per million, for the
/// small-angle matrix in the position vector convention: the values of `+towgs84`.
pub(crate) type Seven = [f64; 7];

/// Changes small-angle parameters from one rotation convention to the other.
pub(crate) fn other_convention([tx, ty, tz, rx, ry, rz, s]: Seven) -> Seven {
    [tx, ty, tz, -rx, -ry, -rz, s]
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(crate) struct Definition {
    pub(crate) name: String,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(crate) epsg: Option<u32>,
    pub(crate) datum: Datum,
    pub(crate) coordinates: Coordinates,
    /// Of grid and geocentric coordinates.
    pub(crate) unit: Unit,
    pub(crate) height_unit: Unit,
    /// The first two axes, in the system's own order.
    pub(crate) axes: [Direction; 2],
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(crate) area: Option<Area>,
    /// Of a compound system, whose other fields describe its horizontal part.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(crate) vertical: Option<VerticalCrs>,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(crate) struct Datum {
    /// `None` if the definition gives only an ellipsoid.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(crate) name: Option<String>,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(crate) epsg: Option<u32>,
    pub(crate) ellipsoid: Figure,
    /// East of Greenwich. The geocentric X axis goes through Greenwich whatever this is.
    pub(crate) prime_meridian: f64,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(crate) bound: Option<Binding>,
    /// The value of `+nadgrids`: grid files that lead to WGS 84, in place of `bound`.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(crate) grids: Option<String>,
}

/// A shift that the definition itself carries.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(crate) struct Binding {
    pub(crate) to_epsg_datum: u32,
    pub(crate) position_vector: Seven,
}

/// An ellipsoid with its name.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(crate) struct Figure {
    pub(crate) name: String,
    pub(crate) semi_major_axis: f64,
    /// Zero for a sphere.
    pub(crate) inverse_flattening: f64,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(crate) struct Unit {
    pub(crate) name: String,
    pub(crate) metres: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(tag = "type", rename_all = "kebab-case", deny_unknown_fields)
)]
pub(crate) enum Coordinates {
    Geographic,
    Geocentric,
    TransverseMercator {
        origin: GridOrigin,
    },
    /// The parallels are equal for a tangent cone.
    Lambert {
        origin: GridOrigin,
        parallels: [f64; 2],
    },
    /// Six-degree zones, each easting prefixed with its zone's number.
    GaussKrugerZones,
}

#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(crate) struct GridOrigin {
    pub(crate) latitude: f64,
    /// From the datum's prime meridian.
    pub(crate) longitude: f64,
    pub(crate) scale: f64,
    pub(crate) false_easting: f64,
    pub(crate) false_northing: f64,
}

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

impl Definition {
    /// In metres, east before north, with no name or area.
    pub(crate) fn new(datum: Datum, coordinates: Coordinates) -> Self {
        Self {
            name: String::new(),
            epsg: None,
            datum,
            coordinates,
            unit: Unit::metre(),
            height_unit: Unit::metre(),
            axes: EAST_NORTH,
            area: None,
            vertical: None,
        }
    }

    /// The metres east, north and up (or along X, Y and Z) in one unit of each coordinate.
    pub(crate) fn metres_per_unit(&self) -> [f64; 3] {
        let is_depth = self.vertical.as_ref().is_some_and(VerticalCrs::is_depth);
        let up = if is_depth { -1.0 } else { 1.0 };
        let (unit, height) = (self.unit.metres, up * self.height_unit.metres);
        let signed = |reversed| {
            if self.axes.contains(&reversed) {
                -unit
            } else {
                unit
            }
        };
        match self.coordinates {
            Coordinates::Geographic => [1.0, 1.0, height],
            Coordinates::Geocentric => [unit; 3],
            _ => [signed(Direction::West), signed(Direction::South), height],
        }
    }

    /// What to tell of a geographic system whose source gives its angles a unit of so many degrees.
    pub(crate) fn note_on_angles(&self, degrees: f64) -> Option<String> {
        let is = |unit: f64| (degrees / unit - 1.0).abs() < 1e-6;
        let (unit, remedy) = if is(GRAD) {
            ("grads", "; for a file in grads, use option `angles=grads`")
        } else {
            ("another unit", "")
        };
        (self.coordinates == Coordinates::Geographic && !is(1.0)).then(|| {
            format!(
                "{} is defined in {unit}, but its latitudes and longitudes are read and written in \
                 degrees here{remedy}",
                excerpt(&self.name)
            )
        })
    }

    /// Whether both give a point the same coordinates, to the digits that WKT keeps.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        let numbers = |definition: &Self| {
            let mut numbers = definition.metres_per_unit().to_vec();
            numbers.push(definition.datum.prime_meridian);
            if let Some(o) = definition.coordinates.origin() {
                numbers.extend([
                    o.latitude,
                    o.longitude,
                    o.scale,
                    o.false_easting,
                    o.false_northing,
                ]);
            }
            if let Coordinates::Lambert {
                parallels: [a, b], ..
            } = definition.coordinates
            {
                numbers.extend([a.min(b), a.max(b)]);
            }
            numbers
        };
        let close = |(a, b): (f64, f64)| (a - b).abs() <= 1e-11 * a.abs().max(1.0);
        std::mem::discriminant(&self.coordinates) == std::mem::discriminant(&other.coordinates)
            && self.datum.frame() == other.datum.frame()
            && self.datum.ellipsoid.resembles(&other.datum.ellipsoid)
            && numbers(self).into_iter().zip(numbers(other)).all(close)
    }

    /// Checks what the ellipsoid's and the projection's constructors do not.
    pub(crate) fn check(&self) -> Result<(), CrsError> {
        for Unit { name, metres } in [&self.unit, &self.height_unit] {
            if !(1e-6..=1e6).contains(metres) {
                let cause = format!("the unit `{}` is {metres:?} m long", excerpt(name));
                return Err(CrsError::invalid(cause, "give a length from 1e-6 to 1e6 m"));
            }
        }
        if self.vertical.is_some() && self.coordinates == Coordinates::Geocentric {
            return Err(CrsError::invalid(
                "geocentric coordinates have no height that could be above a geoid",
                "give a geographic or projected system, or leave the heights out",
            ));
        }
        let meridian = self.datum.prime_meridian;
        if !(-180.0..=180.0).contains(&meridian) {
            let cause = format!("the prime meridian is at {meridian:?}°");
            return Err(CrsError::invalid(
                cause,
                "give a longitude from -180° to 180°",
            ));
        }
        if let Some(GridOrigin { longitude, .. }) = self.coordinates.origin()
            && !(-360.0..=360.0).contains(&longitude)
        {
            let cause = format!("the central meridian is at {longitude:?}°");
            return Err(CrsError::invalid(
                cause,
                "give a longitude from -360° to 360°",
            ));
        }
        if let Some(bound) = self.datum.bound
            && Some(bound.to_epsg_datum) == self.datum.epsg
            && bound.position_vector != [0.0; 7]
        {
            let cause = format!("{} is given a shift to itself", self.datum.label());
            return Err(CrsError::invalid(
                cause,
                "remove the shift, or give the ellipsoid without the datum",
            ));
        }
        let [first, second] = self.axes;
        let axes = || format!("axes that point {} and {}", first.name(), second.name());
        if first.is_meridional() == second.is_meridional() {
            let remedy = "give one axis along the meridian and one across it";
            return Err(CrsError::invalid(
                format!("the system has {}", axes()),
                remedy,
            ));
        }
        let (upright, greenwich) = match self.coordinates {
            Coordinates::Geographic => ([EAST_NORTH, NORTH_EAST].contains(&self.axes), true),
            Coordinates::Geocentric => (self.axes == EAST_NORTH, meridian == 0.0),
            Coordinates::GaussKrugerZones => (true, meridian == 0.0),
            _ => (true, true),
        };
        if !upright {
            let feature = format!("a system that is not a grid and has {}", axes());
            return Err(CrsError::unsupported(feature, "use the usual axes"));
        }
        if !greenwich {
            let feature = "a geocentric or zoned system on a prime meridian other than Greenwich";
            return Err(CrsError::unsupported(feature, "remove the prime meridian"));
        }
        Ok(())
    }
}

impl Coordinates {
    pub(crate) fn origin(&self) -> Option<GridOrigin> {
        match *self {
            Self::TransverseMercator { origin } | Self::Lambert { origin, .. } => Some(origin),
            _ => None,
        }
    }

    pub(crate) fn transverse_mercator(origin: GridOrigin) -> Self {
        Self::TransverseMercator { origin }
    }

    pub(crate) fn lambert(origin: GridOrigin, parallels: [f64; 2]) -> Self {
        Self::Lambert { origin, parallels }
    }

    /// The standard parallels of a Lambert conformal cone.
    #[cfg(feature = "fit")]
    pub(crate) fn lambert_parallels(&self) -> Option<[f64; 2]> {
        match *self {
            Self::Lambert { parallels, .. } => Some(parallels),
            _ => None,
        }
    }

    /// Adds metres to the false easting and northing.
    #[cfg(feature = "fit")]
    pub(crate) fn move_origin(&mut self, [east, north]: [f64; 2]) {
        if let Self::TransverseMercator { origin } | Self::Lambert { origin, .. } = self {
            origin.false_easting += east;
            origin.false_northing += north;
        }
    }

    pub(crate) fn utm(zone: u8, south: bool) -> Self {
        let false_northing = if south { 1e7 } else { 0.0 };
        let origin = GridOrigin::from([
            0.0,
            f64::from(zone) * 6.0 - 183.0,
            0.9996,
            5e5,
            false_northing,
        ]);
        Self::TransverseMercator { origin }
    }
}

impl From<[f64; 5]> for GridOrigin {
    fn from([latitude, longitude, scale, false_easting, false_northing]: [f64; 5]) -> Self {
        Self {
            latitude,
            longitude,
            scale,
            false_easting,
            false_northing,
        }
    }
}

impl Datum {
    /// A datum of which only the ellipsoid is known.
    pub(crate) fn anonymous(ellipsoid: Figure) -> Self {
        Self {
            name: None,
            epsg: None,
            ellipsoid,
            prime_meridian: 0.0,
            bound: None,
            grids: None,
        }
    }

    /// The EPSG datum that has the same geocentric frame and counts from Greenwich.
    pub(crate) fn frame(&self) -> Option<u32> {
        self.epsg.map(crate::epsg::datums::frame)
    }

    /// The datum as messages name it.
    pub(crate) fn label(&self) -> String {
        match (
            self.epsg.and_then(crate::epsg::datums::short_name),
            &self.name,
        ) {
            (Some(short), _) => short.into(),
            (None, Some(name)) => excerpt(name),
            (None, None) => format!(
                "an unnamed datum on the {} ellipsoid",
                self.ellipsoid.label()
            ),
        }
    }
}

impl Binding {
    pub(crate) fn to_wgs84(position_vector: Seven) -> Self {
        Self {
            to_epsg_datum: WGS84_DATUM,
            position_vector,
        }
    }
}

impl Figure {
    pub(crate) fn new(name: &str, semi_major_axis: f64, inverse_flattening: f64) -> Self {
        Self {
            name: name.into(),
            semi_major_axis,
            inverse_flattening,
        }
    }

    pub(crate) fn from_axes(name: &str, a: f64, b: f64) -> Self {
        Self::new(name, a, if a == b { 0.0 } else { a / (a - b) })
    }

    pub(crate) fn label(&self) -> String {
        if self.name.is_empty() {
            format!(
                "a = {:?} m, 1/f = {:?}",
                self.semi_major_axis, self.inverse_flattening
            )
        } else {
            excerpt(&self.name)
        }
    }

    /// The greater of the differences in the two semi-axes.
    pub(crate) fn distance(&self, other: &Self) -> f64 {
        let minor = |figure: &Self| match figure.inverse_flattening {
            0.0 => figure.semi_major_axis,
            rf => figure.semi_major_axis * (1.0 - 1.0 / rf),
        };
        let major = (self.semi_major_axis - other.semi_major_axis).abs();
        major.max((minor(self) - minor(other)).abs())
    }

    /// The same ellipsoid, spelt with b or with 1/f. GRS 80 and WGS 84, 0.105 mm apart, differ.
    pub(crate) fn equals(&self, other: &Self) -> bool {
        self.distance(other) < 6e-5
    }

    /// The same ellipsoid, as programs round it.
    pub(crate) fn resembles(&self, other: &Self) -> bool {
        self.distance(other) < 0.02
    }
}

impl Unit {
    pub(crate) fn new(name: &str, metres: f64) -> Self {
        Self {
            name: name.into(),
            metres,
        }
    }

    pub(crate) fn metre() -> Self {
        Self::new("metre", 1.0)
    }
}

/// A definition, and what its user should know about how it was understood.
pub(crate) type Reading = (Definition, Option<String>);
