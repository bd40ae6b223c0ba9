//! Telling which datum shifts and geoids a conversion uses.

use std::sync::Arc;

use geo_crs::{ConvertError, Converter, Pipeline, Shift};
use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use crate::error::Error;
use crate::journal::Journal;
use crate::options::ShiftOptions;
use crate::shifts;
use crate::stream::first_is;

/// Tells each thing once: at the start if the first points all go one way, and otherwise at the end.
pub(super) struct Account<'a> {
    options: &'a ShiftOptions,
    /// The epoch that the shifts are made for, if each point has its own.
    varying: Option<Epoch>,
    /// The text of the shift that has been named.
    named: Option<String>,
    told: Vec<Diagnostic>,
}

impl<'a> Account<'a> {
    pub(super) fn new(options: &'a ShiftOptions, varying: Option<Epoch>) -> Self {
        Self {
            options,
            varying,
            named: None,
            told: Vec::new(),
        }
    }

    /// Leaves out what an earlier account has told.
    pub(super) fn knowing(self, told: &[Diagnostic], shift: Option<&Shift>) -> Self {
        Self {
            told: told.to_vec(),
            named: shift.map(Shift::to_text),
            ..self
        }
    }

    pub(super) fn into_told(self) -> Vec<Diagnostic> {
        self.told
    }

    /// Tells of the first points, and returns their [typical] conversion.
    pub(super) fn begin(
        &mut self,
        converter: &Converter,
        head: &[[f64; 3]],
        journal: &Journal<'_>,
    ) -> Result<Arc<Pipeline>, Error> {
        let pipeline = typical(converter, head)?;
        let trial = converter.counting_anew();
        drop(trial.forward_batch(&mut head.to_vec()));
        if trial.shifts().len() <= 1 {
            self.name(&[(pipeline.shift().clone(), 0)], journal);
            let told = pipeline.shift().remarks().chain(pipeline.height_remarks());
            told.for_each(|told| self.tell(told.clone(), journal));
        }
        Ok(pipeline)
    }

    /// Tells the rest. `first_outside` names the first point that lay outside its shift's area.
    pub(super) fn finish(
        mut self,
        converter: &Converter,
        first_outside: Option<&str>,
        journal: &Journal<'_>,
    ) {
        self.name(&converter.shifts(), journal);
        for told in converter.diagnostics() {
            let is_counted = told.code() == Code::OutsideShiftArea && !self.told.contains(&told);
            let first = first_is(first_outside.filter(|_| is_counted));
            self.tell(
                if first.is_empty() {
                    told
                } else {
                    told.reworded(|text| message![text, first])
                },
                journal,
            );
        }
    }

    fn tell(&mut self, told: Diagnostic, journal: &Journal<'_>) {
        // The converter's own diagnostics have been judged.
        let judged = journal.policy().judge(told.clone()).unwrap_or(told);
        if !self.told.contains(&judged) {
            journal.tell(judged.clone());
            self.told.push(judged);
        }
    }

    fn name(&mut self, used: &[(Shift, usize)], journal: &Journal<'_>) {
        match used {
            [] => return,
            [(shift, _)] if self.named.as_ref() == Some(&shift.to_text()) => return,
            [(shift, _)] => shifts::name(shift, &self.shown(shift), journal),
            _ => {
                for (shift, count) in used {
                    let points = if *count == 1 { "point" } else { "points" };
                    let (shown, area) = (self.shown(shift), shifts::area_clause(shift));
                    journal.note(
                        Code::DatumShift,
                        format!("datum shift for {count} {points}: {shown}{area}"),
                    );
                }
            }
        }
        if self.named.replace(used[0].0.to_text()).is_some() {
            return;
        }
        let timed = used
            .iter()
            .find(|it| it.0.changes_with_time())
            .unwrap_or(&used[0]);
        if self.options.target_epoch.is_none() {
            shifts::warn_of_unused_epoch(&timed.0, self.options.epoch, journal);
        }
        if self.options.formula.is_some() && used.iter().all(|it| it.0.is_none()) {
            journal.warn(
                Code::FormulaUnused,
                message![
                    "there is no datum shift, so ",
                    Opt::Formula,
                    " changes nothing"
                ],
            );
        }
    }

    fn shown(&self, shift: &Shift) -> String {
        let mut shown = shift.to_string();
        if let Some(Epoch(year)) = self.varying {
            shown = shown.replace(&format!("at epoch {year:?}"), "at each point's epoch");
        }
        let formula = self.options.formula.filter(|_| !shift.is_none());
        shown.extend(formula.map(|formula| format!(", by the {formula} formula")));
        shown
    }
}

/// The conversion of the first point that has one. If the first points are all refused, so is the job.
pub(super) fn typical(converter: &Converter, head: &[[f64; 3]]) -> Result<Arc<Pipeline>, Error> {
    let mut refusal = None;
    for &point in head {
        match converter.pipeline_at(Some(point)) {
            Ok(pipeline) => return Ok(pipeline),
            Err(ConvertError::Point(_)) => {}
            Err(error) => drop(refusal.get_or_insert(error)),
        }
    }
    let found = refusal.map_or_else(|| converter.pipeline_at(None), Err);
    Ok(found.map_err(Diagnostic::from)?)
}
