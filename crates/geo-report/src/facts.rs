//! The title of a report, and the facts at its head.

use geo_crs::fit::{FitModel, FitRecord, Frame, GridKind, RateModel, SideRecord};
use geo_datum::fit::{Method, Model, Unit};
use geo_ellipsoid::{Metres, Side};

use crate::digest::Digest;
use crate::table::{counted, fixed};

pub(crate) fn title(record: &FitRecord) -> String {
    match record.model {
        _ if record.is_typed => format!("Typed transformation, as the {} model", record.model),
        FitModel::Calibration(GridKind::Site) => "Site calibration".into(),
        FitModel::Calibration(GridKind::TransverseMercator) => {
            "Recovered grid: transverse Mercator".into()
        }
        FitModel::Calibration(GridKind::Lambert) => {
            "Recovered grid: Lambert conformal conic".into()
        }
        FitModel::Heights => "Fit of heights alone".into(),
        FitModel::Helmert14 => "Fit of the helmert14 model, 7 parameters and their rates".into(),
        FitModel::Rates(RateModel::EulerPole) => "Fit of a plate's rotation".into(),
        FitModel::Rates(RateModel::Seven) => "Fit of the rates of 7 parameters".into(),
        FitModel::Transformation(model) => {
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
            let heights = if record.heights().is_some() {
                ", with heights apart"
            } else {
                ""
            };
            format!(
                "Fit of the {} model, {} parameters{method}{heights}",
                record.model,
                model.parameters().len()
            )
        }
    }
}

pub(crate) fn facts(
    record: &FitRecord,
    digest: &Digest,
    files: [&str; 2],
) -> Vec<(&'static str, String)> {
    if record.is_typed {
        return vec![("Formula", formula(record))];
    }
    let side = |side: Side| {
        let own = &record.sides[side];
        let system = match (&record.calibration, side) {
            (Some(grid), Side::Target) if is_on_known_projection(record) => {
                Some(format!("a grid on {}", grid.projection))
            }
            (Some(grid), Side::Target) => {
                Some(format!("a grid on {}", grid.projection.geographic().name()))
            }
            _ => own.crs.as_ref().map(ToString::to_string),
        };
        let parts = [
            Some(files[side].to_owned()),
            system.map(|system| format!("in {system}")),
            own.vertical
                .as_ref()
                .filter(|heights| heights.epsg().is_some())
                .map(|heights| format!("with {}", heights.name())),
            (own.projection
                .as_ref()
                .filter(|_| record.model != FitModel::Heights))
            .map(|_| "on a transverse Mercator at the centre of the points".into()),
            in_unit(own),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join(", ")
    };
    let mut facts = match record.model {
        FitModel::Rates(RateModel::EulerPole) => vec![("From", side(Side::Source))],
        _ => vec![("From", side(Side::Source)), ("To", side(Side::Target))],
    };
    facts.extend(record.calibration.iter().filter_map(|calibration| {
        Some((
            "Shift",
            calibration.datum_shift.as_ref()?.description.clone(),
        ))
    }));
    facts.extend(record.geoids.iter().map(|geoid| {
        let files = geoid
            .files
            .iter()
            .map(|file| format!("{} ({})", file.name(), file.checksum()));
        let side = geoid.heights_of;
        (
            "Geoid",
            format!(
                "the {side}'s heights are above {}",
                Vec::from_iter(files).join(", ")
            ),
        )
    }));
    let field = record
        .field
        .as_ref()
        .map_or("", |_| "; then the distortion field is added");
    facts.push(("Formula", formula(record) + field));
    facts.extend(statistics(record, Some(("used", digest))));
    facts
}

/// The count of the points, before these words, and then sigma0 and the size of the residuals.
pub(crate) fn statistics(
    record: &FitRecord,
    points: Option<(&str, &Digest)>,
) -> Vec<(&'static str, String)> {
    let (unit, mut facts) = (record.report_unit(), Vec::new());
    if let Some((used, digest)) = points.filter(|own| own.1.count > 0) {
        let others = [
            (digest.rejected, "rejected"),
            (digest.checks.points, "kept out to check the fit"),
        ];
        let others = others
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!(", {count} {what}"));
        facts.push((
            "Points",
            format!("{} {used}{}", digest.used.points, String::from_iter(others)),
        ));
    }
    let sigma0 = |sigma0: Option<f64>, dof: usize| match (sigma0, record.sigma0_unit) {
        (None, _) => "unknown, as there is no redundancy".to_owned(),
        (Some(value), Unit::Metre) => format!(
            "{}, with {} of freedom",
            unit.exactly(value, if value < 1e-3 { 6 } else { 4 }),
            counted(dof, "degree")
        ),
        (Some(value), _) => format!(
            "{} times the given standard deviations, with {} of freedom",
            fixed(value, 3),
            counted(dof, "degree")
        ),
    };
    facts.push(("Sigma0", sigma0(record.sigma0, record.dof)));
    facts.extend(
        record
            .heights()
            .filter(|_| record.model != FitModel::Heights)
            .map(|heights| {
                (
                    "Heights",
                    format!("sigma0 {}", sigma0(heights.sigma0, heights.dof)),
                )
            }),
    );
    let height_dof = record.heights().map_or(record.dof, |heights| heights.dof);
    let parts = [
        ("in plan", record.summary.horizontal, record.dof),
        ("in height", record.summary.vertical, height_dof),
    ];
    let sizes = parts.into_iter().filter_map(|(part, size, dof)| {
        let size = size.filter(|_| dof > 0)?;
        Some(format!(
            "{part} {} RMS, at most {}",
            unit.exactly(size.rms.0, 4),
            unit.exactly(size.max.0, 4)
        ))
    });
    let sizes: Vec<_> = sizes.collect();
    let before = if record.field.is_none() {
        ""
    } else {
        ", without the field"
    };
    facts.extend((!sizes.is_empty()).then(|| ("Misses", sizes.join("; ") + before)));
    facts
}

fn is_on_known_projection(record: &FitRecord) -> bool {
    record.model == FitModel::SITE && record.parameters.get("lat_0").is_none()
}

fn formula(record: &FitRecord) -> String {
    let source = if record.mirrored {
        "(source with x and y exchanged)"
    } else {
        "source"
    };
    let formula = match record.model {
        FitModel::Transformation(model) => match model {
            Model::Translation | Model::Translation2d => "target = T + source".into(),
            Model::Rigid | Model::Rigid2d => format!("target = T + R · {source}, with an exact rotation R"),
            Model::Helmert | Model::Helmert2d => format!("target = T + (1 + s) · R · {source}, with an exact rotation R"),
            Model::BursaWolf => "target = T + (1 + s) · R · source, with the small-angle matrix R".into(),
            Model::MolodenskyBadekas => "target = T + P + (1 + s) · R · (source − P), with the small-angle matrix R and the centroid P".into(),
            Model::Affine9 => {
                let mirror = if record.mirrored { "(x and y exchanged) · " } else { "" };
                format!("target = T + R · {mirror}diag(1 + sx, 1 + sy, 1 + sz) · source")
            }
            Model::Affine12 | Model::Affine2d => "target = T + A · source".into(),
        },
        FitModel::SITE if is_on_known_projection(record) => format!("grid = T + (1 + s) · R · {source}, after that projection"),
        FitModel::SITE => format!("grid = T + (1 + s) · R · {source}, after a transverse Mercator with its origin at lat_0, lon_0"),
        FitModel::Calibration(kind) => format!("+proj={kind} with the parameters below"),
        FitModel::Helmert14 => format!(
            "target = T + (1 + s) · R · source, with the small-angle matrix R, and each parameter as p + dp · (t − {:?})",
            record.epoch.map_or(0.0, |epoch| epoch.0)
        ),
        FitModel::Rates(RateModel::EulerPole) => return "velocity = (drx, dry, drz) × position, in the position-vector convention".into(),
        FitModel::Rates(RateModel::Seven) => "target velocity = source velocity + dT + (ds + dR) · position".into(),
        FitModel::Heights => "positions stay as they are, and heights change as given below".into(),
    };
    if record.frame == Frame::Geocentric {
        formula + ", between the geocentric frames"
    } else {
        formula
    }
}

/// Says that a file has another unit than the metre.
fn in_unit(side: &SideRecord) -> Option<String> {
    const NAMES: [(f64, &str); 6] = [
        (1.0, "m"),
        (1e3, "km"),
        (1e-2, "cm"),
        (1e-3, "mm"),
        (Metres::FOOT.0, "ft"),
        (Metres::US_SURVEY_FOOT.0, "US survey ft"),
    ];
    let name = |Metres(metres)| {
        let known = NAMES
            .iter()
            .find(|(size, _)| (metres / size - 1.0).abs() < 1e-9);
        known.map_or(format!("units of {metres:.9} m"), |(_, name)| {
            (*name).to_owned()
        })
    };
    let positions = side
        .unit
        .or(side.crs.as_ref().map(|crs| crs.unit()))
        .unwrap_or(Metres(1.0));
    let units = match side.height_unit.filter(|&heights| heights != positions) {
        Some(heights) if positions.0 == 1.0 => format!("with heights in {}", name(heights)),
        Some(heights) => format!("in {} with heights in {}", name(positions), name(heights)),
        None if positions.0 == 1.0 => return None,
        None => format!("in {}", name(positions)),
    };
    Some(units)
}
