//! What moving points did.

use geo_diagnostic::Diagnostic;
use geo_io::StreamSummary;

/// What an [`ApplyJob`](crate::ApplyJob) or a [`ConvertJob`](crate::ConvertJob) did.
#[derive(Debug, Clone)]
pub struct MoveOutcome {
    points: u64,
    skipped: u64,
    diagnostics: Vec<Diagnostic>,
}

impl MoveOutcome {
    pub(crate) fn of_stream((summary, diagnostics): (StreamSummary, Vec<Diagnostic>)) -> Self {
        Self {
            points: summary.points,
            skipped: summary.skipped,
            diagnostics,
        }
    }

    pub(crate) fn of_memory((points, diagnostics): (usize, Vec<Diagnostic>)) -> Self {
        Self {
            points: points as u64,
            skipped: 0,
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

    /// The notes and warnings, in order. Of a long run of skipped rows the first 1,000 are here.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }
}
