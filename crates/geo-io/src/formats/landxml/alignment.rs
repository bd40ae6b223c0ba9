//! The stations of an alignment, before and after its elements have been scaled.

use std::f64::consts::TAU;

use super::parts::Part;
use super::vocabulary::{NamedPoints, position_of};
use crate::write::steps::{Vector, combined, difference};

/// A line, an arc or a spiral.
struct Stretch {
    /// Where it begins, before and after.
    stations: [f64; 2],
    length: f64,
    scale: f64,
    ends: [Vector; 2],
    course: Course,
}

enum Course {
    Straight,
    /// The centre, and the anticlockwise angle.
    Arc(Vector, f64),
    /// Where the tangents meet. A parabola is close enough to tell how a level changes.
    Spiral(Vector),
}

pub(super) struct Alignment(Vec<Stretch>);

impl Alignment {
    /// `scale` gives that of an element. The first station changes only by `unit`.
    pub(super) fn new(
        part: &Part,
        index: usize,
        named: &NamedPoints,
        unit: f64,
        mut scale: impl FnMut(usize) -> f64,
    ) -> Self {
        let start = part.number(index, "staStart").unwrap_or(0.0);
        let (mut stations, mut stretches) = ([start, start * unit], Vec::new());
        let geometry = part.child(index, "CoordGeom");
        for element in geometry
            .into_iter()
            .flat_map(|geometry| part.children(geometry))
        {
            let at = |name| {
                position_of(part, element, name, named).map(|[east, north, _]| [east, north, 0.0])
            };
            let Some((from, to)) = at("Start").zip(at("End")) else {
                continue;
            };
            let [east, north, _] = difference(to, from);
            let (course, length) = match (at("Center"), at("PI")) {
                (Some(centre), _) => {
                    let [[a, b, _], [c, d, _]] = [from, to].map(|end| difference(end, centre));
                    let sense = if part.attribute(element, "rot") == Some("cw") {
                        -1.0
                    } else {
                        1.0
                    };
                    let angle = (sense * (a * d - b * c))
                        .atan2(a * c + b * d)
                        .rem_euclid(TAU);
                    (Course::Arc(centre, sense * angle), angle * a.hypot(b))
                }
                (_, meeting) => (
                    meeting.map_or(Course::Straight, Course::Spiral),
                    east.hypot(north),
                ),
            };
            let (length, scale) = (
                part.number(element, "length").unwrap_or(length),
                scale(element),
            );
            stretches.push(Stretch {
                stations,
                length,
                scale,
                ends: [from, to],
                course,
            });
            stations = [stations[0] + length, stations[1] + length * scale];
        }
        Self(stretches)
    }

    /// Beyond its ends, the first and the last element count.
    fn stretch(&self, station: f64) -> Option<&Stretch> {
        self.0.get(
            self.0
                .partition_point(|own| own.stations[0] <= station)
                .max(1)
                - 1,
        )
    }

    pub(super) fn start(&self) -> Option<f64> {
        self.0.first().map(|first| first.stations[0])
    }

    pub(super) fn station(&self, old: f64) -> Option<f64> {
        self.stretch(old)
            .map(|own| own.stations[1] + (old - own.stations[0]) * own.scale)
    }

    /// The old place of an old station, at an offset to the right. It has no height.
    pub(super) fn place(&self, station: f64, offset: f64) -> Option<Vector> {
        let Stretch {
            stations,
            length,
            ends: [from, to],
            course,
            ..
        } = self.stretch(station)?;
        let at = |share: f64| match *course {
            Course::Straight => combined([1.0 - share, share, 0.0], [*from, *to, *to]),
            Course::Spiral(meeting) => combined(
                [
                    (1.0 - share).powi(2),
                    2.0 * share * (1.0 - share),
                    share * share,
                ],
                [*from, meeting, *to],
            ),
            Course::Arc(centre, angle) => {
                let ([x, y, _], (sine, cosine)) =
                    (difference(*from, centre), (share * angle).sin_cos());
                combined([1.0, cosine, sine], [centre, [x, y, 0.0], [-y, x, 0.0]])
            }
        };
        let share = if *length > 0.0 {
            (station - stations[0]) / length
        } else {
            0.0
        };
        let ([east, north, _], [x, y, _]) =
            (at(share), difference(at(share + 1e-3), at(share - 1e-3)));
        let aside = offset / x.hypot(y).max(f64::MIN_POSITIVE);
        Some([east + aside * y, north - aside * x, f64::NAN])
    }
}
