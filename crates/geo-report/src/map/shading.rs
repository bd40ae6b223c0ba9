//! The expected error of a new point, as bands of colour.

use std::fmt::Write;

use geo_crs::fit::Solution;

use super::sheet::{HEIGHT, Sheet, WIDTH};
use super::view::View;
use crate::table::length_in;

const CELL: usize = 2;
const COLOURS: [&str; 5] = ["#fbfcf9", "#f1f4e6", "#e7ead0", "#ded9b8", "#d6c6a2"];

pub(crate) struct Band {
    pub(crate) colour: &'static str,
    /// An SVG path of its rows of cells.
    pub(crate) path: String,
    pub(crate) label: String,
}

/// The horizontal error of a new point: that of the parameters, and a control point's own scatter.
pub(super) fn bands(solution: &Solution, view: &View, sheet: &Sheet) -> Vec<Band> {
    // A distortion field has its own maps.
    if solution.field().is_some()
        || matches!(solution.outline().model, geo_crs::fit::FitModel::Rates(_))
    {
        return Vec::new();
    }
    let record = solution.record();
    let length = |metres| length_in(record.report_unit(), metres);
    let used = record
        .points
        .iter()
        .filter(|point| point.used && point.position_test.is_some());
    let squares: Vec<_> = used
        .map(|point| view.residual(point))
        .map(|[right, top, _]| right * right + top * top)
        .collect();
    let equations = (squares.len() * record.translation.len()) as f64;
    let own = if record.dof > 0 {
        squares.iter().sum::<f64>() / squares.len() as f64
            * (equations / record.dof as f64).max(1.0)
    } else {
        0.0
    };
    let error = |column: usize, row: usize| {
        let (source, up) = view.source_at(
            sheet.metres([column, row].map(|index| (index as f64 + 0.5) * CELL as f64)),
        )?;
        let covariance = solution.covariance_in_frame(source)?;
        let vertical: f64 = (0..3)
            .flat_map(|i| (0..3).map(move |j| up[i] * covariance[i][j] * up[j]))
            .sum();
        Some((own + (0..3).map(|i| covariance[i][i]).sum::<f64>() - vertical).sqrt())
    };
    let rows: Vec<Vec<_>> = (0..HEIGHT as usize / CELL)
        .map(|row| {
            (0..WIDTH as usize / CELL)
                .map(|column| error(column, row))
                .collect()
        })
        .collect();
    let known = || rows.iter().flatten().flatten().copied();
    let (least, most) = (
        known().fold(f64::INFINITY, f64::min),
        known().fold(0.0, f64::max),
    );
    if !(1e-5..f64::INFINITY).contains(&least) {
        return Vec::new();
    }

    // No more bands than their labels can tell apart.
    let edge = |band: usize, count: usize| least * (most / least).powf(band as f64 / count as f64);
    let distinct = |count: usize| {
        (0..count).all(|band| length(edge(band, count)) != length(edge(band + 1, count)))
    };
    let count = (2..=COLOURS.len())
        .rfind(|&count| most > 1.03 * least && distinct(count))
        .unwrap_or(1);
    let label = |band: usize| {
        if count == 1 {
            format!("about {}", length(least.midpoint(most)))
        } else {
            format!("up to {}", length(edge(band + 1, count)))
        }
    };
    let level = |&error: &f64| Some((1..count).filter(|&band| error > edge(band, count)).count());
    let band = |(band, path)| Band {
        colour: COLOURS[band],
        path,
        label: label(band),
    };
    paint(&rows, CELL, count, level)
        .into_iter()
        .enumerate()
        .map(band)
        .collect()
}

/// An SVG path for each of `count` levels, from rows of square cells of this side.
pub(super) fn paint<T>(
    rows: &[Vec<Option<T>>],
    side: usize,
    count: usize,
    level: impl Fn(&T) -> Option<usize>,
) -> Vec<String> {
    let mut paths = vec![String::new(); count];
    for (row, cells) in rows.iter().enumerate() {
        let levels: Vec<_> = cells.iter().map(|cell| level(cell.as_ref()?)).collect();
        let mut start = 0;
        for run in levels.chunk_by(PartialEq::eq) {
            if let Some(level) = run[0] {
                let _ = write!(
                    paths[level],
                    "M{} {}h{}v{side}H{0}z",
                    start * side,
                    row * side,
                    run.len() * side
                );
            }
            start += run.len();
        }
    }
    paths
}
