//! The area of a fit's control points.

use geo_crs::CrsKind;
use geo_crs::fit::Solution;
use geo_diagnostic::Code;
use geo_ellipsoid::{Metres, Side};

use super::region::{Mistake, Region};

/// In reaches of the control area. A job often spreads so far beyond it, and nothing is suspected there.
const NEAR: f64 = 2.0;
/// Up to so many reaches from control points near the origin, a third of a point lies inside by chance.
const NEAR_FOR_UNITS: f64 = 5.0;
/// Fifteen degrees.
const FAR: Metres = Metres(1.67e6);

/// Where the points of one side of a fit lie.
pub(super) struct ControlArea<'a> {
    pub(super) solution: &'a Solution,
    pub(super) side: Side,
}

impl ControlArea<'_> {
    /// How far a point of a side lies from the control points' centre, as a multiple of their reach.
    fn reaches(&self, side: Side, point: [f64; 3]) -> f64 {
        let distance = self.solution.distance_from_control(side, point);
        distance.map_or(f64::NAN, |Metres(distance)| {
            distance / self.solution.reach().0
        })
    }

    fn mistake(&self, point: [f64; 3], reaches: f64) -> Option<Mistake> {
        let kind = self.solution.outline().sides[self.side].kind();
        let explains = |mistake: &Mistake| self.reaches(self.side, mistake.undone(point)) <= 1.0;
        let units = [Mistake::FeetForMetres, Mistake::MetresForFeet].into_iter();
        let units = units.filter(|_| kind != Some(CrsKind::Geographic) && reaches > NEAR_FOR_UNITS);
        match self.reaches(self.side.other(), point) <= 1.0 {
            true => Some(Mistake::OtherSide(self.side.other())),
            false => [Mistake::ExchangedAxes]
                .into_iter()
                .chain(units)
                .find(explains),
        }
    }
}

impl Region for ControlArea<'_> {
    fn code(&self) -> Code {
        Code::OutsideControlArea
    }

    fn is_position(&self, point: [f64; 3]) -> bool {
        !self.reaches(self.side, point).is_nan()
    }

    fn holds(&self, points: &[[f64; 3]]) -> bool {
        points
            .iter()
            .all(|&point| self.reaches(self.side, point) <= NEAR)
    }

    fn misplaced(&self, points: &[[f64; 3]]) -> Vec<(usize, Option<Mistake>)> {
        let far = 1.0 + FAR.0 / self.solution.reach().0;
        let judge = |(index, &point): (usize, &[f64; 3])| {
            let reaches = self.reaches(self.side, point);
            let mistake =
                (reaches > NEAR || reaches.is_nan()).then(|| self.mistake(point, reaches))?;
            (mistake.is_some() || reaches > far).then_some((index, mistake))
        };
        points.iter().enumerate().filter_map(judge).collect()
    }

    fn place_of(&self, point: Option<[f64; 3]>) -> String {
        match point.and_then(|point| self.solution.distance_from_control(self.side, point)) {
            Some(Metres(distance)) if distance < 1e3 => {
                format!("{distance:.0} m from the control points")
            }
            Some(Metres(distance)) => format!("{:.1} km from the control points", distance / 1e3),
            None => "far from the control points".into(),
        }
    }
}
