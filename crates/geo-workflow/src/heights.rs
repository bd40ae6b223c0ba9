//! Geoids and vertical systems, as the user names them.

use std::path::PathBuf;

use geo_crs::{Crs, GridFolders};
use geo_io::SystemHint;

use crate::error::Error;
use crate::journal::Journal;

const OPTIONS: [&str; 2] = ["option `source_geoid`", "option `target_geoid`"];

/// The geoid files that are given for the source and the target.
#[derive(Debug, Clone, Default)]
pub(crate) struct Geoids(pub(crate) [Option<String>; 2]);

impl Geoids {
    pub(crate) fn files(&self) -> [Option<&str>; 2] {
        self.0.each_ref().map(Option::as_deref)
    }

    /// The source and target systems, each with its heights above its geoid if it has one.
    pub(crate) fn systems(&self, mut systems: [Crs; 2]) -> Result<[Crs; 2], Error> {
        for ((crs, file), option) in systems.iter_mut().zip(self.files()).zip(OPTIONS) {
            if let Some(file) = file {
                let refusal =
                    |error| Error::usage(format!("{option} does not suit {crs}: {error}"));
                *crs = crs.with_geoid(file).map_err(refusal)?;
            }
        }
        Ok(systems)
    }

    /// The systems between which some points are converted. Without heights they need no geoid.
    pub(crate) fn for_points(
        &self,
        systems: [&Crs; 2],
        has_heights: bool,
        journal: &Journal<'_>,
    ) -> [Crs; 2] {
        if has_heights {
            return systems.map(Crs::clone);
        }
        self.warn_unused(journal);
        systems.map(Crs::horizontal)
    }

    /// Tells the readers of two files which of them holds heights above a geoid.
    pub(crate) fn hints(&self, [source, target]: [SystemHint; 2]) -> [SystemHint; 2] {
        [(source, 0), (target, 1)].map(|(hint, side)| match self.0[side] {
            Some(_) => hint.with_levelled_heights(),
            None => hint,
        })
    }

    pub(crate) fn warn_unused(&self, journal: &Journal<'_>) {
        for (_, option) in self.0.iter().zip(OPTIONS).filter(|it| it.0.is_some()) {
            journal.warn(
                "geoid-unused",
                format!("the points have no heights, so {option} changes nothing"),
            );
        }
    }
}

/// The folders of the environment, after those that are given.
pub(crate) fn folders<'a>(given: impl IntoIterator<Item = &'a PathBuf>) -> GridFolders {
    given
        .into_iter()
        .fold(GridFolders::from_environment(), GridFolders::with_dir)
}
