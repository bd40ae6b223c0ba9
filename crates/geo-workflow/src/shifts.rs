//! Datum shifts as the user names them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use geo_crs::fit::Solution;
use geo_crs::{Crs, GridFolders, Shift, ShiftFinder};
use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use crate::error::Error;
use crate::journal::Journal;
use crate::saved;

/// A triangulation says what it is well within so many bytes.
const HEAD_BYTES: u64 = 1 << 16;

/// Reads the name of a shift: a code, a name, parameters or a grid file, or else a saved fit.
pub(crate) fn parse(
    text: &str,
    [source, target]: [&Crs; 2],
    epoch: Option<Epoch>,
    grids: &GridFolders,
    journal: &Journal<'_>,
) -> Result<Shift, Error> {
    let finder = ShiftFinder::new(source, target).epoch(epoch);
    match finder.grids(grids.clone()).parse(text) {
        Ok(shift) => {
            shift
                .grid_files()
                .iter()
                .for_each(|file| journal.has_read(file));
            Ok(shift)
        }
        Err(_) if names_a_fit(text, grids) => {
            journal.has_read(text);
            let solution = saved::load_fit(saved::FitFile::Path(Path::new(text)), grids)?;
            of_fit(
                (&solution, &format!("the fit in {text}")),
                [source, target],
                epoch,
                journal,
            )
        }
        Err(error) => Err(error.into()),
    }
}

/// Whether a path is that of JSON which is no triangulation or model, be the file there or not.
fn names_a_fit(text: &str, grids: &GridFolders) -> bool {
    let path = &match grids.find(text) {
        Err(missing) if missing.url().is_some() => return false,
        found => found.unwrap_or(text.into()),
    };
    let mut head = Vec::new();
    let read = File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head));
    let head = geo_io::decode_text(&head);
    let is_json = read.is_ok() && head.trim_start().starts_with('{')
        || path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("json"));
    let is_prefixed = read.is_err() && path.to_string_lossy().starts_with("inverse:");
    let is_grid = head.contains("triangulation_file") || head.contains("deformation_model_master");
    is_json && !is_prefixed && !is_grid && !text.contains(" then ")
}

pub(crate) fn of_fit(
    (solution, name): (&Solution, &str),
    [source, target]: [&Crs; 2],
    epoch: Option<Epoch>,
    journal: &Journal<'_>,
) -> Result<Shift, Error> {
    let timed = epoch.map(|epoch| solution.at_epoch(epoch)).transpose()?;
    let solution = timed.as_ref().unwrap_or(solution);
    let record = solution.record();
    journal.tell_all(saved::doubts_about(solution));
    let shift = solution.to_shift(name, source, target)?;
    saved::warn_of_weak_heights(record, journal);
    let is_directed = match (&record.sides[0].crs, &record.sides[1].crs) {
        (Some(from), Some(to)) => {
            !Shift::select(from, to, &[], None).is_ok_and(|shift| shift.is_same_datum())
        }
        (from, to) => from.is_some() || to.is_some(),
    };
    if !is_directed {
        let text = message![
            "{name} does not name two datums, so it may lead from {source} to {target}, or the other \
             way; fit again with ",
            Opt::SourceCrs,
            " and ",
            Opt::TargetCrs,
            ", or use apply"
        ];
        journal.tell(Diagnostic::objection(Code::FitDirectionAssumed, text));
    }
    Ok(shift)
}

/// Names the shift as `shown`, with its area, and tells its diagnostics.
pub(crate) fn describe(shift: &Shift, shown: &str, journal: &Journal<'_>) {
    name(shift, shown, journal);
    journal.tell_all(shift.remarks());
}

pub(crate) fn name(shift: &Shift, shown: &str, journal: &Journal<'_>) {
    if !shift.is_same_datum() {
        journal.note(
            Code::DatumShift,
            format!("datum shift: {shown}{}", area_clause(shift)),
        );
    }
}

pub(crate) fn area_clause(shift: &Shift) -> String {
    shift
        .area()
        .map_or_else(String::new, |area| format!("; its area is {}", area.name()))
}

pub(crate) fn warn_of_unused_epoch(shift: &Shift, epoch: Option<Epoch>, journal: &Journal<'_>) {
    if epoch.is_some() && !shift.changes_with_time() {
        journal.warn(
            Code::EpochUnused,
            message![
                "no step of this conversion changes with time, so ",
                Opt::Epoch,
                " changes nothing"
            ],
        );
    }
}
