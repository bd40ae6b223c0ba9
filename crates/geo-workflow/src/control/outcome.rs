//! The result of a fit or a calibration.

use std::path::{Path, PathBuf};

use geo_crs::fit::Solution;
use geo_diagnostic::{Diagnostic, message};

use super::provenance::Provenance;
use crate::error::Error;
use crate::options::StopOptions;
use crate::output::Output;

/// What a [`FitJob`](crate::FitJob) or a [`CalibrateJob`](crate::CalibrateJob) found.
#[derive(Debug, Clone)]
pub struct FitOutcome {
    pub(super) solution: Solution,
    pub(super) inputs: [String; 2],
    pub(super) diagnostics: Vec<Diagnostic>,
    pub(super) files: Vec<PathBuf>,
    /// What a report tells beside the solution.
    pub provenance: Provenance,
}

impl FitOutcome {
    /// The transformation with its statistics, to apply or export.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// What messages call the source's points and the target's.
    pub fn input_names(&self) -> [&str; 2] {
        self.inputs.each_ref().map(String::as_str)
    }

    /// Gives the inputs of a saved fit their names again.
    #[must_use]
    pub fn with_input_names(self, inputs: [String; 2]) -> Self {
        Self { inputs, ..self }
    }

    /// What the job told, and then the notes of its report.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The files that the job has read, which no output may replace.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Writes FIT.json to a file.
    ///
    /// # Errors
    /// As for [`save_into`](Self::save_into).
    pub fn save(&self, path: impl AsRef<Path>, stops: &StopOptions) -> Result<(), Error> {
        let mut output = Output::file(path.as_ref())?;
        self.save_into(&mut output, stops)?;
        output.finish()
    }

    /// Writes FIT.json to an output, which the caller finishes.
    ///
    /// # Errors
    /// If the verdict is bad, and neither the job nor `stops` accepts `bad-fit`. Also if the
    /// output fails, or is one of the job's [`files`](Self::files).
    pub fn save_into(&self, output: &mut Output<'_>, stops: &StopOptions) -> Result<(), Error> {
        output.spare(&self.files)?;
        let accepted = self.check_saving(stops)?.then(|| {
            let mut solution = self.solution.clone();
            solution.accept();
            solution
        });
        let path = output.path().map(Path::to_owned);
        let written = accepted
            .as_ref()
            .unwrap_or(&self.solution)
            .write_json(&mut *output, path.as_deref());
        written.map_err(|cause| output.failure(&cause))
    }

    /// Refuses to save a bad fit, or tells whether it is one that `stops` accepts.
    pub(super) fn check_saving(&self, stops: &StopOptions) -> Result<bool, Error> {
        let Some(objection) = self.solution.outline().verdict.objection() else {
            return Ok(false);
        };
        stops
            .policy()
            .judge(objection.reworded(|why| message!["no FIT.json is written, since ", why]))?;
        Ok(true)
    }
}

/// The outcome of a fit that was saved, so that it can be reported again.
impl From<Solution> for FitOutcome {
    fn from(solution: Solution) -> Self {
        Self {
            diagnostics: solution.outline().warnings.clone(),
            inputs: ["source", "target"].map(String::from),
            files: solution.files().map(Into::into).collect(),
            provenance: Provenance::default(),
            solution,
        }
    }
}
