//! Geoids and vertical systems, as the user names them.

use geo_crs::Crs;
use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::Side;
use geo_io::{OutputFormat, SystemHint};

use crate::error::Error;
use crate::journal::Journal;

use crate::options::GeoidOptions;

const OPTIONS: [Opt; 2] = [Opt::SourceGeoid, Opt::TargetGeoid];

/// The system whose heights a format holds by definition, as KML does those of EGM96. Such a
/// format refuses points that are not in WGS 84's degrees anyway, so those need no geoid.
pub(crate) fn demanded_by(format: OutputFormat, crs: &Crs) -> Result<Option<Crs>, Error> {
    let demanded = format
        .properties()
        .vertical_system
        .map(vertical_system)
        .transpose()?;
    Ok(demanded.filter(|demanded| {
        demanded.kind() == crs.kind() && demanded.datum_epsg() == crs.datum_epsg()
    }))
}

/// Some system with the heights of an EPSG code.
pub(crate) fn vertical_system(code: &str) -> Result<Crs, Error> {
    Ok(Crs::parse(&format!(
        "wgs84+{}",
        code.trim_start_matches("EPSG:")
    ))?)
}

/// A system with the vertical datum of another, and its own unit of height.
pub(crate) fn joined(crs: &Crs, other: &Crs) -> Result<Crs, Error> {
    Ok(crs
        .with_heights_of(other)?
        .with_height_unit(crs.height_unit())?)
}

impl GeoidOptions {
    pub(crate) fn files(&self) -> [Option<&str>; 2] {
        [&self.source_geoid, &self.target_geoid].map(Option::as_deref)
    }

    /// The source and target systems, each with its heights above its geoid if it has one, and in
    /// the unit of its positions unless it names another.
    pub(crate) fn systems(&self, mut systems: [Crs; 2]) -> Result<[Crs; 2], Error> {
        for ((crs, file), option) in systems.iter_mut().zip(self.files()).zip(OPTIONS) {
            if let Some(file) = file {
                let refusal =
                    |error| Error::usage(message![option, " does not suit {crs}: {error}"]);
                *crs = crs.with_geoid(file).map_err(refusal)?;
            }
        }
        Ok(systems.map(|crs| crs.with_heights_in_own_unit()))
    }

    /// Tells the readers of two files which of them holds heights above a geoid.
    pub(crate) fn hints(&self, [source, target]: [SystemHint; 2]) -> [SystemHint; 2] {
        [(source, Side::Source), (target, Side::Target)].map(|(hint, side)| {
            match self.files()[side] {
                Some(_) => hint.with_levelled_heights(),
                None => hint,
            }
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
