//! Datum shifts as the user names them.

use std::path::Path;

use geo_crs::{Crs, Shift};
use geo_datum::Epoch;

use crate::failure::Failure;
use crate::{console, saved};

pub(crate) fn epoch(text: &str) -> Result<Epoch, &'static str> {
    let year = text
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|year| (1800.0..=2200.0).contains(year));
    year.map(Epoch)
        .ok_or("give a decimal year from 1800 to 2200, such as 2024.5")
}

/// Reads what follows `--via`: a code, a name or parameters, or else a saved fit.
pub(crate) fn parse(
    text: &str,
    source: &Crs,
    target: &Crs,
    epoch: Option<Epoch>,
) -> Result<Shift, Failure> {
    let path = Path::new(text);
    match Shift::parse(text, source, target, epoch) {
        Err(_)
            if path.is_file()
                || path
                    .extension()
                    .is_some_and(|extension| extension.eq_ignore_ascii_case("json")) =>
        {
            let solution = saved::read(path)?;
            let shift = solution.to_shift(&format!("the fit in {text}"), source, target)?;
            let record = solution.record();
            saved::warn_of_weak_heights(record);
            let is_directed = match (&record.source_crs, &record.target_crs) {
                (Some(from), Some(to)) => {
                    !Shift::select(from, to, &[], None).is_ok_and(|shift| shift.is_same_datum())
                }
                (from, to) => from.is_some() || to.is_some(),
            };
            if !is_directed {
                console::warning(format!(
                    "{text} does not name two datums, so it is taken to lead from {source} to {target}; for the other way, use apply --inverse"
                ));
            }
            Ok(shift)
        }
        parsed => Ok(parsed?),
    }
}

/// Names the shift and its accuracy, with `how` after them.
pub(crate) fn describe(shift: &Shift, how: &str) {
    if !shift.is_same_datum() {
        console::note(format!("datum shift: {shift}{how}"));
    }
    if let Some(better) = shift.better_with_grid() {
        let accuracy = better
            .accuracy()
            .map(|accuracy| format!(" ({accuracy})"))
            .unwrap_or_default();
        console::note(format!(
            "{better} is more accurate{accuracy}, but needs a grid file, which is not supported"
        ));
    }
}
