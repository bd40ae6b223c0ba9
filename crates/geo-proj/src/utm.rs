//! Universal Transverse Mercator.

use core::fmt;

use geo_ellipsoid::{Angle, BatchError, Ellipsoid, Geodetic, Grid, Metres, PlaneBatch};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::projection::with_own_calls;
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection, TransverseMercator};

/// A side of the equator. It is never a latitude band: band S lies in the north.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub enum Hemisphere {
    /// Northings count from the equator.
    North,
    /// The equator has the northing 10,000 km.
    South,
}

/// A UTM zone's number and hemisphere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct UtmZone {
    number: u32,
    hemisphere: Hemisphere,
}

stored_as!(UtmZone, { number: u32, hemisphere: Hemisphere }, UtmZone::new);

impl UtmZone {
    /// A zone from 1 to 60, counted eastwards from 180°.
    ///
    /// # Errors
    /// If there is no such zone.
    pub fn new(number: u32, hemisphere: Hemisphere) -> Result<Self, DefinitionError> {
        match number {
            1..=60 => Ok(Self { number, hemisphere }),
            zone => Err(DefinitionError::Zone { zone, last: 60 }),
        }
    }

    /// The zone that holds a position, with the wider zones of Norway and Svalbard. A point on a
    /// boundary belongs to the zone east or north of it.
    ///
    /// # Errors
    /// South of 80° S and north of 84° N.
    pub fn at(position: Geodetic) -> Result<Self, ProjectError> {
        let latitude = position.latitude().degrees();
        if !(-80.0..=84.0).contains(&latitude) {
            return Err(ProjectError::NoUtmZone(position.latitude()));
        }
        let degree = position.longitude().wrapped().degrees().floor() as i32;
        let number = match (latitude.floor() as i32, degree) {
            (56..64, 3..12) => 32,
            (72.., 0..9) => 31,
            (72.., 9..21) => 33,
            (72.., 21..33) => 35,
            (72.., 33..42) => 37,
            _ => (degree + 180).unsigned_abs() / 6 % 60 + 1,
        };
        Ok(Self {
            number,
            hemisphere: if latitude < 0.0 {
                Hemisphere::South
            } else {
                Hemisphere::North
            },
        })
    }

    /// The zone's number.
    pub fn number(self) -> u32 {
        self.number
    }

    /// The zone's central meridian.
    pub fn central_meridian(self) -> Angle {
        Angle::from_degrees(6.0 * f64::from(self.number) - 183.0)
    }

    /// The zone's hemisphere.
    pub fn hemisphere(self) -> Hemisphere {
        self.hemisphere
    }
}

/// As "37 north": a single letter could be taken for a latitude band.
impl fmt::Display for UtmZone {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = match self.hemisphere {
            Hemisphere::North => "north",
            Hemisphere::South => "south",
        };
        write!(formatter, "{} {side}", self.number)
    }
}

/// One UTM zone. Points outside the zone are projected into it too.
///
/// ```
/// use geo_proj::{Ellipsoid, Geodetic, Utm, UtmZone};
///
/// let position = Geodetic::from_degrees(-33.9, 153.0, 0.0)?;
/// let zone = Utm::new(Ellipsoid::WGS84, UtmZone::at(position)?)?;
/// assert_eq!(zone.zone().to_string(), "56 south");
/// assert_eq!(zone.forward(position)?.easting, 500_000.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Utm {
    zone: UtmZone,
    projection: TransverseMercator,
}

stored_as!(Utm, { ellipsoid: Ellipsoid, zone: UtmZone }, Utm::new);

impl Utm {
    /// The projection of a zone.
    ///
    /// # Errors
    /// If the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid, zone: UtmZone) -> Result<Self, DefinitionError> {
        let false_northing = match zone.hemisphere {
            Hemisphere::North => 0.0,
            Hemisphere::South => 10_000_000.0,
        };
        let origin = Origin::new(Angle::ZERO, zone.central_meridian())
            .with_scale(0.9996)
            .with_false_origin(Metres(500_000.0), Metres(false_northing));
        Ok(Self {
            zone,
            projection: TransverseMercator::new(ellipsoid, origin)?,
        })
    }

    /// The ellipsoid that is projected.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.projection.ellipsoid()
    }

    /// The zone.
    pub fn zone(&self) -> UtmZone {
        self.zone
    }

    /// The scale factor and meridian convergence at a position.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    pub fn distortion(&self, position: Geodetic) -> Result<Distortion, ProjectError> {
        self.projection.distortion(position)
    }
}

impl From<Utm> for TransverseMercator {
    fn from(zone: Utm) -> Self {
        zone.projection
    }
}

with_own_calls!(Utm);

impl Projection for Utm {
    fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError> {
        self.projection.forward(position)
    }

    fn inverse(&self, point: Grid) -> Result<Geodetic, ProjectError> {
        self.projection.inverse(point)
    }

    fn forward_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>> {
        self.projection.forward_batch(points)
    }

    fn inverse_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>> {
        self.projection.inverse_batch(points)
    }

    fn distortion(&self, position: Geodetic) -> Result<Distortion, ProjectError> {
        Self::distortion(self, position)
    }
}
