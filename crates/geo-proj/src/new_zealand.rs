//! The New Zealand Map Grid.

use geo_ellipsoid::{BatchError, Ellipsoid, Geodetic, Grid, PlaneBatch};
use geo_simd::{Lanes, math};

use crate::kernel::{
    DEGREES_PER_RADIAN, EDGE_ROUNDING, Formulas, Forward, Inverse, RADIANS_PER_DEGREE,
};
use crate::series::{complex_polynomial, complex_product};
use crate::stored::stored_as;
use crate::{DefinitionError, Distortion, Origin, ProjectError, Projection, slopes};

/// The origin and the semi-major axis for which the polynomials were made.
const LATITUDE: f64 = -41.0;
const LONGITUDE: f64 = 173.0;
const RADIUS: f64 = 6_378_388.0;
/// The domain ends these degrees from the origin, a degree or more beyond the main islands.
const REACH: f64 = 8.5;
/// The first polynomial counts latitude in units of 10⁵ seconds.
const UNITS_PER_DEGREE: f64 = 0.036;
/// The isometric latitude from the origin's, in powers of the latitude from the origin's.
const ISOMETRIC: [f64; 11] = [
    0.0,
    0.6399175073,
    -0.1358797613,
    0.063294409,
    -0.02526853,
    0.0117879,
    -0.0055161,
    0.0026906,
    -0.001333,
    0.00067,
    -0.00034,
];
/// Northing + i·easting in units of the radius, in powers of isometric latitude + i·longitude.
const GRID: [[f64; 2]; 7] = [
    [0.0, 0.0],
    [0.7557853228, 0.0],
    [0.249204646, 0.003371507],
    [-0.001541739, 0.04105856],
    [-0.10162907, 0.01727609],
    [-0.26623489, -0.36249218],
    [-0.6870983, -1.1651967],
];
/// From the first two terms, Newton's method reaches the level of rounding in this many rounds.
const ROUNDS: usize = 3;
/// A last step below this, in radians, leaves less than 0.1 µm. A longer one means a point off the map.
const CONVERGED: f64 = 1e-7;

/// The New Zealand Map Grid (EPSG method 9811): a conformal polynomial (Reilly 1973).
///
/// Within 10 nm of the forward polynomials. The inverse is theirs, by Newton's method.
/// The domain ends 8.5° of latitude or longitude from
/// the origin at 41° S, 173° E.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Metres, NewZealandMapGrid, Origin, Projection};
///
/// let degrees = Angle::from_degrees;
/// let origin = Origin::new(degrees(-41.0), degrees(173.0))
///     .with_false_origin(Metres(2_510_000.0), Metres(6_023_150.0));
/// let map = NewZealandMapGrid::new(Ellipsoid::INTERNATIONAL, origin)?;
/// let grid = map.forward(Geodetic::from_degrees(-36.85, 174.76, 0.0)?)?;
/// assert_eq!(format!("{:.2} {:.2}", grid.easting, grid.northing), "2667368.26 6482219.91");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NewZealandMapGrid {
    ellipsoid: Ellipsoid,
    origin: Origin,
}

stored_as!(NewZealandMapGrid, { ellipsoid: Ellipsoid, origin: Origin }, NewZealandMapGrid::new);

impl NewZealandMapGrid {
    /// The grid with this false origin.
    ///
    /// # Errors
    /// Unless the ellipsoid is the International of 1924, the origin is at 41° S, 173° E, and its
    /// scale is 1.
    pub fn new(ellipsoid: Ellipsoid, origin: Origin) -> Result<Self, DefinitionError> {
        origin.check_unscaled(&ellipsoid)?;
        for (name, value, wanted, rule) in [
            (
                "latitude of origin",
                origin.latitude().degrees(),
                LATITUDE,
                "it must be -41",
            ),
            (
                "central meridian",
                origin.longitude().degrees(),
                LONGITUDE,
                "it must be 173",
            ),
            (
                "semi-major axis",
                ellipsoid.semi_major_axis().0,
                RADIUS,
                "use the International ellipsoid of 1924",
            ),
        ] {
            DefinitionError::require(value == wanted, name, value, rule)?;
        }
        Ok(Self { ellipsoid, origin })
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

impl Formulas for NewZealandMapGrid {
    fn anchor(&self) -> &Origin {
        &self.origin
    }

    #[inline(always)]
    fn project<V: Lanes>(&self, offset: V, latitude: V) -> ([V; 2], V::Mask) {
        let rise = latitude - LATITUDE;
        let mercator = [
            math::polynomial(rise * UNITS_PER_DEGREE, &ISOMETRIC),
            offset * RADIANS_PER_DEGREE,
        ];
        let ([north, east], _) = complex_polynomial(mercator, &GRID);
        (
            [east * RADIUS, north * RADIUS],
            offset.within(REACH) & rise.within(REACH),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let wanted = [north * (1.0 / RADIUS), east * (1.0 / RADIUS)];
        let first = [
            wanted[0] * (1.0 / GRID[1][0]),
            wanted[1] * (1.0 / GRID[1][0]),
        ];
        let (square, bend) = (complex_product(first, first), -GRID[2][0] / GRID[1][0]);
        let mut mercator = [
            square[0].scale_add(bend, first[0]),
            square[1].scale_add(bend, first[1]),
        ];
        let mut step = mercator;
        for _ in 0..ROUNDS {
            let (value, [real, imaginary]) = complex_polynomial(mercator, &GRID);
            let per_norm = real.splat(1.0) / real.mul_add(real, imaginary * imaginary);
            let miss = [wanted[0] - value[0], wanted[1] - value[1]];
            step = complex_product(miss, [real * per_norm, -(imaginary * per_norm)]);
            mercator = [mercator[0] + step[0], mercator[1] + step[1]];
        }
        let first = mercator[0] * (1.0 / ISOMETRIC[1]);
        let mut units = (first * first).scale_add(-ISOMETRIC[2] / ISOMETRIC[1], first);
        for _ in 0..ROUNDS {
            let (mut value, mut slope) = (units.splat(0.0), units.splat(0.0));
            for &coefficient in ISOMETRIC.iter().rev() {
                slope = slope.mul_add(units, value);
                value = value.mul_add(units, units.splat(coefficient));
            }
            units = units + (mercator[0] - value) / slope;
        }
        let (offset, rise) = (
            mercator[1] * DEGREES_PER_RADIAN,
            units * (1.0 / UNITS_PER_DEGREE),
        );
        let in_domain = offset.within(REACH + EDGE_ROUNDING) & rise.within(REACH + EDGE_ROUNDING);
        (
            [offset, rise + LATITUDE],
            in_domain & (step[0].abs() + step[1].abs()).within(CONVERGED),
        )
    }
}

impl Projection for NewZealandMapGrid {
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
        slopes::conformal(self, &self.ellipsoid, &self.origin, position)
    }
}
