//! A system's projection, ready to run on longitudes from Greenwich and on metres.

use geo_ellipsoid::{Angle, Batch, BatchError, Ellipsoid, EllipsoidError, Geodetic, Grid, Metres};
use geo_proj::{GaussKrugerZones, Lambert, Origin, ProjectError, TransverseMercator, ZoneWidth};

use crate::CrsError;
use crate::system::area::wrap;
use crate::system::definition::{Coordinates, Definition, Figure, GridOrigin};

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Projector {
    TransverseMercator(TransverseMercator),
    Lambert(Lambert),
    Zones(GaussKrugerZones),
}

macro_rules! each {
    ($projector:expr, $projection:ident => $call:expr) => {
        match $projector {
            Projector::TransverseMercator($projection) => $call,
            Projector::Lambert($projection) => $call,
            Projector::Zones($projection) => $call,
        }
    };
}

impl Projector {
    /// `None` for geographic and geocentric systems.
    pub(crate) fn new(
        definition: &Definition,
        ellipsoid: Ellipsoid,
    ) -> Result<Option<Self>, CrsError> {
        let from_greenwich = |origin: GridOrigin| {
            let longitude = wrap(origin.longitude + definition.datum.prime_meridian);
            Origin::new(
                Angle::from_degrees(origin.latitude),
                Angle::from_degrees(longitude),
            )
            .with_scale(origin.scale)
            .with_false_origin(Metres(origin.false_easting), Metres(origin.false_northing))
        };
        let projector = match definition.coordinates {
            Coordinates::Geographic | Coordinates::Geocentric => return Ok(None),
            Coordinates::TransverseMercator { origin } => {
                TransverseMercator::new(ellipsoid, from_greenwich(origin))
                    .map(Self::TransverseMercator)
            }
            Coordinates::Lambert { origin, parallels } => Lambert::two_parallels(
                ellipsoid,
                from_greenwich(origin),
                parallels.map(Angle::from_degrees),
            )
            .map(Self::Lambert),
            Coordinates::GaussKrugerZones => {
                GaussKrugerZones::new(ellipsoid, ZoneWidth::SixDegrees).map(Self::Zones)
            }
        };
        projector.map(Some).map_err(CrsError::refused)
    }

    /// The cone, if the projection is Lambert's conformal one.
    #[cfg(feature = "fit")]
    pub(crate) fn lambert(&self) -> Option<&Lambert> {
        match self {
            Self::Lambert(cone) => Some(cone),
            _ => None,
        }
    }

    /// Whether each point is projected in a zone of its own.
    pub(crate) fn is_zoned(&self) -> bool {
        matches!(self, Self::Zones(_))
    }

    pub(crate) fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError> {
        each!(self, projection => projection.forward(position))
    }

    pub(crate) fn inverse(&self, point: Grid) -> Result<Geodetic, ProjectError> {
        each!(self, projection => projection.inverse(point))
    }

    pub(crate) fn forward_batch(&self, points: Batch<'_>) -> Result<(), BatchError<ProjectError>> {
        each!(self, projection => projection.forward_batch(points))
    }

    pub(crate) fn inverse_batch(&self, points: Batch<'_>) -> Result<(), BatchError<ProjectError>> {
        each!(self, projection => projection.inverse_batch(points))
    }
}

impl From<Origin> for GridOrigin {
    fn from(origin: Origin) -> Self {
        Self {
            latitude: origin.latitude().degrees(),
            longitude: origin.longitude().degrees(),
            scale: origin.scale(),
            false_easting: origin.false_easting().0,
            false_northing: origin.false_northing().0,
        }
    }
}

impl From<Ellipsoid> for Figure {
    fn from(ellipsoid: Ellipsoid) -> Self {
        Self::new(
            "",
            ellipsoid.semi_major_axis().0,
            ellipsoid.inverse_flattening().unwrap_or(0.0),
        )
    }
}

impl Figure {
    pub(crate) fn build(&self) -> Result<Ellipsoid, EllipsoidError> {
        match (Metres(self.semi_major_axis), self.inverse_flattening) {
            (radius, 0.0) => Ellipsoid::sphere(radius),
            (a, rf) => Ellipsoid::from_inverse_flattening(a, rf),
        }
    }
}
