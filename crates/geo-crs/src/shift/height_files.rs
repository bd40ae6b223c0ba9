//! Files that change only heights, as a step that the user names.

use std::path::Path;

use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::Side;
use geo_grid::{HeightGrid, HeightGridKind, Triangulation};

use super::error::ShiftError;
use crate::epsg::verticals;
use crate::grids::is_name_of;
use crate::{Crs, EpsgHeightShift, VerticalCrs};

/// Checks a grid of offsets between two height systems, and tells whether EPSG subtracts its values.
/// `ends` are in the file's own direction.
pub(super) fn is_subtracted(
    path: &Path,
    grid: &HeightGrid,
    ends: [&Crs; 2],
) -> Result<bool, ShiftError> {
    let is_it = is_name_of(path);
    let known = EpsgHeightShift::all()
        .find(|it| it.datums()[Side::Source].is_some() && it.grid_file().is_some_and(&is_it));
    // A GTX file does not say whether it is to be added or subtracted.
    if known.is_none() && grid.kind() != Some(HeightGridKind::Offset) {
        return Err(geoid_as_shift(grid.name()));
    }
    let [from, to] = known.map_or([None; 2], |known| known.datums());
    let named = grid.epsg_codes()[Side::Target].and_then(verticals::find);
    let stated = [
        from.and_then(verticals::on_datum),
        named.or_else(|| verticals::on_datum(to?)),
    ];
    check(
        grid.name(),
        stated.each_ref().map(|it| Some(&it.as_ref()?.0)),
        ends,
    )?;
    Ok(known.is_some_and(|known| known.grid_sign() < 0.0))
}

pub(super) fn geoid_as_shift(name: &str) -> ShiftError {
    let text = message![
        "{name} is a geoid, not a datum shift; name it with ",
        Opt::SourceGeoid,
        " or ",
        Opt::TargetGeoid
    ];
    ShiftError::new(Code::BadShift, text)
}

/// Checks a triangulation that leaves the plan alone.
pub(super) fn check_triangles(network: &Triangulation, ends: [&Crs; 2]) -> Result<(), ShiftError> {
    let named = network.systems().map(|text| Crs::parse(text?).ok());
    check(
        network.name(),
        named.each_ref().map(|crs| crs.as_ref()?.vertical()),
        ends,
    )
}

fn check(name: &str, stated: [Option<&VerticalCrs>; 2], ends: [&Crs; 2]) -> Result<(), ShiftError> {
    let [from, to] = ends.map(|crs| &crs.definition().datum);
    if !from.has_frame_of(to) || !from.ellipsoid.equals(&to.ellipsoid) {
        return Err(ShiftError::invalid(format!(
            "{name} changes only heights, and would leave out the shift between {} and {}; convert \
             the heights on one datum, and shift the points in a second run",
            from.label(),
            to.label()
        )));
    }
    for side in Side::BOTH {
        if let Some((stated, given)) = stated[side].zip(ends[side].vertical())
            && !stated.has_level_of(given)
        {
            let word = ["from", "to"][side];
            return Err(ShiftError::invalid(format!(
                "{name} leads {word} {}, not {word} {}; if it is to be run the other way, add or \
                 remove `inverse:` before its name",
                stated.name(),
                given.name()
            )));
        }
    }
    Ok(())
}
