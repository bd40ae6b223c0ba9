//! The equidistant cylindrical projection.

use geo_ellipsoid::{Angle, Ellipsoid};
use geo_simd::{Lanes, math};

use crate::kernel::{Formulas, WRITTEN_ROUNDING};
use crate::latitudes::{MeridianArc, true_parallel_radius};
use crate::slopes::not_conformal;
use crate::stored::stored_as;
use crate::{DefinitionError, Origin};

/// The equidistant cylindrical projection (EPSG method 1028), on which meridians keep their length.
/// On a sphere it is the plate carrée (1029). It is not conformal.
///
/// Within 20 nm on the whole ellipsoid.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Origin, EquidistantCylindrical, Projection};
///
/// let degrees = Angle::from_degrees;
/// let map = EquidistantCylindrical::new(Ellipsoid::WGS84, Origin::new(Angle::ZERO, Angle::ZERO), degrees(0.0))?;
/// let grid = map.forward(Geodetic::from_degrees(55.0, 10.0, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "1113194.91 6097230.31");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EquidistantCylindrical {
    ellipsoid: Ellipsoid,
    origin: Origin,
    standard_parallel: Angle,
    metres_per_degree: f64,
    arc: MeridianArc,
}

stored_as!(
    EquidistantCylindrical,
    { ellipsoid: Ellipsoid, origin: Origin, standard_parallel: Angle },
    EquidistantCylindrical::new
);
not_conformal!(EquidistantCylindrical);

impl EquidistantCylindrical {
    /// The projection whose scale is true on a parallel.
    ///
    /// # Errors
    /// If the origin is no position, its scale is not 1, or the flattening is above 1/100.
    /// Also if the parallel is at a pole.
    pub fn new(
        ellipsoid: Ellipsoid,
        origin: Origin,
        standard_parallel: Angle,
    ) -> Result<Self, DefinitionError> {
        origin.check_unscaled(&ellipsoid)?;
        Ok(Self {
            ellipsoid,
            origin,
            standard_parallel,
            metres_per_degree: true_parallel_radius(&ellipsoid, standard_parallel)?.to_radians(),
            arc: MeridianArc::new(&ellipsoid, origin.latitude())?,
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

impl Formulas for EquidistantCylindrical {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let (sin, cos) = math::sin_cos_degrees(latitude);
        (
            [
                offset * self.metres_per_degree,
                self.arc.to(latitude, sin, cos),
            ],
            latitude.within(90.0),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let (offset, latitude) = (
            east * (1.0 / self.metres_per_degree),
            self.arc.latitude(north),
        );
        (
            [offset, latitude],
            offset.within(180.0 + WRITTEN_ROUNDING) & latitude.within(90.0 + WRITTEN_ROUNDING),
        )
    }
}
