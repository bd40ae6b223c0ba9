//! Control points as a user has them, in each system's own coordinates.

use geo_datum::fit::Accuracy;
use geo_ellipsoid::{Cartesian, Ellipsoid, Geodetic, Metres, TopocentricFrame};
use geo_simd::{Kernel, Lanes};

/// What a file without a system calls its coordinates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum AxisNames {
    /// `x, y, z`
    #[default]
    #[cfg_attr(feature = "serde", serde(rename = "xyz"))]
    Xyz,
    /// `e, n, h`
    #[cfg_attr(feature = "serde", serde(rename = "enh"))]
    EastNorthHeight,
}

/// How well a [`Mark`] is known.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum MarkAccuracy {
    /// Nothing is said.
    #[default]
    Unstated,
    /// A relative weight.
    Weight(f64),
    /// Standard deviations along x, y and z: the geocentric axes, if the mark is in a system.
    Xyz([Metres; 3]),
    /// Standard deviations east, north and up. Plain coordinates that are not geocentric are taken
    /// to have that order.
    EastNorthUp([Metres; 3]),
    /// Either of the last two, with correlations.
    Correlated {
        /// The standard deviations.
        sigmas: [Metres; 3],
        /// Of the first with the second, of the first with the third, and of the second with the third.
        correlations: [f64; 3],
        /// Whether they are east, north and up.
        is_local: bool,
    },
}

/// A control point's coordinates in one system, east-like first and in that system's units.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mark {
    pub(super) plan: Option<[f64; 2]>,
    pub(super) height: Option<f64>,
    pub(super) accuracy: MarkAccuracy,
}

impl Mark {
    /// A mark with a position, and with a height or z if that is known.
    pub const fn new(plan: [f64; 2], height: Option<f64>) -> Self {
        Self {
            plan: Some(plan),
            height,
            accuracy: MarkAccuracy::Unstated,
        }
    }

    /// A mark of which only the height is known.
    pub const fn benchmark(height: f64) -> Self {
        Self {
            plan: None,
            height: Some(height),
            accuracy: MarkAccuracy::Unstated,
        }
    }

    /// Sets its accuracy.
    #[must_use]
    pub const fn with_accuracy(self, accuracy: MarkAccuracy) -> Self {
        Self { accuracy, ..self }
    }

    /// Multiplies its coordinates and standard deviations.
    pub(super) fn scale(&mut self, factor: f64) {
        self.plan = self.plan.map(|plan| plan.map(|value| value * factor));
        self.height = self.height.map(|height| height * factor);
        if let MarkAccuracy::Xyz(sigmas)
        | MarkAccuracy::EastNorthUp(sigmas)
        | MarkAccuracy::Correlated { sigmas, .. } = &mut self.accuracy
        {
            *sigmas = sigmas.map(|sigma| Metres(sigma.0 * factor));
        }
    }
}

impl From<[f64; 3]> for Mark {
    fn from([first, second, third]: [f64; 3]) -> Self {
        Self::new([first, second], Some(third))
    }
}

/// A named point that is known in the source system and in the target system.
///
/// ```
/// use geo_crs::fit::{ControlPoint, Mark};
///
/// let full = ControlPoint::new("A", [11.0, 48.0, 500.0], [5000.0, 2000.0, 453.0]);
/// let benchmark = ControlPoint::new("A", [11.0, 48.0, 500.0], Mark::benchmark(453.0));
/// assert_ne!(full, benchmark);
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct ControlPoint {
    pub(super) name: String,
    /// The source's and the target's.
    pub(super) marks: [Mark; 2],
    pub(super) check: bool,
    pub(super) position_off: bool,
    pub(super) height_off: bool,
}

impl ControlPoint {
    /// A point that takes part in the fit.
    pub fn new(name: impl Into<String>, source: impl Into<Mark>, target: impl Into<Mark>) -> Self {
        Self {
            name: name.into(),
            marks: [source.into(), target.into()],
            check: false,
            position_off: false,
            height_off: false,
        }
    }

    /// Uses only its height, as of a benchmark.
    #[must_use]
    pub fn without_position(self) -> Self {
        Self {
            position_off: true,
            ..self
        }
    }

    /// Uses only its position.
    #[must_use]
    pub fn without_height(self) -> Self {
        Self {
            height_off: true,
            ..self
        }
    }

    /// Keeps the point out of the fit, which then reports how well it transforms.
    #[must_use]
    pub fn as_check_point(self) -> Self {
        Self {
            check: true,
            ..self
        }
    }
}

/// No control point is further from the ellipsoid than this, in metres.
const NEAR_SURFACE: f64 = 2e4;

/// The geocentric unit vectors east, north and up.
pub(super) type Axes = [[f64; 3]; 3];

pub(super) fn axes_at(position: Geodetic) -> Axes {
    TopocentricFrame::new(Ellipsoid::WGS84, position).axes()
}

/// The local axes at a geocentric point, if it is one near the Earth's surface.
pub(super) fn axes_on_earth(point: Cartesian) -> Option<Axes> {
    Ellipsoid::WGS84
        .to_geodetic(point)
        .ok()
        .filter(|position| position.height().0.abs() < NEAR_SURFACE)
        .map(axes_at)
}

/// The same axes from the upward unit vector, or `None` if that is NaN.
pub(super) fn axes_along(up @ [x, y, z]: [f64; 3]) -> Option<Axes> {
    let across = (x * x + y * y).sqrt();
    let (sin, cos) = if across > 0.0 {
        (y / across, x / across)
    } else {
        (0.0, 1.0)
    };
    (!z.is_nan()).then_some([[-sin, cos, 0.0], [-z * cos, -z * sin, across], up])
}

/// From geocentric points to their upward unit vectors.
pub(super) struct Upward;

impl Kernel<3> for Upward {
    type Error = ();

    #[inline(always)]
    fn eval<V: Lanes>(&self, point: [V; 3]) -> ([V; 3], V::Mask) {
        let (up, _, is_valid) = Ellipsoid::WGS84.normal_lanes(point);
        (up, is_valid)
    }

    fn explain(&self, _: [f64; 3]) {}
}

pub(super) fn transposed(matrix: Axes) -> Axes {
    [0, 1, 2].map(|column| matrix.map(|row| row[column]))
}

pub(super) fn times(matrix: &Axes, vector: [f64; 3]) -> [f64; 3] {
    matrix.map(|row| row.iter().zip(vector).map(|(a, b)| a * b).sum())
}

/// The covariance of `matrix` times a vector of this covariance.
pub(super) fn propagated(matrix: &Axes, covariance: &Axes) -> Axes {
    matrix.map(|row| times(matrix, times(covariance, row)))
}

pub(super) fn covariance_of(sigmas: [Metres; 3], [xy, xz, yz]: [f64; 3]) -> Axes {
    let correlations = [[1.0, xy, xz], [xy, 1.0, yz], [xz, yz, 1.0]];
    [0, 1, 2].map(|i| [0, 1, 2].map(|j| sigmas[i].0 * sigmas[j].0 * correlations[i][j]))
}

impl MarkAccuracy {
    /// Whether it has standard deviations.
    pub(super) fn has_sigmas(self) -> bool {
        !matches!(self, Self::Unstated | Self::Weight(_))
    }

    /// The variance of the third coordinate, if anything is said of it.
    pub(super) fn height_variance(self) -> Option<f64> {
        match self {
            Self::Unstated => None,
            Self::Weight(weight) => Some(1.0 / weight),
            // The sign is kept, so that a negative standard deviation is refused.
            Self::Xyz([.., sigma])
            | Self::EastNorthUp([.., sigma])
            | Self::Correlated {
                sigmas: [.., sigma],
                ..
            } => Some(sigma.0 * sigma.0.abs()),
        }
    }

    /// The accuracy in the axes of a fit. `turn_xyz` and `turn_local` take vectors from each kind of
    /// axes into those, and give `None` where they are the same.
    #[inline(always)]
    pub(super) fn in_axes(
        self,
        turn_xyz: impl FnOnce() -> Option<Axes>,
        turn_local: impl FnOnce() -> Option<Axes>,
    ) -> Accuracy {
        let usable = |sigmas: [Metres; 3]| {
            sigmas.iter().all(|sigma| sigma.0 > 0.0) && sigmas != [sigmas[0]; 3]
        };
        let (sigmas, turn) = match self {
            Self::Unstated => return Accuracy::Unstated,
            Self::Weight(weight) => return Accuracy::Weight(weight),
            Self::Xyz(sigmas) => (sigmas, usable(sigmas).then(turn_xyz).flatten()),
            Self::EastNorthUp(sigmas) => (sigmas, usable(sigmas).then(turn_local).flatten()),
            Self::Correlated {
                sigmas,
                correlations,
                is_local,
            } => {
                let own = covariance_of(sigmas, correlations);
                let turn = if is_local { turn_local() } else { turn_xyz() };
                return Accuracy::Covariance(Box::new(
                    turn.map_or(own, |turn| propagated(&turn, &own)),
                ));
            }
        };
        turn.map_or(Accuracy::Sigmas(sigmas), |turn| {
            let [x, y, z] = sigmas.map(|sigma| sigma.0.powi(2));
            let diagonal = [[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]];
            Accuracy::Covariance(Box::new(propagated(&turn, &diagonal)))
        })
    }
}
