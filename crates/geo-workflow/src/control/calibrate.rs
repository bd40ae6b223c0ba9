//! The job of tying GNSS positions to a local grid.

use geo_crs::fit::{Calibration, FitGeoids, GridKind, HeightModel, SiteOrigin};
use geo_crs::{Crs, CrsKind, Shift};
use geo_datum::Epoch;
use geo_ellipsoid::Metres;

use super::common_points::{CommonPoints, Inputs};
use super::job::{ControlJob, SharedOptions};
use super::outcome::FitOutcome;
use crate::error::Error;
use crate::journal::Journal;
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

/// What only a [`CalibrateJob`] is told.
#[derive(Debug)]
pub struct CalibrateOptions {
    source: System,
    target: Option<System>,
    via: Option<String>,
    epoch: Option<Epoch>,
    grid: GridKind,
    heights: HeightModel,
    origin: SiteOrigin,
    tolerances: Option<[Metres; 2]>,
}

impl CalibrateOptions {
    fn new(source: System) -> Self {
        Self {
            source,
            target: None,
            via: None,
            epoch: None,
            grid: GridKind::Site,
            heights: HeightModel::Auto,
            origin: SiteOrigin::Centre,
            tolerances: None,
        }
    }
}

impl CalibrateJob {
    /// A site calibration from points in a system, and the same points on the grid. A point of the
    /// grid may have a position, a height, or both.
    pub fn new(gnss: Points, grid: Points, system: impl Into<System>) -> Self {
        Self::with(
            Inputs::Two(gnss, grid),
            CalibrateOptions::new(system.into()),
        )
    }

    /// The same, from one file that has both on each row.
    pub fn of_pairs(pairs: Points, system: impl Into<System>) -> Self {
        Self::with(Inputs::Pairs(pairs), CalibrateOptions::new(system.into()))
    }

    /// Estimates the grid's own projection, in place of a similarity at the site.
    #[must_use]
    pub fn recover(mut self, grid: GridKind) -> Self {
        self.options.grid = grid;
        self
    }

    /// Names the projection that a site calibration goes on top of. Of a system that is not
    /// projected, and for a recovered grid, only the datum counts. The default is the source's datum.
    #[must_use]
    pub fn target_crs(mut self, system: impl Into<System>) -> Self {
        self.options.target = Some(system.into());
        self
    }

    /// Names the datum shift to the target's system, as [`Shift::parse`] reads it or by the path of
    /// a saved fit. The default is EPSG's most accurate for the points.
    #[must_use]
    pub fn via(mut self, shift: impl Into<String>) -> Self {
        self.options.via = Some(shift.into());
        self
    }

    /// Sets when the coordinates hold, for a shift that changes with time.
    #[must_use]
    pub fn epoch(mut self, epoch: Epoch) -> Self {
        self.options.epoch = Some(epoch);
        self
    }

    /// Sets how the grid's heights differ from ellipsoidal ones.
    #[must_use]
    pub fn heights(mut self, model: HeightModel) -> Self {
        self.options.heights = model;
        self
    }

    /// Sets where the site's own projection has its origin. The default is the centre of the points.
    #[must_use]
    pub fn origin(mut self, origin: SiteOrigin) -> Self {
        self.options.origin = origin;
        self
    }

    /// Leaves out positions and heights until none that is left misses by more than its tolerance.
    #[must_use]
    pub fn tolerances(mut self, plan: Metres, height: Metres) -> Self {
        self.options.tolerances = Some([plan, height]);
        self
    }

    /// Reads the points and calibrates.
    ///
    /// # Errors
    /// If the points cannot be read or matched, are too few, or do not suit the options.
    pub fn run(mut self) -> Result<FitOutcome, Error> {
        let (options, shared) = (&self.options, &self.shared);
        shared.run(|journal| {
            let whole = (self.inputs.first()).system(&options.source, "source_crs", journal)?;
            let source = FitGeoids::system(&whole)?;
            let systems = [Some(&source), None];
            let remedies = ["", "give the GNSS file first, and the grid's second"];
            let hints = shared.geoids.hints([
                crate::systems::hint(Some(&whole)),
                geo_io::SystemHint::site(),
            ]);
            let mut points = CommonPoints::read(self.inputs, systems, (hints, remedies), journal)?;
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
        shared: &SharedOptions,
        source: &Crs,
        points: &CommonPoints,
        journal: &Journal<'_>,
    ) -> Result<Option<(Crs, Shift)>, Error> {
        let Some(target) = &self.target else {
            if self.via.is_some() || self.epoch.is_some() {
                return Err(Error::usage(
                    "option `via` and option `epoch` are for a shift to another datum; name that with option `target_crs`",
                ));
            }
            return Ok(None);
        };
        let target = target.resolve(journal)?;
        let shift = match &self.via {
            Some(via) => shifts::parse(
                via,
                [source, &target],
                self.epoch,
                &crate::heights::folders(&shared.grid_dirs),
                journal,
            )?,
            None => Shift::select(source, &target, &points.source_sample(), self.epoch)?,
        };
        if shift.to_affine().is_none() {
            return Err(Error::data(
                "bad-shift",
                "a calibration can hold a datum shift only as parameters; convert the points to the target's datum first, and calibrate from there",
            ));
        }
        shifts::describe(&shift, &shift.to_string(), journal);
        shifts::warn_of_unused_epoch(&shift, self.epoch, journal);
        Ok(Some((target, shift)))
    }

    fn calibration(
        &self,
        shared: &SharedOptions,
        source: &Crs,
        target: Option<&(Crs, Shift)>,
        points: &CommonPoints,
    ) -> Result<Calibration, Error> {
        let mut calibration = Calibration::new(source, shared.convention)
            .with_grid_kind(self.grid)
            .with_height_model(self.heights)
            .with_origin(self.origin)
            .with_alpha(shared.alpha)
            .with_handedness(shared.handedness)
            .with_axis_names(points.axis_names()[1]);
        if let Some(unit) = points.tables()[1].unit() {
            calibration = calibration.with_grid_unit(unit.metres());
        }
        if let Some([plan, height]) = self.tolerances {
            calibration = calibration.with_tolerances(plan, height);
        }
        if shared.reject {
            calibration = calibration.reject_blunders();
        }
        if let Some((target, shift)) = target {
            let (target, shift) = (FitGeoids::system(target)?, shift.clone());
            calibration = if self.grid == GridKind::Site && target.kind() == CrsKind::Projected {
                calibration.on_projection(&target, shift)
            } else {
                calibration.on_datum_of(&target, shift)
            };
        }
        for (name, value) in &shared.fixed {
            calibration = calibration.fix(name, *value);
        }
        Ok(calibration)
    }
}
