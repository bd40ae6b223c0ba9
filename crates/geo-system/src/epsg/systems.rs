//! EPSG's coordinate systems.

use geo_diagnostic::{Message, message};
use geo_ellipsoid::Ellipsoid;

use super::{Row, Table, datums, verticals};
use crate::projection::catalogue;
use crate::projection::map_projection::MapProjection;
use crate::projection::spelling::{Dialect, Given};
use crate::system::definition::{
    AxisHints, Coordinates, Definition, Direction, EAST_NORTH, GRAD, Reading, Unit,
};
use crate::system::vocabulary;
use crate::text::{has_key, key};
use crate::{Area, CrsError, CrsKind};

static SYSTEMS: Table = Table(include_str!("../../data/systems.tsv"));
static CONVERSIONS: Table = Table(include_str!("../../data/conversions.tsv"));
static METHODS: Table = Table(include_str!("../../data/methods.tsv"));
static UNITS: Table = Table(include_str!("../../data/units.tsv"));

const KIND: usize = 1;
const NAME: usize = 2;
const DEPRECATED: usize = 3;
const AREA: usize = 4;
/// For a compound system, its horizontal system.
const DATUM: usize = 5;
/// Two initials, such as `ne`. A capital marks the axis that EPSG calls X.
const AXES: usize = 6;
const UNIT: usize = 7;
const CONVERSION: usize = 8;
/// With `|` between them.
const EARLIER_NAMES: usize = 9;

/// A system's entry in the EPSG dataset, whether or not it can be used.
///
/// ```
/// use geo_system::EpsgSystem;
///
/// assert_eq!(EpsgSystem::search("amersfoort rd new")[0].code(), 28992);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct EpsgSystem(Row);

impl EpsgSystem {
    /// The entry with this code.
    pub fn find(code: u32) -> Option<Self> {
        SYSTEMS.find(code).map(Self)
    }

    /// Every entry, in order of code.
    pub fn all() -> impl Iterator<Item = Self> {
        SYSTEMS.rows().map(Self)
    }

    /// The EPSG code.
    pub fn code(&self) -> u32 {
        self.0.code()
    }

    /// The EPSG name.
    pub fn name(&self) -> &'static str {
        self.0.text(NAME)
    }

    /// Its name, and then any that it had before.
    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let earlier = self
            .0
            .text(EARLIER_NAMES)
            .split('|')
            .filter(|name| !name.is_empty());
        std::iter::once(self.name()).chain(earlier)
    }

    /// The current system that has exactly this name, but for case and punctuation. A datum's name
    /// gives its 2D geographic system.
    pub(crate) fn named(name: &str) -> Option<Self> {
        let wanted = key(name);
        let rank = |system: Self| {
            let is_earlier = system.names().position(|name| has_key(name, &wanted))? > 0;
            let is_flat = !system.has_height_axis() && system.kind() != Some(CrsKind::Geocentric);
            (!system.is_deprecated()).then_some(((is_earlier, !is_flat), system))
        };
        let mut found = Vec::from_iter(Self::all().filter_map(rank));
        found.sort_by_key(|&(rank, _)| rank);
        match found[..] {
            // Punctuation alone tells some grids apart, as in zones 1-2 and 12.
            [(first, a), (second, b), ..] if first == second && a.kind() == b.kind() => None,
            _ => Some(found.first()?.1),
        }
    }

    /// The kind of coordinates; `None` for vertical and compound systems.
    pub fn kind(&self) -> Option<CrsKind> {
        match self.0.text(KIND) {
            "G" | "G3" => Some(CrsKind::Geographic),
            "X" => Some(CrsKind::Geocentric),
            "P" | "P3" => Some(CrsKind::Projected),
            _ => None,
        }
    }

    /// Whether EPSG has withdrawn the entry, usually for an error in it.
    pub fn is_deprecated(&self) -> bool {
        self.0.text(DEPRECATED) == "1"
    }

    /// The area of use.
    pub fn area(&self) -> Option<Area> {
        self.0.area(AREA)
    }

    #[doc(hidden)]
    pub fn datum(&self) -> Option<u32> {
        self.0.value(DATUM).filter(|_| self.kind().is_some())
    }

    pub(crate) fn has_height_axis(&self) -> bool {
        self.0.text(KIND).ends_with('3')
    }

    pub(crate) fn axes(&self) -> [Direction; 2] {
        Direction::pair(&self.0.text(AXES).to_ascii_lowercase()).unwrap_or(EAST_NORTH)
    }

    pub(crate) fn definition(&self) -> Result<Definition, CrsError> {
        let unknown = || CrsError::UnknownCode { code: self.code() };
        let coordinates = match self.kind() {
            Some(CrsKind::Geographic) => Coordinates::Geographic,
            Some(CrsKind::Geocentric) => Coordinates::Geocentric,
            Some(CrsKind::Projected) => {
                let row = self
                    .0
                    .value(CONVERSION)
                    .and_then(|code| CONVERSIONS.find(code));
                let row = row.ok_or_else(unknown)?;
                let datum = self.datum().and_then(datums::find).ok_or_else(unknown)?;
                Coordinates::Projected(of_conversion(row, datum.checked_ellipsoid()?)?)
            }
            None => {
                let Some([horizontal, vertical]) = verticals::parts(self.code()) else {
                    let (name, horizontal) = (self.name().into(), None);
                    return Err(CrsError::GravityHeights { name, horizontal });
                };
                let horizontal = Self::find(horizontal).ok_or_else(unknown)?.definition()?;
                let (mut heights, unit) = verticals::find(vertical).ok_or_else(unknown)?;
                heights.compound_epsg = Some(self.code());
                return Ok(verticals::joined(horizontal, (heights, unit)));
            }
        };
        let datum = self.datum().and_then(datums::find).ok_or_else(unknown)?;
        let unit = match self.0.value(UNIT) {
            Some(code) => unit(code).ok_or_else(unknown)?,
            None => Unit::metre(),
        };
        Ok(Definition {
            name: self.name().into(),
            epsg: Some(self.code()),
            unit,
            axes: self.axes(),
            area: self.area(),
            hints: AxisHints {
                has_height_axis: self.has_height_axis(),
                ..AxisHints::default()
            },
            ..Definition::new(datum, coordinates)
        })
    }
}

pub(crate) fn unit(code: u32) -> Option<Unit> {
    let row = UNITS.find(code)?;
    Some(vocabulary::unit(row.text(1), row.value(2)?))
}

/// EPSG's code of the unit that has this length.
pub(crate) fn unit_code(metres: f64) -> Option<u32> {
    let is_it =
        |&code: &u32| unit(code).is_some_and(|unit| (unit.metres / metres - 1.0).abs() < 1e-12);
    // The table also has rates and scales of the same size, such as 1026, the metre per second.
    (9001..9100).chain([1025, 1033]).find(is_it)
}

fn of_conversion(row: Row, ellipsoid: Ellipsoid) -> Result<MapProjection, CrsError> {
    projection(row.value(1).unwrap_or(0), row.text(2), ellipsoid)
}

/// From a method's code, and `code=value` for each parameter, in degrees and metres.
pub(super) fn projection(
    code: u32,
    parameters: &str,
    ellipsoid: Ellipsoid,
) -> Result<MapProjection, CrsError> {
    let name = METHODS.find(code).map_or("", |method| method.text(1));
    let unsupported = || CrsError::UnsupportedProjection { name: name.into() };
    let (method, spelling) = catalogue::numbered(Dialect::Epsg, code)
        .next()
        .ok_or_else(unsupported)?;
    let mut given = Given::new(name.into(), Dialect::Epsg, ellipsoid);
    for cell in parameters.split(',') {
        let read = cell.split_once('=').and_then(|(code, value)| {
            let term = spelling
                .known_terms()
                .find(|term| term.code.is_some() && term.code == code.parse().ok())?;
            Some((term.parameter, value.parse().ok()?))
        });
        let (parameter, value) = read.ok_or_else(unsupported)?;
        given.set(parameter, value);
    }
    MapProjection::read(method, spelling, &mut given)?.ok_or_else(unsupported)
}

pub(crate) fn x_is_north(definition: &Definition) -> Option<bool> {
    definition.hints.x_is_north.or_else(|| {
        let entry = EpsgSystem::find(definition.epsg?)?;
        let initial = entry.0.text(AXES).chars().find(char::is_ascii_uppercase)?;
        Some(matches!(initial, 'N' | 'S'))
    })
}

/// The projection of one of EPSG's conversions, such as 16032 for UTM zone 32N.
pub(crate) fn conversion(
    code: u32,
    ellipsoid: Ellipsoid,
) -> Option<Result<MapProjection, CrsError>> {
    Some(of_conversion(CONVERSIONS.find(code)?, ellipsoid))
}

/// Gives a definition the code and area of the first candidate that says the same.
pub(crate) fn identify(
    definition: &mut Definition,
    candidates: impl IntoIterator<Item = EpsgSystem>,
) {
    let mut known = candidates
        .into_iter()
        .filter_map(|system| system.definition().ok())
        .filter(|known| known.vertical.is_none());
    if let Some(known) = known.find(|known| known.agrees_with(definition)) {
        definition.epsg = known.epsg;
        definition.area = known.area.or(definition.area.take());
    }
}

/// The area of an EPSG grid that says the same, if that reaches beyond its datum's area. A text
/// without a code, such as ESRI's, would otherwise be held to the datum's.
pub(crate) fn extended_area(definition: &Definition) -> Option<Area> {
    let datum = definition.datum.epsg?;
    let usual = datums::area(datum)?.bounds();
    let is_extended = |area: &Area| usual.overlap(area.bounds()).size() < area.bounds().size();
    EpsgSystem::all()
        .filter(|system| system.kind() == Some(CrsKind::Projected) && !system.is_deprecated())
        .filter(|system| system.datum() == Some(datum))
        .filter_map(|system| Some((system, system.area().filter(is_extended)?)))
        .find(|(system, _)| {
            system
                .definition()
                .is_ok_and(|it| it.agrees_with(definition))
        })
        .map(|(_, area)| area)
}

/// Both of EPSG's values for that meridian, in degrees.
const PARIS: std::ops::Range<f64> = 2.337..2.338;

pub(crate) fn by_code(code: u32) -> Result<Reading, CrsError> {
    let system = EpsgSystem::find(code).ok_or(CrsError::UnknownCode { code })?;
    let note = system.is_deprecated().then(|| {
        format!(
            "EPSG has deprecated EPSG:{code} {}; look for its replacement",
            system.name()
        )
    });
    let mut definition = system.definition()?;
    // EPSG's geographic systems on the Paris meridian, and only they, count in grads.
    let is_in_grads = PARIS.contains(&definition.datum.prime_meridian);
    let grads = definition.count_angles_in(if is_in_grads { GRAD } else { 1.0 });
    let notes = note.map(Message::from).into_iter().chain(grads);
    let note = notes.reduce(|first, second| message![first, "; ", second]);
    Ok((definition, note))
}
