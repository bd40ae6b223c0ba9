//! The map of the control points and their residuals, laid out in the page's pixels.

mod field;
mod marks;
mod plan;
mod shading;
mod sheet;
mod view;

use geo_crs::fit::{FitModel, PointRecord, ReportUnit, Solution};

use crate::digest::{Digest, norm};
use crate::points;
pub(crate) use field::FieldMaps;
use marks::{LONG_ARROW, Label, MOST_ARROWS, MOST_DOTS, Symbol, names};
pub(crate) use plan::{CONFIDENCE, Plan, Spot};
use shading::Band;
use sheet::{Bar, HEIGHT, Sheet, WIDTH};
use view::METRES_PER_DEGREE;
pub(crate) use view::View;

pub(super) struct Map {
    pub(super) title: &'static str,
    /// What an arrow shows, if there are arrows.
    pub(super) arrows: Option<&'static str>,
    /// The classes of the marks, with their meanings.
    pub(super) legend: Vec<(&'static str, &'static str)>,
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
                (points::class(point), point.has_height),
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
        let names = names(drawn.iter().map(|point| &*point.id), &marks, &labels);
        let (title, sense, unit) = match record.model {
            FitModel::Rates(_) => (
                "Residual velocities",
                "Residuals point from the observed velocity to the modelled one.",
                ReportUnit::Metre,
            ),
            _ => (
                "Control points and residuals",
                "Residuals point from the target to the transformed source.",
                record.report_unit(),
            ),
        };
        let mut remarks = vec![sense.to_owned()];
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
            title,
            arrows: Some("residual"),
            legend: [
                ("", "in use"),
                ("suspect", "suspect"),
                ("rejected", "rejected"),
                ("check", "check point"),
            ]
            .into(),
            bands: shading::bands(solution, &view, &sheet),
            dots: dots.collect(),
            graticule,
            labels,
            top: view.top(record),
            scale_bar: Bar::within(130.0, sheet.pixels_per_metre, unit),
            arrow_bar: Bar::within(LONG_ARROW + 6.0, LONG_ARROW / longest, record.report_unit()),
            has_heights: marks.iter().any(|mark| mark.rise.is_some()),
            marks,
            remarks,
        }
    }

    /// A map of points with their vectors and ellipses. The caller gives it a title and a legend.
    pub(super) fn of_plan(plan: Plan) -> Self {
        let (sheet, scale, unit) = (
            Sheet::around(&Vec::from_iter(plan.spots.iter().map(|spot| spot.place))),
            plan.pixels_per_metre(),
            plan.unit,
        );
        let drawn = plan.drawn();
        let marks = Vec::from_iter(drawn.iter().map(|spot| spot.symbol(&sheet, scale)));
        let remarks = [
            (
                marks.iter().any(|mark| mark.ellipse.is_some()),
                "An ellipse holds the truth 95 times in 100.".to_owned(),
            ),
            (
                drawn.len() < plan.spots.len(),
                format!(
                    "{} of the {} points are drawn in full.",
                    drawn.len(),
                    plan.spots.len()
                ),
            ),
            (
                marks.iter().any(|mark| mark.is_cut),
                "Dashed arrows are longer than drawn.".into(),
            ),
        ];
        let dots = plan
            .spots
            .iter()
            .step_by(plan.spots.len().div_ceil(MOST_DOTS).max(1))
            .filter(|_| drawn.len() < plan.spots.len());
        let rays = plan
            .rays
            .iter()
            .take_while(|_| plan.rays.len() <= MOST_DOTS)
            .map(|ends| ends.map(|end| sheet.pixels(end)));
        Self {
            title: "",
            arrows: plan
                .spots
                .iter()
                .any(|spot| spot.vector != [0.0; 3])
                .then_some("displacement"),
            legend: Vec::new(),
            bands: Vec::new(),
            dots: dots
                .map(|spot| sheet.pixels(spot.place))
                .map(|[x, y]| format!("M{x} {y}h0"))
                .collect(),
            graticule: rays
                .map(|[[x, y], [to_x, to_y]]| format!("M{x} {y}L{to_x} {to_y}"))
                .collect(),
            labels: names(drawn.iter().map(|spot| &*spot.id), &marks, &[]),
            top: "N",
            scale_bar: Bar::within(130.0, sheet.pixels_per_metre, unit),
            arrow_bar: Bar::within(LONG_ARROW + 6.0, scale, unit),
            has_heights: marks.iter().any(|mark| mark.rise.is_some()),
            marks,
            remarks: remarks
                .into_iter()
                .filter(|own| own.0)
                .map(|own| own.1)
                .collect(),
        }
    }

    pub(super) fn shows(&self, class: &str) -> bool {
        self.marks.iter().any(|mark| mark.class == class)
    }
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
