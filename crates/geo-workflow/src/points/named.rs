//! The system that a file names for itself.

use geo_crs::{Crs, CrsError, CrsKind, Pipeline, Shift};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::HeightKind;
use geo_io::{NamedSystem, SystemHint};

use crate::error::Error;
use crate::journal::Journal;

/// Two definitions of one system put a point this close together, in metres.
const SAME_PLACE: f64 = 0.001;
const METRES_IN_A_DEGREE: f64 = 111e3;

/// What one file says of its system.
pub(crate) struct OwnSystem {
    pub(crate) file: String,
    pub(super) named: Option<NamedSystem>,
}

impl OwnSystem {
    /// The system, if the file names one that is known.
    pub(crate) fn known(&self) -> Option<Crs> {
        self.read()?.ok()
    }

    fn read(&self) -> Option<Result<Crs, CrsError>> {
        let named = self.named.as_ref()?;
        match named.geotiff_keys() {
            [] => named.definition().map(Crs::parse),
            keys => Some(Crs::from_geotiff_keys(keys)),
        }
    }

    /// Whether the file names a geographic system, be that known or not.
    pub(crate) fn is_in_degrees(&self) -> bool {
        let definition = self.named.as_ref().and_then(NamedSystem::definition);
        let by_keyword = || definition.is_some_and(|text| text.starts_with("GEOG"));
        self.known()
            .map_or_else(by_keyword, |crs| crs.kind() == CrsKind::Geographic)
    }

    /// The system, unless it is only the default of the file's format.
    fn stated(&self) -> Option<Crs> {
        let is_stated = self.named.as_ref().is_some_and(|named| !named.is_implied());
        self.known().filter(|_| is_stated)
    }

    /// Tells the reader of points in `taken` what the file's definition says of their heights, if it can
    /// be used.
    pub(super) fn complete(&self, hint: SystemHint, taken: Option<&Crs>) -> SystemHint {
        let Some((own, taken)) = self.known().zip(taken).filter(|(own, _)| !own.is_spatial())
        else {
            return hint;
        };
        match own.height_kind() {
            HeightKind::InVerticalSystem => hint.with_recorded_height_unit(own.height_unit()),
            HeightKind::Ellipsoidal if taken.vertical().is_none() => {
                hint.with_ellipsoidal_heights()
            }
            _ => hint,
        }
    }

    /// The system that the user gives, with the file's vertical part if it has none of its own.
    pub(super) fn merged(&self, given: Crs, journal: &Journal<'_>) -> Result<Crs, Error> {
        let Some(own) = self
            .known()
            .filter(|own| !own.is_spatial() && !given.is_spatial())
        else {
            return Ok(given);
        };
        let datums =
            [&own, &given].map(|crs| crs.vertical().and_then(|heights| heights.datum_epsg()));
        let contradicts = match (own.height_kind(), given.height_kind()) {
            (HeightKind::InVerticalSystem, HeightKind::NotStated) => {
                return Ok(given.with_heights_of(&own)?);
            }
            (HeightKind::NotStated, _) | (_, HeightKind::NotStated) => false,
            // A receiver's own geoid may be a better one than its format's.
            (HeightKind::InVerticalSystem, HeightKind::InVerticalSystem) => {
                self.stated().is_some()
                    && matches!(datums, [Some(own), Some(given)] if own != given)
            }
            (own, given) => own != given,
        };
        if contradicts {
            self.object(&own, &given, journal)?;
        }
        Ok(given)
    }

    fn object(&self, own: &Crs, taken: &Crs, journal: &Journal<'_>) -> Result<(), Error> {
        let text = format!(
            "{} says that it is in {own}, but its points are taken to be in {taken}; check which is right",
            self.file
        );
        journal.tell(Diagnostic::objection(Code::SystemOverridden, text));
        journal.check()
    }

    /// The system, where `option` has not given one. Tells the user which it is.
    pub(crate) fn adopt(&self, option: Opt, journal: &Journal<'_>) -> Result<Crs, Error> {
        let file = &self.file;
        let Some(named) = &self.named else {
            return Err(Error::usage(message![
                "{file} does not name its system; name it with ",
                option
            ]));
        };
        let unread = |why: String| {
            Error::data(
                Code::BadSystem,
                message!["{file} {why}; name it with ", option],
            )
        };
        let crs = (self.read())
            .ok_or_else(|| unread("gives its system neither by a code nor as WKT".into()))?
            .map_err(|error| unread(format!("names a system that cannot be used ({error})")))?;
        let why = if named.is_implied() {
            "its format demands"
        } else {
            "it says itself"
        };
        journal.note(
            Code::SystemFromFile,
            format!("{file} is in {crs}, as {why}"),
        );
        if let Some(note) = crs.note() {
            journal.tell(note.clone());
        }
        Ok(crs)
    }

    /// Compares it with the system in which its points, such as `point`, are taken.
    pub(crate) fn check(
        &self,
        taken: Option<&Crs>,
        point: Option<[f64; 3]>,
        journal: &Journal<'_>,
    ) -> Result<(), Error> {
        let (file, Some(own)) = (&self.file, self.stated()) else {
            return Ok(());
        };
        match taken {
            None if own.kind() == CrsKind::Geographic => Err(Error::data(
                Code::DegreesWithoutSystem,
                message![
                    "{file} is in {own}, which has latitudes and longitudes, and this fit takes Cartesian or grid coordinates; check the direction, or fit with ",
                    Opt::SourceCrs,
                    " and ",
                    Opt::TargetCrs
                ],
            )),
            Some(taken) => {
                // The reader has brought the point from the file's own unit to that of `taken`.
                let unit = self
                    .named
                    .as_ref()
                    .and_then(NamedSystem::unit)
                    .unwrap_or(taken.unit());
                let as_written =
                    |point: [f64; 3]| point.map(|value| value * taken.unit().0 / unit.0);
                match point.is_none_or(|point| {
                    agree([
                        (&own.horizontal(), as_written(point)),
                        (&taken.horizontal(), point),
                    ])
                }) {
                    true => Ok(()),
                    false => self.object(&own, taken, journal),
                }
            }
            None => Ok(()),
        }
    }
}

/// Whether two points, each in its system, are at one place in plan.
fn agree([(first, start), (second, point)]: [(&Crs, [f64; 3]); 2]) -> bool {
    let datums = first.datum_epsg().zip(second.datum_epsg());
    if first.kind() != second.kind() || datums.is_some_and(|(first, second)| first != second) {
        return false;
    } else if first.epsg().is_some() && first.epsg() == second.epsg() {
        return true;
    }
    let metres = match first.kind() {
        CrsKind::Geographic => METRES_IN_A_DEGREE,
        _ => second.unit().0,
    };
    // What cannot be compared is not warned of.
    Pipeline::new(first, second, &Shift::none()).map_or(true, |pipeline| {
        let distance =
            |[east, north, _]: [f64; 3]| (east - point[0]).hypot(north - point[1]) * metres;
        pipeline
            .forward(start)
            .is_ok_and(|same| distance(same) < SAME_PLACE)
    })
}
