//! Lambert's cylindrical equal-area projection.

use geo_ellipsoid::{Angle, Ellipsoid};
use geo_simd::Lanes;

use crate::kernel::{Formulas, WRITTEN_ROUNDING};
use crate::latitudes::{AuthalicSphere, true_parallel_radius};
use crate::slopes::not_conformal;
use crate::stored::stored_as;
use crate::{DefinitionError, Origin};

/// Lambert's cylindrical equal-area projection (EPSG method 9835): the global EASE-Grid. It is not
/// conformal.
///
/// Within 20 nm on the whole ellipsoid. The inverse loses digits in the last degree before a pole,
/// where the map has next to no height.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Origin, CylindricalEqualArea, Projection};
///
/// let degrees = Angle::from_degrees;
/// let map = CylindricalEqualArea::new(Ellipsoid::WGS84, Origin::new(Angle::ZERO, Angle::ZERO), degrees(30.0))?;
/// let grid = map.forward(Geodetic::from_degrees(40.0, 120.0, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "11578353.63 4707084.17");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CylindricalEqualArea {
    ellipsoid: Ellipsoid,
    origin: Origin,
    standard_parallel: Angle,
    sphere: AuthalicSphere,
    metres_per_degree: f64,
    /// The northing of the pole.
    half_height: f64,
}

stored_as!(
    CylindricalEqualArea,
    { ellipsoid: Ellipsoid, origin: Origin, standard_parallel: Angle },
    CylindricalEqualArea::new
);
not_conformal!(CylindricalEqualArea);

impl CylindricalEqualArea {
    /// The projection that has no distortion on a parallel.
    ///
    /// # Errors
    /// If the origin is no position, its scale is not 1, or the flattening is above 1/100.
    /// Also if the origin is not on the equator, or the parallel is at a pole.
    pub fn new(
        ellipsoid: Ellipsoid,
        origin: Origin,
        standard_parallel: Angle,
    ) -> Result<Self, DefinitionError> {
        origin.check_unscaled(&ellipsoid)?;
        origin.check_on_equator()?;
        let (sphere, radius) = (
            AuthalicSphere::new(&ellipsoid),
            true_parallel_radius(&ellipsoid, standard_parallel)?,
        );
        Ok(Self {
            ellipsoid,
            origin,
            standard_parallel,
            sphere,
            metres_per_degree: radius.to_radians(),
            half_height: sphere.radius * sphere.radius / radius,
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

    /// The parallel on which the scale is true.
    pub fn standard_parallel(&self) -> Angle {
        self.standard_parallel
    }
}

impl Formulas for CylindricalEqualArea {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let north = self.sphere.sin_cos(latitude).0 * self.half_height;
        (
            [offset * self.metres_per_degree, north],
            latitude.within(90.0),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let offset = east * (1.0 / self.metres_per_degree);
        let (latitude, on_map) = self
            .sphere
            .latitude_of_sine(north * (1.0 / self.half_height));
        (
            [offset, latitude],
            on_map & offset.within(180.0 + WRITTEN_ROUNDING),
        )
    }
}
