//! The parameters, with enough digits to be retyped.

use geo_crs::fit::{FitModel, FitRecord, Frame, ParameterTable, ReportUnit};
use geo_datum::Convention;
use geo_datum::fit::{Estimate, Unit};
use geo_diagnostic::{Message, Opt, message};
use geo_ellipsoid::Side;

use crate::digest::norm;
use crate::section::Section;
use crate::table::{Table, fixed, sexagesimal};

/// Rounding any one parameter moves no control point by more than this, in metres.
const ROUNDING: f64 = 1e-5;

const OF_HEIGHTS: [&str; 3] = ["dh", "slope_e", "slope_n"];

pub(crate) fn sections(record: &FitRecord) -> Vec<Section> {
    [
        (record.model != FitModel::Heights).then(|| parameters(record)),
        heights(record),
        at_centroid(record).filter(|_| !record.is_typed),
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The decimals at which a unit's rounding is harmless.
fn decimals(record: &FitRecord, unit: Unit) -> usize {
    let reach = (record
        .centroid
        .iter()
        .map(|value| value * value)
        .sum::<f64>()
        .sqrt()
        + record.control_radius.0)
        .max(1.0);
    let scale = record
        .matrix
        .concat()
        .into_iter()
        .map(f64::abs)
        .fold(1.0, f64::max);
    let metres_per_unit = match unit {
        _ if let Some(changing) = unit.changing() => return decimals(record, changing) + 1,
        Unit::Metre => return 5,
        Unit::Arcsecond => reach * scale * (1.0f64 / 3600.0).to_radians(),
        Unit::Ppm => reach * 1e-6,
        Unit::Degree => 111e3,
        _ if record.calibration.is_some() => 1e7,
        _ => reach,
    };
    (metres_per_unit / (2.0 * ROUNDING))
        .log10()
        .ceil()
        .clamp(2.0, 17.0) as usize
}

fn cells(record: &FitRecord, estimate: Estimate) -> [String; 2] {
    let (factor, fewer) = if is_between_frames(record) {
        (1e3, 3)
    } else {
        (1.0, 0)
    };
    // A typed transformation has no control area, so it is shown for one as large as any grid.
    let more = if record.is_typed && estimate.unit != Unit::Metre {
        6
    } else {
        0
    };
    let decimals = (decimals(record, estimate.unit).max(more)
        + usize::from(more > 0 && estimate.unit == Unit::One) * 6)
        .saturating_sub(fewer);
    let sigma = match estimate.sigma {
        None if record.is_typed => String::new(),
        None => "unknown".into(),
        Some(0.0) if record.sigma0 != Some(0.0) => "held".into(),
        Some(sigma) => fixed(factor * sigma, decimals),
    };
    [fixed(factor * estimate.value, decimals), sigma]
}

/// Whether a datum shift is as small as those between reference frames, which are published in
/// millimetres, milliarcseconds and parts per billion.
fn is_between_frames(record: &FitRecord) -> bool {
    let is_small = |(_, estimate): (&str, Estimate)| match estimate.unit {
        Unit::Metre => estimate.value.abs() < 1.0,
        Unit::Arcsecond | Unit::Ppm => estimate.value.abs() < 0.1,
        unit => unit.changing().is_some(),
    };
    let is_on_earth = record.frame == Frame::Geocentric
        || record.model.has_rates()
        || (6.3e6..6.4e6).contains(&norm(&record.centroid))
        || record.control_radius.0 > 2e6;
    record.model.dimension() == 3 && is_on_earth && record.parameters.iter().all(is_small)
}

fn symbol(record: &FitRecord, unit: Unit) -> String {
    match (unit, is_between_frames(record)) {
        (_, true) if let Some(changing) = unit.changing() => {
            return symbol(record, changing) + "/yr";
        }
        (Unit::Metre, true) => "mm",
        (Unit::Arcsecond, true) => "mas",
        (Unit::Ppm, true) => "ppb",
        (Unit::Metre, _) if record.report_unit() == ReportUnit::Unknown => "",
        (Unit::One, _) => "",
        _ => unit.name(),
    }
    .into()
}

fn headings(record: &FitRecord) -> [&'static str; 4] {
    [
        "",
        "Value",
        if record.is_typed { "" } else { "Std. dev." },
        "",
    ]
}

/// A rotation in the plane needs no convention, if its sense is given in words.
fn plane_rotation(record: &FitRecord, estimate: Estimate) -> [String; 4] {
    let is_towards_y = (estimate.value >= 0.0) == (record.convention == Convention::PositionVector);
    let sense = match (record.mirrored, is_towards_y) {
        (false, true) => "counter-clockwise",
        (false, false) => "clockwise",
        (true, true) => "from the target's x towards its y",
        (true, false) => "from the target's y towards its x",
    };
    let [_, sigma] = cells(record, estimate);
    let mark = if sigma.ends_with(|c: char| c.is_ascii_digit()) {
        "″"
    } else {
        ""
    };
    [
        "rz".into(),
        sexagesimal(
            estimate.value.abs(),
            decimals(record, Unit::Arcsecond).clamp(3, 8),
        ),
        sigma + mark,
        sense.into(),
    ]
}

fn parameters(record: &FitRecord) -> Section {
    let is_plane = record.model.dimension() == 2;
    let (headings, tables): (&[&str], Vec<&ParameterTable>) = match (
        record.other_convention.as_ref().filter(|_| !is_plane),
        record.convention,
    ) {
        (None, _) => (&headings(record), vec![&record.parameters]),
        (Some(other), convention) => (
            &[
                "",
                "Position vector",
                "Std. dev.",
                "Coordinate frame",
                "Std. dev.",
                "",
            ],
            if convention == Convention::PositionVector {
                vec![&record.parameters, other]
            } else {
                vec![other, &record.parameters]
            },
        ),
    };
    let mut table = Table::new(headings.iter().copied());
    // A site's origin is no estimate, and has no rotation convention.
    let is_origin =
        |name: &str| record.model == FitModel::SITE && matches!(name, "lat_0" | "lon_0");
    let listed = record
        .parameters
        .iter()
        .filter(|(name, _)| !OF_HEIGHTS.contains(name) && !is_origin(name));
    for (name, estimate) in listed {
        if is_plane && name == "rz" {
            table.push(plane_rotation(record, estimate));
            continue;
        }
        let values = tables
            .iter()
            .filter_map(|table| table.get(name))
            .flat_map(|estimate| cells(record, estimate));
        table.push(
            [name.to_owned()]
                .into_iter()
                .chain(values)
                .chain([symbol(record, estimate.unit)]),
        );
    }

    let mut remarks: Vec<Message> = Vec::new();
    if let Some(scale) = record
        .parameters
        .get("s")
        .filter(|_| !is_between_frames(record))
    {
        remarks.push(message![
            "The scale factor is ",
            fixed(1.0 + scale.value / 1e6, 10),
            "."
        ]);
    }
    if let Some(calibration) = &record.calibration {
        let origin = record
            .parameters
            .get("lat_0")
            .zip(record.parameters.get("lon_0"));
        remarks.extend(
            origin
                .filter(|_| is_origin("lat_0"))
                .map(|(latitude, longitude)| {
                    let [latitude, longitude] = [latitude, longitude]
                        .map(|angle| fixed(angle.value, decimals(record, Unit::Degree)));
                    message![
                        "The projection's origin is at lat_0 = {latitude}°, lon_0 = {longitude}°."
                    ]
                }),
        );
        if !calibration.round_values.is_empty() {
            let values: Vec<_> = calibration
                .round_values
                .iter()
                .map(|round| format!("{}={}", round.name, round.value))
                .collect();
            remarks.push(message!["These round values lie within their 95 % confidence intervals. To adopt them, add ", Opt::Fix.set(values.join(","))]);
        }
    }
    Section::new("Parameters", table).remark(remarks)
}

fn heights(record: &FitRecord) -> Option<Section> {
    let plane = record.heights()?;
    let is_level = plane.slopes == [0.0; 2];
    let mut table = Table::new(headings(record));
    for name in OF_HEIGHTS.into_iter().take(if is_level { 1 } else { 3 }) {
        let estimate = record.parameters.get(name)?;
        table.push(
            [name.to_owned()]
                .into_iter()
                .chain(cells(record, estimate))
                .chain([symbol(record, estimate.unit)]),
        );
    }
    let is_above_geoid = record
        .geoids
        .iter()
        .any(|geoid| geoid.heights_of == Side::Target);
    let sides = match (record.calibration.is_some(), is_above_geoid) {
        (true, true) => "Grid height = height above the geoid",
        (true, false) => "Grid height = ellipsoidal height",
        (false, _) if record.geoids.is_empty() => "Target height = source height",
        (false, _) => "With the geoid taken out, target height = source height",
    };
    let scale = if plane.scale == 1.0 {
        String::new()
    } else {
        format!(" × {}", fixed(plane.scale, 7))
    };
    let [east, north] = plane.origin;
    let from = if (plane.slopes[0] * east + plane.slopes[1] * north).abs() < 10.0 * ROUNDING {
        "the origin".to_owned()
    } else {
        format!("({}, {})", fixed(east, 3), fixed(north, 3))
    };
    let frame = if record.calibration.is_some() || record.sides[Side::Source].projection.is_some() {
        "on the projection"
    } else {
        "in the source"
    };
    let slopes = if is_level {
        String::new()
    } else if record.model == FitModel::Heights && record.sides[Side::Source].projection.is_some() {
        " + the slopes times the distances east and north from the centre of the points".into()
    } else {
        format!(" + the slopes times the distances east and north from {from} {frame}")
    };
    Some(Section::new("Heights", table).remark([format!("{sides}{scale} + dh{slopes}.")]))
}

fn at_centroid(record: &FitRecord) -> Option<Section> {
    let mut table = Table::new(["", "Source centroid", "Shift there", "Std. dev.", ""]);
    for ((axis, coordinate), &shift) in ["x", "y", "z"]
        .into_iter()
        .zip(record.centroid)
        .zip(&record.centroid_shift)
    {
        table.push(
            [axis.into(), fixed(coordinate, 5)]
                .into_iter()
                .chain(cells(record, shift))
                .chain([symbol(record, Unit::Metre)]),
        );
    }
    (!table.rows.is_empty()).then(|| Section::new("Shift at the centroid", table))
}
