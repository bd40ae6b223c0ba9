//! The areas of use of named systems.

use geo_crs::{Area, Crs, CrsKind, Pipeline, Shift};
use geo_diagnostic::Code;

use super::region::{Mistake, Region};
use crate::error::Error;

/// Degrees by which surveys commonly overstep an area's box.
const MARGIN: f64 = 1.0;
/// Degrees beyond which no zone is extended.
const FAR: f64 = 15.0;
/// Below the deepest borehole, in metres.
const LOWEST: f64 = -1e5;

/// Where the system of some points and the one that they go to are both used.
pub(super) struct AreasOfUse {
    /// The points' own system comes first.
    systems: Vec<Crs>,
    to_degrees: Pipeline,
    /// Those of the systems' areas that count.
    boxes: Vec<Reach>,
    mistakes: Vec<Mistake>,
    /// Those that a point in an extended zone may seem to have, so they only explain a far point.
    far_mistakes: Vec<Mistake>,
}

impl AreasOfUse {
    pub(super) fn new(own: &Crs, other: Option<&Crs>) -> Result<Self, Error> {
        let own = own.horizontal();
        let to_degrees = Pipeline::new(&own, &own.geographic(), &Shift::none())?;
        let (mut mistakes, mut far_mistakes) = (Vec::new(), Vec::new());
        if own.kind() != CrsKind::Geocentric {
            mistakes.push(Mistake::ExchangedAxes);
        }
        if own.kind() == CrsKind::Projected {
            let is_zone = own.utm_zone().is_some() || !own.gauss_kruger_zones().is_empty();
            let prefix = own.area().and_then(|area| {
                let prefix = |share| {
                    Some(Mistake::prefix(
                        to_degrees.inverse(across(area, share, &own)).ok()?[0],
                    ))
                };
                // A system of many zones has no one number.
                prefix(0.5)
                    .filter(|&middle| prefix(0.25) == Some(middle))
                    .map(Mistake::ZonePrefix)
            });
            // A zone is so long that a third of any northing lies in it too.
            let (sure, unsure) = match is_zone {
                true => (prefix, Some(Mistake::of_unit(own.unit()))),
                false => (Some(Mistake::of_unit(own.unit())), prefix),
            };
            mistakes.extend(sure);
            far_mistakes.extend(unsure);
        }
        let systems = Vec::from_iter([own].into_iter().chain(other.cloned()));
        Ok(Self {
            boxes: areas(&systems).map(|(_, area)| Reach::of(area)).collect(),
            systems,
            to_degrees,
            mistakes,
            far_mistakes,
        })
    }

    /// Whether any point can lie outside.
    pub(super) fn is_bounded(&self) -> bool {
        self.systems[0].kind() == CrsKind::Geocentric
            || areas(&self.systems).any(|(_, area)| is_bounded(area))
    }

    /// Longitudes from Greenwich, latitudes and heights. What is no position becomes NaN.
    fn locate(&self, mut points: Vec<[f64; 3]>) -> Vec<[f64; 3]> {
        let _ = self.to_degrees.forward_batch(&mut points);
        let meridian = self.systems[0].prime_meridian().degrees();
        points.iter_mut().for_each(|point| point[0] += meridian);
        points
    }

    fn is_underground(&self, height: f64) -> bool {
        self.systems[0].kind() == CrsKind::Geocentric && height < LOWEST
    }

    /// How many degrees each point lies outside; NaN if it is no position.
    fn outside(&self, points: Vec<[f64; 3]>) -> Vec<f64> {
        self.locate(points)
            .iter()
            .map(|place| self.degrees_outside(place))
            .collect()
    }

    fn degrees_outside(&self, place @ &[longitude, _, height]: &[f64; 3]) -> f64 {
        match self.is_underground(height) {
            true => f64::INFINITY,
            false if longitude.is_nan() => f64::NAN,
            false => self
                .boxes
                .iter()
                .map(|own| own.degrees_outside(place))
                .fold(0.0, f64::max),
        }
    }
}

impl Region for AreasOfUse {
    fn code(&self) -> Code {
        Code::OutsideSystemArea
    }

    fn is_position(&self, point: [f64; 3]) -> bool {
        self.to_degrees.forward(point).is_ok()
    }

    fn holds(&self, points: &[[f64; 3]]) -> bool {
        let meridian = self.systems[0].prime_meridian().degrees();
        let is_inside = |[x, y, z]: [f64; 3]| self.degrees_outside(&[x + meridian, y, z]) <= MARGIN;
        points
            .iter()
            .all(|&point| self.to_degrees.forward(point).is_ok_and(is_inside))
    }

    fn misplaced(&self, points: &[[f64; 3]]) -> Vec<(usize, Option<Mistake>)> {
        let outside = self.outside(points.to_vec());
        let is_geographic = self.systems[0].kind() == CrsKind::Geographic;
        let has_no_fix = |index: usize| {
            (is_geographic && points[index][..2] == [0.0; 2]).then_some(Mistake::NoFix)
        };
        let strays =
            (0..points.len()).filter(|&index| outside[index] > MARGIN || outside[index].is_nan());
        let mut strays: Vec<_> = strays.map(|index| (index, has_no_fix(index))).collect();
        let explain = |strays: &mut Vec<(usize, Option<Mistake>)>, mistakes: &[Mistake]| {
            for &mistake in mistakes {
                let undone = strays
                    .iter()
                    .map(|&(index, _)| mistake.undone(points[index]));
                for (degrees, (_, found)) in
                    self.outside(undone.collect()).into_iter().zip(&mut *strays)
                {
                    *found = found.or((degrees <= MARGIN).then_some(mistake));
                }
            }
        };
        explain(&mut strays, &self.mistakes);
        strays.retain(|&(index, mistake)| {
            mistake.is_some() || outside[index] > FAR || outside[index].is_nan()
        });
        explain(&mut strays, &self.far_mistakes);
        // Where nothing explains numbers that are no position, the conversion's own error says more.
        strays.retain(|&(index, mistake)| mistake.is_some() || !outside[index].is_nan());
        strays
    }

    fn right_system(&self, [east, north, height]: [f64; 3]) -> Option<Crs> {
        let (twin, added) = self.systems[0].with_other_prefix()?;
        self.holds(&[[east - added, north, height]]).then_some(twin)
    }

    fn place_of(&self, point: Option<[f64; 3]>) -> String {
        let place = point
            .map(|point| self.locate(vec![point])[0])
            .filter(|place| !place[0].is_nan());
        let Some(place @ [longitude, latitude, height]) = place else {
            let systems = areas(&self.systems)
                .filter(|(_, area)| is_bounded(area))
                .map(|(crs, _)| crs.to_string());
            let systems = systems.reduce(|first, second| format!("{first} or of {second}"));
            return systems.map_or("far below the ellipsoid".into(), |systems| {
                format!("outside the area of {systems}")
            });
        };
        let left =
            areas(&self.systems).find(|(_, area)| Reach::of(area).degrees_outside(&place) > MARGIN);
        match left.filter(|_| !self.is_underground(height)) {
            Some((crs, area)) => format!(
                "at latitude {latitude:.1}° and longitude {longitude:.1}°, outside the area of {crs}, {area}"
            ),
            None => format!("{:.0} km below the ellipsoid", -height / 1e3),
        }
    }
}

fn areas(systems: &[Crs]) -> impl Iterator<Item = (&Crs, &Area)> {
    let pairs = systems.iter().zip(systems.iter().rev());
    pairs.filter_map(|(crs, other)| Some((crs, crs.area_beside(other)?)))
}

fn is_bounded(area: &Area) -> bool {
    width(area) < 360.0 || (area.north() - area.south()).degrees() < 180.0
}

fn width(area: &Area) -> f64 {
    let span = (area.east() - area.west()).degrees();
    if span < 0.0 { span + 360.0 } else { span }
}

/// A place at a share of an area's width, in the degrees of a system's own datum.
fn across(area: &Area, share: f64, crs: &Crs) -> [f64; 3] {
    let longitude = (area.west() - crs.prime_meridian()).degrees() + width(area) * share;
    [
        longitude,
        area.south().degrees().midpoint(area.north().degrees()),
        0.0,
    ]
}

/// An area's box, in degrees.
struct Reach {
    middle: f64,
    half: f64,
    south: f64,
    north: f64,
}

impl Reach {
    fn of(area: &Area) -> Self {
        let half = width(area) / 2.0;
        Self {
            middle: area.west().degrees() + half,
            half,
            south: area.south().degrees(),
            north: area.north().degrees(),
        }
    }

    fn degrees_outside(&self, &[longitude, latitude, _]: &[f64; 3]) -> f64 {
        let apart = (longitude - self.middle).abs();
        (apart.min((apart - 360.0).abs()) - self.half)
            .max(self.south - latitude)
            .max(latitude - self.north)
    }
}

/// A definition without an area of use. Its datum and its origin only suggest where it is used.
pub(super) struct LikelyArea(pub(super) Crs);

impl Region for LikelyArea {
    fn code(&self) -> Code {
        Code::OutsideSystemArea
    }

    fn stops(&self) -> bool {
        false
    }

    fn holds(&self, points: &[[f64; 3]]) -> bool {
        points.iter().all(|&point| self.0.is_plausible(point))
    }

    fn misplaced(&self, points: &[[f64; 3]]) -> Vec<(usize, Option<Mistake>)> {
        let mistake = Mistake::ExchangedAxes;
        let is_exchanged = |&index: &usize| {
            !self.holds(&[points[index]]) && self.holds(&[mistake.undone(points[index])])
        };
        (0..points.len())
            .filter(is_exchanged)
            .map(|index| (index, Some(mistake)))
            .collect()
    }

    fn place_of(&self, _: Option<[f64; 3]>) -> String {
        format!(
            "far from where {} is likely to be used, and would not with the first two coordinates exchanged",
            self.0
        )
    }
}
