//! Naming the points that fail their tests.

use geo_datum::fit::Role;
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::Cartesian;

use super::Census;
use crate::fit::ReportUnit;
use crate::fit::point_list::PointList;
use crate::fit::{PointRecord, PointTest};
use crate::text::excerpt;

/// A message names at most so many points.
const NAMED: usize = 8;

/// The first few of some names, and the number of the others.
pub(in crate::fit) fn names(names: impl ExactSizeIterator<Item = String>) -> String {
    let others = names.len().saturating_sub(NAMED);
    let listed = names.take(NAMED).collect::<Vec<_>>().join(", ");
    if others > 0 {
        format!("{listed} and {others} more")
    } else {
        listed
    }
}

/// A test's estimate of its point's error, in metres.
pub(super) fn miss(point: &PointRecord, test: &PointTest) -> f64 {
    let residual = || {
        point
            .residual
            .iter()
            .fold(0.0, |length, part| part.hypot(length))
    };
    test.leave_one_out
        .map_or_else(residual, |miss| Cartesian::from(miss).length().0)
}

/// The points that fail in this role, the worst first, and how far they are off.
fn failing(
    points: &dyn PointList,
    census: &Census,
    role: Role,
    unit: ReportUnit,
) -> Option<String> {
    let mut failed = Vec::new();
    points.visit(census.flagged.iter().copied(), |_, point| {
        let fails = |test: &&PointTest| test.suspect && test.role == role;
        if let Some(worst) = point
            .tests()
            .filter(fails)
            .map(|test| miss(point, test))
            .reduce(f64::max)
        {
            let is_height = point
                .position_test
                .as_ref()
                .is_some_and(|test| !fails(&test));
            failed.push((worst, excerpt(&point.id), is_height));
        }
    });
    failed.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (worst, up_to) = (
        failed.first()?.0,
        if failed.len() > 1 { "up to " } else { "" },
    );
    let named = failed.into_iter().map(|(_, name, is_height)| {
        if is_height {
            format!("the height of {name}")
        } else {
            name
        }
    });
    Some(format!(
        "{} (off by {up_to}about {})",
        names(named),
        unit.exactly(worst, 3)
    ))
}

/// `are_inseparable` says that another warning names the suspects, since none can be blamed alone.
pub(super) fn failed_points(
    points: &dyn PointList,
    census: &Census,
    unit: ReportUnit,
    by_neighbours: bool,
    are_inseparable: bool,
) -> Vec<Diagnostic> {
    let [used, rejected, checked] =
        [Role::Used, Role::Rejected, Role::Check].map(|role| failing(points, census, role, unit));
    let (suspect, accuracy) = match by_neighbours {
        true => (
            "these points disagree with their neighbours, and are",
            "the field's",
        ),
        false => ("suspect, and", "the fit's"),
    };
    let told = [
        used.filter(|_| !are_inseparable).map(|points| {
            Diagnostic::warning(
                Code::SuspectPoints,
                message![
                    "{suspect} still in the fit: {points}; check the coordinates, or add ",
                    Opt::Reject
                ],
            )
        }),
        checked.map(|points| {
            Diagnostic::warning(
                Code::CheckPointsFail,
                format!(
                    "check points that miss by more than {accuracy} accuracy explains: {points}"
                ),
            )
        }),
        rejected.map(|points| {
            Diagnostic::note(
                Code::RejectedPoints,
                format!("left out as blunders: {points}"),
            )
        }),
    ];
    told.into_iter().flatten().collect()
}
