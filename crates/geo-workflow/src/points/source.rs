//! The input of a job.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use geo_crs::Crs;
use geo_ellipsoid::HeightKind;
use geo_io::{
    Column, Features, Input, PointPairs, PointStream, PointTable, ReadOptions, Reading, SystemHint,
};
use same_file::Handle;

use super::listing::PointList;
use super::named::OwnSystem;
use crate::error::Error;
use crate::journal::Journal;
use crate::observer::Observer;
use crate::output::identity_of;
use crate::systems::System;

/// The points that a job reads.
///
/// ```
/// use geo_io::ReadOptions;
/// use geo_workflow::Points;
///
/// let north_first = ReadOptions::new().with_columns("id,n,e,h".parse()?);
/// let on_disk = Points::file("control.txt").options(north_first);
/// let in_memory = Points::from_coordinates([[7_412_000.0, 6_181_000.0, 150.0]]);
/// # Ok::<(), geo_io::OptionError>(())
/// ```
pub struct Points {
    origin: Origin,
    options: ReadOptions,
    /// The file that they are in, if it is known.
    pub(crate) identity: Option<Handle>,
}

enum Origin {
    File(PathBuf),
    Reader(String, Box<dyn Read + Send>),
    Memory(PointList),
    Opened(Input),
}

impl Points {
    fn new(origin: Origin) -> Self {
        let options = ReadOptions::new();
        Self {
            origin,
            options,
            identity: None,
        }
    }

    /// A file in any format that `geo-io` reads. It is opened when the job runs.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::new(Origin::File(path.into()))
    }

    /// The bytes of such a file, with the name that messages call it by. They need no buffering.
    pub fn reader(name: impl Into<String>, bytes: impl Read + Send + 'static) -> Self {
        Self::new(Origin::Reader(name.into(), Box::new(bytes)))
    }

    /// The same from the process's standard input.
    pub fn stdin() -> Self {
        Self {
            identity: Handle::stdin().ok(),
            ..Self::reader("standard input", std::io::stdin())
        }
    }

    /// A table in memory, whose headings mean what a file's header does.
    pub fn from_columns(name: impl Into<String>, columns: Vec<Column>) -> Self {
        Self::new(Origin::Opened(Input::from_columns(name, columns)))
    }

    /// A GIS layer in memory, with columns that have a cell for each vertex.
    pub fn from_features(
        name: impl Into<String>,
        features: Features,
        properties: Vec<Column>,
    ) -> Self {
        Self::new(Origin::Opened(Input::from_features(
            name, features, properties,
        )))
    }

    /// Points in memory, east or longitude first, which are matched by their order. A
    /// [`PointList`] can also give them names and accuracies.
    pub fn from_coordinates(coordinates: impl Into<Vec<[f64; 3]>>) -> Self {
        PointList::new(coordinates).into()
    }

    /// Sets how the points are read. Whatever is left unset is detected.
    #[must_use]
    pub fn options(self, options: impl Into<ReadOptions>) -> Self {
        Self {
            options: options.into(),
            ..self
        }
    }

    /// Looks into a file for the system that it names.
    pub(crate) fn own_system(&mut self, observer: &Observer) -> Result<OwnSystem, Error> {
        if let Origin::Memory(_) = self.origin {
            let file = "a list of points".to_owned();
            return Ok(OwnSystem { file, named: None });
        }
        if let Origin::File(path) = &self.origin {
            self.identity = identity_of(path);
        }
        let unopened = std::mem::replace(&mut self.origin, Origin::File(PathBuf::new()));
        let mut input = unopened
            .open("input", None, observer)?
            .decoded_as(&self.options);
        let (file, named) = (input.name().to_owned(), input.named_system()?);
        self.origin = Origin::Opened(input);
        Ok(OwnSystem { file, named })
    }

    /// The system that `option` gives these points, which may be the one that their file names.
    pub(crate) fn system(
        &mut self,
        given: &System,
        option: geo_diagnostic::Opt,
        journal: &Journal<'_>,
    ) -> Result<Crs, Error> {
        if given.is_of_file() {
            return self.own_system(journal.observer())?.adopt(option, journal);
        }
        let given = given.resolve(journal)?;
        match self.options.height_kind() {
            Some(HeightKind::Ellipsoidal) => Ok(given),
            _ => self.own_system(journal.observer())?.merged(given, journal),
        }
    }

    pub(crate) fn path(&self) -> Option<&std::path::Path> {
        match &self.origin {
            Origin::File(path) => Some(path),
            _ => None,
        }
    }

    pub(crate) fn is_in_memory(&self) -> bool {
        matches!(self.origin, Origin::Memory(_))
    }

    /// Reads a file as another was read, where its options and its header leave that open.
    pub(crate) fn following(mut self, precedent: Option<Reading>) -> Self {
        if let Some(precedent) = precedent.filter(|_| !self.is_in_memory()) {
            self.options = self.options.with_precedent(precedent);
        }
        self
    }

    /// Reads points in `crs` whole. An array is called `role`. The caller tells the table's remarks.
    pub(crate) fn table(
        self,
        role: &str,
        crs: Option<&Crs>,
        hint: &SystemHint,
        journal: &Journal<'_>,
    ) -> Result<PointTable, Error> {
        self.read((role, crs), hint, journal, PointTable::read, |table| {
            let placed = table.coordinates().iter().find(|point| !point[0].is_nan());
            placed.map(|&[east, north, _]| [east, north, 0.0])
        })
    }

    /// The same for a file with both sides on each row.
    pub(crate) fn pairs(
        self,
        hints: &[SystemHint; 2],
        journal: &Journal<'_>,
    ) -> Result<PointPairs, Error> {
        let [source, target] = hints.clone().map(SystemHint::without_area_check);
        let input = self.origin.open("source", None, journal.observer())?;
        Ok(PointPairs::read(
            input,
            &source,
            &target,
            &self.options.with_policy(journal.policy().clone()),
        )?)
    }

    /// Reads the head of points in `crs`, and tells how it is understood.
    pub(crate) fn stream(
        self,
        crs: Option<&Crs>,
        hint: &SystemHint,
        journal: &Journal<'_>,
    ) -> Result<PointStream, Error> {
        let first = |stream: &PointStream| stream.head_points().first().copied();
        let stream = self.read(("input", crs), hint, journal, PointStream::new, first)?;
        journal.tell_all(stream.remarks());
        Ok(stream)
    }

    /// Reads with the job's policy, and compares the file's own system with `crs` at its `first` point.
    fn read<T>(
        mut self,
        (role, crs): (&str, Option<&Crs>),
        hint: &SystemHint,
        journal: &Journal<'_>,
        read: fn(Input, &SystemHint, &ReadOptions) -> Result<T, geo_io::ReadError>,
        first: impl Fn(&T) -> Option<[f64; 3]>,
    ) -> Result<T, Error> {
        let own = self.own_system(journal.observer())?;
        let input = self.origin.open(role, crs, journal.observer())?;
        // The job tests each point against the areas.
        let hint = own.complete(hint.clone().without_area_check(), crs);
        let points = read(
            input,
            &hint,
            &self.options.with_policy(journal.policy().clone()),
        )?;
        own.check(crs, first(&points), journal)?;
        Ok(points)
    }
}

impl Origin {
    /// An array is called `role`, and holds coordinates in `crs`.
    fn open(self, role: &str, crs: Option<&Crs>, observer: &Observer) -> Result<Input, Error> {
        Ok(match self {
            Self::Memory(list) => list.into_input(role, crs)?,
            Self::Opened(input) => input,
            Self::Reader(name, bytes) => Input::new(name, observer.watch(bytes, None)),
            Self::File(path) => {
                let name = path.display().to_string();
                let file = File::open(&path).map_err(|error| Error::reading(&name, &error))?;
                match file.metadata().ok().filter(|found| found.is_file()) {
                    Some(found) => Input::seekable(name, observer.watch(file, Some(found.len())))
                        .with_path(path),
                    None => Input::new(name, observer.watch(file, None)),
                }
            }
        })
    }
}

impl From<PointList> for Points {
    fn from(list: PointList) -> Self {
        Self::new(Origin::Memory(list))
    }
}

impl fmt::Debug for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.origin {
            Origin::File(path) => f.debug_tuple("Points").field(path).finish(),
            Origin::Reader(name, _) => f.debug_tuple("Points").field(name).finish(),
            Origin::Opened(input) => f.debug_tuple("Points").field(&input.name()).finish(),
            Origin::Memory(list) => f.debug_tuple("Points").field(list).finish(),
        }
    }
}
