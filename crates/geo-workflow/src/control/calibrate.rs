//! The job of tying GNSS positions to a local grid.

use geo_crs::fit::{Calibration, FitGeoids, GridKind, HeightModel, Setup, SystemFit};
use geo_crs::{Crs, CrsKind, GridFolders, Shift, ShiftFinder};
use geo_datum::fit::Model;
use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::{HeightKind, Side};
use geo_io::SystemHint;

use super::common_points::{CommonPoints, hint};
use super::input::ControlInput;
use super::job::{ControlJob, Solved};
use super::outcome::FitOutcome;
use super::setup::add_geoids;
use crate::error::Error;
use crate::journal::Journal;
use crate::options::CalibrateOptions;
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
    pub fn run(self) -> Result<FitOutcome, Error> {
        self.options.control.run(&self.observer, |journal| {
            self.options.solve(self.input, journal)
        })
    }
}

impl CalibrateOptions {
    fn solve(&self, mut input: ControlInput, journal: &Journal<'_>) -> Result<Solved, Error> {
        let given = self.source_crs.clone().unwrap_or_else(System::of_file);
        let source = input.first().system(&given, Opt::SourceCrs, journal)?;
        let named = [Some(&source), None];
        let remedies = ["", "give the GNSS file first, and the grid's second"].map(Into::into);
        let hints = self
            .control
            .geoids
            .hints([hint(Some(&source)), SystemHint::site()]);
        let mut points = CommonPoints::read(input, named, (hints, remedies), None, journal)?;
        points
            .remarks
            .extend(Vec::from_iter(points.unused_covariances()));
        points.select(&self.control.exclude)?;
        let mut setup = self.control.setup(&points, named, Side::Source, journal)?;
        if !points.are_heights_alone() {
            return self.solve_grid(points, &source, setup, journal);
        }
        if let Some(target) = &self.target_crs {
            name_heights(&mut setup, &target.resolve(journal)?);
        }
        self.solve_heights(points, setup)
    }

    /// Fits only the heights. A compound system gets no geoid of EPSG's, since the result is one.
    pub(super) fn solve_heights(
        &self,
        points: CommonPoints,
        mut setup: Setup,
    ) -> Result<Solved, Error> {
        let control = &self.control;
        let is_for_positions = self.recover.is_some()
            || self.origin.is_some()
            || self.via.is_some()
            || !control.fix.is_empty();
        if is_for_positions || self.ignore_heights || self.heights == Some(HeightModel::Ellipsoidal)
        {
            return Err(Error::data(
                Code::UnsuitableFit,
                format!(
                    "{} has no positions of its own, so only heights can be fitted; leave out the options for positions, or add points with positions",
                    points.files()[Side::Target]
                ),
            ));
        }
        let (systems, options) = (
            [setup.sides[Side::Source].crs.as_ref(), None],
            control.height_options(&points),
        );
        let [of_source, of_target] = &setup.sides;
        let usual = of_source
            .height_unit
            .or(of_source.unit)
            .or(of_source.crs.as_ref().map(Crs::height_unit));
        let unit = of_target
            .unit
            .or(usual.filter(|_| of_target.crs.is_none() && of_target.height_unit.is_none()));
        let geoids = FitGeoids::of_fit(systems, control.geoids.files(), &options)?;
        add_geoids(&mut setup, geoids)?;
        setup.sides[Side::Target].unit = unit;

        let estimator =
            control.estimator(Model::Helmert2d, self.tolerance.map(|[_, height]| height));
        let heights = self.heights.unwrap_or_default();
        let fit = SystemFit {
            setup,
            heights,
            heights_alone: true,
            ..SystemFit::new(estimator, control.convention)
        };
        let inputs = points.inputs();
        Ok(Solved {
            solution: fit.solve(points.into_points()),
            remarks: fit.setup.remarks,
            inputs,
        })
    }

    pub(super) fn solve_grid(
        &self,
        points: CommonPoints,
        source: &Crs,
        setup: Setup,
        journal: &Journal<'_>,
    ) -> Result<Solved, Error> {
        let (control, horizontal) = (&self.control, FitGeoids::system(source)?);
        let target = self.target(&horizontal, &points, journal)?;
        let mut calibration = self.calibration(&horizontal, target.as_ref())?;
        calibration.setup = setup;
        let has_heights = points.have_heights();
        if !has_heights || calibration.heights == HeightModel::Ellipsoidal {
            let grid = &mut calibration.setup.sides[Side::Target];
            (grid.height_unit, grid.height_kind) = (None, HeightKind::NotStated);
        } else if let Some((crs, _)) = &target {
            name_heights(&mut calibration.setup, crs);
        }

        // Without heights on both sides, a compound system needs no geoid.
        let target =
            target.map(|(crs, shift)| (if has_heights { crs } else { crs.horizontal() }, shift));
        let geoids = FitGeoids::of_calibration(
            if has_heights { source } else { &horizontal },
            target.as_ref().map(|(crs, shift)| (crs, shift)),
            control.geoids.files(),
            &control.height_options(&points),
        )?;
        add_geoids(&mut calibration.setup, geoids)?;
        // Degrees come from GNSS, whose heights are ellipsoidal unless something says otherwise.
        let gnss = &mut calibration.setup.sides[Side::Source];
        if gnss.height_kind == HeightKind::NotStated && source.kind() == CrsKind::Geographic {
            gnss.height_kind = HeightKind::Ellipsoidal;
        }
        let inputs = points.inputs();
        Ok(Solved {
            solution: calibration.solve(points.into_points()),
            remarks: calibration.setup.remarks,
            inputs,
        })
    }

    /// The target's system, if it is named, and the datum shift to it.
    fn target(
        &self,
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
                &self.control.grids.folders(),
                journal,
            )?,
            None => {
                // A calibration can keep only a matrix, so no grid file is looked for.
                let finder = ShiftFinder::new(source, &target)
                    .epoch(self.epoch)
                    .grids(GridFolders::new());
                finder.for_points(&points.source_sample())?
            }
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
        source: &Crs,
        target: Option<&(Crs, Shift)>,
    ) -> Result<Calibration, Error> {
        let control = &self.control;
        let mut calibration = Calibration::new(source, control.convention);
        calibration.kind = self.recover.unwrap_or_default();
        calibration.heights = if self.ignore_heights {
            HeightModel::Ellipsoidal
        } else {
            self.heights.unwrap_or_default()
        };
        calibration.origin = self.origin.unwrap_or_default();
        calibration.alpha = control.alpha.0;
        calibration.handedness = control.handedness;
        calibration.reject = control.reject;
        calibration.tolerances = self.tolerance;
        if let Some((target, shift)) = target {
            let (target, shift) = (FitGeoids::system(target)?, shift.clone());
            calibration =
                match calibration.kind == GridKind::Site && target.kind() == CrsKind::Projected {
                    true => calibration.on_projection(&target, shift),
                    false => calibration.on_datum_of(&target, shift),
                };
        }
        Ok(control
            .fix
            .iter()
            .fold(calibration, |calibration, (name, value)| {
                calibration.fix(name, *value)
            }))
    }
}

/// Says that the target's heights are in the vertical system of `crs`, if it has one.
fn name_heights(setup: &mut Setup, crs: &Crs) {
    if let Some(vertical) = crs.vertical() {
        let target = &mut setup.sides[Side::Target];
        (target.vertical, target.height_kind) =
            (Some(vertical.clone()), HeightKind::InVerticalSystem);
    }
}
