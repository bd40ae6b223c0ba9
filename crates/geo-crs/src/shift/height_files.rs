//! Files that change only heights, as a step that the user names.

use geo_grid::{HeightGrid, HeightKind, Triangulation};

use super::error::ShiftError;
use super::grid::GridKind;
use crate::epsg::verticals;
use crate::{Crs, VerticalCrs};

/// A grid of offsets between two height systems. `ends` are in the file's own direction.
pub(super) fn offsets(grid: HeightGrid, ends: [&Crs; 2]) -> Result<GridKind, ShiftError> {
    // A GTX file does not say whether it is to be added or subtracted.
    if grid.kind() != Some(HeightKind::Offset) {
        return Err(ShiftError::Invalid(format!(
            "{} is a geoid, not a datum shift; name it with option `source_geoid` or option `target_geoid`",
            grid.name()
        )));
    }
    let target = grid.epsg_codes()[1].and_then(verticals::find);
    check(grid.name(), [None, target.as_ref().map(|it| &it.0)], ends)?;
    Ok(GridKind::Heights(grid))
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
    if from.frame() != to.frame() || !from.ellipsoid.equals(&to.ellipsoid) {
        return Err(ShiftError::Invalid(format!(
            "{name} changes only heights, and would leave out the shift between {} and {}; convert \
             the heights on one datum, and shift the points in a second run",
            from.label(),
            to.label()
        )));
    }
    for (end, word) in ["from", "to"].into_iter().enumerate() {
        if let Some((stated, given)) = stated[end].zip(ends[end].vertical())
            && !stated.has_level_of(given)
        {
            return Err(ShiftError::Invalid(format!(
                "{name} leads {word} {}, not {word} {}; if it is to be run the other way, add or \
                 remove `inverse:` before its name",
                stated.name(),
                given.name()
            )));
        }
    }
    Ok(())
}
