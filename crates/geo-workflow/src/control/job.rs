//! What a fit and a calibration share: the points, the options for testing them, and the run.

use geo_crs::HeightOptions;
use geo_crs::fit::{ControlPoint, FitGeoids, Solution, SolutionError};
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::common_points::{CommonPoints, ControlInput};
use super::distortion;
use super::outcome::{FitOutcome, warnings_of};
use crate::error::Error;
use crate::journal::{Journal, Told};
use crate::observer::Observer;
use crate::options::{CalibrateOptions, ControlOptions, FitOptions, Sigmas};
use crate::precedent;

/// A job on control points: a [`FitJob`](crate::FitJob) or a [`CalibrateJob`](crate::CalibrateJob).
#[derive(Debug)]
pub struct ControlJob<Options> {
    /// The points.
    pub input: ControlInput,
    /// All that the job is told.
    pub options: Options,
    /// Who hears of the job while it runs.
    pub observer: Observer,
}

impl<Options> ControlJob<Options> {
    /// A job with these options, which nobody observes.
    pub fn with(input: ControlInput, options: Options) -> Self {
        Self {
            input,
            options,
            observer: Observer::new(),
        }
    }
}

impl<Options: AsMut<ControlOptions>> ControlJob<Options> {
    /// Holds a parameter at a value, in the unit that the result gives it in.
    #[must_use]
    pub fn fix(mut self, parameter: impl Into<String>, value: f64) -> Self {
        self.options.as_mut().fix.push((parameter.into(), value));
        self
    }

    /// Removes blunders one at a time, by statistical test. Otherwise they are only flagged.
    #[must_use]
    pub fn reject_blunders(mut self) -> Self {
        self.options.as_mut().reject = true;
        self
    }
}

impl AsMut<ControlOptions> for FitOptions {
    fn as_mut(&mut self) -> &mut ControlOptions {
        &mut self.control
    }
}

impl AsMut<ControlOptions> for CalibrateOptions {
    fn as_mut(&mut self) -> &mut ControlOptions {
        &mut self.control
    }
}

impl ControlOptions {
    /// Runs a job that gives a solution and the names of its inputs.
    pub(super) fn run(
        &self,
        observer: &Observer,
        job: impl FnOnce(&Journal<'_>) -> Result<(Solution, [String; 2]), Error>,
    ) -> Result<FitOutcome, Error> {
        let ((solution, inputs), diagnostics) = Journal::keep(observer, &self.stops, job)?;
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
        match self.sigma {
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
            Some(Sigmas::Given(sigmas)) if !points.has_accuracies() => {
                points.set_sigmas(side, sigmas)
            }
            Some(Sigmas::Estimated)
                if points
                    .tables()
                    .iter()
                    .all(|table| table.sigma_kind().is_none()) => {}
            Some(_) => journal.note(
                Code::SigmasOfFiles,
                message![
                    "the files give standard deviations or weights, so those are used and ",
                    Opt::Sigma,
                    " is not"
                ],
            ),
            None => {}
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
        let options = HeightOptions::new().grids(self.grids.folders());
        let geoids = choose(
            self.geoids.files(),
            &options.for_points(&points.source_sample()),
        )?;
        if !points.tables().iter().any(|table| table.has_heights()) {
            self.geoids.warn_unused(journal);
        }
        warnings.extend(geoids.remarks().map(Told::told));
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
        let mut points = points.into_points(&self.exclude)?;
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
            solution.add_coded_warning(warning.code().name(), warning.to_string());
        }
        Ok((solution, inputs))
    }
}
