//! The title of a report, and the facts at its head.

use geo_crs::fit::{FitRecord, Frame};
use geo_datum::fit::{Method, Unit};

use crate::digest::Digest;
use crate::table::{counted, fixed};

pub(crate) fn title(record: &FitRecord) -> String {
    match record.model.as_str() {
        "site" => "Site calibration".into(),
        "tmerc" => "Recovered grid: transverse Mercator".into(),
        "lcc" => "Recovered grid: Lambert conformal conic".into(),
        model => {
            let iterations = record
                .checks
                .iterations
                .map(|count| format!(" in {}", counted(count, "iteration")))
                .unwrap_or_default();
            let method = if record.method == Method::LeastSquares {
                String::new()
            } else {
                format!(", by the {} method{iterations}", record.method)
            };
            format!(
                "Fit of the {model} model, {} parameters{method}",
                record.parameters.iter().len()
            )
        }
    }
}

pub(crate) fn facts(
    record: &FitRecord,
    digest: &Digest,
    files: [&str; 2],
) -> Vec<(&'static str, String)> {
    let end = |file: &str, crs: Option<String>| {
        crs.map_or_else(|| file.to_owned(), |crs| format!("{file}, in {crs}"))
    };
    let target = match &record.calibration {
        Some(calibration) => {
            let base = if is_on_known_projection(record) {
                calibration.projection.to_string()
            } else {
                calibration.projection.geographic().name().to_owned()
            };
            let unit = record.steps.grid_unit.map(|unit| in_unit(unit.0));
            Some(format!("a grid on {base}{}", unit.unwrap_or_default()))
        }
        None => record.target_crs.as_ref().map(ToString::to_string),
    };
    let mut facts = vec![
        (
            "From",
            end(
                files[0],
                record.source_crs.as_ref().map(ToString::to_string),
            ),
        ),
        ("To", end(files[1], target)),
    ];
    facts.extend(record.calibration.iter().filter_map(|calibration| {
        Some((
            "Shift",
            calibration.datum_shift.as_ref()?.description.clone(),
        ))
    }));
    facts.extend(record.steps.geoids.iter().map(|geoid| {
        let files = geoid
            .files()
            .iter()
            .map(|file| format!("{} ({})", file.name(), file.checksum()));
        let side = if geoid.is_of_source() {
            "source"
        } else {
            "target"
        };
        (
            "Geoid",
            format!(
                "the {side}'s heights are above {}",
                Vec::from_iter(files).join(", ")
            ),
        )
    }));
    let ends = record.steps.ends.iter().flat_map(|ends| ends.iter());
    for ((_, fact), end) in facts.iter_mut().zip(ends) {
        if let Some(unit) = end.unit {
            *fact += &in_unit(unit.0);
        } else if end.projection.is_some() {
            *fact += ", on a transverse Mercator at the centre of the points";
        }
    }
    let field = record
        .steps
        .distortion
        .as_ref()
        .map_or("", |_| "; then the distortion field is added");
    facts.push(("Formula", formula(record) + field));

    let others = [
        (digest.rejected, "rejected"),
        (digest.checks.points, "kept out to check the fit"),
    ];
    let others: String = others
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, what)| format!(", {count} {what}"))
        .collect();
    if digest.count > 0 {
        facts.push(("Points", format!("{} used{others}", digest.used.points)));
    }
    let sigma0 = |sigma0: Option<f64>, dof: usize| match (sigma0, record.sigma0_unit) {
        (None, _) => "unknown, as there is no redundancy".to_owned(),
        (Some(value), Unit::Metre) => format!(
            "{} m, with {} of freedom",
            fixed(value, if value < 1e-3 { 6 } else { 4 }),
            counted(dof, "degree")
        ),
        (Some(value), _) => format!(
            "{} times the given standard deviations, with {} of freedom",
            fixed(value, 3),
            counted(dof, "degree")
        ),
    };
    facts.push(("Sigma0", sigma0(record.sigma0, record.dof)));
    facts.extend(record.heights().map(|heights| {
        (
            "Heights",
            format!("sigma0 {}", sigma0(heights.sigma0, heights.dof)),
        )
    }));
    let parts = [
        ("in plan", record.summary.horizontal),
        ("in height", record.summary.vertical),
    ];
    let sizes = parts.into_iter().filter_map(|(part, size)| {
        let size = size.filter(|_| record.dof > 0)?;
        Some(format!(
            "{part} {} m RMS, at most {} m",
            fixed(size.rms.0, 4),
            fixed(size.max.0, 4)
        ))
    });
    let sizes: Vec<_> = sizes.collect();
    let before = if field.is_empty() {
        ""
    } else {
        ", without the field"
    };
    facts.extend((!sizes.is_empty()).then(|| ("Misses", sizes.join("; ") + before)));
    facts
}

fn is_on_known_projection(record: &FitRecord) -> bool {
    record.model == "site" && record.parameters.get("lat_0").is_none()
}

fn formula(record: &FitRecord) -> String {
    let source = if record.mirrored {
        "(source with x and y exchanged)"
    } else {
        "source"
    };
    let formula = match record.model.as_str() {
        "translation" => "target = T + source".into(),
        "rigid" | "rigid2d" => format!("target = T + R · {source}, with an exact rotation R"),
        "helmert" | "helmert2d" => format!("target = T + (1 + s) · R · {source}, with an exact rotation R"),
        "bursa-wolf" => "target = T + (1 + s) · R · source, with the small-angle matrix R".into(),
        "molodensky-badekas" => "target = T + P + (1 + s) · R · (source − P), with the small-angle matrix R and the centroid P".into(),
        "affine9" => format!("target = T + R · {}diag(1 + sx, 1 + sy, 1 + sz) · source", if record.mirrored { "(x and y exchanged) · " } else { "" }),
        "site" if is_on_known_projection(record) => format!("grid = T + (1 + s) · R · {source}, after that projection"),
        "site" => format!("grid = T + (1 + s) · R · {source}, after a transverse Mercator with its origin at lat_0, lon_0"),
        "tmerc" | "lcc" => format!("+proj={} with the parameters below", record.model),
        _ => "target = T + A · source".into(),
    };
    if record.frame == Frame::Geocentric {
        formula + ", between the geocentric frames"
    } else {
        formula
    }
}

/// Says that a file has another unit than the report.
fn in_unit(metres: f64) -> String {
    const NAMES: [(f64, &str); 5] = [
        (1e3, "km"),
        (1e-2, "cm"),
        (1e-3, "mm"),
        (0.3048, "ft"),
        (1200.0 / 3937.0, "US survey ft"),
    ];
    let known = NAMES
        .iter()
        .find(|(size, _)| (metres / size - 1.0).abs() < 1e-9);
    let name = known.map_or(format!("units of {metres:.9} m"), |(_, name)| {
        (*name).to_owned()
    });
    format!(", in {name}; this report is in metres")
}
