//! What can be wrong with a projection's definition, or with a point given to it.

use geo_ellipsoid::{Angle, CoordinateError, Metres};

/// The parameters do not define a projection.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DefinitionError {
    /// The origin, false origin or a standard parallel is not a position.
    #[error("in the projection's definition, {0}")]
    Origin(#[from] CoordinateError),
    /// The scale factor is not between 10⁻⁶ and 10⁶.
    #[error("{0} is not a scale factor; give a positive number, usually close to 1")]
    Scale(f64),
    /// The flattening is above 1/100, where the series lose their accuracy.
    #[error(
        "a flattening of {0} is too great for the projection's series; use an ellipsoid with at most 1/100"
    )]
    Flattening(f64),
    /// There is no zone of this number.
    #[error("there is no zone {zone}; give a number from 1 to {last}")]
    Zone {
        /// The number given.
        zone: u32,
        /// The highest number there is.
        last: u32,
    },
    /// The standard parallels make the cone a cylinder or a plane.
    #[error(
        "the standard parallels {0} and {1} define no cone; they must lie off the poles, and not \
         symmetrically about the equator"
    )]
    NoCone(Angle, Angle),
    /// The latitude of origin is the pole that the cone sends to infinity.
    #[error("the origin is at the pole opposite the cone's apex; check the signs of the latitudes")]
    OriginAtInfinity,
    /// A parameter has a value that this projection cannot take.
    #[error("the {name} of this projection cannot be {value}; {rule}")]
    Parameter {
        /// The parameter's name.
        name: &'static str,
        /// Its value, in degrees or metres.
        value: f64,
        /// The values that it may have.
        rule: &'static str,
    },
}

impl DefinitionError {
    pub(crate) fn require(
        holds: bool,
        name: &'static str,
        value: f64,
        rule: &'static str,
    ) -> Result<(), Self> {
        holds
            .then_some(())
            .ok_or(Self::Parameter { name, value, rule })
    }
}

/// A point cannot be projected, or a grid point is the image of none.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ProjectError {
    /// The numbers are not a position.
    #[error(transparent)]
    Coordinate(#[from] CoordinateError),
    /// The position is beyond the projection's domain.
    #[error(
        "latitude {latitude}, longitude {longitude} is beyond the reach of the projection about \
         the meridian {central_meridian}; check the zone and the order of the columns"
    )]
    OutsideDomain {
        /// The position's latitude.
        latitude: Angle,
        /// The position's longitude.
        longitude: Angle,
        /// The projection's central meridian.
        central_meridian: Angle,
    },
    /// No position in the projection's domain has these grid coordinates.
    #[error(
        "easting {easting}, northing {northing} is off the projection's map; check the zone \
         prefix, the unit and the order of the columns"
    )]
    OffMap {
        /// The point's easting.
        easting: Metres,
        /// The point's northing.
        northing: Metres,
    },
    /// The millions of the easting are not a zone's number.
    #[error(
        "easting {easting} does not start with a zone number from 1 to {last}; name the zone, or \
         check the order of the columns"
    )]
    ZonePrefix {
        /// The point's easting.
        easting: Metres,
        /// The highest zone number.
        last: u32,
    },
    /// UTM's zones end at 80° S and 84° N.
    #[error(
        "latitude {0} is outside UTM's zones, which reach from 80° S to 84° N; name a zone to force it"
    )]
    NoUtmZone(Angle),
}

impl ProjectError {
    pub(crate) fn of_position([longitude, latitude]: [f64; 2], central_meridian: Angle) -> Self {
        match geo_ellipsoid::Geodetic::from_degrees(latitude, longitude, 0.0) {
            Ok(position) => Self::OutsideDomain {
                latitude: position.latitude(),
                longitude: position.longitude(),
                central_meridian,
            },
            Err(error) => error.into(),
        }
    }

    pub(crate) fn of_grid_point([easting, northing]: [f64; 2]) -> Self {
        Self::OffMap {
            easting: Metres(easting),
            northing: Metres(northing),
        }
    }
}
