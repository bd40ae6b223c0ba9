//! The input of a job.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use geo_crs::Crs;
use geo_io::{Input, ReadOptions, Reading};

use super::listing::PointList;
use super::named::OwnSystem;
use crate::error::Error;
use crate::journal::Journal;
use crate::observer::Observer;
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
        Self { origin, options }
    }

    /// A file in any format that `geo-io` reads. It is opened when the job runs.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::new(Origin::File(path.into()))
    }

    /// The bytes of such a file, with the name that messages call it by. They need no buffering.
    pub fn reader(name: impl Into<String>, bytes: impl Read + Send + 'static) -> Self {
        Self::new(Origin::Reader(name.into(), Box::new(bytes)))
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
        let unopened = std::mem::replace(self, Self::from_coordinates([]));
        let (mut input, options) = unopened.open("input", None, observer)?;
        let (file, named) = (input.name().to_owned(), input.named_system()?);
        *self = Self::new(Origin::Opened(input)).options(options);
        Ok(OwnSystem { file, named })
    }

    /// The system that `option` gives these points, which may be the one that their file names.
    pub(crate) fn system(
        &mut self,
        given: &System,
        option: geo_diagnostic::Opt,
        journal: &Journal<'_>,
    ) -> Result<Crs, Error> {
        match given.is_of_file() {
            true => self.own_system(journal.observer())?.adopt(option, journal),
            false => given.resolve(journal),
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

    /// Starts to read. Points in memory are called `role`, and are coordinates in `crs`.
    pub(crate) fn open(
        self,
        role: &str,
        crs: Option<&Crs>,
        observer: &Observer,
    ) -> Result<(Input, ReadOptions), Error> {
        let input = match self.origin {
            Origin::Memory(list) => return list.into_input(role, crs, self.options),
            Origin::Opened(input) => input,
            Origin::Reader(name, bytes) => Input::new(name, observer.watch(bytes, None)),
            Origin::File(path) => {
                let name = path.display().to_string();
                let file = File::open(path).map_err(|error| Error::reading(&name, &error))?;
                match file.metadata().ok().filter(|found| found.is_file()) {
                    Some(found) => Input::seekable(name, observer.watch(file, Some(found.len()))),
                    None => Input::new(name, observer.watch(file, None)),
                }
            }
        };
        Ok((input, self.options))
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
