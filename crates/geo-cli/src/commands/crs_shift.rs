//! How `geodatum crs` shows EPSG's datum shifts.

use geo_crs::{EpsgShift, GridFolders, ShiftMethod};
use geo_datum::{Convention, HelmertParameters};

fn accuracy(shift: &EpsgShift) -> String {
    shift
        .accuracy()
        .map_or("unknown".into(), |accuracy| accuracy.to_string())
}

fn status(shift: &EpsgShift) -> Vec<String> {
    let contradiction = shift.contradicted_by();
    let words = [
        shift.is_deprecated().then(|| "deprecated".into()),
        shift.is_superseded().then(|| "superseded".into()),
        contradiction.map(|metres| format!("probably wrong: {metres} from the other shifts")),
        (!shift.can_be_applied()).then(|| format!("not supported: {}", shift.method())),
    ];
    words.into_iter().flatten().collect()
}

/// A line of a system's list.
pub(super) fn row(shift: &EpsgShift, folders: &GridFolders) -> [String; 4] {
    let mut caveats = status(shift);
    caveats.extend(folders.find_for(*shift).map(|file| match file {
        Ok(path) => format!(
            "grid found: {}",
            path.file_name().unwrap_or_default().display()
        ),
        Err(missing) => format!("grid not found: {}", missing.name()),
    }));
    let area = shift.area().map(|area| area.name().to_owned());
    let caveats = caveats.iter().map(|caveat| format!(" [{caveat}]"));
    [
        format!("EPSG:{}", shift.code()),
        shift.name().into(),
        accuracy(shift),
        area.into_iter().chain(caveats).collect(),
    ]
}

/// Each fact with its label.
pub(super) fn facts(
    shift: EpsgShift,
    folders: &GridFolders,
) -> Vec<(&'static str, Option<String>)> {
    let mut facts = vec![
        ("Kind", Some(format!("datum shift, {}", shift.method()))),
        ("Accuracy", Some(accuracy(&shift))),
        ("Area", shift.area().map(|area| area.to_string())),
        (
            "Status",
            Some(status(&shift).join(", ")).filter(|it| !it.is_empty()),
        ),
    ];
    if let Some(parameters) = shift.helmert().or(shift.first_helmert()) {
        let turns = shift.method() != ShiftMethod::Translation;
        let convention = match parameters.convention() {
            Convention::PositionVector => "position vector",
            Convention::CoordinateFrame => "coordinate frame",
        };
        let [translation, rotation, scale] = groups(parameters);
        let pivot = shift
            .evaluation_point()
            .map(|it| list(&it.to_array()) + " m");
        let rates = shift
            .helmert_rates()
            .map(|it| groups(it).join("; ") + " a year");
        facts.extend([
            ("TX, TY, TZ", Some(translation)),
            (
                "RX, RY, RZ",
                turns.then(|| format!("{rotation}, {convention}")),
            ),
            ("Scale", turns.then_some(scale)),
            ("Pivot", pivot),
            ("Rates", rates),
            (
                "Epoch",
                shift.reference_epoch().map(|it| format!("{:?}", it.0)),
            ),
        ]);
    }
    facts.extend(shift.span().map(|(from, to)| {
        let from = from.map_or("the points' epoch".into(), |from| format!("{:?}", from.0));
        (
            "Movement",
            Some(format!(
                "from {from} to {:?}, by the grid's velocities",
                to.0
            )),
        )
    }));
    let steps = shift.links().filter(|links| links.len() > 1);
    facts.extend(
        steps
            .iter()
            .flatten()
            .map(|step| ("Step", Some(step.to_string()))),
    );
    facts.extend(folders.find_for(shift).map(|file| {
        let place = file.map_or_else(
            |missing| match missing.url() {
                Some(url) => format!("not found; PROJ publishes it at {url}"),
                None => format!("{} was not found", missing.name()),
            },
            |path| path.file_name().unwrap_or_default().display().to_string(),
        );
        ("Grid", Some(place))
    }));
    facts
}

fn groups(parameters: HelmertParameters) -> [String; 3] {
    let values = parameters.to_array();
    [
        list(&values[..3]) + " m",
        list(&values[3..6]) + " arc-seconds",
        list(&values[6..]) + " ppm",
    ]
}

fn list(values: &[f64]) -> String {
    // Rotations that EPSG gives in radians have no short form in arc-seconds.
    let shown = |value: &f64| ((value * 1e9).round() / 1e9 + 0.0).to_string();
    Vec::from_iter(values.iter().map(shown)).join(", ")
}
