//! Geoids and vertical systems, as the user names them.

use geo_crs::Crs;
use geo_diagnostic::{Code, Opt, message};
use geo_io::SystemHint;

use crate::error::Error;
use crate::journal::Journal;

use crate::options::GeoidOptions;

const OPTIONS: [Opt; 2] = [Opt::SourceGeoid, Opt::TargetGeoid];

impl GeoidOptions {
    pub(crate) fn files(&self) -> [Option<&str>; 2] {
        [&self.source_geoid, &self.target_geoid].map(Option::as_deref)
    }

    /// The source and target systems, each with its heights above its geoid if it has one.
    pub(crate) fn systems(&self, mut systems: [Crs; 2]) -> Result<[Crs; 2], Error> {
        for ((crs, file), option) in systems.iter_mut().zip(self.files()).zip(OPTIONS) {
            if let Some(file) = file {
                let refusal =
                    |error| Error::usage(message![option, " does not suit {crs}: {error}"]);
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
        [(source, 0), (target, 1)].map(|(hint, side)| match self.files()[side] {
            Some(_) => hint.with_levelled_heights(),
            None => hint,
        })
    }

    pub(crate) fn warn_unused(&self, journal: &Journal<'_>) {
        for (_, option) in self.files().iter().zip(OPTIONS).filter(|it| it.0.is_some()) {
            journal.warn(
                Code::GeoidUnused,
                message![
                    "the points have no heights, so ",
                    option,
                    " changes nothing"
                ],
            );
        }
    }
}
