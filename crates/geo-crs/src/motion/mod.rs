//! Moving points from one epoch to another by a model of how the ground moves.

mod plates;

use std::fmt;
use std::path::PathBuf;

use geo_datum::Epoch;
use geo_diagnostic::{Code, Opt, message};
use geo_grid::Deformation;

use crate::epsg::datums;
use crate::grids::file_name;
use crate::pipeline::fence::Fence;
use crate::pipeline::middle::{Form, middle};
use crate::pipeline::movement::Movement;
use crate::pipeline::stage::Stage;
use crate::shift::deform::{Deform, Time};
use crate::shift::step::{Action, ShiftStep};
use crate::system::area::{Bounds, wrap};
use crate::system::definition::{Coordinates, Definition, Seven};
use crate::text::excerpt;
use crate::{Crs, GridFolders, Shift, ShiftError, ShiftFinder};

/// A model of how the ground moves: a plate's rotation, a velocity grid or a deformation model.
///
/// ```
/// use geo_crs::{Crs, Epoch, GridFolders, Motion, Pipeline, Shift};
///
/// let itrf = Crs::parse("itrf2014/xyz")?;
/// let plate = Motion::parse("itrf2014:AUST", &GridFolders::new())?;
/// let movement = plate.between(&itrf, Epoch(2010.0), Epoch(2025.0))?;
/// let moving = Pipeline::new(&itrf, &itrf, &Shift::none())?.after(&movement)?;
/// let [x, ..] = moving.forward([-4_052_052.7, 4_212_835.99, -2_545_104.6])?;
/// assert!((x - -4_052_053.291).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Motion {
    name: String,
    /// The EPSG datums in which it holds as it stands, the one that it was made in first.
    frames: Vec<u32>,
    kind: Kind,
}

#[derive(Debug, Clone)]
enum Kind {
    /// In arc-seconds a year, and where that holds.
    Rotation([f64; 3], Bounds),
    Grids(PathBuf, Deformation),
}

impl Motion {
    /// Reads a plate, such as `itrf2020:EURA`, or opens a velocity grid or a deformation model.
    ///
    /// # Errors
    /// If the plate is not known, or the file is missing or of another kind.
    pub fn parse(text: &str, grids: &GridFolders) -> Result<Self, ShiftError> {
        let (model, plate) = text.trim().split_once(':').unwrap_or((text.trim(), ""));
        let is_it = |name: &str, text: &str| name.eq_ignore_ascii_case(text.trim());
        let Some((model, frame, plates)) = plates::MODELS.iter().find(|it| is_it(it.0, model))
        else {
            return Self::of_file(text, grids);
        };
        let Some((plate, rates)) = plates.iter().find(|it| is_it(it.0, plate)) else {
            let known = Vec::from_iter(plates.iter().map(|it| it.0)).join(", ");
            let text = format!(
                "the {model} plate model has no plate {:?}; write {}: and one of {known}",
                excerpt(plate),
                model.to_lowercase()
            );
            return Err(ShiftError::new(Code::BadMotion, text));
        };
        let (name, bounds) = plates::described(plate);
        Ok(Self {
            name: format!("the {name} plate's rotation in the {model} model"),
            frames: vec![*frame],
            kind: Kind::Rotation(rates.map(|rate| rate / 1e3), bounds),
        })
    }

    /// A rotation in arc-seconds a year, which holds in an EPSG datum and within bounds if they are known.
    #[cfg(feature = "fit")]
    pub(crate) fn of_rotation(
        name: String,
        frame: Option<u32>,
        rates: [f64; 3],
        bounds: Option<Bounds>,
    ) -> Self {
        let world = Bounds {
            west: -180.0,
            south: -90.0,
            east: 180.0,
            north: 90.0,
        };
        Self {
            name,
            frames: Vec::from_iter(frame),
            kind: Kind::Rotation(rates, bounds.unwrap_or(world)),
        }
    }

    fn of_file(text: &str, grids: &GridFolders) -> Result<Self, ShiftError> {
        let path = grids.find(text).map_err(|missing| {
            if missing.url().is_some() || text.contains(['.', '/', '\\']) {
                return missing.into();
            }
            let text = format!(
                "{:?} is no model of motion; name a plate, as in itrf2020:EURA or itrf2014:AUST, \
                 or the file of a velocity grid or a deformation model",
                excerpt(text)
            );
            ShiftError::new(Code::BadMotion, text)
        })?;
        let model = Deformation::try_from(grids.open(&path)?)?;
        let datum = |code: Option<u32>| Crs::from_epsg(code?).ok()?.definition().datum.frame();
        let kind = match model.is_velocity_grid() {
            true => "velocity grid",
            false => "deformation model",
        };
        Ok(Self {
            name: format!("the {kind} {}", file_name(&path)),
            frames: Vec::from_iter(model.epsg_codes().into_iter().rev().filter_map(datum)),
            kind: Kind::Grids(path, model),
        })
    }

    /// The files that it has opened.
    pub fn files(&self) -> Vec<PathBuf> {
        match &self.kind {
            Kind::Rotation(..) => Vec::new(),
            Kind::Grids(path, model) => [std::slice::from_ref(path), model.listed_files()].concat(),
        }
    }

    /// The movement of a system's points between two epochs. They are moved in the model's own
    /// frame, so a plate's rotation leaves them nearly still in a datum that is fixed to the plate.
    ///
    /// # Errors
    /// If the model does not hold at an epoch, or nothing tells how the datum moves in its frame.
    pub fn between(&self, crs: &Crs, from: Epoch, to: Epoch) -> Result<Movement, ShiftError> {
        let form = Form {
            ellipsoid: crs.ellipsoid(),
            is_geocentric: true,
        };
        let stages_of = |shift: &Shift| middle(form, form, shift);
        let mut stages = stages_of(&self.link(crs, from)?)?;
        match &self.kind {
            Kind::Rotation([x, y, z], bounds) => {
                // It is nothing at the target epoch, and grows towards the past.
                let rates: Seven = [0.0, 0.0, 0.0, -x, -y, -z, 0.0];
                let action = Action::moving([0.0; 7], rates, to, from)?;
                let step = ShiftStep::new(String::new(), String::new(), action);
                stages.push(Stage::Fence(Fence(*bounds)));
                stages.extend(stages_of(&Shift::through(vec![step]))?);
            }
            Kind::Grids(path, model) => {
                let stage = |span| {
                    let deform = Deform::new(path.clone(), model.clone(), span)?;
                    Ok::<_, ShiftError>(Stage::Deform(Box::new(deform)))
                };
                let [from, to] = [Time::Own(from), Time::Fixed(to)];
                if model.is_velocity_grid() {
                    stages.push(stage([from, to])?);
                } else {
                    stages.push(stage([Time::Datum, from])?.inverted());
                    stages.push(stage([Time::Datum, to])?);
                }
            }
        }
        let back = stages_of(&self.link(crs, to)?.inverted())?;
        stages.extend(back.into_iter().filter_map(Stage::frozen));
        Ok(Movement { stages })
    }

    /// The shift into the model's frame, if that moves against the system's datum.
    fn link(&self, crs: &Crs, epoch: Epoch) -> Result<Shift, ShiftError> {
        let own = &crs.definition().datum;
        if self.frames.is_empty()
            && matches!(self.kind, Kind::Rotation(..))
            && own.frame().is_some_and(|own| !datums::is_global(own))
        {
            let (name, own) = (&self.name, own.label());
            let text = message![
                "{name} names no frame, and {own} may already move with the plate; fit the pole again with ",
                Opt::SourceCrs
            ];
            return Err(ShiftError::new(Code::BadMotion, text));
        }
        let ends = own.frame().zip(self.frames.first().copied());
        let ends = ends.filter(|(own, _)| !self.frames.contains(own));
        let Some(((start, end), datum)) = ends.and_then(|ends| Some((ends, datums::find(ends.1)?)))
        else {
            return Ok(Shift::none());
        };
        let label = datum.label();
        let frame = Crs::build(Definition::new(datum, Coordinates::Geocentric), None)
            .map_err(ShiftError::invalid)?;
        // A grid would take the deformation out that the model is to put in.
        let finder = ShiftFinder::new(&crs.geocentric(), &frame)
            .grids(GridFolders::new())
            .epoch(epoch);
        let shift = match &self.kind {
            Kind::Grids(_, model) if datums::is_global(start) => {
                let area = model.extent();
                let longitude = area.west().degrees().midpoint(area.east().degrees());
                let latitude = area.south().degrees().midpoint(area.north().degrees());
                finder.for_places(&[[wrap(longitude), latitude]])
            }
            _ => finder.for_systems(),
        };
        match shift {
            Ok(shift) if shift.changes_with_time() => Ok(shift),
            _ if datums::is_global(start) == datums::is_global(end) => Ok(Shift::none()),
            _ => {
                let (name, own) = (&self.name, own.label());
                let text = message![
                    "{name} holds in {label}, and no known shift tells how {own} moves against \
                     that; give the points in {label}, or name another model with ",
                    Opt::Motion
                ];
                Err(ShiftError::new(Code::BadMotion, text))
            }
        }
    }
}

/// What it is, as a part of a sentence.
impl fmt::Display for Motion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.name)
    }
}
