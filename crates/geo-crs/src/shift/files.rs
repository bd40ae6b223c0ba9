//! Steps that are grid files: named by the user, by a definition, or by EPSG.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::{Ellipsoid, Geodetic, Side};
use geo_grid::{GridFile, ShiftGrid, TranslationGrid, Triangulation};

use super::datum_match::DatumMatch;
use super::error::ShiftError;
use super::finder::ShiftFinder;
use super::grid::{GridKind, OpenGrid};
use super::height_files;
use super::step::{Action, ShiftStep};
use crate::system::definition::{Datum, WGS84_DATUM};
use crate::text::one_line;
use crate::{Crs, CrsKind, EpsgShift, GridFolders, MissingGrid};

const EXTENSIONS: [&str; 5] = ["gsb", "tif", "tiff", "gtx", "json"];

/// Whether a text that is no other kind of shift is meant as a grid file.
pub(super) fn names_a_file(text: &str) -> bool {
    let extension = Path::new(text).extension().unwrap_or_default();
    // Some old names have no extension. None has a comma or a colon, as parameters and codes do.
    let is_published = || {
        let found = GridFolders::new().find_named(text);
        found.is_err_and(|missing| missing.url().is_some())
    };
    EXTENSIONS
        .iter()
        .any(|it| extension.eq_ignore_ascii_case(it))
        || Path::new(text).is_file()
        || !text.contains([',', ':']) && is_published()
}

/// What a file says of the datum at one of its ends.
enum Claim {
    Datum(Crs),
    Ellipsoid(Ellipsoid),
    Nothing,
}

impl Claim {
    fn of(code: Option<u32>, ellipsoid: Option<Ellipsoid>) -> Self {
        let system = code.and_then(|code| Crs::from_epsg(code).ok());
        let shape = ellipsoid.map_or(Self::Nothing, Self::Ellipsoid);
        system.map_or(shape, Self::Datum)
    }

    /// Whether it may be this datum. A grid to a modern datum also serves for WGS 84.
    fn allows(&self, datum: &Datum) -> bool {
        // Headers round the axes, some of them to decimetres.
        const ROUNDING: f64 = 1.0;
        let is_on = |shape: Ellipsoid| datum.ellipsoid.distance(&shape.into()) < ROUNDING;
        match self {
            Self::Datum(crs) => match (crs.definition().datum.frame(), datum.frame()) {
                (Some(its), Some(ours)) if ours != WGS84_DATUM => {
                    DatumMatch::of_codes(its, ours).is_possible()
                }
                _ => is_on(crs.ellipsoid()),
            },
            Self::Ellipsoid(shape) => is_on(*shape),
            Self::Nothing => true,
        }
    }

    fn label(&self) -> String {
        match self {
            Self::Datum(crs) => crs.definition().datum.label(),
            Self::Ellipsoid(shape) => format!("an ellipsoid with a = {}", shape.semi_major_axis()),
            Self::Nothing => "an unnamed datum".into(),
        }
    }
}

impl ShiftFinder {
    /// A file that the user names, in its own direction. If it is the whole shift, `runs_back`
    /// says how it will be run, and what it says of its datums is checked against the systems.
    pub(super) fn file(
        &self,
        name: &str,
        runs_back: Option<bool>,
    ) -> Result<ShiftStep, ShiftError> {
        let path = self.grids.find(name)?;
        let mut ends = [&self.source, &self.target];
        if runs_back == Some(true) {
            ends.reverse();
        }
        let mut is_reversed = false;
        let (kind, claims) = match GridFile::open(&path)? {
            GridFile::Shift(grid) => {
                let (codes, shapes) = (grid.epsg_codes(), grid.ellipsoids());
                (
                    GridKind::Degrees(grid),
                    [0, 1].map(|end| Claim::of(codes[end], shapes[end])),
                )
            }
            GridFile::Translation(grid) => {
                let target = Claim::of(grid.epsg_codes()[1], Some(Ellipsoid::GRS80));
                (GridKind::Geocentric(grid), [Claim::Nothing, target])
            }
            GridFile::Triangulation(network) => {
                if !network.shifts_plan() {
                    height_files::check_triangles(&network, ends)?;
                }
                triangles(network, ends)?
            }
            GridFile::Height(grid) => {
                is_reversed = height_files::is_subtracted(&path, &grid, ends)?;
                (GridKind::Heights(grid), [Claim::Nothing, Claim::Nothing])
            }
        };
        let mut step = step_of(path, kind, is_reversed);
        if let Some(runs_back) = runs_back {
            step.diagnostics
                .extend(check_direction(name, &claims, ends, runs_back)?);
        }
        Ok(step)
    }

    /// The grid to WGS 84 that a definition names. Of a list, one serves all points: the first that
    /// holds any of them. A name after `@` may be missing.
    pub(super) fn carried_grid(
        &self,
        datum: &Datum,
        side: Side,
        places: &[[f64; 2]],
    ) -> Result<Option<ShiftStep>, ShiftError> {
        let Some(list) = &datum.grids else {
            return Ok(None);
        };
        let (mut missing, mut opened) = (Vec::new(), Vec::new());
        for entry in list
            .split(',')
            .filter(|it| it.trim_start_matches('@') != "null")
        {
            match self.grids.find(entry.trim_start_matches('@')) {
                Ok(path) => opened.push((ShiftGrid::open(&path)?, path)),
                Err(absent) if entry.starts_with('@') => missing.push(absent),
                Err(absent) => return Err(absent.into()),
            }
        }
        let serves = |grid: &ShiftGrid| {
            let positions = places
                .iter()
                .map(|&[x, y]| Geodetic::from_degrees(y, x, 0.0));
            positions.flatten().any(|place| grid.forward(place).is_ok())
        };
        let serving = opened.iter().position(|(grid, _)| serves(grid));
        if let Some(absent) = missing.first().filter(|_| opened.is_empty()) {
            return Err(absent.clone().into());
        }
        let Some((grid, path)) = opened.into_iter().nth(serving.unwrap_or(0)) else {
            return Ok(None);
        };
        let step = step_of(path, GridKind::Degrees(grid), false);
        let skipped = missing.iter().map(|absent| {
            let text = message![
                "+nadgrids names a grid that is passed over: ",
                absent.message()
            ];
            Diagnostic::warning(Code::OptionalGridMissing, text)
        });
        Ok(Some(ShiftStep {
            name: format!("the {side}'s own shift to WGS 84 ({})", step.name),
            ends: [datum.frame(), Some(WGS84_DATUM)],
            diagnostics: skipped.collect(),
            ..step
        }))
    }

    /// The file of one of EPSG's grid operations.
    pub(super) fn published_grid(&self, shift: EpsgShift) -> Result<Action, ShiftError> {
        let (path, is_reversed) = self.grids.file_of(shift)?;
        let kind = match shift.grid_kind() {
            "geocentric" => GridKind::Geocentric(TranslationGrid::open(&path)?),
            "biquadratic" => GridKind::Degrees(ShiftGrid::open(&path)?.biquadratic()),
            _ => GridKind::Degrees(ShiftGrid::open(&path)?),
        };
        Ok(Action::Grid {
            grid: Arc::new(OpenGrid { path, kind }),
            is_reversed,
        })
    }

    /// The names of those grid operations whose files are not at hand, and how to get the files.
    pub(super) fn lacking(
        &self,
        grids: impl Iterator<Item = EpsgShift>,
    ) -> Option<(String, Message)> {
        let lacked =
            grids.filter_map(|shift| Some((shift.to_string(), self.grids.file_of(shift).err()?)));
        let (names, missing): (Vec<_>, Vec<_>) = lacked.unzip();
        let advice = match &missing[..] {
            [] => return None,
            [only] => only.message(),
            _ => {
                let source = |it: &MissingGrid| it.url().unwrap_or_else(|| it.name().into());
                let sources = Vec::from_iter(missing.iter().map(source)).join(" and ");
                message![
                    "its grid files were not found; get {sources}, and name their folder with ",
                    Opt::GridDir
                ]
            }
        };
        Some((names.join(" with "), advice))
    }

    pub(super) fn has_file_of(&self, shift: EpsgShift) -> bool {
        self.grids.file_of(shift).is_ok()
    }
}

fn step_of(path: PathBuf, kind: GridKind, is_reversed: bool) -> ShiftStep {
    // The text must find the file again from another working directory.
    let path = std::path::absolute(&path).unwrap_or(path);
    let file = crate::grids::file_name(&path);
    let text = path.to_string_lossy().into_owned();
    let action = Action::Grid {
        grid: Arc::new(OpenGrid { path, kind }),
        is_reversed,
    };
    ShiftStep::new(format!("the grid file {file}"), text, action)
}

/// A triangulation works on the systems that it names, or else on those at its `ends`.
fn triangles(
    network: Triangulation,
    ends: [&Crs; 2],
) -> Result<(GridKind, [Claim; 2]), ShiftError> {
    let named = network.systems().map(|text| Crs::parse(text?).ok());
    let mut systems = [0, 1].map(|end| named[end].as_ref().unwrap_or(ends[end]).clone());
    if !network.shifts_plan() {
        // Its points stay in the first system.
        systems[1] = systems[0].clone();
    }
    if systems.iter().any(|crs| crs.kind() == CrsKind::Geocentric) {
        return Err(ShiftError::invalid(format!(
            "the triangulation {} works on a plane, and does not name its systems; convert between \
             the two systems that it was made for",
            network.name()
        )));
    }
    let claims = named.map(|crs| crs.map_or(Claim::Nothing, Claim::Datum));
    Ok((GridKind::Triangles { network, systems }, claims))
}

/// Run the wrong way, a grid doubles the error that it should remove.
fn check_direction(
    name: &str,
    [start, end]: &[Claim; 2],
    systems: [&Crs; 2],
    runs_back: bool,
) -> Result<Option<Diagnostic>, ShiftError> {
    let [from, to] = systems.map(|crs| &crs.definition().datum);
    if start.allows(from) && end.allows(to) {
        return Ok(None);
    }
    let name = one_line(name);
    let claim = format!("{name} leads from {} to {}", start.label(), end.label());
    if start.allows(to) && end.allows(from) {
        let prefix = if runs_back { "" } else { "inverse:" };
        let via = Opt::Via.set(format!("{prefix}{name}"));
        let text = message!["{claim}, so it would be run the wrong way here; use ", via];
        return Err(ShiftError::new(Code::BadShift, text));
    }
    let text = format!(
        "{claim}, but is taken to lead from {} to {}; check that it is the right file",
        from.label(),
        to.label()
    );
    Ok(Some(Diagnostic::objection(Code::GridOfOtherDatums, text)))
}
