//! What a report says of two surveys of one network.

use geo_crs::fit::{Displacement, FitRecord};
use geo_ellipsoid::Side;
use geo_workflow::CompareOutcome;
use geo_workflow::options::CompareModel;
use serde_json::{Value, json};

use crate::digest::norm;
use crate::map::{CONFIDENCE, Map, Plan, Spot, View};
use crate::section::Section;
use crate::table::{Cell, Table, azimuth, counted, fixed, probability, unit_name};
use crate::{checks, facts, parameters, signed};

fn record(outcome: &CompareOutcome) -> &FitRecord {
    outcome.datum().solution().record()
}

/// The displacements as people read them, with the names of their axes.
fn shown(outcome: &CompareOutcome) -> (&[Displacement], [&'static str; 3]) {
    match &outcome.comparison().local {
        Some(local) => (local, ["e", "n", "h"]),
        None if record(outcome).sides[Side::Source].projection.is_some() => {
            (&outcome.comparison().points, ["e", "n", "h"])
        }
        None => (
            &outcome.comparison().points,
            signed::axes(record(outcome), Side::Source),
        ),
    }
}

pub(crate) fn facts(outcome: &CompareOutcome) -> Vec<(&'static str, String)> {
    let (record, points) = (record(outcome), &outcome.comparison().points);
    let named = |side: Side| {
        let system = record.sides[side]
            .crs
            .as_ref()
            .map(|crs| format!(", in {crs}"));
        format!(
            "{}{}",
            outcome.datum().input_names()[side],
            system.unwrap_or_default()
        )
    };
    let model = match outcome.model() {
        CompareModel::One(_) => format!("the {} model", record.model),
        CompareModel::Levelled => "shifts and a turn about the vertical".into(),
        CompareModel::Heights => "a shift of the heights".into(),
    };
    let stable = counted(
        points.iter().filter(|point| point.is_in_datum).count(),
        "point",
    );
    let mut facts = vec![
        ("First", named(Side::Source)),
        ("Second", named(Side::Target)),
        ("Datum", format!("{stable}, joined by {model}")),
    ];
    facts.extend(facts::statistics(record, None));
    facts
}

fn status(point: &Displacement) -> &'static str {
    match (point.moved, point.is_in_datum) {
        (true, _) => "MOVED",
        (false, true) => "",
        (false, false) => "not in the datum",
    }
}

/// A point's displacement along one axis and its standard deviation, if that axis is compared.
fn along(point: &Displacement, axis: usize) -> [Option<f64>; 2] {
    [
        Some(point.vector[axis]),
        point.spread.map(|own| own.sigmas[axis].0),
    ]
    .map(|own| own.filter(|_| point.has[axis / 2]))
}

fn compared(points: &[Displacement]) -> Vec<usize> {
    (0..3)
        .filter(|axis| points.iter().any(|point| point.has[axis / 2]))
        .collect()
}

pub(crate) fn sections(outcome: &CompareOutcome) -> [Vec<Section>; 2] {
    let ((points, names), record) = (shown(outcome), record(outcome));
    let (axes, unit) = (compared(points), record.report_unit());
    let decimals = crate::points::decimals(outcome.datum().solution());
    let length = |metres: Option<f64>| {
        metres.map_or("-".into(), |metres| fixed(unit.count(metres), decimals))
    };
    let of_axes = |lead: &'static str| {
        axes.iter().map(move |&axis| {
            format!(
                "{lead}{}",
                if lead == "s" {
                    names[axis].to_lowercase()
                } else {
                    names[axis].into()
                }
            )
        })
    };
    let last = ["Length", "Smallest", "p", ""].map(String::from);
    let mut table = Table::new(
        ["Point".into()]
            .into_iter()
            .chain(of_axes("d"))
            .chain(of_axes("s"))
            .chain(last),
    );
    let mut ellipses = Table::new([
        "Point",
        "Length",
        "Azimuth",
        "Major",
        "Minor",
        "Azimuth of major",
    ]);
    for point in points {
        let parts = (0..2).flat_map(|part| axes.iter().map(move |&axis| along(point, axis)[part]));
        let lengths = parts
            .chain([Some(norm(&point.vector)), point.detectable.map(|own| own.0)])
            .map(length);
        let last = [
            point.p_value.map_or("-".into(), probability),
            status(point).into(),
        ];
        table.push_marked(
            if point.moved { "suspect" } else { "" },
            [point.id.clone()].into_iter().chain(lengths).chain(last),
        );
        if let Some(own) = point
            .spread
            .and_then(|own| own.ellipse)
            .filter(|_| point.moved && point.has[0])
        {
            let [east, north, _] = point.vector;
            let [major, minor] =
                [own.semi_major, own.semi_minor].map(|axis| length(Some(CONFIDENCE * axis)));
            let [heading, of_major] = [
                east.atan2(north).to_degrees().rem_euclid(360.0),
                azimuth(own),
            ]
            .map(|degrees| fixed(degrees, 0) + "°");
            ellipses.push([
                point.id.clone(),
                length(Some(east.hypot(north))),
                heading,
                major,
                minor,
                of_major,
            ]);
        }
    }
    let unit = unit_name(unit, "the unit of the files");
    let meaning = "\"Smallest\" is the movement that would show four times in five, in the point's weakest direction. \
        p is the probability of so large a displacement by chance.";
    let mut first = vec![
        Section::new(
            format!("Displacements in {unit}: second minus first"),
            table,
        )
        .remark([meaning]),
    ];
    let of_ellipses = "The semi-axes are those of the ellipse that holds the true movement 95 times in 100. Azimuths count clockwise from north, or from y.";
    first.extend((!ellipses.rows.is_empty()).then(|| {
        Section::new(format!("Movements in plan, in {unit}"), ellipses).remark([of_ellipses])
    }));

    let rate = format!(
        "Where nothing has moved, some point is said to have with a probability of at most {}.",
        record.checks.alpha
    );
    let tests = Section {
        heading: "Tests of the datum".into(),
        ..Section::default()
    };
    let tests = tests
        .remark(checks::global_test(record))
        .remark(checks::scatters(record))
        .remark([rate]);
    let frames = parameters::sections(record)
        .into_iter()
        .take(usize::from(outcome.model() != CompareModel::Heights));
    let frames = frames.map(|own| Section {
        heading: "From the first frame to the second".into(),
        ..own
    });
    [first, [tests].into_iter().chain(frames).collect()]
}

/// There is none of heights without places.
pub(crate) fn map(outcome: &CompareOutcome) -> Option<Map> {
    let ((points, names), record) = (shown(outcome), record(outcome));
    let view = outcome
        .comparison()
        .local
        .as_ref()
        .map(|_| View::of(outcome.datum().solution()));
    let spot = |(point, own): (&Displacement, &geo_crs::fit::PointRecord)| {
        Some(Spot {
            id: point.id.clone(),
            place: view
                .as_ref()
                .map_or(Some([own.source[0], own.source[1]]), |view| {
                    view.place(own.source.into())
                })?,
            class: if point.moved {
                "suspect"
            } else if point.is_in_datum {
                ""
            } else {
                "check"
            },
            vector: point.vector,
            has_height: point.has[1],
            ellipse: point
                .spread
                .and_then(|own| own.ellipse)
                .filter(|_| point.has[0]),
        })
    };
    let spots = Vec::from_iter(points.iter().zip(&record.points).filter_map(spot));
    spots.iter().find(|spot| spot.place != spots[0].place)?;
    let mut map = Map::of_plan(Plan {
        spots,
        rays: Vec::new(),
        unit: record.report_unit(),
    });
    (map.title, map.top) = (
        "Displacements and their ellipses",
        if names[1] == "n" { "N" } else { "y" },
    );
    map.legend = [
        ("", "in the datum"),
        ("suspect", "moved"),
        ("check", "not in the datum"),
    ]
    .into();
    Some(map)
}

pub(crate) fn rows(outcome: &CompareOutcome) -> Vec<Vec<Cell>> {
    let ((points, names), unit) = (shown(outcome), record(outcome).report_unit());
    let axes = compared(points);
    let of_axes = ["d", "sd"].into_iter().flat_map(|lead| {
        axes.iter()
            .map(move |&axis| format!("{lead}{}", names[axis]))
    });
    let lengths = of_axes
        .chain(["length", "smallest"].map(String::from))
        .map(|name| Cell::heading(&name, unit));
    let headings = ["id", "moved"]
        .map(String::from)
        .into_iter()
        .chain(lengths)
        .chain(["p".into()]);
    let row = |point: &Displacement| {
        let parts = (0..2).flat_map(|part| axes.iter().map(move |&axis| along(point, axis)[part]));
        let lengths = parts.chain([Some(norm(&point.vector)), point.detectable.map(|own| own.0)]);
        let lengths = lengths.map(|metres| Cell::length(metres.unwrap_or(f64::NAN), unit));
        let p_value = Cell::Number(
            point
                .p_value
                .map_or(f64::NAN, |own| (own * 1e9).round() / 1e9),
        );
        [
            point.id.clone(),
            if point.moved { "yes" } else { "no" }.into(),
        ]
        .map(Cell::Text)
        .into_iter()
        .chain(lengths)
        .chain([p_value])
        .collect()
    };
    [headings.map(Cell::Text).collect()]
        .into_iter()
        .chain(points.iter().map(row))
        .collect()
}

pub(crate) fn json(outcome: &CompareOutcome) -> Vec<(&'static str, Value)> {
    let (comparison, record) = (outcome.comparison(), record(outcome));
    let axes = compared(&comparison.points);
    let part = |point: &Displacement, part: usize| {
        Value::from_iter(axes.iter().map(|&axis| along(point, axis)[part]))
    };
    let point = |(index, point): (usize, &Displacement)| {
        let local = comparison.local.as_ref().map(|local| &local[index]);
        let ellipse = local
            .unwrap_or(point)
            .spread
            .and_then(|own| own.ellipse)
            .filter(|_| point.has[0]);
        let mut all = json!({
            "id": point.id, "moved": point.moved, "in_datum": point.is_in_datum, "displacement": part(point, 0), "sigmas": part(point, 1),
            "ellipse": ellipse.map(|own| json!({"semi_major": own.semi_major, "semi_minor": own.semi_minor, "azimuth": azimuth(own)})),
            "p_value": point.p_value, "detectable": point.detectable,
        });
        if let Some(local) = local {
            (all["displacement_enu"], all["sigmas_enu"]) = (part(local, 0), part(local, 1));
        }
        all
    };
    vec![
        ("matrix", json!(record.matrix)),
        ("translation", json!(record.translation)),
        (
            "points",
            comparison.points.iter().enumerate().map(point).collect(),
        ),
    ]
}
