//! The map of the control points and their residuals, laid out in the page's pixels.

mod field;
mod shading;
mod sheet;
mod view;

use geo_crs::fit::{PointRecord, Solution};

use crate::digest::{Digest, norm};
use crate::points;
pub(crate) use field::FieldMaps;
use shading::Band;
use sheet::{Bar, HEIGHT, Sheet, WIDTH, tenths};
use view::{METRES_PER_DEGREE, View};

/// The longest arrow of a sound point, and the length at which any arrow is cut.
const LONG_ARROW: f64 = 44.0;
const CUT_ARROW: f64 = 56.0;

/// A large network shows at most so many dots, arrows and names.
const MOST_DOTS: usize = 5_000;
const MOST_ARROWS: usize = 150;
const MOST_LABELS: usize = 60;
const LONGEST_LABEL: usize = 16;

pub(super) struct Map {
    pub(super) bands: Vec<Band>,
    pub(super) marks: Vec<Symbol>,
    /// The other points of a large network, as an SVG path.
    pub(super) dots: String,
    pub(super) graticule: String,
    pub(super) labels: Vec<Label>,
    /// What the arrow at the top points to.
    pub(super) top: &'static str,
    pub(super) scale_bar: Bar,
    pub(super) arrow_bar: Bar,
    pub(super) has_heights: bool,
    pub(super) remarks: Vec<String>,
}

pub(super) struct Symbol {
    pub(super) at: [f64; 2],
    pub(super) class: &'static str,
    /// Where the horizontal residual's arrow ends, from the mark.
    pub(super) arrow: Option<[f64; 2]>,
    /// The height residual's bar, upwards.
    pub(super) rise: Option<f64>,
    pub(super) is_cut: bool,
}

pub(super) struct Label {
    pub(super) at: [f64; 2],
    pub(super) text: String,
    pub(super) class: &'static str,
}

impl Map {
    pub(super) fn of(solution: &Solution) -> Self {
        let (record, view) = (solution.record(), View::of(solution));
        let place = |point: &PointRecord| view.place(point.source.into());
        let sample = || {
            record
                .points
                .iter()
                .step_by(record.points.len().div_ceil(MOST_DOTS).max(1))
        };
        let is_large = record.points.len() > MOST_ARROWS;
        let shown = Digest::of(solution, MOST_ARROWS).shown;
        let mut drawn = Vec::from_iter(&shown);
        drawn.sort_by(|a, b| {
            (b.suspect, !b.used)
                .cmp(&(a.suspect, !a.used))
                .then(norm(&b.residual).total_cmp(&norm(&a.residual)))
        });

        let places: Vec<_> = sample()
            .chain(drawn.iter().copied())
            .filter_map(place)
            .collect();
        let sheet = Sheet::around(&places);
        let sizes = drawn
            .iter()
            .filter(|point| !point.suspect)
            .map(|point| view.residual(point))
            .map(|[right, top, up]| right.hypot(top).max(up.abs()));
        let longest = sizes
            .reduce(f64::max)
            .or(solution.scatter().map(|scatter| 4.0 * scatter.0))
            .unwrap_or(0.0)
            .max(1e-4);
        let mark = |point: &PointRecord| {
            Some(Symbol::new(
                point,
                sheet.pixels(place(point)?),
                view.residual(point)
                    .map(|metres| metres * LONG_ARROW / longest),
            ))
        };
        let (drawn, marks): (Vec<_>, Vec<_>) = drawn
            .into_iter()
            .filter_map(|point| Some((point, mark(point)?)))
            .unzip();

        let (mut graticule, mut labels) = (String::new(), Vec::new());
        if matches!(view, View::World { .. }) {
            graticule = draw_graticule(&sheet, &mut labels);
        }
        let names = names(&drawn, &marks, &labels);
        let mut remarks = Vec::new();
        if solution.field().is_some() {
            remarks.push("They are drawn without the distortion field.".into());
        }
        if is_large {
            remarks.push(format!(
                "Arrows are drawn for the worst {} of the {} points.",
                marks.len(),
                record.points.len()
            ));
        }
        if names.len() < marks.len() {
            remarks.push("Points are named where there is room, the worst first.".into());
        }
        if marks.iter().any(|mark| mark.is_cut) {
            remarks.push("Dashed residuals are longer than drawn.".into());
        }
        if !graticule.is_empty() {
            remarks.push("Longitude and latitude are drawn at equal spacing, so the scale bar holds from north to south and on the equator.".into());
        }
        labels.extend(names);
        let dots = sample()
            .filter(|_| is_large)
            .filter_map(place)
            .map(|place| sheet.pixels(place))
            .map(|[x, y]| format!("M{x} {y}h0"));
        Self {
            bands: shading::bands(solution, &view, &sheet),
            dots: dots.collect(),
            graticule,
            labels,
            top: view.top(record),
            scale_bar: Bar::within(130.0, sheet.pixels_per_metre, record.report_unit()),
            arrow_bar: Bar::within(LONG_ARROW + 6.0, LONG_ARROW / longest, record.report_unit()),
            has_heights: marks.iter().any(|mark| mark.rise.is_some()),
            marks,
            remarks,
        }
    }

    pub(super) fn shows(&self, class: &str) -> bool {
        self.marks.iter().any(|mark| mark.class == class)
    }
}

impl Symbol {
    fn new(point: &PointRecord, at: [f64; 2], [right, top, up]: [f64; 3]) -> Self {
        let shortening = (CUT_ARROW / right.hypot(top)).min(1.0);
        Self {
            at,
            class: points::class(point),
            arrow: (right.hypot(top) >= 4.0)
                .then(|| [right * shortening, -top * shortening].map(tenths)),
            rise: point
                .has_height
                .then(|| tenths(up.clamp(-CUT_ARROW, CUT_ARROW))),
            is_cut: right.hypot(top).max(up.abs()) > CUT_ARROW,
        }
    }
}

/// About the pixels that a label takes in a wide typeface.
fn width_of(text: &str) -> f64 {
    text.chars()
        .map(|c| if c.is_lowercase() { 6.6 } else { 7.4 })
        .sum()
}

/// Left, top, right and bottom.
type Rectangle = [f64; 4];

/// Puts each name at the first corner of its mark that is clear of other names and marks, trying
/// the corners away from its own residuals first.
fn names(points: &[&PointRecord], marks: &[Symbol], others: &[Label]) -> Vec<Label> {
    let overlap =
        |a: &Rectangle, b: &Rectangle| a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
    let furniture = [
        [WIDTH - 46.0, 0.0, WIDTH, 62.0],
        [0.0, HEIGHT - 34.0, 170.0, HEIGHT],
    ];
    let mut taken: Vec<Rectangle> = marks
        .iter()
        .map(|Symbol { at: [x, y], .. }| [x - 4.0, y - 4.0, x + 4.0, y + 4.0])
        .chain(furniture)
        .chain(others.iter().map(
            |Label {
                 at: [x, y], text, ..
             }| [*x, y - 10.0, x + width_of(text), y + 2.0],
        ))
        .collect();
    let mut labels = Vec::new();
    for (point, mark) in points.iter().zip(marks) {
        let mut text: String = point.id.chars().take(LONGEST_LABEL).collect();
        text.extend((text.len() < point.id.len()).then_some('…'));
        let (width, [x, y], [right, down]) =
            (width_of(&text), mark.at, mark.arrow.unwrap_or_default());
        let mut corners: [[f64; 2]; 4] = [[1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [-1.0, 1.0]];
        corners
            .sort_by(|a, b| (a[0] * right + a[1] * down).total_cmp(&(b[0] * right + b[1] * down)));
        let rectangles = corners.map(|[side, level]| {
            let (left, top) = (
                if side > 0.0 { x + 6.0 } else { x - 6.0 - width },
                if level > 0.0 { y + 3.0 } else { y - 15.0 },
            );
            [left, top, left + width, top + 12.0]
        });
        let on_page = |rectangle: &Rectangle| rectangle[0] > 2.0 && rectangle[2] < WIDTH - 2.0;
        let clear = rectangles
            .into_iter()
            .filter(on_page)
            .find(|rectangle| taken.iter().all(|other| !overlap(rectangle, other)));
        if let Some(rectangle) = clear.filter(|_| labels.len() < MOST_LABELS) {
            taken.push(rectangle);
            labels.push(Label {
                at: [rectangle[0], rectangle[3] - 2.0].map(tenths),
                text,
                class: mark.class,
            });
        }
    }
    labels
}

/// Meridians and parallels every 30°, as an SVG path, with their labels.
fn draw_graticule(sheet: &Sheet, labels: &mut Vec<Label>) -> String {
    let at = |longitude: i32, latitude: i32| {
        sheet.pixels([longitude, latitude].map(|degrees| f64::from(degrees) * METRES_PER_DEGREE))
    };
    let name = |degrees: i32, sides: [&str; 2]| {
        format!(
            "{}°{}",
            degrees.abs(),
            if degrees % 180 == 0 {
                ""
            } else {
                sides[usize::from(degrees < 0)]
            }
        )
    };
    let ([left, top], [right, bottom]) = (at(-180, 90), at(180, -90));
    let mut path = String::new();
    for longitude in (-180..=180).step_by(30) {
        let [x, _] = at(longitude, 0);
        path += &format!("M{x} {top}V{bottom}");
        labels.extend(
            (longitude % 60 == 0 && (4.0..WIDTH - 80.0).contains(&x)).then(|| Label {
                at: [x + 2.0, top.max(0.0) + 11.0],
                text: name(longitude, ["E", "W"]),
                class: "grid",
            }),
        );
    }
    for latitude in (-90..=90).step_by(30) {
        let [_, y] = at(0, latitude);
        path += &format!("M{left} {y}H{right}");
        labels.extend(
            (latitude.abs() < 90 && (24.0..HEIGHT - 36.0).contains(&y)).then(|| Label {
                at: [left.max(0.0) + 3.0, y - 3.0],
                text: name(latitude, ["N", "S"]),
                class: "grid",
            }),
        );
    }
    path
}
