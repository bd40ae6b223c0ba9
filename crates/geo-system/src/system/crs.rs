//! A coordinate reference system.

use std::fmt;
use std::sync::{Arc, OnceLock};

use geo_datum::{Epoch, HelmertParameters};
use geo_diagnostic::{Code, Diagnostic, Message};
use geo_ellipsoid::{Angle, Ellipsoid, Geodetic, HeightKind, Metres};
use geo_proj::{Lambert, ProjectError, TransverseMercator, UtmZone};

use super::built::Built;
use super::vertical::VerticalCrs;
use super::{factors, place, seven, vocabulary, zones};
use crate::epsg::systems::{self, by_code};
use crate::epsg::{related, shifts, verticals};
use crate::format::{epoch, geotiff, mapinfo, proj, projjson, short, wkt};
use crate::projection::projector::Projector;
use crate::system::definition::{Binding, Coordinates, Definition, Direction, Unit, WGS84_DATUM};
use crate::text::one_line;
use crate::{Area, CrsError, CrsKind, EpsgShift, EpsgSystem, Factors};

/// A geographic, geocentric or projected coordinate system. Clones share one definition.
///
/// Whatever the system's own [`axis_order`](Self::axis_order), this crate takes and gives a point
/// as `[longitude, latitude, height]`, `[easting, northing, height]` or `[x, y, z]`. Angles are
/// degrees, and longitudes count from the system's prime meridian. Grid and geocentric coordinates
/// are in its [`unit`](Self::unit), and heights in its [`height_unit`](Self::height_unit).
///
/// With the `serde` feature a system is stored as its whole definition, so it reads back the same
/// whatever becomes of its EPSG code.
///
/// ```
/// use geo_system::{Crs, CrsKind};
///
/// let swiss = Crs::parse("EPSG:2056")?;
/// assert_eq!((swiss.name(), swiss.kind()), ("CH1903+ / LV95", CrsKind::Projected));
/// assert!(swiss.to_proj()?.starts_with("+proj=somerc"));
/// assert_eq!(Crs::parse(&swiss.to_wkt()?)?.epsg(), Some(2056));
/// # Ok::<(), geo_system::CrsError>(())
/// ```
#[derive(Clone)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize),
    serde(into = "Definition")
)]
pub struct Crs(Arc<Built>);

/// Which coordinate a system's definition lists first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AxisOrder {
    /// Longitude or easting first. Geocentric systems have this order.
    EastNorth,
    /// Latitude or northing first.
    NorthEast,
}

impl Crs {
    /// Checks a definition.
    #[doc(hidden)]
    pub fn build(definition: Definition, note: Option<Message>) -> Result<Self, CrsError> {
        let note = note.map(|text| Diagnostic::note(Code::SystemAssumed, text));
        Ok(Self(Arc::new(Built {
            note,
            ..Built::new(definition)?
        })))
    }

    #[doc(hidden)]
    pub fn definition(&self) -> &Definition {
        &self.0.definition
    }

    #[doc(hidden)]
    pub fn projector(&self) -> Option<&Projector> {
        self.0.projector.as_ref()
    }

    /// A transverse Mercator grid in metres on the datum of `base`. The projection's longitudes
    /// count from that datum's prime meridian.
    ///
    /// # Errors
    /// If the projection is on another ellipsoid.
    pub fn from_transverse_mercator(
        base: &Self,
        projection: &TransverseMercator,
    ) -> Result<Self, CrsError> {
        let origin = projection.origin().into();
        base.with_grid(
            projection.ellipsoid(),
            Coordinates::transverse_mercator(origin),
        )
    }

    /// A Lambert conformal conic grid in metres on the datum of `base`. The projection's longitudes
    /// count from that datum's prime meridian.
    ///
    /// # Errors
    /// If the projection is on another ellipsoid.
    pub fn from_lambert(base: &Self, projection: &Lambert) -> Result<Self, CrsError> {
        let (origin, parallels) = (
            projection.origin().into(),
            projection.standard_parallels().map(Angle::degrees),
        );
        base.with_grid(
            projection.ellipsoid(),
            Coordinates::lambert(origin, parallels),
        )
    }

    fn with_grid(&self, ellipsoid: Ellipsoid, coordinates: Coordinates) -> Result<Self, CrsError> {
        let datum = self.definition().datum.clone();
        if !datum.ellipsoid.equals(&ellipsoid.into()) {
            let cause = format!(
                "the projection is not on the {} ellipsoid of its base system",
                datum.ellipsoid.label()
            );
            return Err(CrsError::invalid(
                cause,
                "build it on the base's `ellipsoid()`",
            ));
        }
        Self::build(Definition::new(datum, coordinates), None)
    }

    /// A geographic or geocentric definition on this system's datum, which needs no second check.
    fn without_projection(&self, definition: Definition) -> Self {
        Self(Arc::new(Built {
            definition,
            ellipsoid: self.0.ellipsoid,
            projector: None,
            note: None,
            epoch: None,
            datum_area: OnceLock::new(),
        }))
    }

    /// The grid whose east and north, in metres, are an affine map of this grid's.
    #[doc(hidden)]
    pub fn derived(
        &self,
        name: &str,
        affine: crate::projection::map_projection::PlaneAffine,
        unit: Unit,
    ) -> Result<Self, CrsError> {
        let base = self.definition();
        let projection = base.coordinates.projection().ok_or_else(|| {
            CrsError::unsupported("a grid derived from no projection", "give a projected base")
        })?;
        let coordinates = Coordinates::Projected(projection.then(affine));
        Self::build(
            Definition {
                name: name.into(),
                unit,
                ..Definition::new(base.datum.clone(), coordinates)
            },
            None,
        )
    }

    /// The same system under another name.
    #[must_use]
    pub fn with_name(&self, name: &str) -> Self {
        self.redescribed(Definition {
            name: one_line(name),
            ..self.definition().clone()
        })
    }

    /// A definition with this system's datum and projection, which need no second check.
    #[doc(hidden)]
    pub fn redescribed(&self, definition: Definition) -> Self {
        Self(Arc::new(Built {
            definition,
            ..Built::clone(&self.0)
        }))
    }

    /// The same system, carrying a shift to WGS 84 as `+towgs84` does: the parameters are those of
    /// the small-angle matrix.
    ///
    /// # Errors
    /// If the parameters are not a valid shift, or the datum is WGS 84 itself and they are not zero.
    pub fn bound_to_wgs84(&self, parameters: HelmertParameters) -> Result<Self, CrsError> {
        let mut definition = self.definition().clone();
        let seven = seven::position_vector(parameters);
        definition.datum.bound = Some(Binding::to_wgs84(seven));
        definition.datum.grids = None;
        Self::build(definition, None)
    }

    /// The system's name; one is made up for a definition that has none. Of a compound system it is
    /// that of the horizontal part.
    pub fn name(&self) -> &str {
        &self.definition().name
    }

    /// The EPSG code, if the system was named by it or says the same as EPSG's entry that it cites.
    pub fn epsg(&self) -> Option<u32> {
        let Definition { epsg, vertical, .. } = self.definition();
        vertical
            .as_ref()
            .map_or(*epsg, |heights| heights.compound_epsg)
    }

    /// What the user should know about how the text was understood: that a code is deprecated, or
    /// which meaning of an ambiguous name was taken.
    pub fn note(&self) -> Option<&Diagnostic> {
        self.0.note.as_ref()
    }

    /// The kind of coordinates.
    pub fn kind(&self) -> CrsKind {
        self.definition().coordinates.kind()
    }

    /// The name of the projection's method, for a projected system.
    pub fn projection_name(&self) -> Option<&'static str> {
        self.definition().coordinates.projection_name()
    }

    /// The datum's name, unless the definition gives only an ellipsoid.
    pub fn datum_name(&self) -> Option<&str> {
        self.definition().datum.name.as_deref()
    }

    /// The datum's EPSG code, such as 6326 for WGS 84.
    pub fn datum_epsg(&self) -> Option<u32> {
        self.definition().datum.epsg
    }

    /// The shift to WGS 84 that the definition itself carries, for the small-angle matrix.
    pub fn shift_to_wgs84(&self) -> Option<HelmertParameters> {
        let bound = self
            .definition()
            .datum
            .bound
            .filter(|bound| bound.to_epsg_datum == WGS84_DATUM)?;
        Some(seven::parameters(bound.position_vector))
    }

    /// The ellipsoid.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.0.ellipsoid
    }

    /// The ellipsoid's name, unless the definition gives only its figures.
    pub fn ellipsoid_name(&self) -> Option<&str> {
        Some(self.definition().datum.ellipsoid.name.as_str()).filter(|name| !name.is_empty())
    }

    /// The meridian from which longitudes count, east of Greenwich.
    pub fn prime_meridian(&self) -> Angle {
        Angle::from_degrees(self.definition().datum.prime_meridian)
    }

    /// The length of one unit of grid or geocentric coordinates; a metre for a geographic system.
    pub fn unit(&self) -> Metres {
        Metres(self.definition().unit.metres)
    }

    /// The name of that unit, such as "US survey foot".
    pub fn unit_name(&self) -> &str {
        &self.definition().unit.name
    }

    /// The length of one unit of height: a metre, even on a grid in feet, unless the definition
    /// gives heights a unit of their own.
    pub fn height_unit(&self) -> Metres {
        Metres(self.definition().height_unit.metres)
    }

    /// The order in which the definition lists its axes, which is the one that `cs2cs` reads.
    pub fn axis_order(&self) -> AxisOrder {
        if self.definition().axes[0].is_meridional() {
            AxisOrder::NorthEast
        } else {
            AxisOrder::EastNorth
        }
    }

    /// Whether the east-like coordinate is a westing, as on South Africa's grids.
    pub fn is_westward(&self) -> bool {
        self.definition().axes.contains(&Direction::West)
    }

    /// Whether the north-like coordinate is a southing.
    pub fn is_southward(&self) -> bool {
        self.definition().axes.contains(&Direction::South)
    }

    /// The area of use, if the definition or EPSG states one.
    pub fn area(&self) -> Option<&Area> {
        self.definition().area.as_ref()
    }

    /// The area that limits a conversion to or from `other`. A grid on the same datum speaks for both,
    /// since some are meant to reach beyond their datum's area, as EPSG:3035 is.
    pub fn area_beside(&self, other: &Self) -> Option<&Area> {
        let is_its_grid = self.kind() != CrsKind::Projected
            && other.kind() == CrsKind::Projected
            && other.area().is_some()
            && self
                .datum_epsg()
                .is_some_and(|datum| other.datum_epsg() == Some(datum));
        self.area().filter(|_| !is_its_grid)
    }

    /// The system's area of use, or else its datum's.
    #[doc(hidden)]
    pub fn known_area(&self) -> Option<&Area> {
        self.0.known_area()
    }

    /// The heights of a compound system. Without them, heights are above the ellipsoid.
    pub fn vertical(&self) -> Option<&VerticalCrs> {
        self.definition().vertical.as_ref()
    }

    /// The name of the [unit of height](Self::height_unit).
    pub fn height_unit_name(&self) -> &str {
        &self.definition().height_unit.name
    }

    #[must_use]
    pub fn horizontal(&self) -> Self {
        match self.vertical() {
            None => self.clone(),
            Some(_) => self.redescribed(self.definition().horizontal()),
        }
    }

    /// The same system with the vertical system and the unit of height of another.
    ///
    /// # Errors
    /// If this one is geocentric, and the other is compound.
    pub fn with_heights_of(&self, other: &Self) -> Result<Self, CrsError> {
        let mut definition = self.definition().horizontal();
        definition.height_unit = other.definition().height_unit.clone();
        let theirs = other.definition().hints;
        definition.hints.has_height_axis |= theirs.has_height_axis;
        definition.hints.names_height_unit = theirs.names_height_unit;
        definition.hints.implies_height_unit = theirs.implies_height_unit;
        if let Some(heights) = other.vertical() {
            let heights = VerticalCrs {
                compound_epsg: None,
                ..heights.clone()
            };
            let unit = definition.height_unit.clone();
            definition = verticals::joined(definition, (heights, unit));
        }
        Self::build(definition, None)
    }

    /// The same system with heights in another unit. A vertical system takes EPSG's code for that
    /// unit, if there is one. Geocentric and topocentric systems stay as they are.
    ///
    /// # Errors
    /// If the unit is not from a micrometre to 1000 km long.
    pub fn with_height_unit(&self, Metres(metres): Metres) -> Result<Self, CrsError> {
        let mut definition = self.definition().clone();
        if self.is_spatial() {
            return Ok(self.clone());
        }
        definition.hints.names_height_unit = true;
        let unit = vocabulary::unit(&format!("unit of {metres:?} m"), metres);
        definition = match definition.vertical.take() {
            Some(heights) => verticals::joined(definition, verticals::in_unit(heights, unit)),
            None => Definition {
                height_unit: unit,
                ..definition
            },
        };
        definition.check()?;
        Ok(self.redescribed(definition))
    }

    /// The same system with heights in the unit of its positions, unless the definition gives them a
    /// unit of their own. Its name, its code and its WKT stay as they are.
    #[must_use]
    pub fn with_heights_in_own_unit(&self) -> Self {
        let mut definition = self.definition().clone();
        let is_named = definition.hints.names_height_unit
            || definition.hints.has_height_axis
            || definition.height_unit.metres != 1.0
            || self
                .vertical()
                .is_some_and(|heights| heights.datum_name.is_some());
        if !is_named && self.kind() == CrsKind::Projected {
            definition.height_unit = definition.unit.clone();
            definition.hints.implies_height_unit = true;
        }
        self.redescribed(definition)
    }

    /// Whether the system is geocentric or topocentric, so that no coordinate is a height.
    pub fn is_spatial(&self) -> bool {
        self.kind() == CrsKind::Geocentric || self.definition().coordinates.is_spatial()
    }

    /// What the system itself says of its heights. Only a 3D system calls them ellipsoidal:
    /// EPSG:4979 does, and EPSG:4326 does not.
    pub fn height_kind(&self) -> HeightKind {
        if self.vertical().is_some() {
            HeightKind::InVerticalSystem
        } else if self.is_spatial() || self.definition().hints.has_height_axis {
            HeightKind::Ellipsoidal
        } else {
            HeightKind::NotStated
        }
    }

    /// The unit in which the definition counts latitudes and longitudes, and so GeoJSON and LAS do:
    /// a degree, or a grad on some French systems. This crate itself always takes degrees.
    pub fn angle_unit(&self) -> Angle {
        Angle::from_degrees(self.definition().hints.degrees_per_unit.unwrap_or(1.0))
    }

    /// Whether GDAL and PDAL put the north-like coordinate into x. They do so only where the
    /// definition lists a southing before a westing, as Krovak's does.
    pub fn is_north_first_in_gis(&self) -> bool {
        self.definition().axes == [Direction::South, Direction::West]
    }

    /// EPSG's system that differs from this one only by the zone's number before its eastings, and
    /// what it adds to an easting. EPSG:25832 gives EPSG:4647 and 32,000,000.
    pub fn with_other_prefix(&self) -> Option<(Self, f64)> {
        let (code, added) = related::with_other_prefix(self.definition())?;
        Some((Self::from_epsg(code).ok()?, added))
    }

    /// Reads the GeoTIFF keys of a LAS file or an image, each as its number and its value. Heights
    /// have the unit of the positions, unless a key says otherwise.
    ///
    /// # Errors
    /// If the keys give no whole system, or one that is not supported.
    pub fn from_geotiff_keys(keys: &[(u16, f64)]) -> Result<Self, CrsError> {
        let (definition, note) = geotiff::read(keys)?;
        Self::build(definition, note)
    }

    /// The system as GeoTIFF keys, in order, if EPSG has codes for it and for its heights.
    pub fn to_geotiff_keys(&self) -> Option<Vec<(u16, u16)>> {
        geotiff::write(self.definition())
    }

    /// The same system with heights above a geoid: H = h − N. The file is a path, or a name for
    /// `geo_crs::GridFolders::find`, and is not opened here. A compound system
    /// keeps its vertical datum and unit, and takes this geoid in place of EPSG's.
    ///
    /// # Errors
    /// If the system is geocentric, and so has no heights.
    pub fn with_geoid(&self, file: &str) -> Result<Self, CrsError> {
        let (mut definition, geoid_files) = (self.definition().clone(), vec![file.to_owned()]);
        definition.vertical = Some(match definition.vertical {
            Some(known) if known.datum_name.is_some() => VerticalCrs {
                geoid_files,
                geoid_base: None,
                ..known
            },
            other => VerticalCrs {
                depth: other.is_some_and(|heights| heights.depth),
                ..VerticalCrs::above(geoid_files)
            },
        });
        definition.check()?;
        Ok(self.redescribed(definition))
    }

    /// Reads an EPSG code, a PROJ string, WKT1, WKT2, PROJJSON, a MapInfo `CoordSys` line or a short name. A
    /// code or a short name may be followed by a plus and the code of a vertical system. The
    /// [epoch](Self::epoch) of the coordinates may follow after `@`, or stand in `COORDINATEMETADATA`.
    ///
    /// # Errors
    /// If the text is unknown, malformed or contradictory, holds anything unknown that could change
    /// a coordinate, or needs another projection.
    pub fn parse(text: &str) -> Result<Self, CrsError> {
        let ((definition, note), epoch) = epoch::read(text)?;
        Ok(Self::build(definition, note)?.at_epoch(epoch))
    }

    /// When its coordinates hold, if it was read with an epoch, as `EPSG:7912@2010` is. The epoch
    /// is no part of the definition, so serde does not write it.
    pub fn epoch(&self) -> Option<Epoch> {
        self.0.epoch
    }

    /// The same system with another [epoch](Self::epoch), or with none.
    #[must_use]
    pub fn at_epoch(mut self, epoch: Option<Epoch>) -> Self {
        if epoch != self.0.epoch {
            Arc::make_mut(&mut self.0).epoch = epoch;
        }
        self
    }

    /// The system with an EPSG code.
    ///
    /// # Errors
    /// If there is none, or it needs another projection, or has heights alone.
    pub fn from_epsg(code: u32) -> Result<Self, CrsError> {
        let (definition, note) = by_code(code)?;
        Self::build(definition, note)
    }

    /// Geographic coordinates, with heights in metres, on this system's datum.
    pub fn geographic(&self) -> Self {
        self.without_projection(related::geographic(&self.definition().datum))
    }

    /// Geocentric coordinates in metres on this system's datum, with X through Greenwich.
    pub fn geocentric(&self) -> Self {
        self.without_projection(related::geocentric(&self.definition().datum))
    }

    /// The position of a point on this system's datum, with its longitude from Greenwich.
    #[doc(hidden)]
    pub fn locate(&self, point: [f64; 3]) -> Result<Geodetic, ProjectError> {
        place::locate(&self.0, point)
    }

    /// Whether a point lies where this system is used, give or take a degree. It tells coordinates
    /// from the same ones with their axes swapped.
    ///
    /// A system with no area of its own has that of its datum, if EPSG knows the datum. Its grid
    /// then reaches 500 km from a central meridian, or 15° of latitude beyond a cone's parallels and
    /// 45° of longitude from its middle, or 15° from the centre of an oblique projection.
    pub fn is_plausible(&self, point: [f64; 3]) -> bool {
        place::is_plausible(&self.0, point)
    }

    /// Whether the system is a map projection, and so has [`factors`](Self::factors). A topocentric
    /// system is none.
    pub fn is_map(&self) -> bool {
        self.0.is_map()
    }

    /// Whether the system is a map whose scale at a point is the same in all directions.
    pub fn is_conformal(&self) -> bool {
        factors::is_conformal(&self.0)
    }

    /// The factors at a point of this system, whose height is taken as ellipsoidal. `None` if the
    /// system is no map: geographic, geocentric or topocentric.
    ///
    /// # Errors
    /// If the point is off the map.
    pub fn factors(&self, point: [f64; 3]) -> Option<Result<Factors, ProjectError>> {
        factors::factors(&self.0, point)
    }

    /// The numbers that this one Gauss–Krüger zone goes by: that in its false easting, or else its
    /// number among the zones of 6° and among those of 3°. Empty for any other system.
    pub fn gauss_kruger_zones(&self) -> Vec<u32> {
        zones::gauss_kruger_zones(&self.0)
    }

    /// Whether each point has a UTM zone of its own, as in `wgs84/utm`. Such a system's eastings start
    /// with the zone's number, and its northings are negative in the south;
    /// [`UtmZones`](geo_proj::UtmZones) changes them to a zone and its usual coordinates.
    pub fn has_utm_zones(&self) -> bool {
        zones::has_utm_zones(&self.0)
    }

    /// The zone, if the system is one zone of UTM under any name.
    pub fn utm_zone(&self) -> Option<UtmZone> {
        zones::utm_zone(&self.0)
    }

    /// Whether the axis that the definition calls X points north or south, as on Gauss–Krüger grids.
    /// `None` if it calls neither axis X.
    pub fn x_is_north(&self) -> Option<bool> {
        systems::x_is_north(self.definition())
    }

    /// EPSG's current shifts from and to this system's datum, most accurate first.
    pub fn shifts(&self) -> Vec<EpsgShift> {
        shifts::shifts(self.definition())
    }

    /// The datums that have short names, such as `sk42`, each with its geographic system.
    pub fn short_names() -> impl Iterator<Item = (&'static str, EpsgSystem)> {
        short::short_names()
    }

    /// The system as a PROJ string, with east before north.
    ///
    /// A PROJ string can name ten datums. Of any other it keeps only the ellipsoid, and the shift to
    /// WGS 84 if the system carries one; [`to_wkt`](Self::to_wkt) loses nothing.
    ///
    /// # Errors
    /// If the zone changes from point to point, the grid is derived, or the system is bound to a datum other than WGS 84.
    pub fn to_proj(&self) -> Result<String, CrsError> {
        proj::write::to_proj(self.definition())
    }

    /// The system as one line of WKT2; a `BOUNDCRS` if it carries a datum shift.
    ///
    /// PROJ 9.5 ignores the shift of a geocentric system; give it [`geographic`](Self::geographic).
    ///
    /// # Errors
    /// If the zone changes from point to point.
    pub fn to_wkt(&self) -> Result<String, CrsError> {
        wkt::write::to_wkt(self.definition()).map(|text| epoch::around_wkt(text, self.epoch()))
    }

    /// The system as one line of WKT1, in GDAL's spelling. It keeps no area of use, no geoid's file,
    /// and no unit of ellipsoidal heights.
    ///
    /// # Errors
    /// If the grid is derived, topocentric or zoned, or its shift is no Helmert shift to WGS 84.
    pub fn to_wkt1(&self) -> Result<String, CrsError> {
        wkt::write_wkt1::to_wkt1(self.definition())
    }

    /// The system as one line of PROJJSON. It holds all that [`to_wkt`](Self::to_wkt) does.
    ///
    /// # Errors
    /// As for [`to_wkt`](Self::to_wkt).
    pub fn to_projjson(&self) -> Result<String, CrsError> {
        let text = projjson::write::to_projjson(self.definition())?;
        Ok(epoch::around_projjson(text, self.epoch()))
    }

    /// The system as a MapInfo `CoordSys` clause. A shift to WGS 84 that the system carries becomes
    /// datum 9999, whose rotations have the opposite signs to `+towgs84`.
    ///
    /// # Errors
    /// If MapInfo has no number for the projection, the ellipsoid or the unit, or the system has neither a shift to
    /// WGS 84 nor a datum that MapInfo numbers; or if it is geocentric, zoned, or points west or south.
    pub fn to_mapinfo(&self) -> Result<String, CrsError> {
        mapinfo::write::to_mapinfo(self.definition())
    }
}

/// The code, if there is one, and the name: `EPSG:28407 Pulkovo 1942 / Gauss-Kruger zone 7`.
impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Definition { epsg, vertical, .. } = self.definition();
        let code = match (
            self.epsg(),
            epsg.zip(vertical.as_ref().and_then(|it| it.epsg)),
        ) {
            (Some(code), _) => format!("EPSG:{code} "),
            (None, Some((first, second))) => format!("EPSG:{first}+{second} "),
            (None, None) => String::new(),
        };
        let heights = vertical
            .as_ref()
            .map(|heights| format!(" + {}", heights.name));
        let epoch = self
            .epoch()
            .map(|Epoch(year)| format!(" at epoch {year:?}"));
        f.pad(&format!(
            "{code}{}{}{}",
            self.name(),
            heights.unwrap_or_default(),
            epoch.unwrap_or_default()
        ))
    }
}

impl fmt::Debug for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Crs").field(self.definition()).finish()
    }
}

/// Whether the definitions are the same in every detail, names included.
impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        self.definition() == other.definition() && self.epoch() == other.epoch()
    }
}

/// A definition that has been checked holds no NaN.
impl Eq for Crs {}

impl std::hash::Hash for Crs {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let Definition {
            name, epsg, datum, ..
        } = self.definition();
        (name, epsg, datum.epsg).hash(state);
    }
}

/// From a whole definition, or in a format such as JSON from any text that [`Crs::parse`] reads.
#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Crs {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        use serde::de::{Error, MapAccess, Visitor, value::MapAccessDeserializer};

        fn whole<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Crs, D::Error> {
            Crs::build(serde::Deserialize::deserialize(deserializer)?, None).map_err(Error::custom)
        }

        struct Either;

        impl<'de> Visitor<'de> for Either {
            type Value = Crs;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("a coordinate system, such as \"EPSG:27700\"")
            }

            fn visit_str<E: Error>(self, text: &str) -> Result<Crs, E> {
                Crs::parse(text).map_err(E::custom)
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Crs, A::Error> {
                whole(MapAccessDeserializer::new(map))
            }
        }

        match deserializer.is_human_readable() {
            true => deserializer.deserialize_any(Either),
            false => whole(deserializer),
        }
    }
}

#[cfg(feature = "serde")]
impl From<Crs> for Definition {
    fn from(crs: Crs) -> Self {
        crs.definition().clone()
    }
}

impl std::str::FromStr for Crs {
    type Err = CrsError;

    fn from_str(text: &str) -> Result<Self, CrsError> {
        Self::parse(text)
    }
}
