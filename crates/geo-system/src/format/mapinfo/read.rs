//! MapInfo's `CoordSys` clauses, and lines of its projection list (`MAPINFOW.PRJ`).

use std::collections::VecDeque;

use geo_ellipsoid::Ellipsoid;

use crate::CrsError;
use crate::epsg::datums;
use crate::projection::catalogue;
use crate::projection::map_projection::{MapProjection, PlaneAffine};
use crate::projection::parameter::Quantity;
use crate::projection::spelling::{Dialect, Given};
use crate::system::definition::Reading;
use crate::system::definition::{
    Binding, Coordinates, Datum, Definition, Unit, WGS84_DATUM, other_convention,
};
use crate::system::vocabulary;
use crate::text::{excerpt, number};

/// "GRS 80": any modern datum on that ellipsoid, which MapInfo takes for WGS 84.
const GRS80_DATUM: u32 = 33;

/// WGS 84 as a sphere, which makes a Mercator that of web maps.
pub(super) const WEB_DATUM: u32 = 157;
/// The type of Mercator with true scale on the equator.
pub(super) const MERCATOR: u32 = 10;
/// The type of longitudes and latitudes.
pub(super) const GEOGRAPHIC: u32 = 1;

pub(crate) fn recognises(lower: &str) -> bool {
    let listed = lower.starts_with(|c: char| c == '"' || c.is_ascii_digit()) && lower.contains(',');
    listed
        || ["coordsys", "earth ", "nonearth"]
            .iter()
            .any(|start| lower.starts_with(start))
}

pub(crate) fn read(text: &str) -> Result<Reading, CrsError> {
    let mut items = Items::parse(text)?;
    let mut name = "";
    if text.starts_with('"') {
        // In the list, a name may end in `\p` and an EPSG code.
        name = items
            .next("the name")?
            .split("\\p")
            .next()
            .unwrap_or_default();
    }
    items.skip("coordsys");
    if items.skip("nonearth") {
        return Err(CrsError::unsupported(
            "a NonEarth system, which has no place on the Earth,",
            "fit it to a known system",
        ));
    }
    items.skip("earth");
    items.skip("projection");

    // The list adds 1000 to the type for an affine part and 2000 for bounds.
    let kind = items.integer("the projection type")?;
    let (method, has_affine, bounded) = (kind % 1000, kind / 1000 % 2 == 1, kind >= 2000);
    let is_known = method == GEOGRAPHIC
        || catalogue::numbered(Dialect::MapInfo, method)
            .next()
            .is_some();
    if !is_known || kind >= 4000 {
        return Err(CrsError::UnsupportedProjection {
            name: projection_name(kind),
        });
    }
    let is_web = method == MERCATOR && items.skip(&WEB_DATUM.to_string());
    let (datum, note) = match datums::find(WGS84_DATUM).filter(|_| is_web) {
        Some(wgs84) => (wgs84, None),
        None => datum(&mut items)?,
    };
    let mut definition = Definition::new(datum, Coordinates::Geographic);
    definition.name = name.trim().into();
    if method == GEOGRAPHIC {
        items.skip("degree");
    } else {
        definition.unit = unit(items.next("the unit")?)?;
        let plain = projection(&mut items, method, &definition)?;
        definition.coordinates =
            Coordinates::Projected(plain.as_web_mercator().filter(|_| is_web).unwrap_or(plain));
    }
    if items.skip("affine") || has_affine {
        definition.coordinates = Coordinates::Projected(derived(&mut items, &definition)?);
    }
    if items.skip("bounds") || bounded {
        items.numbers::<4>("the bounds")?;
    }
    match items.0.front() {
        None => Ok((definition, note.map(Into::into))),
        Some(extra) => Err(CrsError::invalid(
            format!(
                "the MapInfo system goes on after its last value, at `{}`",
                excerpt(extra)
            ),
            "give one system, with a point as the decimal mark",
        )),
    }
}

fn projection(
    items: &mut Items<'_>,
    number: u32,
    base: &Definition,
) -> Result<MapProjection, CrsError> {
    let ellipsoid = base.datum.checked_ellipsoid()?;
    for (method, spelling) in catalogue::numbered(Dialect::MapInfo, number) {
        let mut rest = items.clone();
        let mut given = Given::new(
            format!("MapInfo type {number}"),
            Dialect::MapInfo,
            ellipsoid,
        );
        for term in spelling.terms {
            let [value] = rest.numbers(&format!("the {}", term.parameter.name()))?;
            let is_length = term.parameter.quantity() == Quantity::Metres;
            given.set(
                term.parameter,
                if is_length {
                    value * base.unit.metres
                } else {
                    value
                },
            );
        }
        if let Some(projection) = MapProjection::read(method, spelling, &mut given)? {
            *items = rest;
            return Ok(projection);
        }
    }
    Err(CrsError::UnsupportedProjection {
        name: projection_name(number),
    })
}

/// `Affine Units "m", A, B, C, D, E, F` means x′ = Ax + By + C and y′ = Dx + Ey + F.
fn derived(items: &mut Items<'_>, base: &Definition) -> Result<MapProjection, CrsError> {
    let projection = base.coordinates.projection().ok_or_else(|| {
        CrsError::unsupported(
            "an Affine part on longitudes and latitudes",
            "give a projection before it",
        )
    })?;
    items.skip("units");
    let metres = unit(items.next("the unit of the Affine part")?)?.metres;
    if metres != base.unit.metres {
        return Err(CrsError::unsupported(
            "an Affine part in another unit than its projection",
            "give both the same unit",
        ));
    }
    let [a, b, c, d, e, f] = items.numbers("the six numbers of the Affine part")?;
    Ok(projection.then(PlaneAffine {
        matrix: [[a, b], [d, e]],
        offset: [c * metres, f * metres],
    }))
}

fn datum(items: &mut Items<'_>) -> Result<(Datum, Option<String>), CrsError> {
    let id = items.integer("the datum")?;
    if id == GRS80_DATUM {
        let bound = Some(Binding::to_wgs84([0.0; 7]));
        let grs80 = Datum::anonymous(Ellipsoid::GRS80.into());
        return Ok((Datum { bound, ..grs80 }, None));
    }
    if id != 999 && id != 9999 {
        let known = vocabulary::MAPINFO_DATUMS
            .iter()
            .find(|&&(known, _)| known == id);
        let datum = known
            .and_then(|&(_, code)| datums::find(code))
            .ok_or_else(|| {
                CrsError::unsupported(
                    format!("MapInfo datum {id}"),
                    "write it as datum 9999, with its ellipsoid and parameters",
                )
            })?;
        let note = (datum.epsg != Some(WGS84_DATUM)).then(|| {
            format!(
                "MapInfo datum {id} is taken as {}, with EPSG's shifts; to use MapInfo's own \
                 parameters, write them out as datum 9999",
                datum.label()
            )
        });
        return Ok((datum, note));
    }
    let number = items.integer("the ellipsoid")?;
    let (.., figure) = vocabulary::ellipsoids()
        .find(|(_, numbers, _)| numbers.contains(&number))
        .ok_or_else(|| {
            CrsError::unsupported(
                format!("MapInfo ellipsoid {number}"),
                "give the system as WKT or a PROJ string",
            )
        })?;
    let [tx, ty, tz] = items.numbers("the datum's shifts")?;
    let [rx, ry, rz, s, prime_meridian] = match id {
        999 => [0.0; 5],
        _ => items.numbers("the datum's rotations, scale and prime meridian")?,
    };
    let bound = Some(Binding::to_wgs84(other_convention([
        tx, ty, tz, rx, ry, rz, s,
    ])));
    Ok((
        Datum {
            prime_meridian,
            bound,
            ..Datum::anonymous(figure)
        },
        None,
    ))
}

fn unit(text: &str) -> Result<Unit, CrsError> {
    let is_it = |(name, id): (&str, u32)| name.eq_ignore_ascii_case(text) || text.parse() == Ok(id);
    let known = vocabulary::units().find(|known| known.mapinfo.is_some_and(is_it));
    known.map(|known| known.unit).ok_or_else(|| {
        CrsError::invalid(
            format!("`{}` is not a MapInfo unit of length", excerpt(text)),
            "write \"m\" (7), \"ft\" (3) or \"survey ft\" (8), and check the number of values before it",
        )
    })
}

/// For the refusal of a type that is not read.
fn projection_name(kind: u32) -> String {
    let name = match kind % 1000 {
        0 => "NonEarth",
        4 | 29 => "Lambert Azimuthal Equal Area",
        5 | 28 => "Azimuthal Equidistant",
        6 => "Equidistant Conic",
        7 => "Hotine Oblique Mercator",
        21..=24 => "Transverse Mercator modified for Denmark or Finland",
        32 => "Krovak",
        _ => return format!("MapInfo type {kind}"),
    };
    format!("{name} (MapInfo type {kind})")
}

/// The words, numbers and quoted texts that have not been used yet.
#[derive(Clone)]
struct Items<'a>(VecDeque<&'a str>);

impl<'a> Items<'a> {
    fn parse(text: &'a str) -> Result<Self, CrsError> {
        if text.matches('"').count() % 2 == 1 {
            return Err(CrsError::invalid(
                "the MapInfo system has an unclosed quote",
                "close it",
            ));
        }
        let mut items = VecDeque::new();
        for (index, part) in text.split('"').enumerate() {
            if index % 2 == 1 {
                items.push_back(part);
            } else {
                let words = part.split(|c: char| c.is_whitespace() || matches!(c, ',' | '(' | ')'));
                items.extend(words.filter(|word| !word.is_empty()));
            }
        }
        Ok(Self(items))
    }

    fn skip(&mut self, word: &str) -> bool {
        let found = self
            .0
            .front()
            .is_some_and(|next| next.eq_ignore_ascii_case(word));
        found && self.0.pop_front().is_some()
    }

    fn next(&mut self, role: &str) -> Result<&'a str, CrsError> {
        self.0.pop_front().ok_or_else(|| {
            CrsError::invalid(
                format!("the MapInfo system ends before {role}"),
                "give the whole line",
            )
        })
    }

    fn integer(&mut self, role: &str) -> Result<u32, CrsError> {
        let text = self.next(role)?;
        text.parse().map_err(|_| {
            CrsError::invalid(
                format!("`{}` stands where MapInfo has {role}", excerpt(text)),
                "give its number",
            )
        })
    }

    fn numbers<const N: usize>(&mut self, role: &str) -> Result<[f64; N], CrsError> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = number(self.next(role)?, role)?;
        }
        Ok(values)
    }
}
