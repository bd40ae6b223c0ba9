//! Opening the geoid that a definition names, and telling of it.

use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::Side;
use geo_grid::HeightGridKind;

use super::route::Lack;
use super::step::HeightFile;
use crate::grids::{GridFolders, is_name_of};
use crate::{Crs, EpsgHeightShift, ShiftError, VerticalCrs};

pub(crate) const GEOID_OPTIONS: [Opt; 2] = [Opt::SourceGeoid, Opt::TargetGeoid];

/// The geoid files that a system's definition names. There is at least one.
pub(crate) fn own_geoid(
    heights: &VerticalCrs,
    folders: &GridFolders,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Vec<HeightFile>, ShiftError> {
    let (mut files, mut absent) = (Vec::new(), Vec::new());
    for name in &heights.geoid_files {
        match folders.find(name.strip_prefix('@').unwrap_or(name)) {
            Ok(path) => files.push(HeightFile::open(path, folders)?),
            Err(grid) if name.starts_with('@') => absent.push(grid),
            Err(grid) => return Err(grid.into()),
        }
    }
    if let Some(file) = files
        .iter()
        .find(|file| file.grid.kind() == Some(HeightGridKind::Offset))
    {
        let name = file.grid.name();
        let text = message![
            "{name} holds offsets between two height systems, not a geoid; give it with ",
            Opt::Via
        ];
        return Err(ShiftError::new(Code::BadGrid, text));
    }
    if files.is_empty() && !absent.is_empty() {
        return Err(absent.remove(0).into());
    }
    diagnostics.extend(
        absent
            .iter()
            .map(|grid| Diagnostic::warning(Code::OptionalGridMissing, grid.message())),
    );
    Ok(files)
}

/// The EPSG system that a geoid is for: as the file says, or as EPSG says of a file of its name.
/// Where EPSG uses one file on several datums, that of one of the `systems` comes first.
pub(crate) fn stated_system(file: &HeightFile, systems: [&Crs; 2]) -> Option<u32> {
    let is_it = is_name_of(&file.path);
    let of_file = EpsgHeightShift::all().filter(|it| it.grid_file().is_some_and(&is_it));
    let own = file.grid.epsg_codes()[Side::Source];
    let codes = Vec::from_iter(
        own.into_iter()
            .chain(of_file.filter_map(|it| it.positions())),
    );
    let frames = systems.map(|crs| crs.definition().datum.frame());
    let is_shared = |&&code: &&u32| {
        Crs::from_epsg(code).is_ok_and(|it| frames.contains(&it.definition().datum.frame()))
    };
    codes.iter().find(is_shared).or(codes.first()).copied()
}

/// The geoid of one side of a fit, and the code of the system that it is for. Offsets that follow it
/// on the way to the vertical datum are left for the fit to find.
#[cfg(feature = "fit")]
pub(crate) fn geoid_for(
    side: Side,
    heights: &VerticalCrs,
    systems: [&Crs; 2],
    options: &super::options::HeightOptions,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<(Vec<HeightFile>, Option<u32>), ShiftError> {
    if !heights.geoid_files.is_empty() {
        let files = own_geoid(heights, &options.folders, diagnostics)?;
        let code = stated_system(&files[0], systems);
        return Ok((files, code));
    }
    let without =
        "name the horizontal system alone, and the fit will model the heights without a geoid";
    let remedy = || message![GEOID_OPTIONS[side], ", or {without}"];
    let unknown = || unknown(["ellipsoidal height", heights.name()], remedy());
    let missing = |lack| missing(lack, format!(". Or else {without}"));
    let frames = systems.map(|crs| crs.definition().datum.frame());
    let search = super::route::Search::new(frames, &options.places(systems), &options.folders);
    let route = search.route(None, Some(heights.datum_epsg.ok_or_else(unknown)?));
    let route = route.map_err(|lack| lack.map_or_else(unknown, missing))?;
    diagnostics.extend(route.better.map(better_missing));
    let geoid = route.legs.first().ok_or_else(unknown)?.shift;
    let path = options
        .folders
        .find_named(geoid.grid_file().ok_or_else(unknown)?);
    let file = HeightFile::open(
        path.map_err(|grid| missing((geoid, grid)))?,
        &options.folders,
    )?;
    Ok((vec![file], geoid.positions()))
}

/// `options` are those that could name a geoid.
pub(super) fn unknown([from, to]: [&str; 2], options: Message) -> ShiftError {
    let text = message![
        "no geoid or offset is known from {from} to {to}; give a geoid file with ",
        options
    ];
    ShiftError::new(Code::NoGeoidKnown, text)
}

pub(super) fn missing((shift, grid): Lack, alternative: String) -> ShiftError {
    ShiftError::new(
        Code::GridMissing,
        message!["{shift} needs a grid, but ", grid.message(), alternative],
    )
}

pub(crate) fn assumed_datum(geoid: &str, system: &Crs) -> Diagnostic {
    let datum = system.definition().datum.label();
    Diagnostic::objection(
        Code::GeoidDatumAssumed,
        format!(
            "the geoid {geoid} does not name its datum, and would be taken to be above the ellipsoid \
             of {datum}. If it is a geoid for GNSS heights, that is wrong by many metres; then use it \
             with points in WGS 84"
        ),
    )
}

pub(super) fn better_missing((better, grid): Lack) -> Diagnostic {
    let text = message![
        with_accuracy(better),
        " would be better, but ",
        grid.message()
    ];
    Diagnostic::warning(Code::BetterHeightGridMissing, text)
}

pub(super) fn with_accuracy(shift: EpsgHeightShift) -> String {
    match shift.accuracy() {
        Some(metres) => format!("{shift} (accuracy {metres})"),
        None => shift.to_string(),
    }
}
