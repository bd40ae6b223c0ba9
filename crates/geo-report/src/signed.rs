//! What a client checks and a surveyor signs: the title block, the residuals and the coordinates.

use geo_crs::CrsKind;
use geo_crs::fit::{FitRecord, PointRecord};
use geo_ellipsoid::{HeightKind, Side};
use geo_workflow::FitOutcome;

use crate::digest::{Digest, as_new};
use crate::points::{self, class, status};
use crate::section::Section;
use crate::table::{Table, fixed};

/// The project and the author, as far as they are given.
pub(crate) fn names(outcome: &FitOutcome) -> impl Iterator<Item = (&'static str, String)> {
    let given = [
        ("Project", &outcome.provenance.project),
        ("Author", &outcome.provenance.author),
    ];
    given
        .into_iter()
        .filter_map(|(label, text)| Some((label, text.clone()?)))
}

pub(crate) fn title_block(outcome: &FitOutcome) -> Vec<(&'static str, String)> {
    let (provenance, files) = (&outcome.provenance, outcome.input_names());
    let date = provenance
        .date
        .as_ref()
        .map(|date| ("Date", format!("{date} (UTC)")));
    let file = |side: Side| {
        Some((
            "File",
            format!(
                "{}, CRC-32 {:08x}",
                files[side], provenance.checksums[side]?
            ),
        ))
    };
    let mut block = Vec::from_iter(
        names(outcome)
            .chain(date)
            .chain(Side::BOTH.into_iter().filter_map(file)),
    );
    block.dedup();
    block.push(("Program", format!("geodatum {}", env!("CARGO_PKG_VERSION"))));
    block.push((
        "Verdict",
        outcome.solution().outline().verdict.level.to_string(),
    ));
    block
}

/// A point's horizontal and vertical residuals, and those east and north, in metres. Where no
/// vertical is known, it is the third axis.
pub(crate) fn parts(point: &PointRecord) -> [Option<f64>; 4] {
    let local = point
        .residual_enu
        .as_ref()
        .map_or(&point.residual[..], |local| local);
    let [east, north] = [0, 1].map(|axis| {
        local
            .get(axis)
            .copied()
            .filter(|_| point.position_test.is_some())
    });
    [
        east.zip(north).map(|(east, north)| east.hypot(north)),
        local.get(2).copied().filter(|_| point.has_height),
        east,
        north,
    ]
}

/// The names of a side's coordinates, east-like first.
pub(crate) fn axes(record: &FitRecord, side: Side) -> [&'static str; 3] {
    let is_levelled = matches!(
        record.sides[side].height_kind,
        HeightKind::Levelled | HeightKind::InVerticalSystem
    );
    let height = if is_levelled { "H" } else { "h" };
    match record.sides[side].kind() {
        Some(CrsKind::Geographic) => ["lon", "lat", height],
        Some(CrsKind::Geocentric) => ["x", "y", "z"],
        _ if record.sides[side].names_east() => ["e", "n", height],
        _ => ["x", "y", "z"],
    }
}

pub(crate) fn residuals(outcome: &FitOutcome, digest: &Digest) -> Option<Section> {
    let (solution, (_, is_local)) = (outcome.solution(), digest.form?);
    let (record, decimals) = (solution.outline(), points::decimals(solution));
    let [first, second] = if is_local || record.sides[Side::Target].names_east() {
        ["East", "North"]
    } else {
        ["x", "y"]
    };
    let all = |point: &PointRecord| parts(point).into_iter().chain([as_new(point)]);
    let is_known: Vec<_> = (0..5)
        .map(|column| {
            digest
                .shown
                .iter()
                .any(|point| all(point).nth(column).flatten().is_some())
        })
        .collect();
    let known = |cells: Vec<String>| {
        cells
            .into_iter()
            .zip(&is_known)
            .filter(|cell| *cell.1)
            .map(|cell| cell.0)
    };
    let headings = ["Horizontal", "Vertical", first, second, "As new"].map(String::from);
    let mut table = Table::new(
        ["Point".into()]
            .into_iter()
            .chain(known(headings.into()))
            .chain([String::new()]),
    );
    for point in &digest.shown {
        let cells = all(point).map(|metres| {
            metres.map_or("-".into(), |metres| {
                fixed(record.report_unit().count(metres), decimals)
            })
        });
        table.push_marked(
            class(point),
            [point.id.clone()]
                .into_iter()
                .chain(known(cells.collect()))
                .chain([status(point)]),
        );
    }
    Some(points::around(table, solution, digest))
}

/// The points as their files have them, if the page lists them all.
pub(crate) fn coordinates(outcome: &FitOutcome, digest: &Digest) -> Option<Section> {
    let (record, given) = (
        outcome.solution().outline(),
        &outcome.provenance.coordinates,
    );
    if given.is_empty() || given.len() != digest.shown.len() {
        return None;
    }
    let mut columns = Vec::new();
    for side in Side::BOTH {
        let in_degrees = record.sides[side].kind() == Some(CrsKind::Geographic);
        let order = if in_degrees { [1, 0, 2] } else { [0, 1, 2] };
        let filled = order
            .into_iter()
            .filter(|&axis| given.iter().any(|point| !point[side][axis].is_nan()));
        columns.extend(filled.map(|axis| (side, axis, if in_degrees && axis < 2 { 9 } else { 4 })));
    }
    let heading = |&(side, axis, _): &(Side, usize, usize)| {
        format!(
            "{} {}",
            ["Source", "Target"][side],
            axes(record, side)[axis]
        )
    };
    let mut table = Table::new(
        ["Point".into()]
            .into_iter()
            .chain(columns.iter().map(heading)),
    );
    for (point, given) in digest.shown.iter().zip(given) {
        let cell = |&(side, axis, decimals): &(Side, usize, usize)| match given[side][axis] {
            blank if blank.is_nan() => "-".into(),
            value => fixed(value, decimals),
        };
        table.push_marked(
            class(point),
            [point.id.clone()]
                .into_iter()
                .chain(columns.iter().map(cell)),
        );
    }
    Some(Section::new(
        "Coordinates, in the units of their files",
        table,
    ))
}
