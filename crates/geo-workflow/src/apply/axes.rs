//! Matching `e,n` with `x,y`, where the file has one and the fit the other.

use geo_crs::fit::{AxisNames, Frame};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_io::{OutputFormat, PointStream};

use super::way::{End, Way};
use crate::journal::Journal;

/// Whether the file's first two coordinates are the fit's second and first. Tells the user.
pub(super) fn must_swap(way: &Way<'_>, input: &PointStream, journal: &Journal<'_>) -> bool {
    let lie_inside = |swap: bool| {
        let order = |&[a, b, c]: &[f64; 3]| if swap { [b, a, c] } else { [a, b, c] };
        let mut points: Vec<_> = input.head_points().iter().map(order).collect();
        2 * way.run(&mut points).outside < points.len()
    };
    if input.has_fixed_axes() {
        return is_north_first_map(way, way.from, way.to)
            && swaps_east_first([false, true].map(lie_inside), journal);
    } else if way.from.crs.is_some() || input.kind() == way.from.kind() {
        return false;
    }
    let shows_north = shows_north(way.from, way.to);
    let (swap, doubtful) = if shows_north {
        (mirrors_the_plan(way), false)
    } else {
        let [straight, swapped] = [false, true].map(lie_inside);
        (swapped && !straight, swapped && straight)
    };

    let ([a, b, _], [mut c, mut d, _]) = (input.kind().names(), way.from.kind().names());
    if swap {
        (c, d) = (d, c);
    }
    let taken = format!("{a} and {b} are taken as the fit's {c} and {d}");
    match (doubtful, swap, shows_north) {
        (true, ..) => journal.tell(Diagnostic::question(Code::FitAxesAmbiguous, message!["{taken}, but the other order lies in the control area too; name the columns as in the fit, with ", Opt::Columns])),
        (_, false, _) => journal.note(Code::FitAxesMatched, taken),
        (.., true) => journal.note(Code::FitAxesMatched, format!("{taken}, since its mirror shows that x is north")),
        _ => journal.note(Code::FitAxesMatched, format!(
            "{taken}, since the other order puts the points outside the control area"
        )),
    }
    swap
}

/// A cloud or a GIS file should have east first, but some programs write a grid's x as it comes.
fn swaps_east_first([straight, swapped]: [bool; 2], journal: &Journal<'_>) -> bool {
    let taken = "the format has east first, so its coordinates are taken as the fit's y and x, whose mirror shows that x is north";
    match (straight, swapped) {
        (false, true) => journal.note(Code::FitAxesMatched, taken),
        (true, false) => journal.warn(Code::FitAxesMatched,
            "the format should have east first, but the points lie in the control area only with north first, as in the fit, and are taken so",
        ),
        _ => journal.tell(Diagnostic::question(Code::FitAxesAmbiguous, format!(
            "{taken}; the control area does not confirm that, so check a known point, or fit again with the columns named n,e"
        ))),
    }
    swapped || !straight
}

/// Whether the moved points have north first, and the format wants east first. Tells the user.
pub(super) fn must_swap_results(
    way: &Way<'_>,
    format: OutputFormat,
    journal: &Journal<'_>,
) -> bool {
    let swap = !format.properties().is_table && is_north_first_map(way, way.to, way.from);
    if swap {
        journal.note(Code::FitAxesMatched,
            "the format has east first, so the fit's y is written before its x, which its mirror shows to be north",
        );
    }
    swap
}

/// Whether an end is a level grid whose x is north. A model or a scan may lie any way up, and its
/// own files have its own axes.
pub(super) fn is_north_first_map(way: &Way<'_>, end: End<'_>, other: End<'_>) -> bool {
    let is_level = way.solution.record().frame == Frame::Geocentric || !way.tilts();
    shows_north(end, other) && is_level && mirrors_the_plan(way)
}

/// East, north and up are right-handed, so a mirror against them shows that x is north.
fn shows_north(end: End<'_>, other: End<'_>) -> bool {
    let is_plain = |end: End<'_>| end.crs.is_none() && end.names == AxisNames::Xyz;
    is_plain(end) && !is_plain(other)
}

/// A flat network shows no mirror, but is turned upside down, which mirrors its plan all the same.
fn mirrors_the_plan(way: &Way<'_>) -> bool {
    let record = way.solution.record();
    let matrix = &record.matrix;
    match record.frame {
        Frame::Geocentric => record.mirrored,
        _ => matrix[0][0] * matrix[1][1] < matrix[0][1] * matrix[1][0],
    }
}
