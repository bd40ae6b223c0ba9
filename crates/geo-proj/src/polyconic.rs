//! The American polyconic projection.

use geo_ellipsoid::Ellipsoid;
use geo_simd::{Lanes, Mask, math};

use crate::kernel::{DEGREES_PER_RADIAN, EDGE_ROUNDING, Formulas, RADIANS_PER_DEGREE};
use crate::latitudes::MeridianArc;
use crate::slopes::not_conformal;
use crate::stored::stored_as;
use crate::{DefinitionError, Origin};

/// Farther from the central meridian, the map is too distorted for any use.
const WIDEST_OFFSET: f64 = 60.0;
/// The parallels' circles shrink to a point at the pole, where the inverse has a double root.
const HIGHEST_LATITUDE: f64 = 89.0;
/// Newton's step squares the error, so after one of these degrees it is at the level of rounding.
const CLOSE_ENOUGH: f64 = 1e-9;
/// Twice what the corners of the domain need.
const MAX_ROUNDS: usize = 16;
/// Below these radians, an angle is its own sine.
const TINY: f64 = 1e-20;

/// The American polyconic projection (EPSG method 9818): Brazil's national map. Each parallel is a
/// circle of its true length. It is not conformal.
///
/// Closed formulas, within 20 nm. The domain ends 60° from the central meridian, and at 89° north
/// and south.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Origin, Polyconic, Projection};
///
/// let degrees = Angle::from_degrees;
/// let map = Polyconic::new(Ellipsoid::WGS84, Origin::new(Angle::ZERO, degrees(-54.0)))?;
/// let grid = map.forward(Geodetic::from_degrees(-28.0, -49.0, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "491671.77 -3108514.84");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Polyconic {
    ellipsoid: Ellipsoid,
    origin: Origin,
    arc: MeridianArc,
}

stored_as!(Polyconic, { ellipsoid: Ellipsoid, origin: Origin }, Polyconic::new);
not_conformal!(Polyconic);

impl Polyconic {
    /// The projection about the origin's meridian.
    ///
    /// # Errors
    /// If the origin is no position, its scale is not 1, or the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        origin.check_unscaled(&ellipsoid)?;
        let arc = MeridianArc::new(&ellipsoid, origin.latitude())?;
        Ok(Self {
            ellipsoid,
            origin,
            arc,
        })
    }

    /// The ellipsoid that is projected.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.ellipsoid
    }

    /// The origin.
    pub fn origin(&self) -> Origin {
        self.origin
    }
}

impl Formulas for Polyconic {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let (sin, cos) = math::sin_cos_degrees(latitude);
        let along = self.arc.radii(sin)[1] * cos * offset * RADIANS_PER_DEGREE;
        // The chord of the parallel's arc, and half the angle that it spans. So the equator, whose
        // circle is infinite, needs no formula of its own.
        let half = offset * sin * (0.5 * RADIANS_PER_DEGREE);
        let (sin_half, cos_half) = math::sin_cos(half);
        let chord = V::select(half.within(TINY), along, along * sin_half / half);
        (
            [
                chord * cos_half,
                chord.mul_add(sin_half, self.arc.to(latitude, sin, cos)),
            ],
            offset.within(WIDEST_OFFSET) & latitude.within(HIGHEST_LATITUDE),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let limit = east.splat(0.5 * (HIGHEST_LATITUDE + 90.0));
        let mut latitude = self.arc.rough_latitude(north).min(limit).max(-limit);
        let mut done = east.lt(east);
        for _ in 0..MAX_ROUNDS {
            // Newton's step towards the parallel whose circle passes through the point.
            let (sin, cos) = math::sin_cos_degrees(latitude);
            let ([meridian, normal], rise) =
                (self.arc.radii(sin), north - self.arc.to(latitude, sin, cos));
            let squared = east.mul_add(east, rise * rise);
            let miss = squared * sin - rise * normal * cos * 2.0;
            let step = miss / (cos * (meridian * normal * 2.0 + squared)) * DEGREES_PER_RADIAN;
            // A lane that is done stays, so that no result depends on its neighbours.
            latitude = V::select(done, latitude, latitude - step);
            done = done | step.within(CLOSE_ENOUGH);
            if done.all() {
                break;
            }
        }
        let (sin, cos) = math::sin_cos_degrees(latitude);
        let (radius, rise) = (
            self.arc.radii(sin)[1] * cos,
            north - self.arc.to(latitude, sin, cos),
        );
        let turn = math::atan2(east * sin, radius - rise * sin);
        let offset = V::select(sin.within(TINY), east / radius, turn / sin) * DEGREES_PER_RADIAN;
        let in_domain = offset.within(WIDEST_OFFSET + EDGE_ROUNDING)
            & latitude.within(HIGHEST_LATITUDE + EDGE_ROUNDING);
        ([offset, latitude], done & in_domain)
    }
}
