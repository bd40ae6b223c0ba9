//! The kind of a system's coordinates, with its projection.

use crate::projection::map_projection::MapProjection;
use crate::projection::method::Method;
use crate::projection::methods::{lambert, transverse_mercator};
use crate::projection::parameter::{GridOrigin, Values};

#[derive(Debug, Clone, Copy, PartialEq)]
#[allow(
    clippy::large_enum_variant,
    reason = "a system has one, and it is copied freely"
)]
pub enum Coordinates {
    Geographic,
    Geocentric,
    Projected(MapProjection),
}

impl Coordinates {
    pub(crate) fn projected(method: &'static Method, values: Values) -> Self {
        Self::Projected(MapProjection::new(method, values))
    }

    pub fn transverse_mercator(origin: GridOrigin) -> Self {
        Self::projected(&transverse_mercator::TRANSVERSE_MERCATOR, origin.into())
    }

    /// The parallels are equal for a tangent cone.
    pub fn lambert(origin: GridOrigin, parallels: [f64; 2]) -> Self {
        let mut values = Values::from(origin);
        values.set_parallels(parallels);
        Self::projected(&lambert::LAMBERT, values)
    }

    pub fn utm(zone: u8, south: bool) -> Self {
        Self::transverse_mercator(transverse_mercator::utm_origin(zone, south))
    }

    pub fn projection(&self) -> Option<MapProjection> {
        match *self {
            Self::Projected(projection) => Some(projection),
            _ => None,
        }
    }

    pub(crate) fn kind(&self) -> CrsKind {
        match self {
            Self::Geographic => CrsKind::Geographic,
            Self::Geocentric => CrsKind::Geocentric,
            Self::Projected(_) => CrsKind::Projected,
        }
    }

    pub(crate) fn projection_name(&self) -> Option<&'static str> {
        Some(self.projection()?.method.title)
    }

    pub fn origin(&self) -> Option<GridOrigin> {
        let projection = self
            .projection()
            .filter(|projection| !projection.is_zoned())?;
        Some(projection.values.origin().into())
    }

    /// Whether the third coordinate is a projection's own, and no height.
    pub fn is_spatial(&self) -> bool {
        self.projection()
            .is_some_and(|projection| projection.is_spatial())
    }

    /// The standard parallels of a Lambert conformal cone.
    pub fn lambert_parallels(&self) -> Option<[f64; 2]> {
        let cone = self
            .projection()
            .filter(|projection| *projection.method == lambert::LAMBERT)?;
        Some(cone.values.parallels())
    }

    /// Adds metres to every easting and northing.
    pub fn move_origin(&mut self, offset: [f64; 2]) {
        if let Self::Projected(projection) = self {
            *projection = projection.moved(offset);
        }
    }

    /// Whether both give a point the same coordinates, to the digits that WKT keeps.
    pub fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Projected(first), Self::Projected(second)) => first.agrees_with(second),
            _ => self == other,
        }
    }

    /// Whether version 1 of the saved fit has a form for them.
    pub fn is_of_version_1(&self) -> bool {
        use crate::projection::methods::zones::GAUSS_KRUGER_ZONES;
        let known = [
            &transverse_mercator::TRANSVERSE_MERCATOR,
            &lambert::LAMBERT,
            &GAUSS_KRUGER_ZONES,
        ];
        self.projection().is_none_or(|projection| {
            projection.derived.is_none() && known.contains(&projection.method)
        })
    }
}

/// The kind of a system's coordinates.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum CrsKind {
    /// Longitude, latitude and ellipsoidal height.
    Geographic,
    /// X, Y and Z from the ellipsoid's centre.
    Geocentric,
    /// Easting, northing and ellipsoidal height.
    Projected,
}
