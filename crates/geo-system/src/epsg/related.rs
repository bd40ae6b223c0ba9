//! The geographic and the geocentric system on a datum.

use super::datums;
use super::systems::identify;
use crate::EpsgSystem;
use crate::projection::parameter::Parameter;
use crate::system::definition::{Coordinates, Datum, Definition, NORTH_EAST};

pub(crate) fn geographic(datum: &Datum) -> Definition {
    let datum = datum.clone();
    unprojected(Definition {
        axes: NORTH_EAST,
        ..Definition::new(datum, Coordinates::Geographic)
    })
}

pub(crate) fn geocentric(datum: &Datum) -> Definition {
    let mut datum = datum.clone();
    datum.prime_meridian = 0.0;
    if let Some(twin) = datum
        .frame()
        .filter(|&frame| Some(frame) != datum.epsg)
        .and_then(datums::find)
    {
        (datum.name, datum.epsg) = (twin.name, twin.epsg);
    }
    unprojected(Definition::new(datum, Coordinates::Geocentric))
}

fn unprojected(mut definition: Definition) -> Definition {
    definition.name = definition.datum.label();
    if let Some(datum) = definition.datum.epsg {
        let candidates = EpsgSystem::all()
            .filter(|system| system.datum() == Some(datum) && !system.is_deprecated());
        let mut candidates: Vec<_> = candidates.collect();
        // EPSG's first code for a datum's 2D system is the well-known one.
        candidates.sort_by_key(|system| {
            (
                system.has_height_axis(),
                !(4000..4900).contains(&system.code()),
            )
        });
        identify(&mut definition, candidates);
    }
    definition
}

/// The code of the system with or without the zone's number in its eastings, and what that adds.
pub(crate) fn with_other_prefix(own: &Definition) -> Option<(u32, f64)> {
    const PREFIX: f64 = 1e6;
    let (grid, datum) = (own.coordinates.projection()?, own.datum.epsg?);
    let easting = grid.values[Parameter::FalseEasting];
    let twin = |system: EpsgSystem| {
        let other = system.definition().ok()?;
        let mut moved = other.coordinates.projection()?;
        let theirs = std::mem::replace(&mut moved.values[Parameter::FalseEasting], easting);
        let is_twin = (theirs < PREFIX) != (easting < PREFIX)
            && (theirs - easting) % PREFIX == 0.0
            && other.unit == own.unit
            && moved.agrees_with(&grid);
        is_twin.then_some((other.axes != own.axes, system.code(), theirs - easting))
    };
    let current = EpsgSystem::all().filter(|it| it.datum() == Some(datum) && !it.is_deprecated());
    let (_, code, added) = current.filter_map(twin).min_by_key(|twin| twin.0)?;
    Some((code, added))
}
