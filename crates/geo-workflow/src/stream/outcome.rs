//! What moving points did.

use geo_crs::Crs;
use geo_diagnostic::Diagnostic;
use geo_io::StreamSummary;

/// What an [`ApplyJob`](crate::ApplyJob) or a [`ConvertJob`](crate::ConvertJob) did.
#[derive(Debug, Clone)]
pub struct MoveOutcome {
    points: u64,
    skipped: u64,
    system: Option<Crs>,
    diagnostics: Vec<Diagnostic>,
}

impl MoveOutcome {
    pub(crate) fn of_stream(
        ((summary, system), diagnostics): ((StreamSummary, Option<Crs>), Vec<Diagnostic>),
    ) -> Self {
        Self {
            points: summary.points,
            skipped: summary.skipped,
            system,
            diagnostics,
        }
    }

    pub(crate) fn of_memory((points, diagnostics): (usize, Vec<Diagnostic>)) -> Self {
        Self {
            points: points as u64,
            skipped: 0,
            system: None,
            diagnostics,
        }
    }

    /// The number of points that were moved.
    pub fn points(&self) -> u64 {
        self.points
    }

    /// The number of bad rows that were left out.
    pub fn skipped(&self) -> u64 {
        self.skipped
    }

    /// The system in which a job has written its [`Output`](crate::Output), if that has one.
    pub fn system(&self) -> Option<&Crs> {
        self.system.as_ref()
    }

    /// The notes and warnings, in order. Of a long run of skipped rows the first 1,000 are here.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}
