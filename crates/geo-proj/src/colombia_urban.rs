//! The projection of Colombia's city grids.

use geo_ellipsoid::{BatchError, Ellipsoid, Geodetic, Grid, Metres, PlaneBatch};
use geo_simd::{Lanes, math};

use crate::kernel::{
    DEGREES_PER_RADIAN, EDGE_ROUNDING, Formulas, Forward, Inverse, RADIANS_PER_DEGREE,
};
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection, slopes};

/// The domain ends these degrees from the origin. The grids themselves cover one city each.
const REACH: f64 = 5.0;
/// With the origin below this latitude, the domain keeps clear of the poles.
const HIGHEST_ORIGIN: f64 = 80.0;
/// No city lies higher, in metres.
const HIGHEST_PLANE: f64 = 1e4;
/// The plane's scale changes so little with latitude that each round of the inverse gains five digits.
const ROUNDS: usize = 2;

/// The Colombia Urban projection (EPSG method 1052): a plane at a city's height. It is not conformal.
///
/// Within 10 nm of EPSG's forward formulas, and the inverse is theirs, by iteration. The domain ends
/// 5° of latitude or longitude from the origin.
///
/// ```
/// use geo_proj::{Angle, ColombiaUrban, Ellipsoid, Geodetic, Metres, Origin, Projection};
///
/// let degrees = Angle::from_degrees;
/// let origin = Origin::new(degrees(4.68048611111111), degrees(-74.14659166666667))
///     .with_false_origin(Metres(92_334.879), Metres(109_320.965));
/// let map = ColombiaUrban::new(Ellipsoid::GRS80, origin, Metres(2550.0))?;
/// let grid = map.forward(Geodetic::from_degrees(4.8, -74.25, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "80859.03 122543.17");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColombiaUrban {
    ellipsoid: Ellipsoid,
    origin: Origin,
    height: Metres,
    /// EPSG's A and B.
    east_scale: f64,
    curvature: f64,
    /// The meridian's radius of curvature at the origin.
    radius: f64,
    origin_sin_cos: (f64, f64),
}

stored_as!(ColombiaUrban, { ellipsoid: Ellipsoid, origin: Origin, height: Metres }, ColombiaUrban::new);

impl ColombiaUrban {
    /// The plane at this height above the origin.
    ///
    /// # Errors
    /// If the origin is beyond 80° of latitude, its scale is not 1, the height is beyond ±10 km, or
    /// the flattening is above 1/100.
    pub fn new(
        ellipsoid: Ellipsoid,
        origin: Origin,
        height: Metres,
    ) -> Result<Self, DefinitionError> {
        origin.check_unscaled(&ellipsoid)?;
        let latitude = origin.latitude();
        let degrees = latitude.degrees();
        DefinitionError::require(
            degrees.abs() <= HIGHEST_ORIGIN,
            "latitude of origin",
            degrees,
            "it must lie from -80 to 80",
        )?;
        DefinitionError::require(
            height.0.abs() <= HIGHEST_PLANE,
            "height",
            height.0,
            "give one from -10000 to 10000 m",
        )?;
        let (radius, normal) = (
            ellipsoid.meridian_radius(latitude).0,
            ellipsoid.prime_vertical_radius(latitude).0,
        );
        let (sin, cos) = latitude.sin_cos();
        Ok(Self {
            ellipsoid,
            origin,
            height,
            east_scale: 1.0 + height.0 / normal,
            curvature: sin / (2.0 * cos * radius * normal),
            radius,
            origin_sin_cos: (sin, cos),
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

    /// The plane's height.
    pub fn height(&self) -> Metres {
        self.height
    }

    /// The metres in a degree along a parallel, and the grid's metres in a radian of latitude
    /// between the origin and that parallel.
    #[inline(always)]
    fn lengths<V: Lanes>(&self, latitude: V) -> (V, V) {
        let (a, e2) = (
            self.ellipsoid.semi_major_axis().0,
            self.ellipsoid.eccentricity_squared(),
        );
        let one = latitude.splat(1.0);
        let (sin, cos) = math::sin_cos_degrees(latitude);
        let (origin_sin, origin_cos) = self.origin_sin_cos;
        let mean_sin_squared = (sin.scale_add(origin_sin, cos * -origin_cos) + 1.0) * 0.5;
        let mean = mean_sin_squared.scale_add(-e2, one);
        let lift = mean * mean.sqrt() * (self.height.0 / (a * (1.0 - e2)));
        (
            cos * a.to_radians() / (sin * sin).scale_add(-e2, one).sqrt(),
            (lift + 1.0) * self.radius,
        )
    }
}

impl Formulas for ColombiaUrban {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let (per_degree, per_radian) = self.lengths(latitude);
        let (across, rise) = (
            offset * per_degree,
            latitude - self.origin.latitude().degrees(),
        );
        let north =
            (across * across).scale_add(self.curvature, rise * RADIANS_PER_DEGREE) * per_radian;
        (
            [across * self.east_scale, north],
            offset.within(REACH) & rise.within(REACH),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let origin_latitude = self.origin.latitude().degrees();
        let across = east * (1.0 / self.east_scale);
        let sag = across * across * self.curvature;
        let mut per_degree = across;
        let mut per_radian = across.splat(self.radius + self.height.0);
        let mut rise = across;
        for _ in 0..=ROUNDS {
            rise = (north / per_radian - sag) * DEGREES_PER_RADIAN;
            (per_degree, per_radian) = self.lengths(rise + origin_latitude);
        }
        let offset = across / per_degree;
        (
            [offset, rise + origin_latitude],
            offset.within(REACH + EDGE_ROUNDING) & rise.within(REACH + EDGE_ROUNDING),
        )
    }
}

impl Projection for ColombiaUrban {
    fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError> {
        Forward(self).point(position)
    }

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
