//! Maps of the distortion field and of its uncertainty, side by side.

use geo_crs::fit::Solution;
use geo_datum::field::{Part, ResidualField};
use geo_ellipsoid::Cartesian;

use super::shading::{Band, paint};
use super::sheet::{Bar, Sheet, tenths};
use super::view::View;
use crate::chart::{Chart, round_length, round_numbers};
use crate::distortion::name;

const WIDTH: f64 = 352.0;
/// A map is as high as its network needs, within these.
const HEIGHTS: [f64; 2] = [200.0, 520.0];
const MARGIN: f64 = 24.0;
/// The side of a cell of colour.
const CELL: usize = 2;
/// An arrow starts in every so many cells, and the longest nearly reaches the next.
const ARROW_CELLS: usize = 10;
const MOST_DOTS: usize = 3_000;

const SIZES: [&str; 6] = [
    "#f4f8fb", "#dceaf5", "#bfd9ec", "#9cc3e0", "#78abd2", "#5a94c4",
];
const RISES: [&str; 6] = [
    "#e08a1e", "#efb96f", "#fae6c8", "#dceaf5", "#9cc3e0", "#5a94c4",
];
const ERRORS: [&str; 6] = [
    "#fffdf0", "#fdf0bd", "#fbd98a", "#f6b26b", "#e8845c", "#c9605c",
];

/// The pictures of one part of the field.
pub(crate) struct FieldMaps {
    pub(crate) part: &'static str,
    pub(crate) height: f64,
    pub(crate) panels: [Panel; 2],
    /// SVG paths of the control points, and of what lies outside the control area.
    pub(crate) dots: String,
    pub(crate) outside: String,
    pub(crate) scale_bar: Bar,
    pub(crate) charts: Vec<Chart>,
}

pub(crate) struct Panel {
    pub(crate) title: &'static str,
    pub(crate) bands: Vec<Band>,
    pub(crate) arrows: Vec<String>,
}

#[derive(Clone, Copy)]
struct Cell {
    /// The length of the horizontal correction, or the vertical one with its sign.
    value: f64,
    /// The correction, right and up on the map.
    arrow: [f64; 2],
    sigma: f64,
    is_inside: bool,
}

impl Cell {
    fn at(
        solution: &Solution,
        field: &ResidualField,
        part: Part,
        view: &View,
        place: [f64; 2],
    ) -> Option<Self> {
        let (source, up) = view.source_at(place)?;
        let affine = solution.linear_part();
        let image = affine.forward(source);
        let shift = field.forward(image) - image;
        let along = |vector: [f64; 3]| (0..3).map(|axis| vector[axis] * up[axis]).sum::<f64>();
        let rise = along(shift.to_array());
        let level = shift - Cartesian::from(up.map(|share| share * rise));
        let (from, to) = (
            view.place(source)?,
            view.place(affine.inverse(image + level))?,
        );
        let covariance = solution.covariance_in_frame(source)?;
        let vertical = along(covariance.map(along));
        let (value, variance) = match part {
            Part::Plan => (
                level.length().0,
                (0..3).map(|axis| covariance[axis][axis]).sum::<f64>() - vertical,
            ),
            Part::Height => (rise, vertical),
        };
        Some(Self {
            value,
            arrow: [to[0] - from[0], to[1] - from[1]],
            sigma: variance.max(0.0).sqrt(),
            is_inside: field.covers(image),
        })
    }
}

impl FieldMaps {
    pub(crate) fn of(solution: &Solution) -> Vec<Self> {
        Part::ALL
            .into_iter()
            .filter_map(|part| Self::new(solution, part))
            .collect()
    }

    fn new(solution: &Solution, part: Part) -> Option<Self> {
        let (field, view) = (solution.field()?, View::of(solution));
        let layer = field.layer(part)?;
        let points = solution.record().points.iter().filter(|point| {
            point.used
                && if part == Part::Plan {
                    point.position_test.is_some()
                } else {
                    point.has_height
                }
        });
        let places: Vec<_> = points
            .filter_map(|point| view.place(point.source.into()))
            .collect();
        let tallest = Sheet::within(&places, [WIDTH, HEIGHTS[1]], MARGIN);
        let top = places
            .iter()
            .map(|&place| tallest.pixels(place)[1])
            .reduce(f64::min)?;
        let rows = ((HEIGHTS[1] - 2.0 * (top - MARGIN)).clamp(HEIGHTS[0], HEIGHTS[1]) / CELL as f64)
            .ceil() as usize;
        let height = (rows * CELL) as f64;
        let sheet = Sheet::within(&places, [WIDTH, height], MARGIN);

        let middle = |index: usize| (index as f64 + 0.5) * CELL as f64;
        let cell = |column, row| {
            Cell::at(
                solution,
                field,
                part,
                &view,
                sheet.metres([middle(column), middle(row)]),
            )
        };
        let cells: Vec<Vec<_>> = (0..rows)
            .map(|row| {
                (0..WIDTH as usize / CELL)
                    .map(|column| cell(column, row))
                    .collect()
            })
            .collect();
        let inside = || {
            cells
                .iter()
                .flatten()
                .flatten()
                .filter(|cell| cell.is_inside)
        };
        let largest = inside()
            .map(|cell| cell.value.abs())
            .reduce(f64::max)?
            .max(1e-6);
        let least_sigma = inside().map(|cell| cell.sigma).reduce(f64::min)?.max(1e-5);

        let mut arrows = Vec::new();
        let every = |count: usize| (ARROW_CELLS / 2..count).step_by(ARROW_CELLS);
        for (row, column) in
            every(rows).flat_map(|row| every(cells[0].len()).map(move |column| (row, column)))
        {
            if let Some(cell) =
                cells[row][column].filter(|cell| part == Part::Plan && cell.is_inside)
            {
                let [right, up] = cell
                    .arrow
                    .map(|metres| tenths(metres / largest * (1.3 * (ARROW_CELLS * CELL) as f64)));
                arrows.push(format!(
                    "M{} {}l{right} {}",
                    middle(column),
                    middle(row),
                    0.0 - up
                ));
            }
        }
        // The first edge between colours, and the most that the largest value may be, in steps.
        let (title, colours, first, most) = match part {
            Part::Plan => ("Correction of the position", SIZES, 1.0, 10.0),
            Part::Height => ("Correction of the height", RISES, -2.0, 4.0),
        };
        let step = round_numbers(largest / most).next()?;
        let steps: Vec<_> = (0..5)
            .map(|index| (first + f64::from(index)) * step)
            .collect();
        let errors: Vec<_> = round_numbers(1.1 * least_sigma).take(5).collect();
        let dots = places
            .iter()
            .step_by(places.len().div_ceil(MOST_DOTS))
            .map(|&place| sheet.pixels(place));
        Some(Self {
            part: name(part),
            height,
            panels: [
                Panel {
                    title,
                    bands: bands(&cells, |cell| cell.value, &steps, colours),
                    arrows,
                },
                Panel {
                    title: "Expected error of a new point",
                    bands: bands(&cells, |cell| cell.sigma, &errors, ERRORS),
                    arrows: Vec::new(),
                },
            ],
            dots: dots.map(|[x, y]| format!("M{x} {y}h0")).collect(),
            outside: paint(&cells, CELL, 1, |cell| (!cell.is_inside).then_some(0)).concat(),
            scale_bar: Bar::within(
                90.0,
                sheet.pixels_per_metre,
                solution.outline().report_unit(),
            ),
            charts: Chart::pair(&layer.covariance_classes()),
        })
    }
}

/// The bands between these edges that hold any cell.
fn bands(
    cells: &[Vec<Option<Cell>>],
    value: fn(&Cell) -> f64,
    edges: &[f64],
    colours: [&'static str; 6],
) -> Vec<Band> {
    let paths = paint(cells, CELL, colours.len(), |cell| {
        Some(edges.partition_point(|&edge| edge < value(cell)))
    });
    let band = |(index, path): (usize, String)| Band {
        colour: colours[index],
        label: match edges.get(index) {
            Some(&edge) => format!("up to {}", round_length(edge)),
            None => "more".into(),
        },
        path,
    };
    paths
        .into_iter()
        .enumerate()
        .map(band)
        .filter(|band| !band.path.is_empty())
        .collect()
}
