//! The table of residuals.

use geo_crs::fit::{AxisNames, FitModel, PointRecord, PointTest, ReportUnit, Solution};
use geo_datum::fit::Role;
use geo_ellipsoid::Side;

use crate::digest::{Digest, as_new, norm, role, tests};
use crate::section::Section;
use crate::table::{Table, counted, fixed, unit_name};

/// `None` for a fit from sums, which keeps no points.
pub(crate) fn section(solution: &Solution, digest: &Digest) -> Option<Section> {
    Some(residuals(solution, digest, digest.form?))
}

fn residuals(solution: &Solution, digest: &Digest, (size, local): (usize, bool)) -> Section {
    let record = solution.outline();
    let on_grid = !local
        && (record.sides[Side::Target].axis_names == AxisNames::EastNorthHeight
            || record.sides[Side::Target].crs.is_some());
    let axes = if on_grid {
        ["e", "n", "h"]
    } else {
        ["x", "y", "z"]
    };
    let skipped = match record.model {
        FitModel::Heights => 2,
        FitModel::Rates(_) => 3,
        _ => 0,
    };
    let local_axes = ["East", "North", "Up"].into_iter().filter(|_| local);
    let mut table = Table::new(
        ["Point"]
            .into_iter()
            .chain(axes.into_iter().take(size).skip(skipped))
            .chain(local_axes)
            .chain(["Length", "As new", "Redund.", ""]),
    );

    let (decimals, unit) = (decimals(solution), record.report_unit());
    let number = |value: f64, known: bool| {
        if known {
            fixed(unit.count(value), decimals)
        } else {
            "-".into()
        }
    };
    let points = &digest.shown;
    for point in points {
        let known = |axis: usize, upright: bool| {
            if axis < 2 {
                point.position_test.is_some()
            } else {
                point.has_height || !upright
            }
        };
        let residual = point
            .residual
            .iter()
            .enumerate()
            .skip(skipped)
            .map(|(axis, &value)| number(value, known(axis, !local)));
        let enu = point
            .residual_enu
            .into_iter()
            .flatten()
            .enumerate()
            .map(|(axis, value)| number(value, known(axis, true)));
        let redundancy = tests(point)
            .next()
            .filter(|test| test.role == Role::Used)
            .map_or("-".into(), |test| fixed(test.redundancy, 2));
        let last = [
            number(norm(&point.residual), true),
            number(as_new(point).unwrap_or(0.0), as_new(point).is_some()),
            redundancy,
            status(point),
        ];
        table.push_marked(
            class(point),
            [point.id.clone()]
                .into_iter()
                .chain(residual)
                .chain(enu)
                .chain(last),
        );
    }

    around(table, solution, digest)
}

pub(crate) fn decimals(solution: &Solution) -> usize {
    if solution.outline().report_unit() == ReportUnit::MillimetrePerYear {
        return 2;
    }
    4 + usize::from(solution.scatter().is_some_and(|scatter| scatter.0 < 5e-4))
}

/// A table of residuals with its heading and its remarks.
pub(crate) fn around(table: Table, solution: &Solution, digest: &Digest) -> Section {
    let (decimals, unit, points) = (
        decimals(solution),
        solution.outline().report_unit(),
        &digest.shown,
    );
    let mut remarks =
        vec!["\"As new\" is the length of a point's residual in a fit made without it.".to_owned()];
    if points.len() < digest.count {
        remarks.push(format!(
            "Only the worst {} of the {} points are listed; the JSON has them all.",
            points.len(),
            digest.count
        ));
    }
    if let Some((miss, _)) = digest.used.typical() {
        remarks.push(format!(
            "As new points, those in use miss by {} (leave-one-out, root mean square).",
            unit.exactly(miss, decimals)
        ));
    }
    if let Some((miss, count)) = digest.checks.typical() {
        remarks.push(format!(
            "Kept out of the fit, {} missed by {} (root mean square).",
            counted(count, "check point"),
            unit.exactly(miss, decimals)
        ));
    }
    let (unit, sense) = match solution.outline().model {
        FitModel::Rates(_) => (unit_name(unit, ""), "modelled minus observed velocity"),
        _ => (
            unit_name(unit, "the target's unit"),
            "transformed source minus target",
        ),
    };
    Section::new(format!("Residuals in {unit}: {sense}"), table).remark(remarks)
}

pub(crate) fn class(point: &PointRecord) -> &'static str {
    match role(point) {
        Role::Rejected => "rejected",
        Role::Check => "check",
        _ if point.suspect => "suspect",
        _ => "",
    }
}

pub(crate) fn status(point: &PointRecord) -> String {
    let word = |test: &PointTest| match (test.role, test.suspect) {
        (Role::Rejected, _) => Some("rejected"),
        (Role::Check, true) => Some("check, fails"),
        (Role::Check, false) => Some("check"),
        (_, suspect) => suspect.then_some("SUSPECT"),
    };
    match (
        point.position_test.as_ref().map(word),
        point.height_test.as_deref().map(word),
    ) {
        (None, None) => "not used".into(),
        (Some(position), Some(height)) if position != height => {
            let parts = [("position", position), ("height", height)]
                .into_iter()
                .filter_map(|(part, word)| Some(format!("{part} {}", word?)));
            parts.collect::<Vec<_>>().join(", ")
        }
        (position, height) => position.or(height).flatten().unwrap_or_default().into(),
    }
}
