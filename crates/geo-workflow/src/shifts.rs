//! Datum shifts as the user names them.

use std::path::Path;

use geo_crs::{Crs, Remark, RemarkLevel, Shift};
use geo_datum::Epoch;

use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::journal::Journal;
use crate::saved;

/// Reads the name of a shift: a code, a name or parameters, or else a saved fit.
pub(crate) fn parse(
    text: &str,
    source: &Crs,
    target: &Crs,
    epoch: Option<Epoch>,
    journal: &Journal<'_>,
) -> Result<Shift, Error> {
    let path = Path::new(text);
    match Shift::parse(text, source, target, epoch) {
        Err(_)
            if path.is_file()
                || path
                    .extension()
                    .is_some_and(|extension| extension.eq_ignore_ascii_case("json")) =>
        {
            let solution = saved::load_fit(path)?;
            let record = solution.record();
            journal.tell_all(saved::doubts_about(&solution));
            let shift = solution.to_shift(&format!("the fit in {text}"), source, target)?;
            saved::warn_of_weak_heights(record, journal);
            let is_directed = match (&record.source_crs, &record.target_crs) {
                (Some(from), Some(to)) => {
                    !Shift::select(from, to, &[], None).is_ok_and(|shift| shift.is_same_datum())
                }
                (from, to) => from.is_some() || to.is_some(),
            };
            if !is_directed {
                journal.warn("fit-direction-assumed", format!(
                    "{text} does not name two datums, so it is taken to lead from {source} to {target}; for the other way, use apply with option `inverse`"
                ));
            }
            Ok(shift)
        }
        parsed => Ok(parsed?),
    }
}

/// Names the shift and its accuracy, with `how` after them.
pub(crate) fn describe(shift: &Shift, how: &str, journal: &Journal<'_>) {
    if !shift.is_same_datum() {
        let area = shift
            .area()
            .map(|area| format!("; its area is {}", area.name()));
        let area = area.unwrap_or_default();
        journal.note("datum-shift", format!("datum shift: {shift}{how}{area}"));
    }
    journal.tell_all(shift.remarks());
    if let Some(better) = shift.better_with_grid() {
        let accuracy = better
            .accuracy()
            .map(|accuracy| format!(" ({accuracy})"))
            .unwrap_or_default();
        journal.note(
            "better-shift-needs-grid",
            format!(
                "{better} is more accurate{accuracy}, but needs a grid file, which is not supported"
            ),
        );
    }
}

impl From<&Remark> for Diagnostic {
    fn from(remark: &Remark) -> Self {
        match remark.level() {
            RemarkLevel::Note => Self::note(remark.code(), remark),
            RemarkLevel::Ambiguous => Self::ambiguous(remark.code(), remark),
            _ => Self::warning(remark.code(), remark),
        }
    }
}
