//! The marks of points on a map, and their names.

use super::sheet::{HEIGHT, WIDTH, tenths};

/// The longest arrow of a sound point, and the length at which any arrow is cut.
pub(super) const LONG_ARROW: f64 = 44.0;
const CUT_ARROW: f64 = 56.0;

/// A large network shows at most so many dots, arrows and names.
pub(super) const MOST_DOTS: usize = 5_000;
pub(super) const MOST_ARROWS: usize = 150;
const MOST_LABELS: usize = 60;
const LONGEST_LABEL: usize = 16;

pub(crate) struct Symbol {
    pub(crate) at: [f64; 2],
    pub(crate) class: &'static str,
    /// Where the horizontal residual's arrow ends, from the mark.
    pub(crate) arrow: Option<[f64; 2]>,
    /// The height residual's bar, upwards.
    pub(crate) rise: Option<f64>,
    pub(crate) is_cut: bool,
    /// About the arrow's end: its semi-axes, and the degrees by which it is turned on the page.
    pub(crate) ellipse: Option<[f64; 3]>,
}

pub(crate) struct Label {
    pub(crate) at: [f64; 2],
    pub(crate) text: String,
    pub(crate) class: &'static str,
}

impl Symbol {
    pub(super) fn new(
        (class, has_height): (&'static str, bool),
        at: [f64; 2],
        [right, top, up]: [f64; 3],
    ) -> Self {
        let shortening = (CUT_ARROW / right.hypot(top)).min(1.0);
        Self {
            at,
            class,
            ellipse: None,
            arrow: (right.hypot(top) >= 4.0)
                .then(|| [right * shortening, -top * shortening].map(tenths)),
            rise: has_height.then(|| tenths(up.clamp(-CUT_ARROW, CUT_ARROW))),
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
pub(super) fn names<'a>(
    ids: impl Iterator<Item = &'a str>,
    marks: &[Symbol],
    others: &[Label],
) -> Vec<Label> {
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
    for (id, mark) in ids.zip(marks) {
        let mut text: String = id.chars().take(LONGEST_LABEL).collect();
        text.extend((text.len() < id.len()).then_some('…'));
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
