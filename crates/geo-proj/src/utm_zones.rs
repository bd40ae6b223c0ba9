//! UTM with a zone for each point.

use geo_ellipsoid::{Angle, BatchError, Ellipsoid, Geodetic, Grid, Metres, PlaneBatch};
use geo_simd::{Kernel, Lanes};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::kernel::{Forward, INTERLEAVED, Inverse, east_of, longitude_at, whole_units};
use crate::stored::stored_as;
use crate::{
    DefinitionError, Distortion, Hemisphere, Origin, ProjectError, Projection, TransverseMercator,
    Utm, UtmZone,
};

const FALSE_EASTING: f64 = 500_000.0;
const SOUTHERN_FALSE_NORTHING: f64 = 10_000_000.0;
const METRES_PER_PREFIX: f64 = 1_000_000.0;
const LAST_ZONE: u32 = 60;

/// The wider zones of Norway and Svalbard: west, east, south and north edges, and the zone.
const WIDER_ZONES: [[f64; 5]; 5] = [
    [3.0, 12.0, 56.0, 64.0, 32.0],
    [0.0, 9.0, 72.0, 90.0, 31.0],
    [9.0, 21.0, 72.0, 90.0, 33.0],
    [21.0, 33.0, 72.0, 90.0, 35.0],
    [33.0, 42.0, 72.0, 90.0, 37.0],
];

/// All UTM zones at once: each point is projected in the zone that [`UtmZone::at`] gives it.
///
/// So that two numbers say everything, the easting starts with the zone's number, and the northing
/// is negative in the south. [`split`](Self::split) and [`join`](Self::join) change between these
/// and a zone with its usual coordinates. The domain is from 80° S to 84° N.
///
/// ```
/// use geo_proj::{Ellipsoid, Geodetic, Projection, UtmZones};
///
/// let zones = UtmZones::new(Ellipsoid::WGS84)?;
/// let point = zones.forward(Geodetic::from_degrees(-33.9, 153.0, 0.0)?)?;
/// let (zone, grid) = UtmZones::split(point)?;
/// assert_eq!((zone.to_string().as_str(), grid.easting), ("56 south", 500_000.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UtmZones {
    projection: TransverseMercator,
}

stored_as!(UtmZones, { ellipsoid: Ellipsoid }, UtmZones::new);

impl UtmZones {
    /// The zones on this ellipsoid.
    ///
    /// # Errors
    /// If the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid) -> Result<Self, DefinitionError> {
        let projection = Utm::new(ellipsoid, UtmZone::new(1, Hemisphere::North)?)?.into();
        Ok(Self { projection })
    }

    /// The ellipsoid that is projected.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.projection.ellipsoid()
    }

    /// The zone of a point of this projection, and the point's usual coordinates in that zone.
    ///
    /// # Errors
    /// If the easting does not start with a zone's number.
    pub fn split(point: Grid) -> Result<(UtmZone, Grid), ProjectError> {
        let number = (point.easting / METRES_PER_PREFIX).floor();
        let (hemisphere, false_northing) = match point.northing < 0.0 {
            true => (Hemisphere::South, SOUTHERN_FALSE_NORTHING),
            false => (Hemisphere::North, 0.0),
        };
        let zone = UtmZone::new(number as u32, hemisphere).map_err(|_| no_prefix(point.easting))?;
        let easting = point.easting - number * METRES_PER_PREFIX;
        Ok((
            zone,
            Grid::new(easting, point.northing + false_northing, point.height),
        ))
    }

    /// The point of this projection that has these usual coordinates in a zone.
    ///
    /// # Errors
    /// If the easting is not between 0 and 1,000 km.
    pub fn join(zone: UtmZone, point: Grid) -> Result<Grid, ProjectError> {
        if !(0.0..METRES_PER_PREFIX).contains(&point.easting) {
            return Err(ProjectError::of_grid_point([point.easting, point.northing]));
        }
        let false_northing = match zone.hemisphere() {
            Hemisphere::South => SOUTHERN_FALSE_NORTHING,
            Hemisphere::North => 0.0,
        };
        let easting = f64::from(zone.number()) * METRES_PER_PREFIX + point.easting;
        Ok(Grid::new(
            easting,
            point.northing - false_northing,
            point.height,
        ))
    }
}

fn no_prefix(easting: f64) -> ProjectError {
    ProjectError::ZonePrefix {
        easting: Metres(easting),
        last: LAST_ZONE,
    }
}

#[inline(always)]
fn meridian<V: Lanes>(zone: V) -> V {
    zone.scale_add(6.0, zone.splat(-183.0))
}

impl Kernel<2> for Forward<'_, UtmZones> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [longitude, latitude]: [V; 2]) -> ([V; 2], V::Mask) {
        let zero = longitude.splat(0.0);
        let wrapped = east_of(zero, longitude);
        let mut zone = whole_units(wrapped, 6.0) + 31.0;
        zone = V::select(zone.within(LAST_ZONE.into()), zone, zero.splat(1.0));
        for [west, east, south, north, wider] in WIDER_ZONES {
            let across = zero.splat(west).le(wrapped) & wrapped.lt(zero.splat(east));
            let along = zero.splat(south).le(latitude) & latitude.lt(zero.splat(north));
            zone = V::select(across & along, zero.splat(wider), zone);
        }
        let ([east, northing], in_reach) = self
            .0
            .projection
            .project(east_of(meridian(zone), longitude), latitude);
        let has_zone = zero.splat(-80.0).le(latitude) & latitude.le(zero.splat(84.0));
        // On a planet larger than Earth a zone is wider than its prefix leaves room for.
        let prefix_holds = east.abs().lt(zero.splat(FALSE_EASTING));
        (
            [
                zone.scale_add(METRES_PER_PREFIX, zero.splat(FALSE_EASTING)) + east,
                northing,
            ],
            in_reach & has_zone & prefix_holds & Geodetic::valid_lanes(longitude, latitude),
        )
    }

    fn explain(&self, point: [f64; 2]) -> ProjectError {
        let position = Geodetic::from_degrees(point[1], point[0], 0.0);
        match position.map_err(ProjectError::from).and_then(UtmZone::at) {
            Ok(zone) => ProjectError::of_position(point, zone.central_meridian()),
            Err(error) => error,
        }
    }
}

impl Kernel<2> for Inverse<'_, UtmZones> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [easting, northing]: [V; 2]) -> ([V; 2], V::Mask) {
        let zone = whole_units(easting, METRES_PER_PREFIX);
        let east = zone.scale_add(-METRES_PER_PREFIX, easting) - FALSE_EASTING;
        let ([offset, latitude], on_map) = self.0.projection.unproject(east, northing);
        let known = zone.splat(1.0).le(zone) & zone.within(LAST_ZONE.into());
        (
            [longitude_at(meridian(zone), offset), latitude],
            on_map & known,
        )
    }

    fn explain(&self, point: [f64; 2]) -> ProjectError {
        let split = UtmZones::split(Grid::new(point[0], point[1], 0.0));
        split.map_or_else(
            |error| error,
            |(_, grid)| ProjectError::of_grid_point([grid.easting, grid.northing]),
        )
    }
}

impl Projection for UtmZones {
    #[inline]
    fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError> {
        Forward(self).point(position)
    }

    #[inline]
    fn inverse(&self, point: Grid) -> Result<Geodetic, ProjectError> {
        Inverse(self).point(point)
    }

    fn forward_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>> {
        points.run(&Forward(self))
    }

    fn inverse_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>> {
        points.run(&Inverse(self))
    }

    fn distortion(&self, position: Geodetic) -> Result<Distortion, ProjectError> {
        let meridian = UtmZone::at(position)?.central_meridian();
        let origin =
            Origin::new(Angle::ZERO, meridian).with_scale(self.projection.origin().scale());
        self.projection.moved_to(origin).distortion(position)
    }
}
