//! One part of a solution, as a function of longitude and latitude.

use geo_datum::field::Part;
use geo_diagnostic::{Opt, message};
use geo_ellipsoid::Side;
use geo_ellipsoid::{Angle, Metres};

use super::area::{ControlArea, bounds};
use super::format::METRES_PER_DEGREE;
use crate::fit::{Frame, SolutionError};
use crate::{Crs, CrsKind, Pipeline, Shift};

/// Degrees east of Greenwich, and north.
pub(super) type Place = [f64; 2];

/// Nearer to a pole, a shift of longitude is too far from linear.
const HIGHEST_LATITUDE: f64 = 89.0;
/// A grid around a single point reaches this far, in degrees: 100 m.
const LEAST_MARGIN: f64 = 0.001;

pub(super) struct Sheet<'a> {
    pub(super) area: &'a ControlArea<'a>,
    pub(super) part: Part,
    pub(super) source: &'a Crs,
    pub(super) target: Option<&'a Crs>,
    into_source: Pipeline,
    /// The control points' places and heights. Longitudes run on across 180°.
    pub(super) control: Vec<(Place, f64)>,
    /// Their mean height, at which the nodes lie.
    pub(super) level: f64,
    /// The south-western corner, and the north-eastern.
    pub(super) bounds: [Place; 2],
}

fn turned(degrees: f64) -> f64 {
    Angle::from_degrees(degrees).wrapped().degrees()
}

/// In metres, and in the system's own kind of height.
fn height(crs: &Crs, point: [f64; 3]) -> Option<f64> {
    match crs.kind() {
        CrsKind::Geocentric => Some(crs.locate(point).ok()?.height().0),
        _ => Some(point[2] * crs.height_unit().0),
    }
}

impl<'a> Sheet<'a> {
    pub(super) fn new(area: &'a ControlArea<'a>, part: Part) -> Result<Self, SolutionError> {
        let record = area.solution.record();
        let target = record.sides[Side::Target].crs.as_ref();
        let source = record.sides[Side::Source].crs.as_ref().filter(|_| {
            target.is_some() || (part == Part::Height && record.frame != Frame::Geocentric)
        });
        let source = source.ok_or_else(|| {
            SolutionError::refused(
                message!["this format joins latitudes and longitudes, and the result is a calibration or does not name both its systems; use ", Opt::Format.set("tinshift"), ", or use fit with ", Opt::SourceCrs, " and ", Opt::TargetCrs],
            )
        })?;
        if part == Part::Height && !area.has_heights() {
            return Err(SolutionError::refused(message![
                "this format holds heights, and the fit has none; use ",
                Opt::Format.set("ntv2"),
                " or ",
                Opt::Format.set("tinshift")
            ]));
        }
        let place = |&point: &[f64; 3]| {
            let [longitude, latitude, _] = source.locate(point).ok()?.to_lon_lat_height();
            Some(([longitude, latitude], height(source, point)?))
        };
        let mut control: Vec<_> = area.points.iter().filter_map(place).collect();
        let [first, latitude] = control.first().map_or([0.0; 2], |point| point.0);
        control
            .iter_mut()
            .for_each(|(place, _)| place[0] = first + turned(place[0] - first));
        let places = control.iter().map(|point| point.0);
        let bounds @ [low, high] = bounds(
            places,
            area.margin(),
            latitude.to_radians().cos(),
            LEAST_MARGIN,
        );
        if control.is_empty() || high[0] - low[0] > 180.0 || high[1].max(-low[1]) > HIGHEST_LATITUDE
        {
            return Err(SolutionError::refused(message![
                "the control points lie around a pole or over half the Earth, which a grid of latitudes and longitudes cannot follow; fit between two projected systems, and use ",
                Opt::Format.set("tinshift")
            ]));
        }
        Ok(Self {
            into_source: Pipeline::new(
                &source.horizontal().geographic(),
                &source.horizontal(),
                &Shift::none(),
            )?,
            level: control.iter().map(|point| point.1).sum::<f64>() / control.len() as f64,
            area,
            part,
            source,
            target,
            control,
            bounds,
        })
    }

    /// The source's own coordinates of a place, at a height in metres.
    fn source_point(&self, [longitude, latitude]: Place, level: f64) -> Option<[f64; 3]> {
        let longitude = turned(longitude - self.source.prime_meridian().degrees());
        let mut point = self
            .into_source
            .forward([longitude, latitude, level])
            .ok()?;
        if self.source.kind() != CrsKind::Geocentric {
            point[2] = level / self.source.height_unit().0;
        }
        Some(point)
    }

    pub(super) fn covers(&self, place: Place) -> bool {
        self.source_point(place, self.level)
            .is_some_and(|point| self.area.covers(point))
    }

    /// What a node holds: arc-seconds east and north, or the fall of the height in metres.
    pub(super) fn value(&self, place: Place, level: f64) -> Option<[f64; 2]> {
        let solution = self.area.solution;
        let image = solution.forward(self.source_point(place, level)?).ok()?;
        Some(match (self.part, self.target) {
            (Part::Plan, target) => {
                let [longitude, latitude, _] = target?.locate(image).ok()?.to_lon_lat_height();
                [turned(longitude - place[0]), latitude - place[1]].map(|degrees| 3600.0 * degrees)
            }
            (Part::Height, Some(target)) => [level - height(target, image)?, 0.0],
            (Part::Height, None) => {
                // A target without a system may be in feet.
                let scale = solution
                    .record()
                    .heights()
                    .map_or(1.0, |heights| heights.scale);
                [
                    level - image[2] * solution.units(Side::Target)[1].0 / scale,
                    0.0,
                ]
            }
        })
    }

    /// East, north and up.
    pub(super) fn sigmas(&self, place: Place) -> Option<[Metres; 3]> {
        self.area
            .solution
            .local_sigmas(self.source_point(place, self.level)?)
    }

    /// The distance in metres between two values at a place.
    pub(super) fn gap(&self, place: Place, a: [f64; 2], b: [f64; 2]) -> f64 {
        let [first, second] = [a[0] - b[0], a[1] - b[1]];
        match self.part {
            Part::Plan => {
                (first * place[1].to_radians().cos()).hypot(second) * METRES_PER_DEGREE / 3600.0
            }
            Part::Height => first.abs(),
        }
    }
}
