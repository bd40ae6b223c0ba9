//! A system as plain data: what the readers produce, the writers consume and serde stores.
//!
//! Saved files hold these fields by name, so none may be renamed or change its meaning.
//! Angles are in degrees and lengths in metres throughout.

use geo_diagnostic::{Message, Opt, message};
use geo_ellipsoid::Ellipsoid;

pub use super::coordinates::Coordinates;
pub use super::datum::{Binding, Datum, Figure, Seven, WGS84_DATUM, other_convention};
use super::vertical::VerticalCrs;
pub use crate::projection::direction::{Direction, EAST_NORTH, NORTH_EAST, WEST_SOUTH};
use crate::projection::map_projection::{MapProjection, same_digits};
pub use crate::projection::parameter::GridOrigin;
use crate::projection::projector::Projector;
use crate::projection::spelling::{Dialect, Spelling, Surroundings};
use crate::projection::terms::Term;
use crate::text::excerpt;
use crate::{Area, CrsError};

/// The metres that a unit may have: wide enough for any real one, and too narrow to overflow.
const UNIT_LENGTHS: std::ops::RangeInclusive<f64> = 1e-6..=1e6;
/// In degrees.
pub const GRAD: f64 = 0.9;

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Definition {
    pub name: String,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub epsg: Option<u32>,
    pub datum: Datum,
    pub coordinates: Coordinates,
    /// Of grid and geocentric coordinates.
    pub unit: Unit,
    pub height_unit: Unit,
    /// The first two axes, in the system's own order.
    pub axes: [Direction; 2],
    #[cfg_attr(feature = "serde", serde(skip))]
    pub hints: AxisHints,
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub area: Option<Area>,
    /// Of a compound system, whose other fields describe its horizontal part.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub vertical: Option<VerticalCrs>,
}

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Unit {
    pub name: String,
    pub metres: f64,
}

/// What a definition's text says of its axes, besides their directions. It is not saved, and makes
/// no two systems differ.
#[derive(Debug, Clone, Copy, Default)]
pub struct AxisHints {
    pub(crate) x_is_north: Option<bool>,
    /// Whether a third axis holds ellipsoidal heights.
    pub(crate) has_height_axis: bool,
    /// Whether a definition without a height axis or a vertical datum names a unit of heights.
    pub(crate) names_height_unit: bool,
    /// Whether the heights were given the unit of the positions, which no text need repeat.
    pub(crate) implies_height_unit: bool,
    /// The unit of a geographic system's angles.
    pub(crate) degrees_per_unit: Option<f64>,
}

impl PartialEq for AxisHints {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Definition {
    /// In metres, east before north, with no name or area.
    pub fn new(datum: Datum, coordinates: Coordinates) -> Self {
        Self {
            name: String::new(),
            epsg: None,
            datum,
            coordinates,
            unit: Unit::metre(),
            height_unit: Unit::metre(),
            axes: EAST_NORTH,
            hints: AxisHints::default(),
            area: None,
            vertical: None,
        }
    }

    /// The metres east, north and up (or along X, Y and Z) in one unit of each coordinate.
    pub fn metres_per_unit(&self) -> [f64; 3] {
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

    /// The horizontal part of a compound system, and any other system whole.
    pub(crate) fn horizontal(&self) -> Self {
        match self.vertical {
            None => self.clone(),
            Some(_) => Self {
                vertical: None,
                height_unit: Unit::metre(),
                hints: AxisHints {
                    has_height_axis: false,
                    ..self.hints
                },
                ..self.clone()
            },
        }
    }

    /// Whether a text of the horizontal system must name the unit of its heights.
    pub(crate) fn has_own_height_unit(&self) -> bool {
        self.height_unit.metres != 1.0
            && !(self.hints.implies_height_unit && self.vertical.is_none())
    }

    /// Whether an axis points west or south.
    pub(crate) fn has_reversed_axis(&self) -> bool {
        WEST_SOUTH.iter().any(|axis| self.axes.contains(axis))
    }

    /// Notes that the source gives angles a unit of so many degrees, and says what to tell of it.
    pub(crate) fn count_angles_in(&mut self, degrees: f64) -> Option<Message> {
        let is = |unit: f64| (degrees / unit - 1.0).abs() < 1e-6;
        if self.coordinates != Coordinates::Geographic || is(1.0) {
            return None;
        }
        self.hints.degrees_per_unit = Some(degrees);
        let (name, unit) = (
            excerpt(&self.name),
            if is(GRAD) { "grads" } else { "another unit" },
        );
        let told = message![
            "{name} is defined in {unit}, but its latitudes and longitudes are read and written in degrees here"
        ];
        Some(match is(GRAD) {
            true => message![
                told,
                "; for a file in grads, use ",
                Opt::Angles.set("grads")
            ],
            false => told,
        })
    }

    /// Whether both give a point the same coordinates, to the digits that WKT keeps.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let numbers = |definition: &Self| {
            definition
                .metres_per_unit()
                .into_iter()
                .chain([definition.datum.prime_meridian])
        };
        self.coordinates.agrees_with(&other.coordinates)
            && self.datum.has_frame_of(&other.datum)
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
    pub fn check(&self) -> Result<(), CrsError> {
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

impl Unit {
    pub fn new(name: &str, metres: f64) -> Self {
        Self {
            name: name.into(),
            metres,
        }
    }

    pub fn metre() -> Self {
        Self::new("metre", 1.0)
    }
}

/// A definition, and what its user should know about how it was understood.
pub(crate) type Reading = (Definition, Option<Message>);

impl Projector {
    /// `None` for geographic and geocentric systems.
    pub fn new(definition: &Definition, ellipsoid: Ellipsoid) -> Result<Option<Self>, CrsError> {
        let build =
            |projection| Self::build(projection, definition.datum.prime_meridian, ellipsoid);
        definition.coordinates.projection().map(build).transpose()
    }
}
