//! The datum shift that a conversion is asked to take.

use geo_crs::{Converter, Crs, HeightOptions, ShiftFinder};
use geo_datum::Epoch;
use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::{Geodetic, HeightKind};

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

    /// What converts by the named shift, or by the best for `area`, or else by each place's own.
    /// The epochs are that of the points, and that of the shift.
    pub(super) fn converter(
        &self,
        systems @ [source, target]: [&Crs; 2],
        kind: HeightKind,
        [start, epoch]: [Option<Epoch>; 2],
        area: Option<[Geodetic; 2]>,
        journal: &Journal<'_>,
    ) -> Result<Converter, Error> {
        // Otherwise a mistyped folder would only make the default shift a rougher one.
        if let Some(folder) = self.grids.grid_dir.iter().find(|folder| !folder.is_dir()) {
            let text = message![
                format!("{} is not a folder; correct ", folder.display()),
                Opt::GridDir
            ];
            return Err(Error::data(Code::GridMissing, text));
        }
        let folders = self.grids.folders();
        let finder = ShiftFinder::new(source, target)
            .epoch(epoch)
            .grids(folders.clone());
        let shift = match (self.text()?, area) {
            _ if let Some(fit) = &self.via_fit => {
                Some(shifts::of_fit((fit, "the fit"), systems, epoch, journal)?)
            }
            (Some(text), _) => Some(shifts::parse(&text, systems, epoch, &folders, journal)?),
            (None, Some([south_west, north_east])) => {
                Some(finder.for_area(south_west, north_east)?)
            }
            (None, None) => None,
        };
        let heights = HeightOptions::new().grids(folders).kind(kind).epoch(epoch);
        let converter = Converter::new(finder, heights, journal.policy().clone());
        let mut converter = shift.into_iter().fold(converter, Converter::with_shift);
        if let Some((motion, to)) = self.model(journal)?.zip(epoch) {
            converter = converter.with_movement(motion.between(source, start.unwrap_or(to), to)?);
            let text = format!("the points are moved to epoch {:?} by {motion}", to.0);
            journal.note(Code::MovedToEpoch, text);
        }
        Ok(self
            .formula
            .into_iter()
            .fold(converter, Converter::with_formula))
    }
}
