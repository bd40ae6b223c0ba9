//! A system as plain data: what the readers produce, the writers consume and serde stores.
//!
//! Saved files hold these fields by name, so none may be renamed or change its meaning.
//! Angles are in degrees and lengths in metres throughout.

use geo_ellipsoid::{Ellipsoid, EllipsoidError, Metres};

pub(crate) use super::coordinates::Coordinates;
use super::vertical::VerticalCrs;
pub(crate) use crate::projection::direction::{Direction, EAST_NORTH, NORTH_EAST, WEST_SOUTH};
use crate::projection::map_projection::{MapProjection, same_digits};
pub(crate) use crate::projection::parameter::GridOrigin;
use crate::projection::projector::Projector;
use crate::projection::spelling::{Dialect, Spelling, Surroundings};
use crate::projection::terms::Term;
use crate::text::excerpt;
use crate::{Area, CrsError};

/// The metres that a unit may have: wide enough for any real one, and too narrow to overflow.
const UNIT_LENGTHS: std::ops::RangeInclusive<f64> = 1e-6..=1e6;
/// Metres. More than a semi-minor axis rounded to 0.1 mm is off, and less than the 0.105 mm between
/// GRS 80 and WGS 84.
const SAME_FIGURE: f64 = 6e-5;
/// Metres. Programs round an ellipsoid's axes to a centimetre, or its flattening to as much.
const ROUNDED_FIGURE: f64 = 0.02;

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
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) lettering: Lettering,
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

/// What a definition's text calls its axes. It is not saved, and makes no two systems differ.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Lettering {
    pub(crate) x_is_north: Option<bool>,
}

impl PartialEq for Lettering {
    fn eq(&self, _: &Self) -> bool {
        true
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
            lettering: Lettering::default(),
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
            definition
                .metres_per_unit()
                .into_iter()
                .chain([definition.datum.prime_meridian])
        };
        self.coordinates.agrees_with(&other.coordinates)
            && self.datum.frame() == other.datum.frame()
            && self.datum.ellipsoid.resembles(&other.datum.ellipsoid)
            && numbers(self)
                .zip(numbers(other))
                .all(|(a, b)| same_digits(a, b))
    }

    /// The projection in a dialect: its spelling, and the values of that spelling's terms.
    pub(crate) fn spelt(
        &self,
        projection: &MapProjection,
        dialect: Dialect,
    ) -> Option<(&'static Spelling, Vec<(Term, f64)>)> {
        let is_turned =
            projection.derived.is_none() && WEST_SOUTH.iter().all(|axis| self.axes.contains(axis));
        projection.spell(
            dialect,
            Surroundings {
                ellipsoid: self.datum.ellipsoid.build().ok()?,
                is_turned,
            },
        )
    }

    /// Checks what the ellipsoid's and the projection's constructors do not.
    pub(crate) fn check(&self) -> Result<(), CrsError> {
        for Unit { name, metres } in [&self.unit, &self.height_unit] {
            if !UNIT_LENGTHS.contains(metres) {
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
        if self.vertical.is_some() && self.coordinates.is_spatial() {
            return Err(CrsError::invalid(
                "the third coordinate of a topocentric system is no height above a geoid",
                "leave the vertical system out",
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
            Coordinates::Projected(projection) => (true, meridian == 0.0 || !projection.is_zoned()),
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

    /// The ellipsoid, if its figures are valid.
    pub(crate) fn checked_ellipsoid(&self) -> Result<Ellipsoid, CrsError> {
        self.ellipsoid.build().map_err(CrsError::refused)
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

    pub(crate) fn build(&self) -> Result<Ellipsoid, EllipsoidError> {
        match (Metres(self.semi_major_axis), self.inverse_flattening) {
            (radius, 0.0) => Ellipsoid::sphere(radius),
            (a, rf) => Ellipsoid::from_inverse_flattening(a, rf),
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

    /// The same ellipsoid, spelt with b or with 1/f.
    pub(crate) fn equals(&self, other: &Self) -> bool {
        self.distance(other) < SAME_FIGURE
    }

    /// The same ellipsoid, as programs round it.
    pub(crate) fn resembles(&self, other: &Self) -> bool {
        self.distance(other) < ROUNDED_FIGURE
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

impl From<Ellipsoid> for Figure {
    fn from(ellipsoid: Ellipsoid) -> Self {
        Self::new(
            "",
            ellipsoid.semi_major_axis().0,
            ellipsoid.inverse_flattening().unwrap_or(0.0),
        )
    }
}

impl Projector {
    /// `None` for geographic and geocentric systems.
    pub(crate) fn new(
        definition: &Definition,
        ellipsoid: Ellipsoid,
    ) -> Result<Option<Self>, CrsError> {
        let build =
            |projection| Self::build(projection, definition.datum.prime_meridian, ellipsoid);
        definition.coordinates.projection().map(build).transpose()
    }
}
