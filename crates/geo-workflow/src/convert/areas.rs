//! Warning of points that lie where the target or the datum shift does not hold, or lack a height.

use geo_crs::{Crs, CrsKind, Pipeline, Shift};
use geo_diagnostic::{Code, Diagnostic};

use crate::journal::Journal;
use crate::stream::{AreaWatch, Outside};

/// Warns if the first points land outside the target's area, and watches the later ones.
pub(super) fn watch_results<'a>(
    pipeline: &'a Pipeline,
    head: &[[f64; 3]],
    label: &dyn Fn(usize) -> String,
    journal: &Journal<'_>,
) -> AreaWatch<'a> {
    // A point outside the source's area has had its warning.
    let moved = |&point: &[f64; 3]| {
        let moved = pipeline
            .source()
            .is_plausible(point)
            .then(|| pipeline.forward(point).ok());
        moved.flatten().unwrap_or([f64::NAN; 3])
    };
    AreaWatch::new(pipeline.target(), head.iter().map(moved), label, journal).of_results()
}

/// Points in memory have east first, but their owner may be used to a system's own order.
pub(super) fn warn_of_swapped_axes(pipeline: &Pipeline, head: &[[f64; 3]], journal: &Journal<'_>) {
    let fits = |point: [f64; 3]| {
        let arrives = |moved| pipeline.target().is_plausible(moved);
        pipeline.source().is_plausible(point) && pipeline.forward(point).is_ok_and(arrives)
    };
    let is_swapped = |&[a, b, c]: &[f64; 3]| !fits([a, b, c]) && fits([b, a, c]);
    let has_order = pipeline.source().kind() != CrsKind::Geocentric;
    if has_order && !head.is_empty() && head.iter().all(is_swapped) {
        journal.tell(Diagnostic::question(Code::AxesLookExchanged,
            "the points lie outside the systems' areas, and would lie inside with their first two coordinates exchanged; give east or longitude first",
        ));
    }
}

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
