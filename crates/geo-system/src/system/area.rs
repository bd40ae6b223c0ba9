//! Areas of use.

use std::fmt;

use geo_ellipsoid::{Angle, Geodetic};

/// Where a system or a datum shift is meant to be used: a box of latitude and of longitude from
/// Greenwich, which may cross the antimeridian.
///
/// ```
/// use geo_ellipsoid::Geodetic;
///
/// let dutch = geo_system::Crs::from_epsg(28992)?;
/// let utrecht = Geodetic::from_degrees(52.09, 5.12, 0.0)?;
/// assert!(dutch.area().is_some_and(|area| area.contains(utrecht)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Unchecked"))]
pub struct Area {
    name: String,
    bounds: Bounds,
}

/// West, south, east and north, in degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Bounds {
    pub west: f64,
    pub south: f64,
    pub east: f64,
    pub north: f64,
}

impl Bounds {
    pub fn width(self) -> f64 {
        let span = self.east - self.west;
        if span < 0.0 { span + 360.0 } else { span }
    }

    pub fn size(self) -> f64 {
        self.width() * (self.north - self.south)
    }

    pub fn centre(self) -> [f64; 2] {
        [
            wrap(self.west + self.width() / 2.0),
            self.south.midpoint(self.north),
        ]
    }

    /// What two boxes have in common, or else the smaller.
    #[must_use]
    pub fn overlap(self, other: Self) -> Self {
        let (small, large) = if self.width() < other.width() {
            (self, other)
        } else {
            (other, self)
        };
        let edge = |own: f64, theirs: f64| {
            if large.holds([own, large.south], 0.0) {
                own
            } else {
                theirs
            }
        };
        let shared = Self {
            west: edge(small.west, large.west),
            south: small.south.max(large.south),
            east: edge(small.east, large.east),
            north: small.north.min(large.north),
        };
        if shared.south <= shared.north && shared.width() <= small.width() {
            shared
        } else {
            small
        }
    }

    pub fn is_world(self) -> bool {
        self.size() >= 360.0 * 180.0
    }

    /// Whether a longitude in [-180, 180] and a latitude are inside, or within `margin` degrees.
    #[inline]
    pub fn holds(self, [longitude, latitude]: [f64; 2], margin: f64) -> bool {
        let eastwards = longitude - (self.west - margin);
        let reach = self.width() + 2.0 * margin;
        let within = |turn: f64| (eastwards + turn >= 0.0) & (eastwards + turn <= reach);
        (latitude >= self.south - margin)
            & (latitude <= self.north + margin)
            & (within(0.0) | within(360.0) | within(-360.0))
    }
}

/// Brings degrees into [-180, 180] without rounding.
#[inline]
pub fn wrap(longitude: f64) -> f64 {
    Angle::from_degrees(longitude).wrapped().degrees()
}

impl Area {
    #[doc(hidden)]
    pub fn new(name: &str, bounds: Bounds) -> Option<Self> {
        let Bounds {
            west,
            south,
            east,
            north,
        } = bounds;
        let valid = west.abs() <= 180.0
            && east.abs() <= 180.0
            && -90.0 <= south
            && south <= north
            && north <= 90.0;
        valid.then(|| Self {
            name: crate::text::one_line(name),
            bounds,
        })
    }

    #[doc(hidden)]
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// The area's name, such as "Russia - onshore".
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The western edge. It is greater than the eastern if the area crosses the antimeridian.
    pub fn west(&self) -> Angle {
        Angle::from_degrees(self.bounds.west)
    }

    /// The southern edge.
    pub fn south(&self) -> Angle {
        Angle::from_degrees(self.bounds.south)
    }

    /// The eastern edge.
    pub fn east(&self) -> Angle {
        Angle::from_degrees(self.bounds.east)
    }

    /// The northern edge.
    pub fn north(&self) -> Angle {
        Angle::from_degrees(self.bounds.north)
    }

    /// Whether the box holds a position, whose longitude counts from Greenwich.
    pub fn contains(&self, position: Geodetic) -> bool {
        let longitude = wrap(position.longitude().degrees());
        self.bounds
            .holds([longitude, position.latitude().degrees()], 0.0)
    }
}

/// The name and the box: `Russia - onshore (41.19°N to 81.91°N, 19.58°E to 168.97°W)`.
impl fmt::Display for Area {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let edge = |value: f64, [plus, minus]: [char; 2]| {
            format!("{}°{}", value.abs(), if value < 0.0 { minus } else { plus })
        };
        let [south, north] = [self.bounds.south, self.bounds.north].map(|v| edge(v, ['N', 'S']));
        let [west, east] = [self.bounds.west, self.bounds.east].map(|v| edge(v, ['E', 'W']));
        write!(f, "{} ({south} to {north}, {west} to {east})", self.name)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Unchecked {
    name: String,
    bounds: Bounds,
}

#[cfg(feature = "serde")]
impl TryFrom<Unchecked> for Area {
    type Error = &'static str;

    fn try_from(area: Unchecked) -> Result<Self, Self::Error> {
        Self::new(&area.name, area.bounds)
            .ok_or("the area's bounds are out of range; correct or remove them")
    }
}
