//! The projection in a PROJ string.

use geo_ellipsoid::Ellipsoid;

use super::keys::{Keys, contradiction};
use crate::CrsError;
use crate::epsg::datums;
use crate::projection::catalogue;
use crate::projection::map_projection::MapProjection;
use crate::projection::parameter::Quantity;
use crate::projection::spelling::{Dialect, Given, Spelling};
use crate::system::definition::{Coordinates, Datum, WGS84_DATUM};
use crate::text::excerpt;

/// The flags that may follow `+proj=name` in a spelling; the empty one if it needs none.
fn flags(spelling: &Spelling, name: &str) -> Vec<&'static str> {
    let names = spelling
        .names
        .iter()
        .filter(|_| spelling.dialect == Dialect::Proj);
    let parts = names.map(|known| known.split_once(" +").unwrap_or((known, "")));
    parts
        .filter(|&(known, _)| known == name)
        .map(|(_, flag)| flag)
        .collect()
}

/// The coordinates of a name that is no projection, and `None` for a known projection.
pub(super) fn unprojected(name: &str) -> Result<Option<Coordinates>, CrsError> {
    match name {
        "longlat" | "latlong" | "lonlat" | "latlon" => Ok(Some(Coordinates::Geographic)),
        "geocent" | "cart" => Ok(Some(Coordinates::Geocentric)),
        "pipeline" | "helmert" | "affine" | "molodensky" | "molobadekas" => Err(CrsError::invalid(
            format!("+proj={name} is an operation, not a coordinate system"),
            "give the source and the target system",
        )),
        _ if catalogue::spellings().any(|(_, spelling)| !flags(spelling, name).is_empty()) => {
            Ok(None)
        }
        _ => Err(CrsError::UnsupportedProjection {
            name: excerpt(name),
        }),
    }
}

/// PROJ writes Web Mercator as a Mercator on a sphere whose latitudes are those of WGS 84. This takes
/// the keys that say so, and gives that datum.
pub(super) fn take_web_sphere(name: &str, keys: &mut Keys) -> Option<Datum> {
    let is_radius = |key| {
        keys.get(key).and_then(|text| text.parse().ok())
            == Some(Ellipsoid::WGS84.semi_major_axis().0)
    };
    let sphere = [&["a", "b"][..], &["R"]]
        .into_iter()
        .find(|keys| keys.iter().all(|key| is_radius(key)))?;
    if name != "merc" || keys.get("nadgrids") != Some("@null") {
        return None;
    }
    for key in sphere.iter().chain(&["nadgrids"]) {
        keys.take(key);
    }
    datums::find(WGS84_DATUM)
}

/// Takes the projection's keys.
pub(super) fn read(
    name: &str,
    keys: &mut Keys,
    ellipsoid: Ellipsoid,
) -> Result<(MapProjection, Given), CrsError> {
    for (method, spelling) in catalogue::spellings() {
        for flag in flags(spelling, name) {
            let mut rest = keys.clone();
            if !flag.is_empty() && !rest.flag(flag)? {
                continue;
            }
            let mut given = Given::new(format!("+proj={name}"), Dialect::Proj, ellipsoid);
            take_terms(spelling, &mut rest, &mut given)?;
            if let Some(projection) = MapProjection::read(method, spelling, &mut given)? {
                *keys = rest;
                return Ok((projection, given));
            }
        }
    }
    Err(CrsError::UnsupportedProjection {
        name: excerpt(name),
    })
}

fn take_terms(spelling: &Spelling, keys: &mut Keys, given: &mut Given) -> Result<(), CrsError> {
    for term in spelling.known_terms() {
        let value = match term.parameter.quantity() {
            Quantity::Degrees => keys.angle(term.name)?,
            _ => keys.number(term.name)?,
        };
        if let Some(value) = value
            && given
                .set(term.parameter, value)
                .is_some_and(|earlier| earlier != value)
        {
            let first = spelling
                .known_terms()
                .find(|other| other.parameter == term.parameter)
                .unwrap_or(term);
            let mut names = [first.name, term.name].map(|name| format!("+{name}"));
            names.sort();
            return Err(contradiction(&names[0], &names[1]));
        }
    }
    Ok(())
}
