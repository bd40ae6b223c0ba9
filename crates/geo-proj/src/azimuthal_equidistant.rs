//! The azimuthal equidistant projection.
//!
//! A geodesic is a great circle on Bessel's auxiliary sphere, where latitudes are the reduced ones,
//! β. Its length and its longitude are integrals along that circle of functions of sin² β
//! (Karney 2013, equations 7 and 8). Here they are power series, integrated term by term.

use geo_ellipsoid::Ellipsoid;
use geo_simd::{Lanes, Mask, math};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::conformal_sphere::{placed_at, seen_from};
use crate::kernel::{DEGREES_PER_RADIAN, Formulas};
use crate::slopes::not_conformal;
use crate::stored::stored_as;
use crate::{DefinitionError, Origin};

/// Each term is at most e′² times the last, so these leave out under a nanometre on the Earth.
const TERMS: usize = 8;
/// The domain ends at this arc, 170°. Nearer the antipode, several geodesics lead to one place.
const FARTHEST: f64 = 170f64.to_radians();
/// Radians by which rounding may take the inverse of a point on that edge beyond it.
const ROUNDING: f64 = 1e-11;
/// Degrees of longitude: 7 nm, and two roundings of the greatest.
const CLOSE_ENOUGH: f64 = 6e-14;
/// Twice what the edge of the domain needs on the Earth.
const MAX_ROUNDS: usize = 24;
/// The first guess at the arc is off by 0.01 at most, and each of Newton's steps squares that.
const ARC_ROUNDS: usize = 3;

/// The azimuthal equidistant projection (EPSG method 1125), which keeps the length and the azimuth of
/// each geodesic from the origin. It is not conformal.
///
/// Within 20 nm on the hemisphere about the origin. The domain ends 170° from the origin.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Origin, AzimuthalEquidistant, Projection};
///
/// let degrees = Angle::from_degrees;
/// let map = AzimuthalEquidistant::new(Ellipsoid::WGS84, Origin::new(degrees(53.0), degrees(24.0)))?;
/// let grid = map.forward(Geodetic::from_degrees(48.0, 2.0, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "-1619630.60 -310283.99");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AzimuthalEquidistant {
    ellipsoid: Ellipsoid,
    origin: Origin,
    /// The sine and cosine of the origin's reduced latitude.
    centre: (f64, f64),
    /// For each power of sin² β, its factor in the metres of a radian of arc…
    length: [f64; TERMS],
    /// …and in the degrees by which the longitude lags behind that on the sphere.
    lag: [f64; TERMS],
}

stored_as!(AzimuthalEquidistant, { ellipsoid: Ellipsoid, origin: Origin }, AzimuthalEquidistant::new);
not_conformal!(AzimuthalEquidistant);

impl AzimuthalEquidistant {
    /// The projection about the origin, which may be a pole.
    ///
    /// # Errors
    /// If the origin is no position, its scale is not 1, or the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        origin.check_unscaled(&ellipsoid)?;
        let (f, e2) = (
            ellipsoid.flattening(),
            ellipsoid.second_eccentricity_squared(),
        );
        // The series of √(1 + e′² sin² β), and of (2 − f) over 1 + (1 − f) times that root.
        let (mut root, mut quotient) = ([1.0; TERMS], [1.0; TERMS]);
        for power in 1..TERMS {
            root[power] = root[power - 1] * e2 * (1.5 - power as f64) / power as f64;
            let carried: f64 = (1..=power).map(|k| root[k] * quotient[power - k]).sum();
            quotient[power] = -carried * (1.0 - f) / (2.0 - f);
        }
        let (sin, cos) = origin.latitude().sin_cos();
        let norm = (sin * (1.0 - f)).hypot(cos);
        Ok(Self {
            ellipsoid,
            origin,
            centre: (sin * (1.0 - f) / norm, cos / norm),
            length: root.map(|term| term * ellipsoid.semi_minor_axis().0),
            lag: quotient.map(|term| term * f * DEGREES_PER_RADIAN),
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

    /// The length of the geodesic that leaves the origin in a direction and spans an arc, the lag of
    /// its longitude, and sin β at its end.
    #[inline(always)]
    fn along<V: Lanes>(&self, [east, north]: [V; 2], arc: V, (sin, cos): (V, V)) -> [V; 3] {
        // sin β, and its rate of change along the circle, at each end.
        let start = [arc.splat(self.centre.0), north * self.centre.1];
        let end = [
            start[0].mul_add(cos, start[1] * sin),
            start[1].mul_add(cos, -(start[0] * sin)),
        ];
        let highest = start[0].mul_add(start[0], start[1] * start[1]);
        let (mut first, mut last) = (start[0] * start[1], end[0] * end[1]);
        let (mut integral, mut length, mut lag) = (arc, arc * self.length[0], arc * self.lag[0]);
        for power in 1..TERMS {
            let even = 2.0 * power as f64;
            integral = (integral * highest).scale_add(even - 1.0, first - last) * (1.0 / even);
            length = integral.scale_add(self.length[power], length);
            lag = integral.scale_add(self.lag[power], lag);
            (first, last) = (first * start[0] * start[0], last * end[0] * end[0]);
        }
        [length, lag * east * self.centre.1, end[0]]
    }
}

/// A vector's length and its direction. A vector of no length has none, which does no harm here.
#[inline(always)]
fn polar<V: Lanes>(x: V, y: V) -> (V, [V; 2]) {
    let length = x.mul_add(x, y * y).sqrt();
    let per_length = x.splat(1.0) / length.max(x.splat(f64::MIN_POSITIVE.sqrt()));
    (length, [x * per_length, y * per_length])
}

impl Formulas for AzimuthalEquidistant {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let (sin, cos) = math::sin_cos_degrees(latitude);
        let (_, [sin, cos]) = polar(sin * (1.0 - self.ellipsoid.flattening()), cos);
        let (mut on_sphere, mut point, mut reach) = (offset, [offset; 2], offset);
        let mut done = offset.lt(offset);
        for _ in 0..MAX_ROUNDS {
            let (sin_east, cos_east) = math::sin_cos_degrees(on_sphere);
            let [up, east, north] = seen_from(self.centre, [cos * cos_east, cos * sin_east, sin]);
            let (across, direction) = polar(east, north);
            reach = math::atan2(across, up);
            let [length, lag, _] = self.along(direction, reach, (across, up));
            point = [length * direction[0], length * direction[1]];
            // A lane that is done stays, so that no result depends on its neighbours.
            done = done | (offset + lag - on_sphere).within(CLOSE_ENOUGH);
            on_sphere = V::select(done, on_sphere, offset + lag);
            if done.all() {
                break;
            }
        }
        (point, done & reach.within(FARTHEST))
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let (wanted, direction) = polar(east, north);
        let mut arc = wanted * (1.0 / self.length[0]);
        for _ in 0..ARC_ROUNDS {
            let [length, _, sin] = self.along(direction, arc, math::sin_cos(arc));
            arc = arc + (wanted - length) / math::polynomial(sin * sin, &self.length);
        }
        let (sin, cos) = math::sin_cos(arc);
        let [_, lag, _] = self.along(direction, arc, (sin, cos));
        let [x, y, z] = placed_at(self.centre, [cos, sin * direction[0], sin * direction[1]]);
        let from_axis = x.mul_add(x, y * y).sqrt() * (1.0 - self.ellipsoid.flattening());
        (
            [
                math::atan2_degrees(y, x) - lag,
                math::atan2_degrees(z, from_axis),
            ],
            arc.within(FARTHEST + ROUNDING),
        )
    }
}
