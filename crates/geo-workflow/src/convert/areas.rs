//! Warning of points that lie where the datum shift does not hold, or lack a height.

use geo_crs::{Crs, CrsKind, Pipeline, Shift};
use geo_diagnostic::Code;

use crate::journal::Journal;
use crate::stream::Outside;

pub(super) fn warn_of_shift_area(shift: &Shift, outside: &Outside, journal: &Journal<'_>) {
    if outside.count > 0 {
        let areas: Vec<String> = shift.areas().map(ToString::to_string).collect();
        journal.warn(Code::OutsideShiftArea, format!(
            "{} of {} points lie outside the area of the datum shift, {}, so its accuracy does not hold for them{}",
outside.count, outside.total, areas.join(" and "), outside.first()
        ));
    }
}

/// In a topocentric system the third coordinate changes the other two.
pub(super) fn warn_of_missing_up(systems: [&Crs; 2], has_heights: bool, journal: &Journal<'_>) {
    let is_topocentric = |crs: &&Crs| crs.kind() == CrsKind::Projected && !crs.is_map();
    if !has_heights && systems.iter().any(is_topocentric) {
        journal.warn(
            Code::HeightMissing,
            "the points have no heights, so 0 is taken; in a topocentric system each 100 m of height moves a point by 16 mm for each kilometre from the origin",
        );
    }
}

/// Beside grid coordinates, heights are mostly above the sea, and a change of datum spoils those.
pub(super) fn note_moved_heights(pipeline: &Pipeline, head: &[[f64; 3]], journal: &Journal<'_>) {
    /// Less than this is within the accuracy of most shifts, in metres.
    const NOTABLE: f64 = 1.0;
    let (source, target) = (pipeline.source(), pipeline.target());
    let is_plain = |crs: &Crs| crs.kind() != CrsKind::Geocentric && crs.vertical().is_none();
    let rise = head.first().and_then(|&point| {
        Some(
            pipeline.forward(point).ok()?[2] * target.height_unit().0
                - point[2] * source.height_unit().0,
        )
    });
    if let Some(rise) = rise.filter(|rise| rise.abs() > NOTABLE)
        && source.kind() == CrsKind::Projected
        && is_plain(source)
        && is_plain(target)
    {
        journal.note(Code::HeightsShifted, format!(
            "the heights are taken as ellipsoidal, and change by {rise:+.1} m with the datum; if they are above sea level, keep the old ones"
        ));
    }
}
