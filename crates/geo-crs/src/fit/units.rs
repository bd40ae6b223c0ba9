//! The unit of a side that names none, from the size of its network.

use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{Cartesian, Geodetic, Metres, Side};

use super::{ControlPoint, Mark, Setup, SideRecord};
use crate::CrsKind;

/// Two surveys of one network agree in size within this share, also across a continent's grid.
const SAME_SIZE: f64 = 0.02;
/// The units that distances can tell apart. The other foot differs by 2 ppm, which the scale takes up.
const UNITS: [(Metres, &str); 5] = [
    (Metres(1.0), "metres"),
    (Metres::US_SURVEY_FOOT, "US survey feet"),
    (Metres(1e-3), "millimetres"),
    (Metres(1e-2), "centimetres"),
    (Metres(1e3), "kilometres"),
];

pub(super) fn is_near(value: f64, other: f64) -> bool {
    (value / other - 1.0).abs() < SAME_SIZE
}

/// The ratio of a foot to a metre or its inverse, if a scale is near one of them.
pub(super) fn ratio_of_feet(scale: f64) -> Option<f64> {
    [Metres::FOOT.0, 1.0 / Metres::FOOT.0]
        .into_iter()
        .find(|&ratio| is_near(scale, ratio))
}

/// What the user has said of a side's unit without naming it.
pub(super) struct Expectation {
    /// The unit that it has if the points do not contradict that.
    pub(super) usual: Option<Metres>,
    /// Whether values are fixed in the side's own numbers, which must then be fitted as they are.
    pub(super) is_fixed: bool,
    /// Whether the side may be tilted, so that only distances in space compare.
    pub(super) in_space: bool,
}

impl Setup {
    /// Gives a side that has neither a system nor a unit the unit that the distances show.
    pub(super) fn infer_unit(&mut self, points: &[ControlPoint], expected: &Expectation) {
        let is_open = self
            .sides
            .each_ref()
            .map(|side| side.crs.is_none() && side.unit.is_none());
        let Some(side) = Side::BOTH
            .into_iter()
            .find(|&side| is_open[side] && !is_open[side.other()])
        else {
            return;
        };
        let other = &self.sides[side.other()];
        let of_other = other.unit.or(other.crs.as_ref().map(|crs| crs.unit()));
        let shown = self.metres_in_unit(side, points, expected.in_space);
        let fits = |unit: &Metres| shown.is_some_and(|metres| is_near(metres, unit.0));
        let found = UNITS.into_iter().find(|unit| fits(&unit.0));
        let record = &mut self.sides[side];
        record.unit =
            match (expected.usual.or(of_other).filter(fits), found) {
                (None, None) => expected.usual,
                (Some(usual), _) if expected.usual.is_some() || usual.0 == 1.0 => Some(usual),
                _ if expected.is_fixed => None,
                (Some(same), _) => Some(same),
                (None, Some((unit, name))) => {
                    record.unit_is_inferred = true;
                    self.remarks.push(Diagnostic::note(Code::UnitNotNamed, message![
                    "the {side} names no unit, and its distances show that it is in {name}; ",
                    [Opt::SourceUnit, Opt::TargetUnit][side], " names another"
                ]));
                    Some(unit)
                }
            };
    }

    /// The median, over the lines from each point to the next, of the metres in one unit of a side.
    fn metres_in_unit(&self, side: Side, points: &[ControlPoint], in_space: bool) -> Option<f64> {
        let has_heights =
            |point: &&ControlPoint| point.marks.iter().all(|mark| mark.height.is_some());
        let in_space = in_space && points.iter().filter(has_heights).count() >= 2;
        let both = |point: &ControlPoint| {
            let [own, other] = [side, side.other()]
                .map(|side| place(&self.sides[side], &point.marks[side], in_space));
            own.zip(other)
        };
        let places: Vec<_> = points.iter().filter_map(both).collect();
        let ratios = places
            .windows(2)
            .map(|ends| (ends[1].1 - ends[0].1).length().0 / (ends[1].0 - ends[0].0).length().0);
        let mut ratios: Vec<_> = ratios.filter(|ratio| ratio.is_normal()).collect();
        ratios.sort_by(f64::total_cmp);
        ratios.get(ratios.len() / 2).copied()
    }
}

/// A mark in Cartesian coordinates, which are metres if the side's unit is known.
fn place(side: &SideRecord, mark: &Mark, in_space: bool) -> Option<Cartesian> {
    let [first, second] = mark.plan?;
    let third = if in_space { mark.height? } else { 0.0 };
    let scaled = |[plan, height]: [f64; 2]| {
        Some(Cartesian::new(plan * first, plan * second, height * third))
    };
    match &side.crs {
        None => scaled([side.plain_unit(); 2]),
        Some(crs)
            if crs.kind() == CrsKind::Projected
                || (in_space && crs.kind() == CrsKind::Geocentric) =>
        {
            scaled([crs.unit().0, crs.height_unit().0])
        }
        Some(crs) => {
            let position = crs
                .locate([first, second, mark.height.unwrap_or(0.0)])
                .ok()?;
            let [longitude, latitude, height] = position.to_lon_lat_height();
            let level = Geodetic::from_lon_lat_height([
                longitude,
                latitude,
                if in_space { height } else { 0.0 },
            ]);
            Some(crs.ellipsoid().to_cartesian(level.ok()?))
        }
    }
}
