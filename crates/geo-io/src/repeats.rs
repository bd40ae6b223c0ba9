//! Makes one point of those that a table lists more than once.

use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::Angle;

use crate::error::{about, listed, quoted};
use crate::system::CoordinateKind;
use crate::table::PointTable;

/// Two surveys of one mark agree better than this, in metres.
const WIDEST_SPREAD: f64 = 0.5;
/// And better than this share of the network's size, which matters in a model's own units.
const WIDEST_SHARE: f64 = 0.01;
const METRES_IN_A_DEGREE: f64 = 111e3;

/// Replaces each group of points by their mean, and tells of it. `lacks_names` says that the other
/// table has points that this one does not.
pub(crate) fn merge(
    table: &mut PointTable,
    groups: &[Vec<usize>],
    lacks_names: bool,
) -> Option<Diagnostic> {
    let first = groups.first()?;
    let all = Vec::from_iter(0..table.len());
    let limit = WIDEST_SPREAD.min(WIDEST_SHARE * spread(table, &all));
    let spreads = Vec::from_iter(groups.iter().map(|group| spread(table, group)));
    let unit = if table.kind() == CoordinateKind::Geodetic || table.unit().is_some() {
        " m"
    } else {
        ""
    };
    let stands = |group: &[usize]| {
        let lines = listed(group.iter().map(|&point| table.line(point).to_string()));
        format!(
            "the name {} stands on the lines {lines}",
            quoted(table.name(group[0]))
        )
    };
    let observed = Vec::from_iter(
        groups
            .iter()
            .zip(&spreads)
            .filter(|(_, spread)| **spread > 0.0),
    );
    let remark = if let Some((group, spread)) = observed.iter().find(|(_, spread)| **spread > limit)
    {
        let text = format!(
            "{}, whose points lie {spread:.3}{unit} apart; rename or remove the wrong one, or they are averaged",
            stands(group)
        );
        Some(Diagnostic::objection(Code::RepeatedPoints, text))
    } else if !observed.is_empty() {
        let each = observed
            .iter()
            .map(|(group, spread)| format!("{} ({spread:.4}{unit})", quoted(table.name(group[0]))));
        let text = format!(
            "points that are listed more than once are averaged; their spreads are: {}",
            listed(each)
        );
        Some(Diagnostic::note(Code::RepeatedPoints, text))
    } else if table.repeats_points {
        None
    } else if lacks_names {
        let text = format!(
            "{} with the same numbers, while a point of the other file is missing, so a row may have been copied over it; restore that row, or remove the copy",
            stands(first)
        );
        Some(Diagnostic::objection(Code::RepeatedPoints, text))
    } else {
        Some(Diagnostic::note(
            Code::RepeatedPoints,
            format!("{} with the same numbers, and counts once", stands(first)),
        ))
    };
    let mut is_kept = vec![true; table.len()];
    for group in groups {
        average(table, group);
        group[1..].iter().for_each(|&point| is_kept[point] = false);
    }
    table.select(&Vec::from_iter(
        (0..)
            .zip(is_kept)
            .filter_map(|(point, is_kept)| is_kept.then_some(point)),
    ));
    remark.map(|remark| about(table.file(), remark))
}

/// The values of one coordinate that the points have, each less the first of them, and that first.
fn offsets(table: &PointTable, points: &[usize], axis: usize) -> (Vec<(usize, f64)>, f64) {
    let values = points
        .iter()
        .map(|&point| (point, table.coordinates[point][axis]));
    let values = values.filter(|(_, value)| !value.is_nan());
    let first = values.clone().next().map_or(f64::NAN, |(_, value)| value);
    let wraps = axis == 0 && table.kind() == CoordinateKind::Geodetic;
    let offset = |value: f64| {
        if wraps {
            Angle::from_degrees(value - first).wrapped().degrees()
        } else {
            value - first
        }
    };
    (
        values
            .map(|(point, value)| (point, offset(value)))
            .collect(),
        first,
    )
}

/// The diagonal of the points' box, in metres if their unit is known.
fn spread(table: &PointTable, points: &[usize]) -> f64 {
    let unit = table.unit().map_or(1.0, |unit| unit.metres().0);
    let latitude = offsets(table, points, 1).1.to_radians();
    let units = match table.kind() {
        CoordinateKind::Geodetic => [METRES_IN_A_DEGREE * latitude.cos(), METRES_IN_A_DEGREE, 1.0],
        _ => [unit; 3],
    };
    let side = |axis: usize| {
        let bounds = |(least, greatest): (f64, f64), (_, offset): (usize, f64)| {
            (least.min(offset), greatest.max(offset))
        };
        let (least, greatest) = offsets(table, points, axis)
            .0
            .into_iter()
            .fold((0.0, 0.0), bounds);
        if greatest > least {
            (greatest - least) * units[axis]
        } else {
            0.0
        }
    };
    side(0).hypot(side(1)).hypot(side(2))
}

/// Gives the first point of a group the weighted mean of all, and its accuracy. An exact copy counts once.
fn average(table: &mut PointTable, group: &[usize]) {
    let bits = |&point: &usize| table.coordinates[point].map(f64::to_bits);
    let mut distinct = group.to_vec();
    distinct.sort_by_key(bits);
    distinct.dedup_by_key(|point| bits(point));
    if distinct.len() == 1 {
        return;
    }
    let weight = |point: usize, axis: usize| match (table.sigmas(point), table.weights()) {
        (Some(sigmas), _) => sigmas[axis].powi(-2),
        (None, weights) => weights.map_or(1.0, |weights| weights[point]),
    };
    let means = [0, 1, 2].map(|axis| {
        let (offsets, first) = offsets(table, &distinct, axis);
        let total: f64 = offsets.iter().map(|&(point, _)| weight(point, axis)).sum();
        let moment: f64 = offsets
            .iter()
            .map(|&(point, offset)| weight(point, axis) * offset)
            .sum();
        (
            first + moment / total,
            if offsets.is_empty() { f64::NAN } else { total },
        )
    });
    table.coordinates[group[0]] = means.map(|(mean, _)| mean);
    let (count, has_weights) = (
        table.accuracies.len() / table.len(),
        table.weights().is_some(),
    );
    let totals = means.map(|(_, total)| total);
    // One accuracy for all three is that of the coordinate that was measured least.
    let totals = if count == 1 {
        [totals.into_iter().fold(f64::NAN, f64::min); 3]
    } else {
        totals
    };
    for (accuracy, total) in table.accuracies[group[0] * count..][..count]
        .iter_mut()
        .zip(totals)
    {
        *accuracy = if has_weights {
            total
        } else {
            total.sqrt().recip()
        };
    }
}
