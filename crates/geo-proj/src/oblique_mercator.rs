//! Hotine's oblique Mercator projection, and its Swiss form.

use geo_ellipsoid::{Angle, BatchError, Ellipsoid, Geodetic, Grid, Metres, PlaneBatch};
use geo_simd::{Lanes, math};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::conformal_sphere::{ConformalSphere, placed_at, seen_from};
use crate::kernel::{DEGREES_PER_RADIAN, EDGE_ROUNDING, Formulas, Forward, Inverse, rotate};
use crate::latitudes::on_sphere;
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection, slopes};

/// The domain ends 60° from the central line, where the scale is 2. This is the sine of that arc.
const FARTHEST_SINE: f64 = 0.866_025_403_784_438_6;

/// Hotine's oblique Mercator projection (EPSG methods 9812 and 9815): the grids of Malaysia and of
/// Alaska's panhandle, and in its Swiss form those of Switzerland and Hungary.
///
/// Closed formulas, within 20 nm. The domain is the hemisphere about the centre, up to 60° from the
/// central line.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Metres, ObliqueMercator, Origin, Projection};
///
/// let degrees = Angle::from_degrees;
/// let bern = Origin::new(degrees(46.95240555555556), degrees(7.439583333333333))
///     .with_false_origin(Metres(2_600_000.0), Metres(1_200_000.0));
/// let map = ObliqueMercator::swiss(Ellipsoid::BESSEL, bern)?;
/// let grid = map.forward(Geodetic::from_degrees(47.0, 9.0, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "2718656.86 1206471.29");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ObliqueMercator {
    ellipsoid: Ellipsoid,
    origin: Origin,
    azimuth: Angle,
    grid_azimuth: Angle,
    sphere: ConformalSphere,
    radius: f64,
    /// The sine and cosine of each azimuth.
    line: (f64, f64),
    line_on_grid: (f64, f64),
}

stored_as!(ObliqueMercator, { ellipsoid: Ellipsoid, origin: Origin, azimuth: Angle, grid_azimuth: Angle }, ObliqueMercator::new);

impl ObliqueMercator {
    /// The projection whose centre is the origin (variant B). The central line passes it at
    /// `azimuth` on the ellipsoid, and at `grid_azimuth` on the grid: EPSG's "angle from rectified to
    /// skew grid". As in EPSG's formulas, only the sine of `azimuth` counts, so 120° is taken as 60°.
    ///
    /// # Errors
    /// If the origin is at a pole, its scale is not positive, an azimuth is beyond ±360°, or the
    /// flattening is above 1/100.
    pub fn new(
        ellipsoid: Ellipsoid,
        origin: Origin,
        azimuth: Angle,
        grid_azimuth: Angle,
    ) -> Result<Self, DefinitionError> {
        origin.check(&ellipsoid)?;
        for degrees in [azimuth.degrees(), grid_azimuth.degrees()] {
            DefinitionError::require(
                degrees.abs() <= 360.0,
                "azimuth",
                degrees,
                "give an angle from -360 to 360",
            )?;
        }
        let sphere = ConformalSphere::gauss(&ellipsoid, origin.latitude())?;
        let (sin, cos) = azimuth.sin_cos();
        Ok(Self {
            ellipsoid,
            origin,
            azimuth,
            grid_azimuth,
            sphere,
            radius: origin.scale() * sphere.radius,
            line: (sin, cos.abs()),
            line_on_grid: grid_azimuth.sin_cos(),
        })
    }

    /// The same, but the false easting and northing are those of the natural origin, where the
    /// central line crosses the sphere's equator (variant A).
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn from_natural_origin(
        ellipsoid: Ellipsoid,
        origin: Origin,
        azimuth: Angle,
        grid_azimuth: Angle,
    ) -> Result<Self, DefinitionError> {
        let centred = Self::new(ellipsoid, origin, azimuth, grid_azimuth)?;
        let (sin, cos) = centred.sphere.centre;
        let to_centre = centred.radius * sin.atan2(cos * centred.line.1);
        let origin = origin.with_false_origin(
            Metres(origin.false_easting().0 + to_centre * centred.line_on_grid.0),
            Metres(origin.false_northing().0 + to_centre * centred.line_on_grid.1),
        );
        Ok(Self { origin, ..centred })
    }

    /// The Swiss form, whose central line runs due east through the origin.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn swiss(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        let east = Angle::from_degrees(90.0);
        Self::new(ellipsoid, origin, east, east)
    }

    /// The ellipsoid that is projected.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.ellipsoid
    }

    /// The origin and scale.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The azimuth of the central line at the centre.
    pub fn azimuth(&self) -> Angle {
        self.azimuth
    }

    /// The azimuth of the central line on the grid.
    pub fn grid_azimuth(&self) -> Angle {
        self.grid_azimuth
    }
}

impl Formulas for ObliqueMercator {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let (point, has_point) = self.sphere.point(offset, latitude);
        let [up, east, north] = seen_from(self.sphere.centre, point);
        let [across, along] = rotate([east, north], self.line);
        let skew = [
            math::atanh(across) * self.radius,
            math::atan2(along, up) * self.radius,
        ];
        let (sin, cos) = self.line_on_grid;
        (
            rotate(skew, (-sin, cos)),
            has_point & up.splat(0.0).le(up) & across.within(FARTHEST_SINE),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let [across, along] = rotate([east, north], self.line_on_grid);
        let arc = along * (DEGREES_PER_RADIAN / self.radius);
        let (sin_along, cos_along) = math::sin_cos_degrees(arc);
        let (sin_across, cos_across) = on_sphere(across * (1.0 / self.radius));
        let (sin, cos) = self.line;
        let [east, north] = rotate([sin_across, cos_across * sin_along], (-sin, cos));
        let point = placed_at(self.sphere.centre, [cos_across * cos_along, east, north]);
        (
            self.sphere.position(point),
            arc.within(90.0 + EDGE_ROUNDING) & sin_across.within(FARTHEST_SINE + EDGE_ROUNDING),
        )
    }
}

impl Projection for ObliqueMercator {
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
