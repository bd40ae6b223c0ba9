//! The job of tying GNSS positions to a local grid.

use geo_crs::fit::{Calibration, FitGeoids, GridKind, HeightModel};
use geo_crs::{Crs, CrsKind, Shift};
use geo_diagnostic::{Code, Opt, message};

use super::common_points::{CommonPoints, ControlInput};
use super::job::ControlJob;
use super::outcome::FitOutcome;
use crate::error::Error;
use crate::journal::Journal;
use crate::options::{CalibrateOptions, ControlOptions};
use crate::points::Points;
use crate::shifts;
use crate::systems::System;

/// Ties GNSS positions to a local grid, or recovers the grid's projection.
///
/// ```
/// use geo_workflow::{CalibrateJob, Points};
///
/// let gnss = "id,lat,lon,h\nA,48,11,500\nB,48.001,11,510\n";
/// let grid = "id,e,n,h\nA,5000,2000,453\nB,5000,2111.19,463\n";
/// let [gnss, grid] = [gnss, grid].map(|text| Points::reader("a list", text.as_bytes()));
/// let outcome = CalibrateJob::new(gnss, grid, "wgs84").fix("s", 0.0).run()?;
/// let [_, _, height] = outcome.solution().forward([11.0, 48.0005, 520.0]).unwrap();
/// assert!((height - 473.0).abs() < 1e-6);
/// # Ok::<(), geo_workflow::Error>(())
/// ```
pub type CalibrateJob = ControlJob<CalibrateOptions>;

impl CalibrateJob {
    /// A site calibration from points in a system, and the same points on the grid. A point of the
    /// grid may have a position, a height, or both.
    pub fn new(gnss: Points, grid: Points, system: impl Into<System>) -> Self {
        let options = CalibrateOptions {
            source_crs: Some(system.into()),
            ..CalibrateOptions::default()
        };
        Self::with(ControlInput::Two(gnss, grid), options)
    }

    /// Reads the points and calibrates.
    ///
    /// # Errors
    /// If the points cannot be read or matched, are too few, or do not suit the options.
    pub fn run(mut self) -> Result<FitOutcome, Error> {
        let (options, shared) = (&self.options, &self.options.control);
        shared.run(&self.observer, |journal| {
            let given = options.source_crs.clone().unwrap_or_else(System::of_file);
            let whole = self.input.first().system(&given, Opt::SourceCrs, journal)?;
            let source = FitGeoids::system(&whole)?;
            let systems = [Some(&source), None];
            let remedies = ["", "give the GNSS file first, and the grid's second"].map(Into::into);
            let hints = shared.geoids.hints([
                crate::systems::hint(Some(&whole)),
                geo_io::SystemHint::site(),
            ]);
            let mut points = CommonPoints::read(self.input, systems, (hints, remedies), journal)?;
            // The calibration keeps the grid's unit itself.
            points.readings[1].unit = None;
            shared.give_sigmas(&mut points, 0, journal)?;
            let target = options.target(shared, &source, &points, journal)?;
            let calibration = options.calibration(shared, &source, target.as_ref(), &points)?;
            let mut warnings = points.warnings(systems);
            // Without heights on both sides, a compound system needs no geoid.
            let has_heights = points.tables().iter().all(|table| table.has_heights());
            let used = |crs: &Crs| {
                if has_heights {
                    crs.clone()
                } else {
                    crs.horizontal()
                }
            };
            let target = target.map(|(crs, shift)| (used(&crs), shift));
            let geoids = shared.geoids(&points, &mut warnings, journal, |files, options| {
                let target = target.as_ref().map(|(crs, shift)| (crs, shift));
                FitGeoids::of_calibration(
                    if has_heights { &whole } else { &source },
                    target,
                    files,
                    options,
                )
            })?;
            shared.solve(points, warnings, journal, |points| {
                geoids.solve(points, |points| calibration.solve(points))
            })
        })
    }
}

impl CalibrateOptions {
    /// The target's system, if it is named, and the datum shift to it.
    fn target(
        &self,
        shared: &ControlOptions,
        source: &Crs,
        points: &CommonPoints,
        journal: &Journal<'_>,
    ) -> Result<Option<(Crs, Shift)>, Error> {
        let Some(target) = &self.target_crs else {
            if self.via.is_some() || self.epoch.is_some() {
                return Err(Error::usage(message![
                    Opt::Via,
                    " and ",
                    Opt::Epoch,
                    " are for a shift to another datum; name that with ",
                    Opt::TargetCrs
                ]));
            }
            return Ok(None);
        };
        let target = target.resolve(journal)?;
        let shift = match &self.via {
            Some(via) => shifts::parse(
                via,
                [source, &target],
                self.epoch,
                &shared.grids.folders(),
                journal,
            )?,
            None => geo_crs::ShiftFinder::new(source, &target)
                .epoch(self.epoch)
                .grids(geo_crs::GridFolders::new())
                .for_points(&points.source_sample())?,
        };
        if shift.affine().is_none() {
            return Err(Error::data(
                Code::BadShift,
                "a calibration can hold a datum shift only as parameters; convert the points to the target's datum first, and calibrate from there",
            ));
        }
        shifts::describe(&shift, &shift.to_string(), journal);
        shifts::warn_of_unused_epoch(&shift, self.epoch, journal);
        Ok(Some((target, shift)))
    }

    fn calibration(
        &self,
        shared: &ControlOptions,
        source: &Crs,
        target: Option<&(Crs, Shift)>,
        points: &CommonPoints,
    ) -> Result<Calibration, Error> {
        let grid = self.recover.unwrap_or(GridKind::Site);
        let heights = match self.ignore_heights {
            true => HeightModel::Ellipsoidal,
            false => self.heights.unwrap_or(HeightModel::Auto),
        };
        let mut calibration = Calibration::new(source, shared.convention)
            .with_grid_kind(grid)
            .with_height_model(heights)
            .with_origin(self.origin.unwrap_or_default())
            .with_alpha(shared.alpha.0)
            .with_handedness(shared.handedness)
            .with_axis_names(points.axis_names()[1]);
        if let Some(unit) = points.tables()[1].unit() {
            calibration = calibration.with_grid_unit(unit.metres());
        }
        if let Some([plan, height]) = self.tolerance {
            calibration = calibration.with_tolerances(plan, height);
        }
        if shared.reject {
            calibration = calibration.reject_blunders();
        }
        if let Some((target, shift)) = target {
            let (target, shift) = (FitGeoids::system(target)?, shift.clone());
            calibration = if grid == GridKind::Site && target.kind() == CrsKind::Projected {
                calibration.on_projection(&target, shift)
            } else {
                calibration.on_datum_of(&target, shift)
            };
        }
        for (name, value) in &shared.fix {
            calibration = calibration.fix(name, *value);
        }
        Ok(calibration)
    }
}
