//! What a fit and a calibration are told of their files.

use geo_crs::fit::{AxisNames, FitGeoids, Setup, SideRecord};
use geo_crs::{Crs, CrsKind, HeightOptions};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{HeightKind, Side};
use geo_io::{CoordinateKind, LengthUnit, PointTable};

use super::common_points::CommonPoints;
use crate::error::Error;
use crate::journal::Journal;
use crate::options::{ControlOptions, Sigmas};
use crate::precedent;

impl ControlOptions {
    /// All but the geoids. `weighted` is the side that gets the standard deviations of the options.
    pub(super) fn setup(
        &self,
        points: &CommonPoints,
        systems: [Option<&Crs>; 2],
        weighted: Side,
        journal: &Journal<'_>,
    ) -> Result<Setup, Error> {
        let tables = points.tables();
        let has_sigmas = tables.iter().any(|table| table.sigma_kind().is_some());
        let has_accuracies = has_sigmas || tables.iter().any(|table| table.weights().is_some());
        let sigmas = match self.sigma {
            Some(Sigmas::Given(sigmas))
                if !sigmas
                    .iter()
                    .all(|sigma| sigma.0 > 0.0 && sigma.0.is_finite()) =>
            {
                return Err(Error::usage(message![
                    Opt::Sigma,
                    " takes positive lengths in metres"
                ]));
            }
            Some(Sigmas::Given(sigmas)) if !has_accuracies => Some((weighted, sigmas)),
            Some(Sigmas::Estimated) if !has_sigmas => None,
            None => None,
            Some(_) => {
                let message = message![
                    "the files give standard deviations or weights, so those are used and ",
                    Opt::Sigma,
                    " is not"
                ];
                journal.note(Code::SigmasOfFiles, message);
                None
            }
        };
        if !tables.iter().any(|table| table.has_heights()) {
            self.geoids.warn_unused(journal);
        }
        let [source, target] = Side::BOTH.map(|side| side_of(tables[side], systems[side]));
        Ok(Setup {
            sides: [source?, target?],
            has_east_first: Side::BOTH
                .map(|side| points.is_in_memory[side] || tables[side].axes_are_named()),
            geoids: FitGeoids::default(),
            sigmas,
            distortion: self.distortion,
            remarks: points.remarks.clone(),
        })
    }

    pub(super) fn height_options(&self, points: &CommonPoints) -> HeightOptions {
        HeightOptions::new()
            .grids(self.grids.folders())
            .for_points(&points.source_sample())
    }
}

pub(super) fn side_of(table: &PointTable, system: Option<&Crs>) -> Result<SideRecord, Error> {
    // A unit is kept only where neither the system nor the positions imply it.
    let [unit, height_unit] = table.file_units();
    let implied = match system {
        Some(crs) => [crs.unit(), crs.height_unit()].map(LengthUnit::from_metres),
        None => [None, unit],
    };
    let unit = unit
        .filter(|&unit| Some(unit) != implied[0])
        .map(LengthUnit::metres);
    let is_needed =
        |own: &LengthUnit| Some(*own) != implied[1] || (system.is_some() && unit.is_some());
    let height_unit = height_unit.filter(is_needed).map(LengthUnit::metres);
    let (vertical, kind) = (
        system.and_then(Crs::vertical).cloned(),
        system.map(Crs::kind),
    );
    let is_grid =
        table.kind() != CoordinateKind::Cartesian && (system.is_some() || table.axes_are_named());
    Ok(SideRecord {
        crs: system.map(FitGeoids::system).transpose()?,
        axis_names: if is_grid {
            AxisNames::EastNorthHeight
        } else {
            AxisNames::Xyz
        },
        unit,
        height_unit: height_unit.filter(|_| table.has_heights()),
        height_kind: match kind {
            Some(CrsKind::Geocentric) => HeightKind::Ellipsoidal,
            _ if vertical.is_some() => HeightKind::InVerticalSystem,
            _ if table.has_heights() => table.height_kind(),
            _ => HeightKind::NotStated,
        },
        vertical,
        reading: precedent::stored(table.reading()),
        ..SideRecord::default()
    })
}

/// Gives a setup its geoids, and says what they make of each side's heights.
pub(super) fn add_geoids(setup: &mut Setup, geoids: FitGeoids) -> Result<(), Error> {
    for geoid in geoids.records() {
        setup.sides[geoid.heights_of].height_kind = HeightKind::InVerticalSystem;
    }
    for side in geoids
        .records()
        .iter()
        .map(|geoid| geoid.heights_of.other())
    {
        let record = &mut setup.sides[side];
        match record.height_kind {
            HeightKind::NotStated if record.crs.is_some() => {
                record.height_kind = HeightKind::Ellipsoidal
            }
            HeightKind::Levelled if record.crs.is_some() => {
                return Err(Diagnostic::question(Code::HeightKindNeeded, message![
                    "the {side}'s heights are levelled by their heading, and the geoid needs ellipsoidal ones there; if they are, say so with ",
                    [Opt::SourceHeightKind, Opt::TargetHeightKind][side].set("ellipsoidal"), ", or else leave the geoid out"
                ]).into());
            }
            _ => {}
        }
    }
    setup.geoids = geoids;
    Ok(())
}
