//! Albers's equal-area conic projection.

use geo_ellipsoid::{Angle, BatchError, Ellipsoid, Geodetic, Grid, PlaneBatch};
use geo_simd::{Lanes, math};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::kernel::{EDGE_ROUNDING, Formulas, Forward, Inverse};
use crate::latitudes::{AuthalicSphere, parallel_radius};
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection, slopes};

/// Parallels closer than these degrees touch at their mean. There the rounding of the quotient that
/// gives the cone's constant equals the error of its limit, 10⁻¹¹.
const EQUAL_PARALLELS: f64 = 5e-4;
/// Below this cone constant the parallels are symmetric about the equator but for rounding.
const FLATTEST_CONE: f64 = 1e-12;
/// Rounding may take the sine of a pole's latitude this far beyond 1.
const SINE_ROUNDING: f64 = 1e-14;

/// Albers's equal-area conic projection (EPSG method 9822). It is not conformal.
///
/// Within 20 nm, on the whole ellipsoid. The map flattens the last degree before a pole so much that
/// the inverse's error grows there, from 0.2 µm to 0.2 m at the pole itself.
///
/// ```
/// use geo_proj::{Albers, Angle, Ellipsoid, Geodetic, Origin, Projection};
///
/// let degrees = Angle::from_degrees;
/// let origin = Origin::new(degrees(23.0), degrees(-96.0));
/// let map = Albers::new(Ellipsoid::GRS80, origin, [degrees(29.5), degrees(45.5)])?;
/// let grid = map.forward(Geodetic::from_degrees(40.0, -105.0, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "-760465.75 1923013.98");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Albers {
    ellipsoid: Ellipsoid,
    origin: Origin,
    standard_parallels: [Angle; 2],
    sphere: AuthalicSphere,
    /// The cone's constant n, negative if the apex is in the south.
    cone: f64,
    /// nρ at the origin in metres, its square, and the sine of the origin's authalic latitude.
    origin_radius: f64,
    origin_square: f64,
    origin_sine: f64,
}

stored_as!(Albers, { ellipsoid: Ellipsoid, origin: Origin, standard_parallels: [Angle; 2] }, Albers::new);

impl Albers {
    /// The cone through two standard parallels, which may be equal.
    ///
    /// # Errors
    /// If the parallels are symmetric about the equator or both are at a pole; if the origin is no
    /// position or its scale is not 1; or if the flattening is above 1/100.
    pub fn new(
        ellipsoid: Ellipsoid,
        origin: Origin,
        standard_parallels: [Angle; 2],
    ) -> Result<Self, DefinitionError> {
        origin.check_unscaled(&ellipsoid)?;
        let [first, second] = standard_parallels;
        let sphere = AuthalicSphere::new(&ellipsoid);
        let twice_area = 2.0 * sphere.radius * sphere.radius;
        let square = |latitude| parallel_radius(&ellipsoid, latitude).powi(2);
        let sine = |latitude| sphere.sin_cos_at(latitude).0;
        let cone = if (first - second).degrees().abs() < EQUAL_PARALLELS {
            Angle::from_degrees(first.degrees().midpoint(second.degrees()))
                .sin_cos()
                .0
        } else {
            (square(first) - square(second)) / (twice_area * (sine(second) - sine(first)))
        };
        let [one, other] = standard_parallels.map(|parallel| parallel.degrees().abs());
        if !(one <= 90.0 && other <= 90.0 && one.min(other) < 90.0 && cone.abs() > FLATTEST_CONE) {
            return Err(DefinitionError::NoCone(first, second));
        }
        let origin_sine = sine(origin.latitude());
        let origin_square = square(first) + cone * twice_area * (sine(first) - origin_sine);
        Ok(Self {
            ellipsoid,
            origin,
            standard_parallels,
            sphere,
            cone,
            origin_radius: origin_square.sqrt(),
            origin_square,
            origin_sine,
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

    /// The standard parallels.
    pub fn standard_parallels(&self) -> [Angle; 2] {
        self.standard_parallels
    }
}

impl Formulas for Albers {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        // Written as differences from the origin, which stay accurate for a nearly flat cone.
        let (sin, _) = self.sphere.sin_cos(latitude);
        let zone = (sin - self.origin_sine) * (2.0 * self.sphere.radius * self.sphere.radius);
        let radius = zone
            .scale_add(-self.cone, zone.splat(self.origin_square))
            .sqrt();
        let along_meridian = zone / (radius + self.origin_radius);
        let (sin_half, cos_half) = math::sin_cos_degrees(offset * (self.cone / 2.0));
        let chord = radius * sin_half * (2.0 / self.cone);
        (
            [chord * cos_half, chord.mul_add(sin_half, along_meridian)],
            radius.le(radius),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let zone = east
            .mul_add(east, north * north)
            .scale_add(-self.cone, north * (2.0 * self.origin_radius));
        let sin = zone * (0.5 / (self.sphere.radius * self.sphere.radius)) + self.origin_sine;
        let cos = ((-sin + 1.0) * (sin + 1.0)).max(sin.splat(0.0)).sqrt();
        let from_apex = north.scale_add(-self.cone, north.splat(self.origin_radius));
        let offset = math::atan2_degrees(east * self.cone, from_apex) * (1.0 / self.cone);
        (
            [offset, self.sphere.latitude(sin, cos)],
            offset.within(180.0 + EDGE_ROUNDING) & sin.within(1.0 + SINE_ROUNDING),
        )
    }
}

impl Projection for Albers {
    #[inline]
    fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError> {
        Forward(self).point(position)
    }

    #[inline]
    fn inverse(&self, point: Grid) -> Result<Geodetic, ProjectError> {
        Inverse(self).point(point)
    }

    fn forward_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>> {
        points.run(&Forward(self))
    }

    fn inverse_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>> {
        points.run(&Inverse(self))
    }

    fn distortion(&self, position: Geodetic) -> Result<Distortion, ProjectError> {
        slopes::unequal(self, &self.ellipsoid, &self.origin, position)
    }
}
