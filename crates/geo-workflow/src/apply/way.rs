//! A solution, and the direction in which it is run.

use geo_crs::fit::{AxisNames, Frame, Solution};
use geo_crs::{Batch, BatchOutcome, Crs, CrsKind};
use geo_ellipsoid::{HeightKind, Metres, Side};
use geo_io::{CoordinateKind, Reading, SystemHint};

use crate::error::Error;
use crate::journal::Journal;
use crate::misplaced::Guard;
use crate::stream::{HeightNeed, OutputUnits};
use crate::{precedent, systems};

/// Beyond this tilt, a metre of unknown height moves a point by more than a millimetre.
const LEVEL: f64 = 1e-3;

/// One end of a solution.
#[derive(Clone, Copy)]
pub(super) struct End<'a> {
    pub(super) side: Side,
    pub(super) crs: Option<&'a Crs>,
    pub(super) names: AxisNames,
}

impl End<'_> {
    pub(super) fn is_geocentric(&self) -> bool {
        self.crs
            .is_some_and(|crs| crs.kind() == CrsKind::Geocentric)
    }
    pub(super) fn kind(&self) -> CoordinateKind {
        match (self.crs, self.names) {
            (Some(crs), _) => systems::coordinate_kind(crs),
            (None, AxisNames::Xyz) => CoordinateKind::Cartesian,
            (None, _) => CoordinateKind::Grid,
        }
    }
}

pub(super) struct Way<'a> {
    pub(super) solution: &'a Solution,
    pub(super) inverse: bool,
    pub(super) from: End<'a>,
    pub(super) to: End<'a>,
}

impl<'a> Way<'a> {
    pub(super) fn new(solution: &'a Solution, inverse: bool) -> Self {
        let end = |side: Side| {
            let record = &solution.outline().sides[side];
            End {
                side,
                crs: record.crs.as_ref(),
                names: record.axis_names,
            }
        };
        let from = if inverse { Side::Target } else { Side::Source };
        Self {
            solution,
            inverse,
            from: end(from),
            to: end(from.other()),
        }
    }

    /// Moves the points, and counts those that lie far outside the control area.
    pub(super) fn run<'b>(&self, points: impl Into<Batch<'b>>) -> BatchOutcome {
        if self.inverse {
            self.solution.inverse_batch_counting(points)
        } else {
            self.solution.forward_batch_counting(points)
        }
    }

    /// Gives points that have no height, on their way back through a distortion field, the one that
    /// they were given on their way there from height 0. So the way back closes.
    pub(super) fn restore_heights(&self, [first, second, third]: [&mut [f64]; 3]) {
        let in_space = self.solution.record().frame == Frame::Geocentric;
        let ends = self.from.crs.zip(self.to.crs);
        let Some((from, to)) =
            ends.filter(|_| self.inverse && in_space && self.solution.field().is_some())
        else {
            return;
        };
        for (index, height) in third.iter_mut().enumerate() {
            if let Ok([.., arrival]) = self
                .solution
                .inverse([first[index], second[index], *height])
            {
                *height -= arrival * to.height_unit().0 / from.height_unit().0;
            }
        }
    }

    pub(super) fn sigmas(&self, point: [f64; 3]) -> Option<[Metres; 3]> {
        let sigmas = if self.inverse {
            self.solution.inverse_sigmas(point)
        } else {
            self.solution.forward_sigmas(point)
        }?;
        // Those of a calibration's grid stand beside its coordinates, and so are in their unit.
        let is_on_grid = !self.inverse && self.solution.outline().calibration.is_some();
        let unit = if is_on_grid {
            self.solution.units(Side::Target)[0].0
        } else {
            1.0
        };
        Some(sigmas.map(|sigma| Metres(sigma.0 / unit)))
    }

    /// Whether the positions of plain points depend on their third coordinate.
    pub(super) fn needs_third(&self) -> bool {
        let is_geocentric = self.solution.record().frame == Frame::Geocentric;
        self.from.crs.is_none() && (self.tilts() || is_geocentric)
    }

    pub(super) fn height_need(&self, journal: &Journal<'_>) -> Option<HeightNeed> {
        match self.needs_third() {
            true => Some(HeightNeed::new(
                "this fit tilts, so the position depends on it",
                journal,
            )),
            false => {
                HeightNeed::of_systems([self.from.crs, self.to.crs].into_iter().flatten(), journal)
            }
        }
    }

    /// What stops points that are misplaced, as by a forgotten direction.
    pub(super) fn guard(&self, journal: &Journal<'_>) -> Result<Guard<'a>, Error> {
        Ok(Guard::new(self.from.crs, self.to.crs, journal)?
            .with_control_area(self.solution, self.from.side))
    }

    pub(super) fn tilts(&self) -> bool {
        let affine = self.solution.linear_part();
        let [[_, _, east], [_, _, north], _] = if self.inverse {
            affine.inverted().matrix()
        } else {
            affine.matrix()
        };
        east.hypot(north) > LEVEL
    }

    /// How the fit's own file of the side that goes in was read.
    pub(super) fn precedent(&self) -> Result<Reading, Error> {
        precedent::restored(self.solution, self.from.side)
    }

    /// The units of the points that come out, which are written as that side's file had them.
    pub(super) fn output_units(&self) -> OutputUnits {
        let is_known =
            self.to.crs.is_some() || self.solution.outline().sides[self.to.side].unit.is_some();
        self.units(self.to.side).known_if(is_known)
    }

    fn units(&self, side: Side) -> OutputUnits {
        OutputUnits::between(self.solution.units(side), self.solution.own_units(side))
    }

    /// The factors from the units of the fit's own points to the solution's, for the points that go
    /// in; and back, for those that come out.
    pub(super) fn unit_factors(&self) -> [[f64; 3]; 2] {
        [
            self.units(self.from.side).factors().map(f64::recip),
            self.output_units().factors(),
        ]
    }

    /// Whether the unit of the points that go in is known, so that a file in another is converted.
    pub(super) fn knows_input_unit(&self) -> bool {
        self.from.crs.is_some() || self.solution.outline().sides[self.from.side].unit.is_some()
    }

    /// What the reader needs to know of the points that go in.
    pub(super) fn hint(&self) -> SystemHint {
        let hint = if self.needs_third() && self.from.names == AxisNames::Xyz {
            SystemHint::geocentric()
        } else if self.from.crs.is_none() && self.from.names != AxisNames::Xyz {
            SystemHint::site()
        } else {
            systems::hint(self.from.crs)
        };
        let [positions, heights] = self.solution.units(self.from.side);
        match self.from.crs.is_none() && self.knows_input_unit() {
            true => hint.with_unit(positions).with_height_unit(heights),
            false
                if self.solution.outline().sides[self.from.side].height_kind
                    == HeightKind::InVerticalSystem =>
            {
                hint.with_levelled_heights()
            }
            false => hint,
        }
    }
}
