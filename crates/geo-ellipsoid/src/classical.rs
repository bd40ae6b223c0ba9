//! The textbook iterations from geocentric to geodetic coordinates, for reproducing old results.
//!
//! [`Ellipsoid::to_geodetic`] is faster and has no limits. Both iterations here take heights from
//! −1,000 km to 100,000 km on an ellipsoid of the Earth's size (in proportion on another), and a
//! flattening up to 1/100. The poles are included.
//!
//! ```
//! use geo_ellipsoid::{Cartesian, Ellipsoid, classical};
//!
//! let point = Cartesian::new(3_771_793.968, 140_253.342, 5_124_304.349);
//! let found = classical::iterate_height(Ellipsoid::WGS84, point)?;
//! assert!((found.position.height().0 - 73.0).abs() < 0.001);
//! # Ok::<(), classical::IterationError>(())
//! ```

use core::ops::RangeInclusive;

#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::{Angle, Cartesian, CoordinateError, Ellipsoid, Geodetic, Metres};

/// Distances from the centre, in semi-major axes.
const REGION: RangeInclusive<f64> = 0.83..=17.0;
const MAX_FLATTENING: f64 = 0.01;
/// In the region each step divides the error by 40 or more, so this many leave only rounding.
const MAX_ITERATIONS: usize = 12;

/// The outcome of an iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Iterated {
    /// The position, with its longitude between ±180°.
    pub position: Geodetic,
    /// How many times the latitude was refined, counting the step that left it unchanged.
    pub iterations: usize,
}

/// Why an iteration was not attempted.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum IterationError {
    /// The numbers are not a position.
    #[error(transparent)]
    Coordinate(#[from] CoordinateError),
    /// The point's distance from the centre is not from 0.83 to 17 semi-major axes.
    #[error(
        "the point lies {:.0} m from the centre, outside the region of the classical iterations; \
         check that it is geocentric and in metres, or use the main conversion", .0.0
    )]
    OutsideRegion(Metres),
    /// The flattening is above 1/100.
    #[error(
        "a flattening of {0} is too great for the classical iterations, which take at most 1/100; \
         use the main conversion"
    )]
    Flattening(f64),
}

/// Refines the height and the latitude in turn, starting on the surface (Pylypiuk 2002, 2.2–2.6).
///
/// # Errors
/// Outside the [region](self).
pub fn iterate_height(ellipsoid: Ellipsoid, point: Cartesian) -> Result<Iterated, IterationError> {
    let e2 = ellipsoid.eccentricity_squared();
    iterate(ellipsoid, point, point.z / (1.0 - e2), |normal| {
        point.z / (1.0 - e2 * normal.radius / normal.length)
    })
}

/// Refines the latitude alone, starting from the geocentric one (Bezmenov 2008, 47–51).
///
/// # Errors
/// Outside the [region](self).
pub fn iterate_latitude(
    ellipsoid: Ellipsoid,
    point: Cartesian,
) -> Result<Iterated, IterationError> {
    let e2 = ellipsoid.eccentricity_squared();
    iterate(ellipsoid, point, point.z, |normal| {
        point.z + normal.radius * e2 * normal.sin_latitude
    })
}

/// An estimate of the normal through the point.
struct Normal {
    sin_latitude: f64,
    /// N.
    radius: f64,
    /// N + H.
    length: f64,
}

/// Iterates on the rise P · tan B, where P is the distance from the axis. Unlike the printed
/// tan B and P / cos B, it stays finite at the poles.
fn iterate(
    ellipsoid: Ellipsoid,
    point: Cartesian,
    mut rise: f64,
    refine: impl Fn(Normal) -> f64,
) -> Result<Iterated, IterationError> {
    check_region(ellipsoid, point)?;
    let (a, e2) = (
        ellipsoid.semi_major_axis().0,
        ellipsoid.eccentricity_squared(),
    );
    let from_axis = point.x.hypot(point.y);
    let normal = |rise: f64| {
        let length = from_axis.hypot(rise);
        let sin_latitude = rise / length;
        let radius = a / (1.0 - e2 * sin_latitude * sin_latitude).sqrt();
        Normal {
            sin_latitude,
            radius,
            length,
        }
    };
    let mut iterations = 0;
    while iterations < MAX_ITERATIONS {
        let previous = rise;
        rise = refine(normal(rise));
        iterations += 1;
        if (rise - previous).abs() <= 2.0 * f64::EPSILON * rise.abs() {
            break;
        }
    }
    let Normal { radius, length, .. } = normal(rise);
    let position = Geodetic::new(
        Angle::from_radians(rise.atan2(from_axis)),
        Angle::from_radians(point.y.atan2(point.x)),
        Metres(length - radius),
    )?;
    Ok(Iterated {
        position,
        iterations,
    })
}

fn check_region(ellipsoid: Ellipsoid, point: Cartesian) -> Result<(), IterationError> {
    for coordinate in point.to_array() {
        crate::point::check_length(coordinate)?;
    }
    if ellipsoid.flattening() > MAX_FLATTENING {
        return Err(IterationError::Flattening(ellipsoid.flattening()));
    }
    if !REGION.contains(&(point.length().0 / ellipsoid.semi_major_axis().0)) {
        return Err(IterationError::OutsideRegion(point.length()));
    }
    Ok(())
}
