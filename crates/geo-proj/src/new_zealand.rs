//! The New Zealand Map Grid.

use geo_ellipsoid::{BatchError, Ellipsoid, Geodetic, Grid, PlaneBatch};
use geo_simd::{Lanes, math};

use crate::complex_polynomial::{self, derived, reverted};
use crate::kernel::{
    DEGREES_PER_RADIAN, EDGE_ROUNDING, Formulas, Forward, Inverse, RADIANS_PER_DEGREE,
};
use crate::local::LocalPolynomial;
use crate::series::complex_product;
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
const GRID_SLOPE: [[f64; 2]; 6] = derived(&GRID);
/// The start of the inverse series, from which Newton's method reaches the level of rounding in
/// so many rounds.
const FROM_GRID: [[f64; 2]; 9] = reverted(&GRID);
const ROUNDS: usize = 2;
/// The domain's isometric latitudes differ from the origin's by less than this.
const ISOMETRIC_REACH: f64 = 0.215;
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
    /// The inverse of the first polynomial, as its degrees over the isometric latitude.
    from_isometric: LocalPolynomial<16>,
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
        let from_isometric = LocalPolynomial::new(ISOMETRIC_REACH, degrees_per_isometric);
        Ok(Self {
            ellipsoid,
            origin,
            from_isometric,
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

/// Solves the first polynomial by repeated division, each of which gains a digit.
fn degrees_per_isometric(isometric: f64) -> f64 {
    const DIVISIONS: usize = 16;
    let mean_slope = |units: f64| {
        ISOMETRIC[1..]
            .iter()
            .rfold(0.0, |sum, term| sum * units + term)
    };
    let units = (0..DIVISIONS).fold(0.0, |units, _| isometric / mean_slope(units));
    1.0 / (mean_slope(units) * UNITS_PER_DEGREE)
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
        let [north, east] = complex_polynomial::value(mercator, &GRID);
        (
            [east * RADIUS, north * RADIUS],
            offset.within(REACH) & rise.within(REACH),
        )
    }

    #[inline(always)]
    fn unproject<V: Lanes>(&self, east: V, north: V) -> ([V; 2], V::Mask) {
        let wanted = [north * (1.0 / RADIUS), east * (1.0 / RADIUS)];
        let mut mercator = complex_polynomial::value(wanted, &FROM_GRID);
        let mut step = mercator;
        for _ in 0..ROUNDS {
            let value = complex_polynomial::value(mercator, &GRID);
            let [real, imaginary] = complex_polynomial::value(mercator, &GRID_SLOPE);
            let per_norm = real.splat(1.0) / real.mul_add(real, imaginary * imaginary);
            let miss = [wanted[0] - value[0], wanted[1] - value[1]];
            step = complex_product(miss, [real * per_norm, -(imaginary * per_norm)]);
            mercator = [mercator[0] + step[0], mercator[1] + step[1]];
        }
        let (offset, rise) = (
            mercator[1] * DEGREES_PER_RADIAN,
            mercator[0] * self.from_isometric.eval(mercator[0]),
        );
        let in_domain = offset.within(REACH + EDGE_ROUNDING) & rise.within(REACH + EDGE_ROUNDING);
        // Beyond its reach, the polynomial could lead back into the domain.
        let is_near = mercator[0].within(ISOMETRIC_REACH);
        (
            [offset, rise + LATITUDE],
            is_near & in_domain & (step[0].abs() + step[1].abs()).within(CONVERGED),
        )
    }
}

impl Projection for NewZealandMapGrid {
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
