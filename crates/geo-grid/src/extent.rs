//! A box of longitudes and latitudes.

use std::fmt;

use geo_ellipsoid::Angle;

/// The box between two meridians and two parallels. Across the antimeridian, `east` is over 180°.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Extent {
    pub(crate) low: [f64; 2],
    pub(crate) high: [f64; 2],
}

impl Extent {
    /// The box from its sides. An eastern side that is less than the western one is taken to lie
    /// beyond the antimeridian.
    pub fn from_degrees(west: f64, south: f64, east: f64, north: f64) -> Self {
        let east = if east < west { east + 360.0 } else { east };
        Self {
            low: [west, south],
            high: [east, north],
        }
    }

    /// The western side.
    pub fn west(&self) -> Angle {
        Angle::from_degrees(self.low[0])
    }

    /// The southern side.
    pub fn south(&self) -> Angle {
        Angle::from_degrees(self.low[1])
    }

    /// The eastern side, never less than the western.
    pub fn east(&self) -> Angle {
        Angle::from_degrees(self.high[0])
    }

    /// The northern side.
    pub fn north(&self) -> Angle {
        Angle::from_degrees(self.high[1])
    }

    fn central_meridian(&self) -> f64 {
        0.5 * (self.low[0] + self.high[0])
    }

    /// The same place, with the longitude that is nearest to this box.
    #[inline]
    pub(crate) fn turned(&self, [longitude, latitude]: [f64; 2]) -> [f64; 2] {
        let from_centre = longitude - self.central_meridian();
        if from_centre.abs() <= 180.0 {
            return [longitude, latitude];
        }
        [longitude - 360.0 * (from_centre / 360.0).round(), latitude]
    }

    /// The nearest place in the box.
    pub(crate) fn nearest(&self, place: [f64; 2]) -> [f64; 2] {
        let place = self.turned(place);
        [0, 1].map(|axis| place[axis].max(self.low[axis]).min(self.high[axis]))
    }

    /// Whether a place lies in the box, or at most `margin` degrees beyond a side.
    #[inline]
    pub(crate) fn holds(&self, place: [f64; 2], margin: f64) -> bool {
        let between = |value, axis: usize| {
            (self.low[axis] - margin..=self.high[axis] + margin).contains(&value)
        };
        between(place[1], 1) && between(self.turned(place)[0], 0)
    }

    pub(crate) fn joined(self, other: Self) -> Self {
        Self {
            low: [0, 1].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1].map(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    /// The part of this box that lies in another.
    pub(crate) fn within(self, other: Self) -> Self {
        let middle = other.central_meridian();
        let turn = [self.turned([middle, 0.0])[0] - middle, 0.0];
        Self {
            low: [0, 1].map(|axis| self.low[axis].max(other.low[axis] + turn[axis])),
            high: [0, 1].map(|axis| self.high[axis].min(other.high[axis] + turn[axis])),
        }
    }
}

/// As in "5.5° E to 15.67° E and 47° N to 55.3° N".
impl fmt::Display for Extent {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.high[0] - self.low[0] >= 360.0 {
            formatter.write_str("all longitudes")?;
        } else {
            let [west, east] = [self.low[0], self.high[0]].map(longitude_text);
            write!(formatter, "{west} to {east}")?;
        }
        let [south, north] = [self.low[1], self.high[1]].map(latitude_text);
        write!(formatter, " and {south} to {north}")
    }
}

pub(crate) fn longitude_text(degrees: f64) -> String {
    with_letter(Angle::from_degrees(degrees).wrapped().degrees(), ['E', 'W'])
}

pub(crate) fn latitude_text(degrees: f64) -> String {
    with_letter(degrees, ['N', 'S'])
}

fn with_letter(degrees: f64, letters: [char; 2]) -> String {
    let rounded = (degrees.abs() * 1e4).round() / 1e4;
    format!("{rounded}° {}", letters[usize::from(degrees < 0.0)])
}
