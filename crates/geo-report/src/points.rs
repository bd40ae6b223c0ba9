//! The table of residuals.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use geo_crs::fit::{AxisNames, FitRecord, PointRecord, PointTest};
use geo_datum::fit::Role;

use crate::section::Section;
use crate::table::{Table, counted, fixed};

pub(crate) fn tests(point: &PointRecord) -> impl Iterator<Item = &PointTest> + Clone {
    point
        .position_test
        .iter()
        .chain(point.height_test.as_deref())
}

/// A calibration's point counts as rejected if its position or its height is.
pub(crate) fn role(point: &PointRecord) -> Role {
    tests(point)
        .map(|test| test.role)
        .find(|&role| role != Role::Used)
        .unwrap_or(if point.used { Role::Used } else { Role::Check })
}

pub(crate) fn norm(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>().sqrt()
}

/// The length of a point's residual in a fit made without it.
pub(crate) fn as_new(point: &PointRecord) -> Option<f64> {
    let squares = tests(point).map(|test| Some(norm(&test.leave_one_out?).powi(2)));
    squares
        .reduce(|sum, square| Some(sum? + square?))?
        .map(f64::sqrt)
}

/// The root mean square of [`as_new`] and the number of points: of those in use, and of check points.
pub(crate) fn typical_misses(record: &FitRecord) -> [Option<(f64, usize)>; 2] {
    let mut sums = [(0.0, 0); 2];
    for point in &record.points {
        let kind = [Role::Used, Role::Check]
            .iter()
            .position(|&wanted| wanted == role(point));
        if let Some((kind, miss)) = kind.zip(as_new(point)) {
            sums[kind] = (sums[kind].0 + miss * miss, sums[kind].1 + 1);
        }
    }
    sums.map(|(squares, count)| (count > 0).then(|| ((squares / count as f64).sqrt(), count)))
}

/// The points to show: up to `most` all in their order, or else half as many, the flagged and worst first.
pub(crate) fn shown(record: &FitRecord, most: usize) -> Vec<&PointRecord> {
    if record.points.len() <= most {
        return record.points.iter().collect();
    }
    let rank = |point: &PointRecord| {
        let with_field = record.steps.distortion.as_ref().and_then(|_| as_new(point));
        let miss = with_field.unwrap_or_else(|| norm(&point.residual));
        // The bits of a length are in its order.
        Reverse((point.suspect, !point.used, miss.to_bits()))
    };
    let mut worst = BinaryHeap::new();
    for ranked in record.points.iter().map(rank).zip(0..) {
        if worst.len() < most / 2 {
            worst.push(ranked);
        } else if let Some(mut least) = worst.peek_mut().filter(|least| ranked < **least) {
            *least = ranked;
        }
    }
    let sorted = worst.into_sorted_vec().into_iter();
    sorted.map(|(_, index)| &record.points[index]).collect()
}

/// `None` for a fit from sums, which keeps no points.
pub(crate) fn section(record: &FitRecord, most: usize) -> Option<Section> {
    (!record.points.is_empty()).then(|| residuals(record, most))
}

fn residuals(record: &FitRecord, most: usize) -> Section {
    let size = record
        .points
        .first()
        .map_or(3, |point| point.residual.len());
    let local = record
        .points
        .first()
        .is_some_and(|point| point.residual_enu.is_some());
    let on_grid = !local
        && (record.axis_names[1] == AxisNames::EastNorthHeight || record.target_crs.is_some());
    let axes = if on_grid {
        ["e", "n", "h"]
    } else {
        ["x", "y", "z"]
    };
    let local_axes = ["East", "North", "Up"].into_iter().filter(|_| local);
    let mut table = Table::new(
        ["Point"]
            .into_iter()
            .chain(axes.into_iter().take(size))
            .chain(local_axes)
            .chain(["Length", "As new", "Redund.", ""]),
    );

    let decimals = if record.scatter().is_some_and(|scatter| scatter.0 < 5e-4) {
        5
    } else {
        4
    };
    let number = |value: f64, known: bool| {
        if known {
            fixed(value, decimals)
        } else {
            "-".into()
        }
    };
    let points = shown(record, most);
    for point in &points {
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

    let mut remarks =
        vec!["\"As new\" is the length of a point's residual in a fit made without it.".to_owned()];
    if points.len() < record.points.len() {
        remarks.push(format!(
            "Only the worst {} of the {} points are listed; the JSON has them all.",
            points.len(),
            record.points.len()
        ));
    }
    let [of_used, of_checks] = typical_misses(record);
    if let Some((miss, _)) = of_used {
        remarks.push(format!(
            "As new points, those in use miss by {} m (leave-one-out, root mean square).",
            fixed(miss, decimals)
        ));
    }
    if let Some((miss, count)) = of_checks {
        remarks.push(format!(
            "Kept out of the fit, {} missed by {} m (root mean square).",
            counted(count, "check point"),
            fixed(miss, decimals)
        ));
    }
    Section::new(
        "Residuals in metres: transformed source minus target",
        table,
    )
    .remark(remarks)
}

pub(crate) fn class(point: &PointRecord) -> &'static str {
    match role(point) {
        Role::Rejected => "rejected",
        Role::Check => "check",
        _ if point.suspect => "suspect",
        _ => "",
    }
}

fn status(point: &PointRecord) -> String {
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
