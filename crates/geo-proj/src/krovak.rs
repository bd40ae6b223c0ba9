//! Krovak's oblique conformal conic projection.

use geo_ellipsoid::{Angle, BatchError, Ellipsoid, Geodetic, Grid, PlaneBatch};
use geo_simd::{Lanes, math};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use crate::complex_polynomial;
use crate::conformal_sphere::{ConformalSphere, placed_at, seen_from};
use crate::kernel::{EDGE_ROUNDING, Formulas, Forward, Inverse};
use crate::latitudes::on_sphere;
use crate::series::complex_product;
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection, slopes};

/// The domain ends these metres from the cone's apex, twice as far as the Czech Republic reaches.
const REACH: f64 = 3e6;
/// The modified projection ends these metres from the centre of its correction, which grows as the
/// fourth power.
const CORRECTION_REACH: f64 = 1e6;

/// The southing and westing about which the modified projection's correction is developed.
const CORRECTION_CENTRE: [f64; 2] = [1_089_000.0, 654_000.0];
/// EPSG's C1 to C8, as a polynomial in southing + i·westing.
const CORRECTION: [[f64; 2]; 4] = [
    [2.946529277e-2, 2.515965696e-2],
    [1.193845912e-7, -4.668270147e-7],
    [9.233980362e-12, 1.523735715e-12],
    [1.696780024e-18, 4.408314235e-18],
];
/// C10 and C9, which multiply the conjugate of the fourth power.
const QUARTIC_CORRECTION: [f64; 2] = [-3.689471323e-24, -8.331083518e-24];
/// The correction's slope is below 10⁻³ in the domain, so each round of its inverse gains three digits.
const CORRECTION_ROUNDS: usize = 4;

/// Krovak's oblique conformal conic projection (EPSG methods 9819 and 1041), and its modified form
/// (1042 and 1043): the grids of Czechia and Slovakia.
///
/// It gives easting and northing from the cone's apex, which are negative in those countries. Their
/// westing and southing are the same numbers with the other sign.
///
/// Within 20 nm. The domain is the half of the cone south of its apex, out to 3,000 km; that of the
/// modified form ends 1,000 km from the middle of Czechia.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Krovak, Origin, Projection};
///
/// let degrees = Angle::from_degrees;
/// let origin = Origin::new(degrees(49.5), degrees(24.0 + 50.0 / 60.0)).with_scale(0.9999);
/// let map = Krovak::new(Ellipsoid::BESSEL, origin, degrees(30.28813975277778), degrees(78.5))?;
/// let grid = map.forward(Geodetic::from_degrees(50.0, 14.5, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "-738632.38 -1053490.74");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Krovak {
    ellipsoid: Ellipsoid,
    origin: Origin,
    axis_colatitude: Angle,
    standard_parallel: Angle,
    is_modified: bool,
    sphere: ConformalSphere,
    /// The sine and cosine of the latitude at which the cone's axis leaves the sphere.
    axis: (f64, f64),
    cone: f64,
    /// The standard parallel's isometric latitude about that axis, and its radius on the grid.
    isometric_at_parallel: f64,
    radius: f64,
}

stored_as!(Krovak, { ellipsoid: Ellipsoid, origin: Origin, axis_colatitude: Angle, standard_parallel: Angle, is_modified: bool }, Krovak::build);

impl Krovak {
    /// The cone whose axis lies on the origin's meridian, `axis_colatitude` from the north pole. It
    /// has the origin's scale on `standard_parallel`, a latitude counted about that axis. The false
    /// easting and northing are those of the apex.
    ///
    /// # Errors
    /// If the origin is at a pole, its scale is not positive, either angle is not between 0° and 90°,
    /// or the flattening is above 1/100.
    pub fn new(
        ellipsoid: Ellipsoid,
        origin: Origin,
        axis_colatitude: Angle,
        standard_parallel: Angle,
    ) -> Result<Self, DefinitionError> {
        Self::build(ellipsoid, origin, axis_colatitude, standard_parallel, false)
    }

    /// The same cone with the polynomial correction of S-JTSK/05, of up to a metre in Czechia.
    #[must_use]
    pub fn modified(self) -> Self {
        Self {
            is_modified: true,
            ..self
        }
    }

    fn build(
        ellipsoid: Ellipsoid,
        origin: Origin,
        axis_colatitude: Angle,
        standard_parallel: Angle,
        is_modified: bool,
    ) -> Result<Self, DefinitionError> {
        origin.check(&ellipsoid)?;
        for (name, angle) in [
            ("colatitude of the axis", axis_colatitude),
            ("standard parallel", standard_parallel),
        ] {
            let degrees = angle.degrees();
            DefinitionError::require(
                0.0 < degrees && degrees < 90.0,
                name,
                degrees,
                "it must lie between 0 and 90",
            )?;
        }
        let sphere = ConformalSphere::gauss(&ellipsoid, origin.latitude())?;
        let (sin, cos) = standard_parallel.sin_cos();
        let (axis_cos, axis_sin) = axis_colatitude.sin_cos();
        Ok(Self {
            ellipsoid,
            origin,
            axis_colatitude,
            standard_parallel,
            is_modified,
            sphere,
            axis: (axis_sin, axis_cos),
            cone: sin,
            isometric_at_parallel: (sin / cos).asinh(),
            radius: origin.scale() * sphere.radius * cos / sin,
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

    /// The arc from the north pole to the cone's axis.
    pub fn axis_colatitude(&self) -> Angle {
        self.axis_colatitude
    }

    /// The standard parallel, counted about the cone's axis.
    pub fn standard_parallel(&self) -> Angle {
        self.standard_parallel
    }

    /// Whether the polynomial correction is applied.
    pub fn is_modified(&self) -> bool {
        self.is_modified
    }
}

impl Formulas for Krovak {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let (point, has_point) = self.sphere.point(offset, latitude);
        let [up, east, north] = seen_from(self.axis, point);
        let from_axis = east.mul_add(east, north * north).sqrt();
        let about_axis = math::ln((up + 1.0) / from_axis);
        let distance =
            math::exp((about_axis - self.isometric_at_parallel) * -self.cone) * self.radius;
        let (sin, cos) = math::sin_cos_degrees(math::atan2_degrees(east, -north) * self.cone);
        let mut grid = [distance * sin, -(distance * cos)];
        let mut in_domain = has_point & north.le(north.splat(0.0)) & distance.within(REACH);
        if self.is_modified {
            let ([east, north], holds) = correction(grid);
            grid = [grid[0] + east, grid[1] + north];
            in_domain = in_domain & holds;
        }
        (grid, in_domain)
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let mut plain = [east, north];
        let mut on_map = east.le(east);
        if self.is_modified {
            for _ in 0..CORRECTION_ROUNDS {
                let step;
                (step, on_map) = correction(plain);
                plain = [east - step[0], north - step[1]];
            }
        }
        let [east, north] = plain;
        let distance = east.mul_add(east, north * north).sqrt();
        let fall = math::ln(distance * (1.0 / self.radius)) * (-1.0 / self.cone);
        let (up, from_axis) = on_sphere(fall + self.isometric_at_parallel);
        let turn = math::atan2_degrees(east, -north) * (1.0 / self.cone);
        let (sin, cos) = math::sin_cos_degrees(turn);
        let point = placed_at(self.axis, [up, from_axis * sin, -(from_axis * cos)]);
        (
            self.sphere.position(point),
            on_map & turn.within(90.0 + EDGE_ROUNDING) & distance.within(REACH),
        )
    }
}

impl Projection for Krovak {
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
        // The correction's term of fourth power does not keep angles.
        let distortion = if self.is_modified {
            slopes::unequal
        } else {
            slopes::conformal
        };
        distortion(self, &self.ellipsoid, &self.origin, position)
    }
}

/// What the modified projection adds to an easting and a northing, and where that is defined.
#[inline(always)]
fn correction<V: Lanes>([east, north]: [V; 2]) -> ([V; 2], V::Mask) {
    let reduced = [-north - CORRECTION_CENTRE[0], -east - CORRECTION_CENTRE[1]];
    let [south, west] = complex_polynomial::value(reduced, &CORRECTION);
    let square = complex_product(reduced, reduced);
    let [real, imaginary] = complex_product(square, square);
    let [c10, c9] = QUARTIC_CORRECTION;
    let quartic = complex_product([real.splat(c10), real.splat(c9)], [real, -imaginary]);
    // It is taken from the westing and southing, and so added to the easting and northing.
    (
        [west + quartic[1], south + quartic[0]],
        reduced[0].within(CORRECTION_REACH) & reduced[1].within(CORRECTION_REACH),
    )
}
