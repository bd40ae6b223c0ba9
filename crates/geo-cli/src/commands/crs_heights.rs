//! How `geodatum crs` shows a compound system's heights.

use geo_crs::{Crs, EpsgHeightShift, GridFolders};

/// Each fact with its label.
pub(super) fn facts(crs: &Crs, folders: &GridFolders) -> Vec<(&'static str, Option<String>)> {
    let Some(heights) = crs.vertical() else {
        return Vec::new();
    };
    let direction = if heights.is_depth() { "down" } else { "up" };
    let datum = heights.datum_name().map(|name| format!(" from {name}"));
    let summary = format!(
        "{}, {direction}{} ({})",
        heights.name(),
        datum.unwrap_or_default(),
        crs.height_unit_name()
    );
    let geoids = heights
        .geoid_files()
        .map(|file| ("Geoid", Some(whereabouts(file, folders))));
    [("Heights", Some(summary))]
        .into_iter()
        .chain(geoids)
        .collect()
}

pub(super) fn shift_facts(
    shift: EpsgHeightShift,
    folders: &GridFolders,
) -> [(&'static str, Option<String>); 4] {
    [
        (
            "Kind",
            Some("geoid or height offset, used between compound systems".into()),
        ),
        (
            "Accuracy",
            shift.accuracy().map(|accuracy| accuracy.to_string()),
        ),
        ("Area", shift.area().map(|area| area.to_string())),
        (
            "File",
            shift.grid_file().map(|file| whereabouts(file, folders)),
        ),
    ]
}

/// A line of a system's list.
pub(super) fn row(shift: &EpsgHeightShift, folders: &GridFolders) -> [String; 4] {
    let area = shift.area().map(|area| area.name().to_owned());
    let file = shift
        .grid_file()
        .map(|file| format!(" [{}]", whereabouts(file, folders)));
    [
        shift
            .code()
            .map_or("PROJ".into(), |code| format!("EPSG:{code}")),
        shift.name().into(),
        shift
            .accuracy()
            .map_or("unknown".into(), |accuracy| accuracy.to_string()),
        area.into_iter().chain(file).collect(),
    ]
}

fn whereabouts(file: &str, folders: &GridFolders) -> String {
    match folders.find(file) {
        Ok(path) => format!(
            "grid found: {}",
            path.file_name().unwrap_or_default().display()
        ),
        Err(missing) => format!(
            "grid not found: {}",
            missing.url().as_deref().unwrap_or(file)
        ),
    }
}
