//! What can be wrong with an ellipsoid or a position.

/// The figures do not describe an ellipsoid that this crate handles.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum EllipsoidError {
    /// The semi-major axis is not a length from 1 mm to 10¹² m.
    #[error("{0} m is not a semi-major axis; give a positive length in metres")]
    SemiMajorAxis(f64),
    /// The flattening is not between 0 and ½.
    #[error(
        "the flattening {0} is not between 0 and 1/2; check that f and 1/f, or a and b, are not exchanged"
    )]
    Flattening(f64),
}

/// The numbers do not describe a position.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CoordinateError {
    /// The latitude, in degrees, is beyond a pole.
    #[error(
        "latitude {0} is not between -90° and 90°; check the order of the columns and their unit"
    )]
    Latitude(f64),
    /// The longitude, in degrees, is beyond a full turn.
    #[error(
        "longitude {0} is not between -360° and 360°; check the order of the columns and their unit"
    )]
    Longitude(f64),
    /// A height or a Cartesian coordinate is not a number, or is beyond 10¹⁵ m.
    #[error("{0} is not a coordinate in metres; give a finite number of at most 1e15")]
    Length(f64),
    /// The point is in the equator's plane so near the centre that it has two nearest points on
    /// the ellipsoid.
    #[error(
        "the point lies {0:.0} m from the ellipsoid's centre, where it has no single latitude; \
         check that the coordinates are geocentric and in metres"
    )]
    NearCentre(f64),
    /// The meridian arc, in metres, reaches beyond a pole.
    #[error(
        "a meridian arc of {0} m reaches beyond the pole; check its unit, scale and false northing"
    )]
    MeridianArc(f64),
}
