//! A coordinate reference system.

use std::fmt;
use std::sync::{Arc, OnceLock};

use geo_datum::HelmertParameters;
use geo_ellipsoid::{Angle, Ellipsoid, Metres};
use geo_proj::{Lambert, TransverseMercator};

use super::seven;
use crate::projection::projector::Projector;
use crate::system::definition::{Binding, Coordinates, Definition, Direction, WGS84_DATUM};
use crate::text::one_line;
use crate::{Area, CrsError};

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
/// use geo_crs::{Crs, CrsKind};
///
/// let swiss = Crs::parse("EPSG:2056")?;
/// assert_eq!((swiss.name(), swiss.kind()), ("CH1903+ / LV95", CrsKind::Projected));
/// assert!(swiss.to_proj()?.starts_with("+proj=somerc"));
/// assert_eq!(Crs::parse(&swiss.to_wkt()?)?.epsg(), Some(2056));
/// # Ok::<(), geo_crs::CrsError>(())
/// ```
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Definition", into = "Definition"))]
pub struct Crs(Arc<Built>);

struct Built {
    definition: Definition,
    ellipsoid: Ellipsoid,
    projector: Option<Projector>,
    note: Option<String>,
    datum_area: OnceLock<Option<Area>>,
}

/// The kind of a system's coordinates.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum CrsKind {
    /// Longitude, latitude and ellipsoidal height.
    Geographic,
    /// X, Y and Z from the ellipsoid's centre.
    Geocentric,
    /// Easting, northing and ellipsoidal height.
    Projected,
}

impl fmt::Display for CrsKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Geographic => "geographic",
            Self::Geocentric => "geocentric",
            Self::Projected => "projected",
        })
    }
}

/// Which coordinate a system's definition lists first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AxisOrder {
    /// Longitude or easting first. Geocentric systems have this order.
    EastNorth,
    /// Latitude or northing first.
    NorthEast,
}

impl Crs {
    pub(crate) fn build(
        mut definition: Definition,
        note: Option<String>,
    ) -> Result<Self, CrsError> {
        definition.check()?;
        let ellipsoid = definition.datum.checked_ellipsoid()?;
        let projector = Projector::new(&definition, ellipsoid)?;
        if let Some(bound) = definition.datum.bound {
            seven::matrix(bound.position_vector).map_err(CrsError::refused)?;
        }
        if definition.coordinates.is_spatial() {
            definition.height_unit = definition.unit.clone();
        }
        if definition.name.trim().is_empty() {
            let kind =
                projection_name(definition.coordinates).unwrap_or(match definition.coordinates {
                    Coordinates::Geocentric => "geocentric coordinates",
                    _ => "geographic coordinates",
                });
            definition.name = format!("{kind} on {}", definition.datum.label());
        }
        let Definition {
            name,
            datum,
            unit,
            height_unit,
            vertical,
            ..
        } = &mut definition;
        let names = [
            name,
            &mut datum.ellipsoid.name,
            &mut unit.name,
            &mut height_unit.name,
        ];
        let of_heights = vertical
            .iter_mut()
            .flat_map(|heights| std::iter::once(&mut heights.name).chain(&mut heights.datum_name));
        for name in names.into_iter().chain(&mut datum.name).chain(of_heights) {
            *name = one_line(name);
        }
        Ok(Self(Arc::new(Built {
            definition,
            ellipsoid,
            projector,
            note,
            datum_area: OnceLock::new(),
        })))
    }

    pub(crate) fn definition(&self) -> &Definition {
        &self.0.definition
    }

    pub(crate) fn projector(&self) -> Option<&Projector> {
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
    pub(crate) fn without_projection(&self, definition: Definition) -> Self {
        Self(Arc::new(Built {
            definition,
            ellipsoid: self.0.ellipsoid,
            projector: None,
            note: None,
            datum_area: OnceLock::new(),
        }))
    }

    /// The grid whose east and north, in metres, are an affine map of this grid's.
    #[cfg(any(feature = "fit", test))]
    pub(crate) fn derived(
        &self,
        name: &str,
        affine: crate::projection::map_projection::PlaneAffine,
        unit: super::definition::Unit,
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
    pub(crate) fn redescribed(&self, definition: Definition) -> Self {
        let Built {
            ellipsoid,
            projector,
            note,
            ..
        } = &*self.0;
        Self(Arc::new(Built {
            definition,
            ellipsoid: *ellipsoid,
            projector: projector.clone(),
            note: note.clone(),
            datum_area: OnceLock::new(),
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
    pub fn note(&self) -> Option<&str> {
        self.0.note.as_deref()
    }

    /// The kind of coordinates.
    pub fn kind(&self) -> CrsKind {
        match self.definition().coordinates {
            Coordinates::Geographic => CrsKind::Geographic,
            Coordinates::Geocentric => CrsKind::Geocentric,
            _ => CrsKind::Projected,
        }
    }

    /// The name of the projection's method, for a projected system.
    pub fn projection_name(&self) -> Option<&'static str> {
        projection_name(self.definition().coordinates)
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

    /// The system's area of use, or else its datum's.
    pub(crate) fn known_area(&self) -> Option<&Area> {
        let of_datum = || crate::epsg::datums::area(self.datum_epsg()?);
        (self.area()).or_else(|| self.0.datum_area.get_or_init(of_datum).as_ref())
    }
}

fn projection_name(coordinates: Coordinates) -> Option<&'static str> {
    coordinates
        .projection()
        .map(|projection| projection.method.title)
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
        f.pad(&format!(
            "{code}{}{}",
            self.name(),
            heights.unwrap_or_default()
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
        self.definition() == other.definition()
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Definition> for Crs {
    type Error = CrsError;

    fn try_from(definition: Definition) -> Result<Self, CrsError> {
        Self::build(definition, None)
    }
}

#[cfg(feature = "serde")]
impl From<Crs> for Definition {
    fn from(crs: Crs) -> Self {
        crs.definition().clone()
    }
}
