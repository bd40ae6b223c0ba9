//! A solution, and the direction in which it is run.

use geo_crs::fit::{AxisNames, Frame, Solution};
use geo_crs::{Batch, BatchOutcome, Crs};
use geo_ellipsoid::Metres;
use geo_io::{CoordinateKind, LengthUnit, Reading, SystemHint};

use crate::error::Error;
use crate::stream::OutputUnits;
use crate::{precedent, systems};

/// Beyond this tilt, a metre of unknown height moves a point by more than a millimetre.
const LEVEL: f64 = 1e-3;
/// No grid in metres has a scale so far from 1.
const PPM_OF_ANOTHER_UNIT: f64 = 1e5;

/// One end of a solution.
#[derive(Clone, Copy)]
pub(super) struct End<'a> {
    pub(super) crs: Option<&'a Crs>,
    pub(super) names: AxisNames,
}

impl End<'_> {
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
        let record = solution.record();
        let systems = [&record.source_crs, &record.target_crs];
        let end = |side: usize| End {
            crs: systems[side].as_ref(),
            names: record.axis_names[side],
        };
        Self {
            solution,
            inverse,
            from: end(usize::from(inverse)),
            to: end(usize::from(!inverse)),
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
        if self.inverse {
            self.solution.inverse_sigmas(point)
        } else {
            // They stand beside the coordinates, and so are in their unit.
            let unit = self
                .solution
                .record()
                .steps
                .grid_unit
                .map_or(1.0, |unit| unit.0);
            Some(
                self.solution
                    .forward_sigmas(point)?
                    .map(|sigma| Metres(sigma.0 / unit)),
            )
        }
    }

    /// Whether the positions of plain points depend on their third coordinate.
    pub(super) fn needs_third(&self) -> bool {
        let is_geocentric = self.solution.record().frame == Frame::Geocentric;
        self.from.crs.is_none() && (self.tilts() || is_geocentric)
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

    /// How the files of the side that goes in, and of the side that comes out, were read.
    pub(super) fn precedents(&self) -> Result<[Option<Reading>; 2], Error> {
        let stored = self.solution.record().steps.readings.as_deref();
        let of = |side: bool| {
            stored
                .map(|both| precedent::restored(&both[usize::from(side)]))
                .transpose()
        };
        Ok([of(self.inverse)?, of(!self.inverse)?])
    }

    /// The units of the points that come out, which are written as that side's file had them.
    pub(super) fn usual_output_units(&self) -> Result<OutputUnits, Error> {
        let [_, precedent] = self.precedents()?;
        let units = match self.to.crs {
            Some(crs) => OutputUnits::of(crs),
            None => OutputUnits::new(
                self.grid_units()
                    .or(self.plain_unit(!self.inverse).map(|unit| [unit; 2]))
                    .unwrap_or([Metres(1.0); 2]),
            ),
        };
        Ok(units.writing(precedent.map_or([None; 2], |usual| [usual.unit, usual.height_unit])))
    }

    /// The factors from the units of the fit's own points to the solution's, for the points that go
    /// in; and back, for those that come out.
    pub(super) fn unit_factors(&self) -> Result<[[f64; 3]; 2], Error> {
        let back = Self::new(self.solution, !self.inverse).usual_output_units()?;
        Ok([
            back.factors().map(f64::recip),
            self.usual_output_units()?.factors(),
        ])
    }

    /// The unit of a fit's side without a system, unless it is metres or unknown.
    fn plain_unit(&self, of_target: bool) -> Option<Metres> {
        self.solution.record().steps.ends.as_ref()?[usize::from(of_target)].unit
    }

    /// The unit of the points that go in, if they have no system and it is known.
    pub(super) fn input_unit(&self, precedent: Option<&Reading>) -> Option<Metres> {
        let record = self.solution.record();
        // In format version 1, a grid's feet show only in the scale.
        let has_own_scale = record
            .parameters
            .get("s")
            .is_some_and(|scale| scale.value.abs() > PPM_OF_ANOTHER_UNIT);
        let of_grid = self
            .grid_units()
            .filter(|_| !has_own_scale)
            .map(|[positions, _]| positions);
        let named = precedent
            .and_then(|usual| usual.unit)
            .map(LengthUnit::metres);
        self.plain_unit(self.inverse)
            .or(of_grid)
            .or(named)
            .filter(|_| self.from.crs.is_none())
    }

    /// The units of a calibration's positions and heights.
    fn grid_units(&self) -> Option<[Metres; 2]> {
        let record = self.solution.record();
        let heights = record.calibration.as_ref()?.heights.as_ref();
        let fitted = Metres(heights.map_or(1.0, |heights| 1.0 / heights.scale));
        let unit = record.steps.grid_unit.unwrap_or(fitted);
        Some([unit, heights.map_or(Metres(1.0), |_| unit)])
    }

    /// What the reader needs to know of the points that go in.
    pub(super) fn hint(&self, unit: Option<Metres>) -> SystemHint {
        let hint = if self.needs_third() && self.from.names == AxisNames::Xyz {
            SystemHint::geocentric()
        } else if self.from.crs.is_none() && self.from.names != AxisNames::Xyz {
            SystemHint::site()
        } else {
            systems::hint(self.from.crs)
        };
        let hint = unit.into_iter().fold(hint, SystemHint::with_unit);
        match self
            .grid_units()
            .filter(|_| self.inverse && self.solution.record().heights().is_some())
        {
            Some([_, heights]) => hint.with_height_unit(heights),
            None => hint,
        }
    }
}
