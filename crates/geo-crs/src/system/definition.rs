//! A system as plain data: what the readers produce, the writers consume and serde stores.
//!
//! Saved files hold these fields by name, so none may be renamed or change its meaning.
//! Angles are in degrees and lengths in metres throughout.

use geo_ellipsoid::Ellipsoid;

pub(crate) use super::coordinates::Coordinates;
pub(crate) use super::datum::{Binding, Datum, Figure, Seven, WGS84_DATUM, other_convention};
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
/// In degrees.
pub(crate) const GRAD: f64 = 0.9;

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
