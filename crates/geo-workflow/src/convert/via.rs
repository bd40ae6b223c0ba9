//! The datum shift that a conversion is asked to take.

use geo_crs::{Crs, Shift, ShiftError, ShiftFinder};
use geo_datum::{Epoch, Formula};
use geo_diagnostic::{Code, Opt, message};

use crate::error::Error;
use crate::journal::Journal;
use crate::shifts;

use crate::options::ShiftOptions;

impl ShiftOptions {
    /// The text of the shift that is named, if one is.
    pub(super) fn text(&self) -> Result<Option<String>, Error> {
        if self.via.is_none() && self.convention.is_none() {
            return Ok(None);
        }
        let via = self.via.as_deref().unwrap_or_default();
        let numbers: Vec<&str> = via
            .split([',', ' '])
            .filter(|word| !word.is_empty())
            .collect();
        // A value may have its unit after it.
        let is_number = |word: &&str| {
            let digits = word.trim_end_matches(|c: char| c.is_alphabetic() || "\"″".contains(c));
            digits.replace('−', "-").parse::<f64>().is_ok()
        };
        let is_typed = self.via.is_some() && numbers.iter().all(is_number);
        let text = match self.convention {
            Some(_) if !is_typed => {
                return Err(Error::usage(message![
                    Opt::Convention,
                    " is for parameters typed as bare numbers after ",
                    Opt::Via,
                    "; leave it out"
                ]));
            }
            Some(convention) => format!("{convention}:{}", numbers.join(",")),
            None if is_typed && numbers.len() == 7 => {
                return Err(Error::usage(message![
                    "seven parameters need their rotation convention; add ",
                    Opt::Convention.set("position-vector"),
                    " (as in +towgs84) or ",
                    Opt::Convention.set("coordinate-frame"),
                    " (as in GOST 32453 and MapInfo)"
                ]));
            }
            None if is_typed => numbers.join(","),
            None => via.to_owned(),
        };
        Ok(Some(text))
    }

    /// The named shift, or else the best for the first points, by the formula that is asked for.
    pub(super) fn settle(
        &self,
        systems: [&Crs; 2],
        head: &[[f64; 3]],
        epoch: Option<Epoch>,
        journal: &Journal<'_>,
    ) -> Result<Shift, Error> {
        self.settle_by(systems, epoch, journal, |finder| finder.for_points(head))
    }

    /// As [`settle`](Self::settle), with another way to choose.
    pub(super) fn settle_by(
        &self,
        systems @ [source, target]: [&Crs; 2],
        epoch: Option<Epoch>,
        journal: &Journal<'_>,
        choose: impl FnOnce(&ShiftFinder) -> Result<Shift, ShiftError>,
    ) -> Result<Shift, Error> {
        // Otherwise a mistyped folder would only make the default shift a rougher one.
        if let Some(folder) = self.grids.grid_dir.iter().find(|folder| !folder.is_dir()) {
            let text = message![
                format!("{} is not a folder; correct ", folder.display()),
                Opt::GridDir
            ];
            return Err(Error::data(Code::GridMissing, text));
        }
        let shift = match self.text()? {
            Some(text) => shifts::parse(&text, systems, epoch, &self.grids.folders(), journal)?,
            None => {
                let finder = ShiftFinder::new(source, target).epoch(epoch);
                choose(&finder.grids(self.grids.folders()))?
            }
        };
        Ok(self.formula.into_iter().fold(shift, Shift::with_formula))
    }

    /// `varying` is the epoch that the shift was made for, if each point has its own.
    pub(super) fn describe(&self, shift: &Shift, varying: Option<Epoch>, journal: &Journal<'_>) {
        let mut shown = shift.to_string();
        if let Some(Epoch(year)) = varying {
            shown = shown.replace(&format!("at epoch {year:?}"), "at each point's epoch");
        }
        let formula = self.formula.filter(|_| !shift.is_none());
        shown.extend(formula.map(|formula| format!(", by the {} formula", formula_name(formula))));
        shifts::describe(shift, &shown, journal);
        if self.target_epoch.is_none() {
            shifts::warn_of_unused_epoch(shift, self.epoch, journal);
        }
        if shift.is_none() && self.formula.is_some() {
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
}

fn formula_name(formula: Formula) -> &'static str {
    match formula {
        Formula::DifferentialOnePass => "differential-one-pass",
        Formula::Molodensky => "molodensky",
        Formula::AbridgedMolodensky => "abridged-molodensky",
        _ => "differential",
    }
}
