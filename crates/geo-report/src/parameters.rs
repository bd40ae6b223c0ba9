//! The parameters, with enough digits to be retyped.

use geo_crs::fit::{FitModel, FitRecord, ParameterTable};
use geo_datum::Convention;
use geo_datum::fit::{Estimate, Unit};
use geo_diagnostic::{Message, Opt, message};
use geo_ellipsoid::Side;

use crate::section::Section;
use crate::table::{Table, fixed};

/// Rounding any one parameter moves no control point by more than this, in metres.
const ROUNDING: f64 = 1e-5;

const OF_HEIGHTS: [&str; 3] = ["dh", "slope_e", "slope_n"];

pub(crate) fn sections(record: &FitRecord) -> Vec<Section> {
    [
        (record.model != FitModel::Heights).then(|| parameters(record)),
        heights(record),
        at_centroid(record),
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
    let decimals = decimals(record, estimate.unit);
    let sigma = match estimate.sigma {
        None => "unknown".into(),
        Some(0.0) if record.sigma0 != Some(0.0) => "held".into(),
        Some(sigma) => fixed(sigma, decimals),
    };
    [fixed(estimate.value, decimals), sigma]
}

fn parameters(record: &FitRecord) -> Section {
    let (headings, tables): (&[&str], Vec<&ParameterTable>) =
        match (&record.other_convention, record.convention) {
            (None, _) => (&["", "Value", "Std. dev.", ""], vec![&record.parameters]),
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
        let values = tables
            .iter()
            .filter_map(|table| table.get(name))
            .flat_map(|estimate| cells(record, estimate));
        let unit = if estimate.unit == Unit::One {
            ""
        } else {
            estimate.unit.name()
        };
        table.push(
            [name.to_owned()]
                .into_iter()
                .chain(values)
                .chain([unit.to_owned()]),
        );
    }

    let mut remarks: Vec<Message> = Vec::new();
    if let Some(scale) = record
        .parameters
        .get("s")
        .filter(|scale| scale.value.abs() > 1e3)
    {
        remarks.push(message![
            "The scale is ",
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
    let mut table = Table::new(["", "Value", "Std. dev.", ""]);
    for name in OF_HEIGHTS.into_iter().take(if is_level { 1 } else { 3 }) {
        let estimate = record.parameters.get(name)?;
        table.push(
            [name.to_owned()]
                .into_iter()
                .chain(cells(record, estimate))
                .chain([estimate.unit.name().to_owned()]),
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
                .chain(["m".into()]),
        );
    }
    (!table.rows.is_empty()).then(|| Section::new("Shift at the centroid", table))
}
