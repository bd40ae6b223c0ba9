//! The Equal Earth projection (Šavrič, Patterson and Jenny 2019).

use geo_ellipsoid::Ellipsoid;
use geo_simd::{Lanes, math};

use crate::kernel::{Formulas, WRITTEN_ROUNDING};
use crate::latitudes::AuthalicSphere;
use crate::slopes::not_conformal;
use crate::stored::stored_as;
use crate::{DefinitionError, Origin};

/// The northing on a unit sphere is θ times this polynomial in θ².
const NORTHING: [f64; 5] = [1.340264, -0.081106, 0.0, 0.000893, 0.003796];
/// Its derivative by θ.
const SLOPE: [f64; 5] = [
    NORTHING[0],
    3.0 * NORTHING[1],
    0.0,
    7.0 * NORTHING[3],
    9.0 * NORTHING[4],
];
/// sin θ over the sine of the authalic latitude: √3 / 2.
const AT_POLE: f64 = 0.866_025_403_784_438_6;
/// The first guess at θ is off by 0.07 at most, and each of Newton's steps squares a fifth of that.
const ROUNDS: usize = 4;

/// The Equal Earth projection (EPSG method 1078), for maps of the world that keep areas. It is not
/// conformal.
///
/// Within 20 nm on the whole ellipsoid. The inverse loses digits in the last degree before a pole,
/// where the map has next to no height.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Origin, EqualEarth, Projection};
///
/// let degrees = Angle::from_degrees;
/// let map = EqualEarth::new(Ellipsoid::WGS84, Origin::new(Angle::ZERO, degrees(150.0)))?;
/// let grid = map.forward(Geodetic::from_degrees(40.0, 120.0, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "-2549249.49 4921020.06");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EqualEarth {
    ellipsoid: Ellipsoid,
    origin: Origin,
    sphere: AuthalicSphere,
}

stored_as!(EqualEarth, { ellipsoid: Ellipsoid, origin: Origin }, EqualEarth::new);
not_conformal!(EqualEarth);

impl EqualEarth {
    /// The projection about the origin's meridian.
    ///
    /// # Errors
    /// If the origin is no position, its scale is not 1, or the flattening is above 1/100.
    /// Also if the origin is not on the equator.
    pub fn new(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        origin.check_unscaled(&ellipsoid)?;
        origin.check_on_equator()?;
        let sphere = AuthalicSphere::new(&ellipsoid);
        Ok(Self {
            ellipsoid,
            origin,
            sphere,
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

    /// Metres of easting in a degree of longitude.
    #[inline(always)]
    fn width<V: Lanes>(&self, theta: V, cos: V) -> V {
        cos * (self.sphere.radius / AT_POLE).to_radians() / math::polynomial(theta * theta, &SLOPE)
    }
}

impl Formulas for EqualEarth {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let sin = self.sphere.sin_cos(latitude).0 * AT_POLE;
        let cos = (-sin).mul_add(sin, sin.splat(1.0)).sqrt();
        let theta = math::atan2(sin, cos);
        let north = theta * math::polynomial(theta * theta, &NORTHING) * self.sphere.radius;
        (
            [offset * self.width(theta, cos), north],
            latitude.within(90.0),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let north = north * (1.0 / self.sphere.radius);
        let mut theta = north * (1.0 / NORTHING[0]);
        for _ in 0..ROUNDS {
            let miss = theta.mul_add(math::polynomial(theta * theta, &NORTHING), -north);
            theta = theta - miss / math::polynomial(theta * theta, &SLOPE);
        }
        let (sin, cos) = math::sin_cos(theta);
        let (latitude, on_map) = self.sphere.latitude_of_sine(sin * (1.0 / AT_POLE));
        let offset = east / self.width(theta, cos);
        // The map ends at a northing of 1.32, and the sine would come back beyond it.
        (
            [offset, latitude],
            on_map & north.within(1.4) & offset.within(180.0 + WRITTEN_ROUNDING),
        )
    }
}
