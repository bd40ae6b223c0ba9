//! Lambert's azimuthal equal-area projection.

use geo_ellipsoid::Ellipsoid;
use geo_simd::{Lanes, math};

use crate::conformal_sphere::{placed_at, seen_from};
use crate::kernel::{EDGE_ROUNDING, Formulas};
use crate::latitudes::{AuthalicSphere, parallel_radius};
use crate::slopes::not_conformal;
use crate::stored::stored_as;
use crate::{DefinitionError, Origin};

/// The domain ends 170° from the origin, before the antipode becomes a circle. This is the square of
/// the sine of half that arc.
const FARTHEST: f64 = 0.992_403_876_506_104;
/// Below this cosine of the latitude, the stretch is nearer to 1 than its quotient can be rounded.
const AT_POLE: f64 = 1e-4;

/// Lambert's azimuthal equal-area projection (EPSG method 9820), in any aspect: the grid of European
/// statistics. It is not conformal.
///
/// Within 20 nm on the hemisphere about the origin. The domain ends 170° from the origin.
///
/// ```
/// use geo_proj::{Angle, AzimuthalEqualArea, Ellipsoid, Geodetic, Metres, Origin, Projection};
///
/// let degrees = Angle::from_degrees;
/// let origin = Origin::new(degrees(52.0), degrees(10.0))
///     .with_false_origin(Metres(4_321_000.0), Metres(3_210_000.0));
/// let map = AzimuthalEqualArea::new(Ellipsoid::GRS80, origin)?;
/// let grid = map.forward(Geodetic::from_degrees(50.0, 5.0, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "3962799.45 2999718.85");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AzimuthalEqualArea {
    ellipsoid: Ellipsoid,
    origin: Origin,
    sphere: AuthalicSphere,
    /// The sine and cosine of the origin's authalic latitude.
    centre: (f64, f64),
    /// The sphere's diameter, stretched east and shrunk north so that the origin has no distortion.
    diameters: [f64; 2],
}

stored_as!(AzimuthalEqualArea, { ellipsoid: Ellipsoid, origin: Origin }, AzimuthalEqualArea::new);
not_conformal!(AzimuthalEqualArea);

impl AzimuthalEqualArea {
    /// The projection about the origin, which may be a pole.
    ///
    /// # Errors
    /// If the origin is no position, its scale is not 1, or the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        origin.check_unscaled(&ellipsoid)?;
        let sphere = AuthalicSphere::new(&ellipsoid);
        let centre = sphere.sin_cos_at(origin.latitude());
        let stretch = if centre.1 < AT_POLE {
            1.0
        } else {
            parallel_radius(&ellipsoid, origin.latitude()) / (sphere.radius * centre.1)
        };
        let diameter = 2.0 * sphere.radius;
        Ok(Self {
            ellipsoid,
            origin,
            sphere,
            centre,
            diameters: [diameter * stretch, diameter / stretch],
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
}

impl Formulas for AzimuthalEqualArea {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let (sin, cos) = self.sphere.sin_cos(latitude);
        let (sin_east, cos_east) = math::sin_cos_degrees(offset);
        let [up, east, north] = seen_from(self.centre, [cos * cos_east, cos * sin_east, sin]);
        let shrink = up.splat(1.0) / (up * 2.0 + 2.0).sqrt();
        (
            [
                east * shrink * self.diameters[0],
                north * shrink * self.diameters[1],
            ],
            up.splat(1.0 - 2.0 * FARTHEST).le(up),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let (x, y) = (
            east * (1.0 / self.diameters[0]),
            north * (1.0 / self.diameters[1]),
        );
        let squared = x.mul_add(x, y * y);
        let stretch = (-squared + 1.0).sqrt() * 2.0;
        let [x, y, z] = placed_at(
            self.centre,
            [squared * -2.0 + 1.0, x * stretch, y * stretch],
        );
        let latitude = self.sphere.latitude(z, x.mul_add(x, y * y).sqrt());
        (
            [math::atan2_degrees(y, x), latitude],
            squared.within(FARTHEST + EDGE_ROUNDING),
        )
    }
}
