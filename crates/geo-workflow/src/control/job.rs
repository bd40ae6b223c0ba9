//! What a fit and a calibration share: the points, the options for testing them, and the run.

use geo_crs::fit::{Solution, SolutionError, VerdictLevel};
use geo_diagnostic::{Code, Diagnostic, Level};

use super::input::ControlInput;
use super::outcome::FitOutcome;
use super::provenance::{Provenance, today};
use crate::error::Error;
use crate::journal::Journal;
use crate::observer::Observer;
use crate::options::{CalibrateOptions, ControlOptions, FitOptions};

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

/// What came of a job's points.
pub(super) struct Solved {
    pub(super) solution: Result<Solution, SolutionError>,
    /// What the solution was to keep of the reading and matching.
    pub(super) remarks: Vec<Diagnostic>,
    pub(super) inputs: ([String; 2], Provenance),
}

impl ControlOptions {
    /// Runs a job, and tells the warnings of its solution.
    pub(super) fn run(
        &self,
        observer: &Observer,
        job: impl FnOnce(&Journal<'_>) -> Result<Solved, Error>,
    ) -> Result<FitOutcome, Error> {
        let ((mut solution, (inputs, provenance), mut files), mut diagnostics) =
            Journal::keep(observer, &self.stops, |journal| {
                let Solved {
                    solution,
                    remarks,
                    inputs,
                } = job(journal)?;
                // Unmatched points are often why a fit has too few.
                let solution = solution.inspect_err(|_| journal.tell_all(remarks))?;
                journal.tell_all(
                    solution
                        .outline()
                        .warnings
                        .iter()
                        .filter(|told| told.level() > Level::Note)
                        .cloned(),
                );
                Ok((solution, inputs, journal.files()))
            })?;
        // These are for the report, so nobody is told of them.
        diagnostics.extend(
            solution
                .outline()
                .warnings
                .iter()
                .filter(|told| told.level() == Level::Note)
                .cloned(),
        );
        if solution.outline().verdict.level == VerdictLevel::Bad
            && self.stops.accept.contains(&Code::BadFit)
        {
            solution.accept();
        }
        files.extend(solution.files().map(Into::into));
        let (project, author) = (self.project.clone(), self.author.clone());
        Ok(FitOutcome {
            provenance: Provenance {
                project,
                author,
                date: today(),
                ..provenance
            },
            solution,
            inputs,
            diagnostics,
            files,
        })
    }
}
