//! The result of a fit or a calibration.

use geo_crs::fit::Solution;
use geo_diagnostic::{Code, Diagnostic};

/// What a [`FitJob`](crate::FitJob) or a [`CalibrateJob`](crate::CalibrateJob) found.
#[derive(Debug, Clone)]
pub struct FitOutcome {
    pub(super) solution: Solution,
    pub(super) inputs: [String; 2],
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl FitOutcome {
    /// The transformation with its statistics, to apply, save or export.
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The same, as a value of its own.
    pub fn into_solution(self) -> Solution {
        self.solution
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

    /// The notes of the job, and then the solution's warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}

/// The outcome of a fit that was saved, so that it can be reported again.
impl From<Solution> for FitOutcome {
    fn from(solution: Solution) -> Self {
        Self {
            diagnostics: warnings_of(&solution),
            inputs: ["source", "target"].map(String::from),
            solution,
        }
    }
}

pub(super) fn warnings_of(solution: &Solution) -> Vec<Diagnostic> {
    let warning = |(code, text): (&str, &str)| {
        Diagnostic::warning(
            code.parse().unwrap_or(Code::FitWarning),
            crate::setting::typed(text),
        )
    };
    solution.coded_warnings().map(warning).collect()
}
