//! The oblique stereographic projection.

use geo_ellipsoid::{BatchError, Ellipsoid, Geodetic, Grid, PlaneBatch};
use geo_simd::Lanes;

use crate::conformal_sphere::{ConformalSphere, placed_at, seen_from};
use crate::kernel::{EDGE_ROUNDING, Formulas, Forward, Inverse};
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection, slopes};

/// The oblique stereographic projection (EPSG method 9809), also called double stereographic: the
/// grid of the Netherlands and of Romania.
///
/// Closed formulas, within 20 nm. The domain is the hemisphere about the origin.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Metres, ObliqueStereographic, Origin, Projection};
///
/// let degrees = Angle::from_degrees;
/// let origin = Origin::new(degrees(52.15616055555555), degrees(5.38763888888889))
///     .with_scale(0.9999079)
///     .with_false_origin(Metres(155_000.0), Metres(463_000.0));
/// let map = ObliqueStereographic::new(Ellipsoid::BESSEL, origin)?;
/// let grid = map.forward(Geodetic::from_degrees(53.0, 6.0, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "196105.28 557057.74");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ObliqueStereographic {
    ellipsoid: Ellipsoid,
    origin: Origin,
    keeps_longitudes: bool,
    sphere: ConformalSphere,
    diameter: f64,
}

stored_as!(ObliqueStereographic, { ellipsoid: Ellipsoid, origin: Origin, keeps_longitudes: bool }, ObliqueStereographic::build);

impl ObliqueStereographic {
    /// The projection through Gauss's sphere, as EPSG defines it: PROJ's `sterea`.
    ///
    /// # Errors
    /// If the origin is at a pole, its scale is not positive, or the flattening is above 1/100.
    pub fn new(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        Self::build(ellipsoid, origin, false)
    }

    /// The projection through the sphere of the conformal latitude (Snyder 1987): PROJ's `stere`.
    /// It differs from EPSG's by metres at the edge of a country.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn snyder(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        Self::build(ellipsoid, origin, true)
    }

    fn build(
        ellipsoid: Ellipsoid,
        origin: Origin,
        keeps_longitudes: bool,
    ) -> Result<Self, DefinitionError> {
        origin.check(&ellipsoid)?;
        let sphere = match keeps_longitudes {
            true => ConformalSphere::keeping_longitudes(&ellipsoid, origin.latitude())?,
            false => ConformalSphere::gauss(&ellipsoid, origin.latitude())?,
        };
        Ok(Self {
            ellipsoid,
            origin,
            keeps_longitudes,
            sphere,
            diameter: 2.0 * origin.scale() * sphere.radius,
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

    /// Whether the sphere has the ellipsoid's longitudes, as in [`snyder`](Self::snyder).
    pub fn keeps_longitudes(&self) -> bool {
        self.keeps_longitudes
    }
}

impl Formulas for ObliqueStereographic {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let (point, has_point) = self.sphere.point(offset, latitude);
        let [up, east, north] = seen_from(self.sphere.centre, point);
        let stretch = up.splat(self.diameter) / (up + 1.0);
        (
            [east * stretch, north * stretch],
            has_point & up.splat(0.0).le(up),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let (x, y) = (east * (1.0 / self.diameter), north * (1.0 / self.diameter));
        let squared = x.mul_add(x, y * y);
        let shrink = x.splat(2.0) / (squared + 1.0);
        let point = placed_at(self.sphere.centre, [shrink - 1.0, x * shrink, y * shrink]);
        (
            self.sphere.position(point),
            squared.within(1.0 + EDGE_ROUNDING),
        )
    }
}

impl Projection for ObliqueStereographic {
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
        slopes::conformal(self, &self.ellipsoid, &self.origin, position)
    }
}
