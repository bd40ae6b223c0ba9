//! What a fit and a calibration share: the points, the options for testing them, and the run.

use std::path::PathBuf;

use geo_crs::HeightOptions;
use geo_crs::fit::{ControlPoint, FitGeoids, Solution, SolutionError};
use geo_datum::Convention;
use geo_datum::field::FieldMethod;
use geo_datum::fit::Handedness;
use geo_ellipsoid::Metres;

use super::common_points::{CommonPoints, Inputs};
use super::distortion;
use super::outcome::{FitOutcome, warnings_of};
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::heights::{self, Geoids};
use crate::journal::Journal;
use crate::observer::Observer;
use crate::precedent;

/// One clean data set in a hundred raises an alarm.
const USUAL_ALPHA: f64 = 0.01;

/// A job on control points: a [`FitJob`](crate::FitJob) or a [`CalibrateJob`](crate::CalibrateJob).
/// The options here belong to both.
#[derive(Debug)]
pub struct ControlJob<Options> {
    pub(super) inputs: Inputs,
    pub(super) shared: SharedOptions,
    pub(super) options: Options,
}

#[derive(Debug)]
pub(super) struct SharedOptions {
    pub(super) convention: Convention,
    pub(super) fixed: Vec<(String, f64)>,
    pub(super) reject: bool,
    distortion: Option<FieldMethod>,
    pub(super) alpha: f64,
    pub(super) sigmas: Option<[Metres; 2]>,
    pub(super) estimate_sigmas: bool,
    pub(super) excluded: Vec<String>,
    pub(super) handedness: Handedness,
    pub(super) geoids: Geoids,
    pub(super) grid_dirs: Vec<PathBuf>,
    strict: bool,
    pub(super) observer: Observer,
}

impl<Options> ControlJob<Options> {
    pub(super) fn with(inputs: Inputs, options: Options) -> Self {
        let shared = SharedOptions {
            convention: Convention::PositionVector,
            fixed: Vec::new(),
            reject: false,
            distortion: None,
            alpha: USUAL_ALPHA,
            sigmas: None,
            estimate_sigmas: false,
            excluded: Vec::new(),
            handedness: Handedness::Auto,
            geoids: Geoids::default(),
            grid_dirs: Vec::new(),
            strict: false,
            observer: Observer::new(),
        };
        Self {
            inputs,
            shared,
            options,
        }
    }

    /// Sets the sense of the angles in the result and in [`fix`](Self::fix). The default is the
    /// position vector; a report shows both.
    #[must_use]
    pub fn convention(mut self, convention: Convention) -> Self {
        self.shared.convention = convention;
        self
    }

    /// Holds a parameter at a value, in the unit that the result gives it in.
    #[must_use]
    pub fn fix(mut self, parameter: impl Into<String>, value: f64) -> Self {
        self.shared.fixed.push((parameter.into(), value));
        self
    }

    /// Removes blunders one at a time, by statistical test. Otherwise they are only flagged.
    #[must_use]
    pub fn reject_blunders(mut self) -> Self {
        self.shared.reject = true;
        self
    }

    /// Also models what the parameters leave of the differences, in plan and in height.
    #[must_use]
    pub fn distortion(mut self, method: FieldMethod) -> Self {
        self.shared.distortion = Some(method);
        self
    }

    /// Sets the share of clean data sets in which some point is flagged. The default is 0.01.
    #[must_use]
    pub fn alpha(mut self, alpha: f64) -> Self {
        self.shared.alpha = alpha;
        self
    }

    /// Gives the points standard deviations, if their files have none: that of east or of north,
    /// and that of a height. They stand for the errors of both systems together.
    #[must_use]
    pub fn sigmas(mut self, plan: Metres, height: Metres) -> Self {
        (self.shared.sigmas, self.shared.estimate_sigmas) = (Some([plan, height]), false);
        self
    }

    /// Weights positions and heights by the scatter that each shows, if the files have no standard
    /// deviations. Where heights have a model of their own, as in a calibration, that is always so.
    #[must_use]
    pub fn estimate_sigmas(mut self) -> Self {
        (self.shared.sigmas, self.shared.estimate_sigmas) = (None, true);
        self
    }

    /// Keeps these points out of the fit, and reports them as check points.
    #[must_use]
    pub fn exclude(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.shared
            .excluded
            .extend(names.into_iter().map(Into::into));
        self
    }

    /// Says whether one system is the mirror image of the other. By default the points decide.
    #[must_use]
    pub fn handedness(mut self, handedness: Handedness) -> Self {
        self.shared.handedness = handedness;
        self
    }

    /// Refuses the input wherever a second reading of it would give other coordinates.
    #[must_use]
    pub fn strict(mut self) -> Self {
        self.shared.strict = true;
        self
    }

    /// Says that the source's heights are above this geoid, which is a path or a published name.
    #[must_use]
    pub fn source_geoid(mut self, file: impl Into<String>) -> Self {
        self.shared.geoids.0[0] = Some(file.into());
        self
    }

    /// Says that the target's heights are above this geoid. The fit then finds only what remains.
    #[must_use]
    pub fn target_geoid(mut self, file: impl Into<String>) -> Self {
        self.shared.geoids.0[1] = Some(file.into());
        self
    }

    /// Adds a folder of grid files, before those in the variable `GEODATUM_GRIDS`.
    #[must_use]
    pub fn grid_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.shared.grid_dirs.push(folder.into());
        self
    }

    /// Sets who hears of the job while it runs.
    #[must_use]
    pub fn observer(mut self, observer: Observer) -> Self {
        self.shared.observer = observer;
        self
    }
}

impl SharedOptions {
    /// Runs a job that gives a solution and the names of its inputs.
    pub(super) fn run(
        &self,
        job: impl FnOnce(&Journal<'_>) -> Result<(Solution, [String; 2]), Error>,
    ) -> Result<FitOutcome, Error> {
        let ((solution, inputs), diagnostics) =
            Journal::keep_strictly(&self.observer, self.strict, job)?;
        Ok(FitOutcome {
            solution,
            inputs,
            diagnostics,
        })
    }

    /// Gives one side the standard deviations of the options, unless the files have their own.
    pub(super) fn give_sigmas(
        &self,
        points: &mut CommonPoints,
        side: usize,
        journal: &Journal<'_>,
    ) -> Result<(), Error> {
        if !self
            .sigmas
            .iter()
            .flatten()
            .all(|sigma| sigma.0 > 0.0 && sigma.0.is_finite())
        {
            return Err(Error::usage(
                "option `sigma` takes positive lengths in metres",
            ));
        }
        let has_sigmas = points
            .tables()
            .iter()
            .any(|table| table.sigma_kind().is_some());
        if (self.sigmas.is_some() && points.has_accuracies())
            || (self.estimate_sigmas && has_sigmas)
        {
            journal.note("sigmas-of-files", "the files give standard deviations or weights, so those are used and option `sigma` is not");
        } else if let Some(sigmas) = self.sigmas {
            points.set_sigmas(side, sigmas);
        }
        Ok(())
    }

    /// Chooses the geoids with `choose`, and tells of them. Doubts join the `warnings`.
    pub(super) fn geoids(
        &self,
        points: &CommonPoints,
        warnings: &mut Vec<Diagnostic>,
        journal: &Journal<'_>,
        choose: impl FnOnce([Option<&str>; 2], &HeightOptions) -> Result<FitGeoids, SolutionError>,
    ) -> Result<FitGeoids, Error> {
        let options = HeightOptions::new().grids(heights::folders(&self.grid_dirs));
        let geoids = choose(
            self.geoids.files(),
            &options.for_points(&points.source_sample()),
        )?;
        if !points.tables().iter().any(|table| table.has_heights()) {
            self.geoids.warn_unused(journal);
        }
        warnings.extend(geoids.remarks().map(Diagnostic::from));
        Ok(geoids)
    }

    /// Solves, and keeps the warnings about the input in the solution's record.
    pub(super) fn solve(
        &self,
        points: CommonPoints,
        warnings: Vec<Diagnostic>,
        journal: &Journal<'_>,
        solve: impl FnOnce(&mut dyn Iterator<Item = ControlPoint>) -> Result<Solution, SolutionError>,
    ) -> Result<(Solution, [String; 2]), Error> {
        let (inputs, readings) = (
            points.files(),
            points.readings.each_ref().map(precedent::stored),
        );
        let mut points = points.into_points(&self.excluded)?;
        let solved = match self.distortion {
            Some(method) => {
                distortion::solve(method, self.reject, points.collect(), journal, solve)
            }
            None => solve(&mut points),
        };
        journal.tell_all(solved.iter().flat_map(warnings_of));
        // Told even if the fit fails, since unmatched points are often why it has too few.
        journal.tell_all(warnings.iter().cloned());
        let mut solution = solved?;
        solution.remember_readings(readings);
        for warning in warnings {
            solution.add_coded_warning(warning.code(), warning.to_string());
        }
        Ok((solution, inputs))
    }
}
