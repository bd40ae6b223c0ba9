//! What a report says of a block of models.

use std::collections::HashMap;

use geo_crs::fit::{AdjustedPoint, FitRecord, PointRecord, Solution};
use geo_datum::fit::BlockModel;
use geo_ellipsoid::Side;
use geo_workflow::BlockOutcome;
use serde_json::{Value, json};

use crate::digest::{Digest, as_new, tests};
use crate::map::{Map, Plan, Spot};
use crate::section::Section;
use crate::table::{Cell, Table, azimuth, counted, fixed, unit_name};
use crate::{facts, points, signed};

/// Beyond so many models or points, a report lists only the least accurate half as many.
const LISTED: usize = 100;

pub(crate) fn title(outcome: &BlockOutcome) -> String {
    let kind = match outcome.model() {
        BlockModel::Helmert => "model",
        BlockModel::Rigid => "rigid model",
        BlockModel::Levelled => "levelled model",
    };
    let scales = if outcome.model() == BlockModel::Helmert {
        ", each with its own scale"
    } else {
        ""
    };
    format!("Block of {}{scales}", counted(outcome.names().len(), kind))
}

fn record(outcome: &BlockOutcome) -> &FitRecord {
    outcome.whole().solution().record()
}

/// Each observation with its model, which control lacks, and its point's name.
fn observations(
    outcome: &BlockOutcome,
) -> impl Iterator<Item = (Option<usize>, &str, &PointRecord)> {
    let all = outcome
        .solution()
        .observations
        .iter()
        .zip(&record(outcome).points);
    all.map(|((model, id), point)| (*model, &**id, point))
}

pub(crate) fn facts(outcome: &BlockOutcome, digest: &Digest) -> Vec<(&'static str, String)> {
    let control = observations(outcome).filter(|own| own.0.is_none() && own.2.used);
    let [positions, heights] = control.fold([0; 2], |[positions, heights], (.., point)| {
        [
            positions + usize::from(point.position_test.is_some()),
            heights + usize::from(point.has_height),
        ]
    });
    let frame = match outcome.control_name() {
        Some(name) => format!(
            "that of {name}, by {} and {}",
            counted(positions, "position"),
            counted(heights, "height")
        ),
        None => format!("that of {}, which is held", outcome.names()[0]),
    };
    let all = &outcome.solution().points;
    let shared = all.iter().filter(|point| point.models > 1).count();
    let mut facts = vec![
        ("Frame", frame),
        (
            "Points",
            format!(
                "{}, of which {shared} are in more than one model",
                all.len()
            ),
        ),
    ];
    let mut statistics = facts::statistics(record(outcome), Some(("observations used", digest)));
    statistics[0].0 = "Observed";
    facts.extend(statistics);
    facts
}

/// All of some entries, or else those for which `badness` is greatest, with a remark on that.
fn listed<T>(mut all: Vec<T>, noun: &str, badness: impl Fn(&T) -> f64) -> (Vec<T>, Option<String>) {
    let count = all.len();
    if count <= LISTED {
        return (all, None);
    }
    all.sort_by(|a, b| badness(b).total_cmp(&badness(a)));
    all.truncate(LISTED / 2);
    (
        all,
        Some(format!(
            "Only the {} least accurate of the {count} {noun} are listed; the JSON has them all.",
            LISTED / 2
        )),
    )
}

/// The standard deviation, in space, that the block gives the least accurate of a model's own points.
fn worst_sigma(model: &Solution) -> Option<f64> {
    let variance = |point: &PointRecord| {
        model
            .covariance_in_frame(point.source.into())
            .map(|own| own[0][0] + own[1][1] + own[2][2])
    };
    model
        .record()
        .points
        .iter()
        .filter_map(variance)
        .reduce(f64::max)
        .map(f64::sqrt)
}

pub(crate) fn sections(outcome: &BlockOutcome, digest: &Digest) -> Vec<Section> {
    let whole = outcome.whole().solution();
    [
        Some(models(outcome)),
        Some(adjusted(outcome)),
        control(outcome),
        Some(residuals(whole, digest)),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn length(outcome: &BlockOutcome, metres: Option<f64>) -> String {
    metres.map_or("-".into(), |metres| {
        fixed(record(outcome).report_unit().count(metres), 4)
    })
}

fn axes(outcome: &BlockOutcome) -> [&'static str; 3] {
    signed::axes(record(outcome), Side::Target)
}

fn heading(outcome: &BlockOutcome, what: &str) -> String {
    format!(
        "{what}, in {}",
        unit_name(record(outcome).report_unit(), "the unit of the files")
    )
}

fn models(outcome: &BlockOutcome) -> Section {
    let all = outcome
        .names()
        .iter()
        .zip(&outcome.solution().models)
        .map(|(name, model)| (name, model, worst_sigma(model)));
    let (shown, remark) = listed(all.collect(), "models", |own| own.2.unwrap_or(0.0));
    let has_scale = outcome.model() == BlockModel::Helmert;
    let headings = ["Model", "Shared"]
        .into_iter()
        .chain(axes(outcome))
        .chain(["Turn", "Tilt"]);
    let mut table = Table::new(
        headings
            .chain(has_scale.then_some("Scale"))
            .chain(["Misses", "Std. dev."]),
    );
    for (name, model, sigma) in shown {
        let (own, [first, second, third]) = (model.record(), model.linear_part().matrix());
        let scale = crate::digest::norm(&third);
        let angles = [
            second[0].atan2(first[0]),
            third[0].hypot(third[1]).atan2(third[2]),
        ]
        .map(|angle| fixed(angle.to_degrees(), 4) + "°");
        let misses = own
            .summary
            .horizontal
            .zip(own.summary.vertical)
            .map(|(plan, height)| plan.rms.0.hypot(height.rms.0));
        let cells = [
            name.clone(),
            own.points
                .iter()
                .filter(|point| point.used)
                .count()
                .to_string(),
        ]
        .into_iter();
        let cells = cells
            .chain(
                own.translation
                    .iter()
                    .map(|&value| length(outcome, Some(value))),
            )
            .chain(angles);
        table.push(
            cells
                .chain(has_scale.then(|| fixed(scale, 7)))
                .chain([misses, sigma].map(|own| length(outcome, own))),
        );
    }
    let meaning = "The coordinates are those of each model's origin. Its x axis is turned counter-clockwise, and its z axis tilted, by these angles. \
        \"Misses\" is the root mean square of its residuals, and \"Std. dev.\" how well the block places the worst of its shared points.";
    Section::new(heading(outcome, "Models"), table)
        .remark([meaning.to_owned()].into_iter().chain(remark))
}

fn adjusted(outcome: &BlockOutcome) -> Section {
    let badness = |point: &&AdjustedPoint| {
        point.spread.map_or(0.0, |own| {
            own.sigmas.iter().map(|sigma| sigma.0.powi(2)).sum()
        })
    };
    let (shown, remark) = listed(
        outcome.solution().points.iter().collect(),
        "points",
        badness,
    );
    let sigmas = axes(outcome).map(|axis| format!("s{}", axis.to_lowercase()));
    let mut table = Table::new(
        ["Point"]
            .into_iter()
            .chain(axes(outcome))
            .map(String::from)
            .chain(sigmas)
            .chain(["Models".into()]),
    );
    for point in shown {
        let sigmas = [0, 1, 2].map(|axis| point.spread.map(|own| own.sigmas[axis].0));
        let numbers = point
            .position
            .to_array()
            .map(Some)
            .into_iter()
            .chain(sigmas)
            .map(|own| length(outcome, own));
        table.push(
            [point.id.clone()]
                .into_iter()
                .chain(numbers)
                .chain([point.models.to_string()]),
        );
    }
    Section::new(heading(outcome, "Adjusted points"), table).remark(remark)
}

/// Control less what the block would make of its point without it.
fn control_miss(point: &PointRecord) -> [Option<f64>; 3] {
    let miss = tests(point).find_map(|test| test.leave_one_out);
    [0, 1, 2].map(|axis| {
        Some(miss?[axis]).filter(|_| {
            if axis < 2 {
                point.position_test.is_some()
            } else {
                point.has_height
            }
        })
    })
}

fn control(outcome: &BlockOutcome) -> Option<Section> {
    let mut table = Table::new(["Point"].into_iter().chain(axes(outcome)).chain([""]));
    for (_, id, point) in observations(outcome).filter(|own| own.0.is_none()) {
        let misses = control_miss(point).map(|own| length(outcome, own));
        table.push_marked(
            points::class(point),
            [id.to_owned()]
                .into_iter()
                .chain(misses)
                .chain([points::status(point)]),
        );
    }
    let remark = "Each is the given coordinate less that of a block adjusted without this point. A dash is not given, or nothing else checks it.";
    (!table.rows.is_empty())
        .then(|| Section::new(heading(outcome, "Control"), table).remark([remark]))
}

fn residuals(whole: &Solution, digest: &Digest) -> Section {
    let unit = whole.outline().report_unit();
    let axes = signed::axes(whole.outline(), Side::Target);
    let mut table =
        Table::new(
            ["Observation"]
                .into_iter()
                .chain(axes)
                .chain(["As new", "Detectable", ""]),
        );
    for point in &digest.shown {
        let detectable = tests(point).find_map(|test| Some(test.detectable_error?.0));
        let numbers = point
            .residual
            .iter()
            .map(|&value| Some(value))
            .chain([as_new(point), detectable]);
        let cells = numbers.map(|own| {
            own.map_or("-".into(), |metres| {
                fixed(unit.count(metres), points::decimals(whole))
            })
        });
        table.push_marked(
            points::class(point),
            [point.id.clone()]
                .into_iter()
                .chain(cells)
                .chain([points::status(point)]),
        );
    }
    let meaning = "\"As new\" is the length of a residual in a block adjusted without that observation. An error of the detectable size is found four times in five.";
    let others = (digest.shown.len() < digest.count).then(|| {
        format!(
            "Only the worst {} of the {} observations are listed; the JSON has them all.",
            digest.shown.len(),
            digest.count
        )
    });
    let heading = format!(
        "Residuals in {}: observed minus adjusted",
        unit_name(unit, "the unit of the files")
    );
    Section::new(heading, table).remark([meaning.to_owned()].into_iter().chain(others))
}

pub(crate) fn map(outcome: &BlockOutcome) -> Map {
    let (block, mut classes) = (outcome.solution(), HashMap::new());
    for (model, id, point) in observations(outcome) {
        if point.suspect {
            classes.insert(id, points::class(point));
        } else if model.is_none() {
            classes.entry(id).or_insert("check");
        }
    }
    let spot = |point: &'_ AdjustedPoint| Spot {
        id: point.id.clone(),
        place: [point.position.x, point.position.y],
        class: classes.get(&*point.id).copied().unwrap_or_default(),
        vector: [0.0; 3],
        has_height: false,
        ellipse: point.spread.and_then(|own| own.ellipse),
    };
    let rays = block.models.iter().flat_map(|model| {
        let place = |source: [f64; 3]| model.linear_part().forward(source.into());
        let centre = place(model.outline().centroid);
        model
            .record()
            .points
            .iter()
            .map(move |point| [centre, place(point.source)].map(|end| [end.x, end.y]))
    });
    let mut map = Map::of_plan(Plan {
        spots: block.points.iter().map(spot).collect(),
        rays: rays.collect(),
        unit: record(outcome).report_unit(),
    });
    (map.title, map.top) = (
        "The block and its error ellipses",
        if axes(outcome)[1] == "n" { "N" } else { "y" },
    );
    map.legend = [
        ("", "point"),
        ("check", "control"),
        ("suspect", "has a suspect observation"),
        ("rejected", "has a rejected observation"),
    ]
    .into();
    map.remarks.insert(
        0,
        "Thin lines join the middle of each model to its shared points.".into(),
    );
    map
}

pub(crate) fn rows(outcome: &BlockOutcome) -> Vec<Vec<Cell>> {
    let unit = record(outcome).report_unit();
    let names = axes(outcome)
        .map(String::from)
        .into_iter()
        .chain(axes(outcome).map(|axis| format!("s{}", axis.to_lowercase())));
    let headings = ["id".into()]
        .into_iter()
        .chain(names.map(|name| Cell::heading(&name, unit)))
        .chain(["models".into()]);
    let row = |point: &AdjustedPoint| {
        let sigmas = point
            .spread
            .map_or([f64::NAN; 3], |own| own.sigmas.map(|sigma| sigma.0));
        let lengths = point
            .position
            .to_array()
            .into_iter()
            .chain(sigmas)
            .map(|metres| Cell::length(metres, unit));
        [Cell::Text(point.id.clone())]
            .into_iter()
            .chain(lengths)
            .chain([Cell::Number(point.models as f64)])
            .collect()
    };
    [headings.map(Cell::Text).collect()]
        .into_iter()
        .chain(outcome.solution().points.iter().map(row))
        .collect()
}

pub(crate) fn json(outcome: &BlockOutcome) -> Vec<(&'static str, Value)> {
    let model = |(name, model): (&String, &Solution)| {
        let own = model.outline();
        let parameters = own
            .parameters
            .iter()
            .map(|(name, estimate)| (name, json!(estimate)));
        json!({"name": name, "matrix": own.matrix, "translation": own.translation, "parameters": Value::from_iter(parameters), "covariance": own.covariance})
    };
    let point = |point: &AdjustedPoint| {
        let ellipse = point.spread.and_then(|own| own.ellipse);
        let ellipse = ellipse.map(|own| json!({"semi_major": own.semi_major, "semi_minor": own.semi_minor, "azimuth": azimuth(own)}));
        let sigmas = point.spread.map(|own| own.sigmas.map(|sigma| sigma.0));
        json!({"id": point.id, "position": point.position.to_array(), "sigmas": sigmas, "ellipse": ellipse, "models": point.models})
    };
    let observed = |(model, id, point): (Option<usize>, &str, &PointRecord)| {
        let test = tests(point).next();
        json!({
            "model": model, "id": id, "residual": point.residual, "suspect": point.suspect, "used": point.used,
            "leave_one_out": test.and_then(|own| own.leave_one_out), "redundancy": test.map(|own| own.redundancy),
            "p_value": test.and_then(|own| own.p_value), "detectable_error": test.and_then(|own| own.detectable_error),
        })
    };
    vec![
        ("model", outcome.model().to_string().into()),
        (
            "models",
            outcome
                .names()
                .iter()
                .zip(&outcome.solution().models)
                .map(model)
                .collect(),
        ),
        (
            "points",
            outcome.solution().points.iter().map(point).collect(),
        ),
        (
            "control",
            observations(outcome)
                .filter(|own| own.0.is_none())
                .map(observed)
                .collect(),
        ),
        (
            "observations",
            observations(outcome)
                .filter(|own| own.0.is_some())
                .map(observed)
                .collect(),
        ),
    ]
}
