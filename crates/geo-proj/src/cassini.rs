//! The Cassini–Soldner projection.

use geo_ellipsoid::Ellipsoid;
use geo_simd::{Lanes, Mask, math};

use crate::kernel::{EDGE_ROUNDING, Formulas, RADIANS_PER_DEGREE};
use crate::latitudes::MeridianArc;
use crate::slopes::not_conformal;
use crate::stored::stored_as;
use crate::{DefinitionError, Origin};

/// The domain ends these degrees from the central meridian. EPSG's grids use less than half of that.
const WIDEST_OFFSET: f64 = 10.0;
/// Nearer a pole, a series in the longitude is of no use.
const HIGHEST_LATITUDE: f64 = 85.0;
/// A round of the inverse leaves less than a fiftieth of its miss, so after one that missed by these
/// metres the error is at the level of rounding.
const CLOSE_ENOUGH: f64 = 1e-6;
/// Twice what the corners of the domain need.
const MAX_ROUNDS: usize = 16;

/// The Cassini–Soldner projection (EPSG method 9806). It is not conformal.
///
/// The grids are defined by EPSG's series in the longitude, which this follows to 10 nm. The inverse
/// is that of the series, by iteration. The domain ends 10° from the central meridian, and at 85°
/// north and south.
///
/// ```
/// use geo_proj::{Angle, Cassini, Ellipsoid, Geodetic, Metres, Origin, Projection};
///
/// let degrees = Angle::from_degrees;
/// let origin = Origin::new(degrees(52.41864827777778), degrees(13.62720366666667))
///     .with_false_origin(Metres(40_000.0), Metres(10_000.0));
/// let map = Cassini::new(Ellipsoid::BESSEL, origin)?;
/// let grid = map.forward(Geodetic::from_degrees(52.5, 13.4, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "24572.46 19075.73");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cassini {
    ellipsoid: Ellipsoid,
    origin: Origin,
    arc: MeridianArc,
}

stored_as!(Cassini, { ellipsoid: Ellipsoid, origin: Origin }, Cassini::new);
not_conformal!(Cassini);

impl Cassini {
    /// The projection about the origin's meridian.
    ///
    /// # Errors
    /// If the origin is no position, its scale is not 1, or the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        origin.check_unscaled(&ellipsoid)?;
        Ok(Self {
            ellipsoid,
            origin,
            arc: MeridianArc::new(&ellipsoid, origin.latitude())?,
        })
    }

    /// The ellipsoid that is projected.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.ellipsoid
    }

    /// The origin and scale.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The grid point of a position, with sin φ, cos φ and the prime vertical's radius in units of a.
    #[inline(always)]
    fn series<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], [V; 3]) {
        let one = offset.splat(1.0);
        let (sin, cos) = math::sin_cos_degrees(latitude);
        let normal = one
            / (sin * sin)
                .scale_add(-self.ellipsoid.eccentricity_squared(), one)
                .sqrt();
        // EPSG's A, A², T·A² and C. Written so, they need no tangent.
        let (across, turn) = (
            offset * cos * RADIANS_PER_DEGREE,
            offset * sin * RADIANS_PER_DEGREE,
        );
        let (a2, ta2) = (across * across, turn * turn);
        let c = cos * cos * self.ellipsoid.second_eccentricity_squared();
        let length = across * normal * self.ellipsoid.semi_major_axis().0;
        let shortening = ta2 * (((c + 1.0) * a2 * 8.0 - ta2) * (1.0 / 120.0) + 1.0 / 6.0);
        let rise = length * turn * (((c * 6.0 + 5.0) * a2 - ta2) * (1.0 / 24.0) + 0.5);
        let arc = self.arc.to(latitude, sin, cos);
        (
            [(-length).mul_add(shortening, length), arc + rise],
            [sin, cos, normal],
        )
    }
}

impl Formulas for Cassini {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        (
            self.series(offset, latitude).0,
            offset.within(WIDEST_OFFSET) & latitude.within(HIGHEST_LATITUDE),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let per_degree = self.ellipsoid.semi_major_axis().0 * RADIANS_PER_DEGREE;
        let axis_ratio_squared = 1.0 - self.ellipsoid.eccentricity_squared();
        let mut offset = east.splat(0.0);
        let mut latitude = self.arc.rough_latitude(north);
        let mut done = offset.lt(offset);
        for _ in 0..MAX_ROUNDS {
            let ([x, y], [sin, cos, normal]) = self.series(offset, latitude);
            // Newton's step, with the sphere's convergence and its stretch of northings.
            let (across, turn) = (
                offset * cos * RADIANS_PER_DEGREE,
                offset * sin * RADIANS_PER_DEGREE,
            );
            let (dx, dy) = (east - x, (north - y) * (across * across * -0.5 + 1.0));
            let keep = turn * turn * -0.5 + 1.0;
            let (eastwards, northwards) =
                (dx.mul_add(keep, dy * turn), dy.mul_add(keep, -(dx * turn)));
            let meridian = normal * normal * normal * (axis_ratio_squared * per_degree);
            // A lane that is done stays, so that no result depends on its neighbours.
            offset = V::select(
                done,
                offset,
                offset + eastwards / (normal * cos * per_degree),
            );
            latitude = V::select(done, latitude, latitude + northwards / meridian);
            done = done | (dx.abs() + dy.abs()).within(CLOSE_ENOUGH);
            if done.all() {
                break;
            }
        }
        let in_domain = offset.within(WIDEST_OFFSET + EDGE_ROUNDING)
            & latitude.within(HIGHEST_LATITUDE + EDGE_ROUNDING);
        ([offset, latitude], done & in_domain)
    }
}
