//! Steps that are grid files: named by the user, by a definition, or by EPSG.

use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::sync::{Arc, PoisonError};

use geo_diagnostic::{Code, Diagnostic, Message, Opt, message};
use geo_ellipsoid::{Ellipsoid, Geodetic, Side};
use geo_grid::{Deformation, GridFile, ShiftGrid, Triangulation};

use super::claim::Claim;
use super::deform::{Deform, Time};
use super::error::ShiftError;
use super::finder::ShiftFinder;
use super::grid::{GridKind, OpenGrid};
use super::height_files;
use super::step::{Action, ShiftStep};
use crate::system::definition::{Datum, WGS84_DATUM};
use crate::system::seven::position_vector;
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

impl ShiftFinder {
    /// A file that the user names, in its own direction, and what it says of its datums. `ends` are
    /// in that direction too.
    pub(super) fn file(
        &self,
        name: &str,
        ends: [&Crs; 2],
    ) -> Result<(ShiftStep, [Claim; 2]), ShiftError> {
        let path = self.grids.find(name)?;
        let mut is_reversed = false;
        let (kind, claims) = match self.grids.open(&path)? {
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
            GridFile::Deformation(model) => return self.model(path, model),
        };
        Ok((step_of(path, kind, is_reversed), claims))
    }

    /// A deformation model, from its own source coordinates to those of the points' epoch.
    fn model(
        &self,
        path: PathBuf,
        model: Deformation,
    ) -> Result<(ShiftStep, [Claim; 2]), ShiftError> {
        let path = std::path::absolute(&path).unwrap_or(path);
        let (file, text) = (model.name(), path.to_string_lossy().into_owned());
        if model.is_velocity_grid() {
            let text = message![
                "{file} holds velocities, which move points between epochs and not between datums; \
                 name it with ",
                Opt::Motion,
                ", and give ",
                Opt::TargetEpoch
            ];
            return Err(ShiftError::new(Code::BadShift, text));
        }
        let name = format!("the deformation model {}", crate::grids::file_name(&path));
        let epoch = self.epoch.ok_or_else(|| ShiftError::epoch_needed(&name))?;
        let claims = model.epsg_codes().map(|code| Claim::of(code, None));
        let deform = Deform::new(path, model, [Time::Datum, Time::Own(epoch)])?;
        let name = format!("{name} at epoch {:?}", epoch.0);
        let action = Action::Deformation(None, Box::new(deform));
        Ok((ShiftStep::new(name, text, action), claims))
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
                Ok(path) => opened.push((ShiftGrid::try_from(self.grids.open(&path)?)?, path)),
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
        let serving = opened.iter().position(|(grid, path)| {
            if self.run.is_some() {
                !self.avoids(path)
            } else {
                serves(grid)
            }
        });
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
        let Some(run) = &self.run else {
            return self.open(shift);
        };
        let mut opened = run.opened.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(match opened.entry(shift.code()) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(free) => free.insert(self.open(shift)?).clone(),
        })
    }

    fn open(&self, shift: EpsgShift) -> Result<Action, ShiftError> {
        let (path, is_reversed) = self.file_of(shift)?;
        let file = self.grids.open(&path)?;
        let kind = match shift.grid_kind() {
            "velocity" | "deformation" => return self.open_moving(shift, path, file.try_into()?),
            "geocentric" => GridKind::Geocentric(file.try_into()?),
            "biquadratic" => GridKind::Degrees(ShiftGrid::try_from(file)?.biquadratic()),
            _ => GridKind::Degrees(file.try_into()?),
        };
        Ok(Action::Grid {
            grid: Arc::new(OpenGrid { path, kind }),
            is_reversed,
        })
    }

    fn open_moving(
        &self,
        shift: EpsgShift,
        path: PathBuf,
        model: Deformation,
    ) -> Result<Action, ShiftError> {
        let own = || (self.epoch.map(Time::Own)).ok_or_else(|| ShiftError::epoch_needed(shift));
        if model.is_velocity_grid() == shift.is_deformation_model() {
            let text = format!(
                "{} is not the file that {shift} needs; get a new copy",
                model.name()
            );
            return Err(ShiftError::new(Code::BadGrid, text));
        }
        let deform = match shift.span() {
            None => Deform::new(path, model, [Time::Datum, own()?])?.inverted(),
            Some((from, to)) => {
                let from = from.map_or_else(own, |from| Ok(Time::Fixed(from)))?;
                Deform::new(path, model, [from, Time::Fixed(to)])?
            }
        };
        let first = match (shift.first_helmert(), shift.first_grid()) {
            (Some(parameters), _) => Some(Action::helmert(position_vector(parameters))?),
            (None, Some(name)) => {
                let path = self.grids.find_named(name)?;
                let kind = GridKind::Geocentric(self.grids.open(&path)?.try_into()?);
                Some(step_of(path, kind, false).action)
            }
            (None, None) => None,
        };
        Ok(Action::Deformation(first.map(Box::new), Box::new(deform)))
    }

    /// The names of those grid operations whose files are not at hand, and how to get the files.
    pub(super) fn lacking(
        &self,
        grids: impl Iterator<Item = EpsgShift>,
    ) -> Option<(String, Message)> {
        let lacked =
            grids.filter_map(|shift| Some((shift.to_string(), self.file_of(shift).err()?)));
        let (names, mut missing): (Vec<_>, Vec<_>) = lacked.unzip();
        missing.dedup();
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

    /// The file of a grid operation, and whether it runs against the operation.
    pub(super) fn file_of(&self, shift: EpsgShift) -> Result<(PathBuf, bool), MissingGrid> {
        let find = || GridFolders::file_of(&self.grids, shift);
        self.run.as_ref().map_or_else(find, |run| {
            let mut found = run.found.lock().unwrap_or_else(PoisonError::into_inner);
            found.entry(shift.code()).or_insert_with(find).clone()
        })
    }

    pub(super) fn can_use(&self, shift: EpsgShift) -> bool {
        self.file_of(shift)
            .is_ok_and(|(path, _)| !self.avoids(&path))
    }

    fn avoids(&self, path: &Path) -> bool {
        let is_it = |avoided: &PathBuf| avoided.file_name() == path.file_name();
        self.run
            .as_ref()
            .is_some_and(|run| run.avoided.iter().any(is_it))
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
