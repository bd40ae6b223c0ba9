//! Matching `e,n` with `x,y`, where the file has one and the fit the other.

use geo_crs::fit::{AxisNames, FitRecord, Frame};
use geo_io::PointStream;

use super::way::Way;
use crate::diagnostic::Diagnostic;
use crate::journal::Journal;

/// Whether the file's first two coordinates are the fit's second and first. Tells the user.
pub(super) fn must_swap(way: &Way<'_>, input: &PointStream, journal: &Journal<'_>) -> bool {
    let is_east_first = input.has_fixed_axes() && way.from.names != AxisNames::Xyz;
    if way.from.crs.is_some() || input.kind() == way.from.kind() || is_east_first {
        return false;
    }
    let lie_inside = |swap: bool| {
        let order = |&[a, b, c]: &[f64; 3]| if swap { [b, a, c] } else { [a, b, c] };
        let mut points: Vec<_> = input.head_points().iter().map(order).collect();
        2 * way.run(&mut points).outside < points.len()
    };
    // East, north and up are right-handed at both ends, so a mirror shows that x is north.
    let shows_north = way.from.names == AxisNames::Xyz
        && (way.to.crs.is_some() || way.to.names != AxisNames::Xyz);
    let (swap, doubtful) = if shows_north {
        (mirrors_the_plan(way.solution.record()), false)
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
        (true, ..) => journal.tell(Diagnostic::ambiguous("fit-axes-ambiguous", format!(
            "{taken}, but the other order lies in the control area too; name the columns as in the fit, with option `columns`"
        ))),
        (_, false, _) => journal.note("fit-axes-matched", taken),
        (.., true) => journal.note("fit-axes-matched", format!("{taken}, since its mirror shows that x is north")),
        _ => journal.note("fit-axes-matched", format!(
            "{taken}, since the other order puts the points outside the control area"
        )),
    }
    swap
}

/// A flat network shows no mirror, but is turned upside down, which mirrors its plan all the same.
fn mirrors_the_plan(record: &FitRecord) -> bool {
    let matrix = &record.matrix;
    match record.frame {
        Frame::Geocentric => record.mirrored,
        _ => matrix[0][0] * matrix[1][1] < matrix[0][1] * matrix[1][0],
    }
}
