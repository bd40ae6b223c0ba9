//! The projection of Colombia's city grids.

use geo_ellipsoid::{Angle, BatchError, Ellipsoid, Geodetic, Grid, Metres, PlaneBatch};
use geo_simd::Lanes;

use crate::kernel::{
    DEGREES_PER_RADIAN, EDGE_ROUNDING, Formulas, Forward, Inverse, RADIANS_PER_DEGREE,
};
use crate::latitudes::parallel_radius;
use crate::local::LocalPolynomial;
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
    /// By the degrees north of the origin: the metres in a degree along the parallel, and the
    /// grid's metres in a radian of latitude between the origin and there.
    per_degree: LocalPolynomial<10>,
    per_radian: LocalPolynomial<8>,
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
        let north_by = |rise: f64| latitude + Angle::from_degrees(rise);
        let per_degree = |rise| parallel_radius(&ellipsoid, north_by(rise)).to_radians();
        let per_radian = |rise: f64| {
            radius + radius * height.0 / ellipsoid.meridian_radius(north_by(rise / 2.0)).0
        };
        Ok(Self {
            ellipsoid,
            origin,
            height,
            east_scale: 1.0 + height.0 / normal,
            curvature: sin / (2.0 * cos * radius * normal),
            per_degree: LocalPolynomial::new(REACH, per_degree),
            per_radian: LocalPolynomial::new(REACH, per_radian),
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
}

impl Formulas for ColombiaUrban {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let rise = latitude - self.origin.latitude().degrees();
        let (across, per_radian) = (
            offset * self.per_degree.eval(rise),
            self.per_radian.eval(rise),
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
        let (north_in_degrees, sag) = (north * DEGREES_PER_RADIAN, sag * DEGREES_PER_RADIAN);
        let mut rise = north_in_degrees.scale_add(1.0 / self.per_radian.at_zero(), -sag);
        // Far off the map the polynomial means nothing, and could lead back onto it.
        let is_near = rise.within(2.0 * REACH);
        for _ in 0..ROUNDS {
            rise = north_in_degrees / self.per_radian.eval(rise) - sag;
        }
        let offset = across / self.per_degree.eval(rise);
        (
            [offset, rise + origin_latitude],
            is_near & offset.within(REACH + EDGE_ROUNDING) & rise.within(REACH + EDGE_ROUNDING),
        )
    }
}

impl Projection for ColombiaUrban {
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
