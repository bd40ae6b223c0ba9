//! Gauss–Krüger zones of 6° and 3°.

use geo_ellipsoid::{Angle, BatchError, Ellipsoid, Geodetic, Grid, Metres, PlaneBatch};
use geo_simd::{Kernel, Lanes};
use num_traits::Euclid;

use crate::kernel::{Forward, INTERLEAVED, Inverse, longitude_at, whole_units};
use crate::projection::with_own_calls;
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection, TransverseMercator};

const FALSE_EASTING: f64 = 500_000.0;
const METRES_PER_PREFIX: f64 = 1_000_000.0;

/// How the Earth is divided into Gauss–Krüger zones, counted eastwards from Greenwich.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub enum ZoneWidth {
    /// Zones 1 to 60, with central meridians at 3°, 9°, …
    SixDegrees,
    /// Zones 1 to 120, with central meridians at 3°, 6°, …; zone 120 is Greenwich's.
    ThreeDegrees,
}

impl ZoneWidth {
    const fn degrees(self) -> f64 {
        match self {
            Self::SixDegrees => 6.0,
            Self::ThreeDegrees => 3.0,
        }
    }

    const fn last_zone(self) -> u32 {
        (360.0 / self.degrees()) as u32
    }

    /// The central meridian of a zone whose number is not yet wrapped into range.
    #[inline(always)]
    fn meridian<V: Lanes>(self, zone: V) -> V {
        zone.scale_add(self.degrees(), zone.splat(3.0 - self.degrees()))
    }
}

/// One Gauss–Krüger zone: scale 1, and a false easting of 500 km after the zone's number.
///
/// Points outside the zone are projected into it too, as is done for work across a zone's edge.
///
/// ```
/// use geo_proj::{Ellipsoid, GaussKruger, Geodetic};
///
/// let zone = GaussKruger::six_degree(Ellipsoid::KRASOVSKY, 7)?;
/// let grid = zone.forward(Geodetic::from_degrees(55.75, 37.6, 0.0)?)?;
/// assert_eq!(format!("{:.3}", grid.easting), "7412088.836");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GaussKruger {
    width: ZoneWidth,
    zone: u32,
    projection: TransverseMercator,
}

stored_as!(GaussKruger, { ellipsoid: Ellipsoid, width: ZoneWidth, zone: u32, has_prefix: bool }, GaussKruger::build);

impl GaussKruger {
    /// A zone of either width.
    ///
    /// # Errors
    /// If there is no such zone, or the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid, width: ZoneWidth, zone: u32) -> Result<Self, DefinitionError> {
        Self::build(ellipsoid, width, zone, true)
    }

    /// A 6° zone, from 1 to 60.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn six_degree(ellipsoid: Ellipsoid, zone: u32) -> Result<Self, DefinitionError> {
        Self::new(ellipsoid, ZoneWidth::SixDegrees, zone)
    }

    /// A 3° zone, from 1 to 120.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn three_degree(ellipsoid: Ellipsoid, zone: u32) -> Result<Self, DefinitionError> {
        Self::new(ellipsoid, ZoneWidth::ThreeDegrees, zone)
    }

    fn build(
        ellipsoid: Ellipsoid,
        width: ZoneWidth,
        zone: u32,
        has_prefix: bool,
    ) -> Result<Self, DefinitionError> {
        if !(1..=width.last_zone()).contains(&zone) {
            return Err(DefinitionError::Zone {
                zone,
                last: width.last_zone(),
            });
        }
        let projection = TransverseMercator::new(ellipsoid, zone_origin(width, zone, has_prefix))?;
        Ok(Self {
            width,
            zone,
            projection,
        })
    }

    /// The same zone with a plain false easting of 500 km.
    #[must_use]
    pub fn without_prefix(self) -> Self {
        Self {
            projection: self
                .projection
                .moved_to(zone_origin(self.width, self.zone, false)),
            ..self
        }
    }

    /// Whether eastings start with the zone's number.
    pub fn has_prefix(&self) -> bool {
        self.projection.origin().false_easting().0 > FALSE_EASTING
    }

    /// The ellipsoid that is projected.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.projection.ellipsoid()
    }

    /// The zone's width.
    pub fn width(&self) -> ZoneWidth {
        self.width
    }

    /// The zone's number.
    pub fn zone(&self) -> u32 {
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

impl From<GaussKruger> for TransverseMercator {
    fn from(zone: GaussKruger) -> Self {
        zone.projection
    }
}

fn zone_origin(width: ZoneWidth, zone: u32, has_prefix: bool) -> Origin {
    let meridian = Angle::from_degrees(3.0 + width.degrees() * f64::from(zone - 1)).wrapped();
    let prefix = if has_prefix {
        f64::from(zone) * METRES_PER_PREFIX
    } else {
        0.0
    };
    Origin::new(Angle::ZERO, meridian)
        .with_false_origin(Metres(prefix + FALSE_EASTING), Metres(0.0))
}

/// All Gauss–Krüger zones at once: each point takes its zone from its longitude, or from its
/// easting's prefix. A point on a boundary belongs to the zone east of it.
///
/// ```
/// use geo_proj::{Ellipsoid, GaussKrugerZones, ZoneWidth};
///
/// let zones = GaussKrugerZones::new(Ellipsoid::KRASOVSKY, ZoneWidth::SixDegrees)?;
/// let mut rows = vec![[39.0, 55.0], [45.0, 55.0]];
/// zones.forward_batch(&mut rows)?;
/// assert_eq!([rows[0][0], rows[1][0]], [7_500_000.0, 8_500_000.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GaussKrugerZones {
    width: ZoneWidth,
    projection: TransverseMercator,
}

stored_as!(GaussKrugerZones, { ellipsoid: Ellipsoid, width: ZoneWidth }, GaussKrugerZones::new);

impl GaussKrugerZones {
    /// The zones of this width.
    ///
    /// # Errors
    /// If the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid, width: ZoneWidth) -> Result<Self, DefinitionError> {
        Ok(Self {
            width,
            projection: GaussKruger::new(ellipsoid, width, 1)?.projection,
        })
    }

    /// The ellipsoid that is projected.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.projection.ellipsoid()
    }

    /// The zones' width.
    pub fn width(&self) -> ZoneWidth {
        self.width
    }

    /// The zone that holds a position.
    pub fn zone_at(&self, position: Geodetic) -> GaussKruger {
        let width = self.width.degrees();
        let from_first_edge = position.longitude().degrees() - (3.0 - width / 2.0);
        let widths = Euclid::div_euclid(&from_first_edge, &width);
        let zone = Euclid::rem_euclid(&widths, &(360.0 / width)) as u32 + 1;
        let projection = self
            .projection
            .moved_to(zone_origin(self.width, zone, true));
        GaussKruger {
            width: self.width,
            zone,
            projection,
        }
    }

    /// The scale factor and meridian convergence at a position, in its own zone.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    pub fn distortion(&self, position: Geodetic) -> Result<Distortion, ProjectError> {
        self.zone_at(position).distortion(position)
    }
}

impl Kernel<2> for Forward<'_, GaussKrugerZones> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [longitude, latitude]: [V; 2]) -> ([V; 2], V::Mask) {
        let width = self.0.width;
        let from_first = whole_units(longitude - (3.0 - width.degrees() / 2.0), width.degrees());
        let ([east, northing], in_reach) = self
            .0
            .projection
            .project(longitude - width.meridian(from_first + 1.0), latitude);
        let count = f64::from(width.last_zone());
        let zone = whole_units(from_first, count).scale_add(-count, from_first) + 1.0;
        let easting = zone.scale_add(METRES_PER_PREFIX, zone.splat(FALSE_EASTING)) + east;
        // On a planet larger than Earth a zone is wider than its prefix leaves room for.
        let prefix_holds = east.abs().lt(east.splat(FALSE_EASTING));
        (
            [easting, northing],
            in_reach & prefix_holds & Geodetic::valid_lanes(longitude, latitude),
        )
    }

    fn explain(&self, point: [f64; 2]) -> ProjectError {
        match Geodetic::from_degrees(point[1], point[0], 0.0) {
            Ok(position) => ProjectError::of_position(
                point,
                self.0.zone_at(position).projection.origin().longitude(),
            ),
            Err(error) => error.into(),
        }
    }
}

impl Kernel<2> for Inverse<'_, GaussKrugerZones> {
    type Error = ProjectError;
    const INTERLEAVED: bool = INTERLEAVED;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [easting, northing]: [V; 2]) -> ([V; 2], V::Mask) {
        let zone = whole_units(easting, METRES_PER_PREFIX);
        let east = zone.scale_add(-METRES_PER_PREFIX, easting) - FALSE_EASTING;
        let ([offset, latitude], on_map) = self.0.projection.unproject(east, northing);
        let known = zone.splat(1.0).le(zone) & zone.le(zone.splat(self.0.width.last_zone().into()));
        (
            [longitude_at(self.0.width.meridian(zone), offset), latitude],
            on_map & known,
        )
    }

    fn explain(&self, point: [f64; 2]) -> ProjectError {
        let last = self.0.width.last_zone();
        if (1.0..f64::from(last + 1)).contains(&(point[0] / METRES_PER_PREFIX)) {
            ProjectError::of_grid_point(point)
        } else {
            ProjectError::ZonePrefix {
                easting: Metres(point[0]),
                last,
            }
        }
    }
}

with_own_calls!(GaussKruger);

impl Projection for GaussKruger {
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

with_own_calls!(GaussKrugerZones);

impl Projection for GaussKrugerZones {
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
        Self::distortion(self, position)
    }
}
