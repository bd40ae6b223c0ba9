//! Datum shifts made directly on latitude, longitude and height.

mod formula;
pub(crate) mod increments;

use geo_ellipsoid::{Angle, Batch, BatchError, Ellipsoid, Geodetic};
use geo_simd::{Kernel, Lanes, Mask};

use crate::{DefinitionError, HelmertParameters, TransformError};
pub use formula::Formula;
use increments::Increments;

/// The formulas divide by the cosine of the latitude.
pub(crate) const MAX_LATITUDE: f64 = 89.0;

/// A datum shift by a differential [`Formula`].
///
/// Use it to reproduce results that were computed so. A [`Helmert`](crate::Helmert) between
/// geocentric coordinates is exact, and no slower.
///
/// ```
/// use geo_datum::{Convention, Ellipsoid, Formula, Geodetic, GeodeticShift, HelmertParameters};
///
/// let shifts =
///     HelmertParameters::from_published(Convention::PositionVector, [5.0, 0.0, 0.0], [0.0; 3], 0.0);
/// let shift = GeodeticShift::new(Ellipsoid::WGS84, Ellipsoid::WGS84, shifts, Formula::Molodensky)?;
/// // Where the equator meets the prime meridian, x points up.
/// let image = shift.forward(Geodetic::from_degrees(0.0, 0.0, 0.0)?)?;
/// assert!((image.height().0 - 5.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Defining", into = "Defining")
)]
pub struct GeodeticShift {
    defining: Defining,
    increments: Increments,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Defining {
    source: Ellipsoid,
    target: Ellipsoid,
    parameters: HelmertParameters,
    formula: Formula,
}

impl From<GeodeticShift> for Defining {
    fn from(shift: GeodeticShift) -> Self {
        shift.defining
    }
}

impl TryFrom<Defining> for GeodeticShift {
    type Error = DefinitionError;
    fn try_from(given: Defining) -> Result<Self, DefinitionError> {
        Self::new(given.source, given.target, given.parameters, given.formula)
    }
}

impl GeodeticShift {
    /// The shift from positions on `source` to positions on `target`.
    ///
    /// # Errors
    /// If a parameter is not finite, or a Molodensky formula is given a rotation or a scale.
    pub fn new(
        source: Ellipsoid,
        target: Ellipsoid,
        parameters: HelmertParameters,
        formula: Formula,
    ) -> Result<Self, DefinitionError> {
        parameters.check()?;
        if matches!(formula, Formula::Molodensky | Formula::AbridgedMolodensky)
            && !parameters.is_translation()
        {
            return Err(DefinitionError::NotATranslation);
        }
        Ok(Self {
            defining: Defining {
                source,
                target,
                parameters,
                formula,
            },
            increments: Increments::new(&source, &target, &parameters, formula),
        })
    }

    /// Transforms a position from the source to the target.
    ///
    /// # Errors
    /// Within 1° of a pole.
    pub fn forward(&self, source: Geodetic) -> Result<Geodetic, TransformError> {
        self.kernel(false).one(source)
    }

    /// The position that [`forward`](Self::forward) takes to this one, within nanometres.
    /// Negating the parameters instead would miss it by the formula's own error.
    ///
    /// # Errors
    /// Within 1° of a pole.
    pub fn inverse(&self, target: Geodetic) -> Result<Geodetic, TransformError> {
        self.kernel(true).one(target)
    }

    /// Transforms rows of longitude, latitude and height from the source to the target, in place.
    ///
    /// # Errors
    /// The rows that are no position, or lie within 1° of a pole.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<TransformError>> {
        self.kernel(false).many(points.into())
    }

    /// Transforms rows of longitude, latitude and height from the target to the source, in place.
    ///
    /// # Errors
    /// The rows that are no position, or lie within 1° of a pole.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<TransformError>> {
        self.kernel(true).many(points.into())
    }

    fn kernel(&self, inverse: bool) -> Shifter<'_> {
        Shifter {
            increments: &self.increments,
            two_passes: self.defining.formula == Formula::DifferentialTwoPass,
            inverse,
        }
    }
}

struct Shifter<'a> {
    increments: &'a Increments,
    two_passes: bool,
    inverse: bool,
}

impl Shifter<'_> {
    fn one(&self, position: Geodetic) -> Result<Geodetic, TransformError> {
        Ok(Geodetic::from_lon_lat_height(
            self.convert(position.to_lon_lat_height())?,
        )?)
    }

    fn many(&self, points: Batch<'_>) -> Result<(), BatchError<TransformError>> {
        points.run(self)
    }

    #[inline(always)]
    fn change<V: Lanes>(&self, position: [V; 3]) -> [V; 3] {
        let mut change = [position[0].splat(0.0); 3];
        for _ in 0..=usize::from(self.two_passes) {
            change = self.increments.at(moved(position, change, 0.5));
        }
        change
    }
}

#[inline(always)]
fn moved<V: Lanes>(position: [V; 3], change: [V; 3], share: f64) -> [V; 3] {
    [
        change[0].scale_add(share, position[0]),
        change[1].scale_add(share, position[1]),
        change[2].scale_add(share, position[2]),
    ]
}

impl Kernel<3> for Shifter<'_> {
    type Error = TransformError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, given: [V; 3]) -> ([V; 3], V::Mask) {
        let valid = Geodetic::valid_lanes(given[0], given[1]) & given[1].within(MAX_LATITUDE);
        // Forward takes the change at the given position. The inverse repeats that at each new
        // guess of the source, and every round gains the ratio of the shift to the Earth's radius.
        let share = if self.inverse { -1.0 } else { 1.0 };
        let (mut result, mut open) = (given, valid);
        for _ in 0..30 {
            let next = moved(given, self.change(result), share);
            let step = (next[0] - result[0]).abs() + (next[1] - result[1]).abs();
            let settled = step.within(1e-13)
                & (next[2] - result[2])
                    .abs()
                    .le(given[2].abs().scale_add(1e-15, step.splat(1e-9)));
            for (value, &next) in result.iter_mut().zip(&next) {
                *value = V::select(open, next, *value);
            }
            open = if self.inverse {
                open & !settled
            } else {
                open & !open
            };
            if (!open).all() {
                break;
            }
        }
        result[0] = (result[0] * (1.0 / 360.0))
            .round()
            .scale_add(-360.0, result[0]);
        (result, valid & !open & result[1].within(90.0))
    }

    fn explain(&self, point: [f64; 3]) -> TransformError {
        Geodetic::from_lon_lat_height(point).map_or_else(Into::into, |_| {
            TransformError::NearPole(Angle::from_degrees(point[1]))
        })
    }
}
