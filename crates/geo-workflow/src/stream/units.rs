//! The units in which moved points are written.

use geo_crs::{Crs, CrsKind};
use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::Metres;
use geo_io::{Block, LengthUnit};

use crate::error::Error;
use crate::journal::Journal;

/// The units of positions and of heights: as a transformation gives them, and as they are written.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OutputUnits {
    given: [Metres; 2],
    pub(super) written: [Metres; 2],
    /// Not so after a fit whose target names no unit.
    pub(super) are_known: bool,
}

fn name(unit: Metres) -> String {
    LengthUnit::from_metres(unit).map_or(format!("units of {} m", unit.0), |unit| unit.to_string())
}

impl OutputUnits {
    pub(crate) fn new(given: [Metres; 2]) -> Self {
        Self::between(given, given)
    }

    pub(crate) fn between(given: [Metres; 2], written: [Metres; 2]) -> Self {
        Self {
            given,
            written,
            are_known: true,
        }
    }

    pub(crate) fn known_if(self, are_known: bool) -> Self {
        Self { are_known, ..self }
    }

    pub(crate) fn of(crs: &Crs) -> Self {
        Self::new([crs.unit(), crs.height_unit()])
    }

    /// Writes in other units, where any are named.
    pub(crate) fn writing(mut self, units: [Option<LengthUnit>; 2]) -> Self {
        for (written, unit) in self.written.iter_mut().zip(units) {
            *written = unit.map_or(*written, LengthUnit::metres);
        }
        self
    }

    /// Takes the unit of heights that the user asks for, or else tells of one that may surprise.
    pub(super) fn with_heights(
        self,
        asked: Option<LengthUnit>,
        crs: Option<&Crs>,
        has_heights: bool,
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        let kind = crs.map(Crs::kind);
        if asked.is_some() && kind == Some(CrsKind::Geocentric) {
            return Err(Error::usage(message![
                "geocentric coordinates have no heights; leave out ",
                Opt::OutputHeightUnit
            ]));
        }
        let [positions, heights] = self.written.map(name);
        let is_mixed = positions != heights && matches!(kind, None | Some(CrsKind::Projected));
        let beside = if is_mixed {
            format!(", though the positions are in {positions}")
        } else {
            String::new()
        };
        if self.written[0] != self.given[0] {
            journal.note(
                Code::UnitRemembered,
                format!("the positions are written in {positions}, as the fit's own file had them"),
            );
        }
        if asked.is_none()
            && has_heights
            && (is_mixed || (kind == Some(CrsKind::Geographic) && self.written[1] != self.given[1]))
        {
            journal.note(
                Code::HeightUnitWritten,
                message![
                    "the heights are written in {heights}{beside}; ",
                    Opt::OutputHeightUnit,
                    " chooses another unit"
                ],
            );
        }
        Ok(self.writing([None, asked]))
    }

    /// From each coordinate as it is given to the same as it is written.
    pub(crate) fn factors(&self) -> [f64; 3] {
        [0, 0, 1].map(|part| self.given[part].0 / self.written[part].0)
    }

    pub(super) fn convert(&self, block: &mut Block) {
        for (column, factor) in block.coordinates().into_iter().zip(self.factors()) {
            if factor != 1.0 {
                column.iter_mut().for_each(|value| *value *= factor);
            }
        }
    }
}
