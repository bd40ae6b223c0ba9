//! The Lambert projection as series about its standard parallel.

use geo_ellipsoid::{Angle, Geodetic, Grid, Metres};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use super::{INVERSE_MARGIN, SeriesError, check_flattening, polynomial};
use crate::Lambert;
use crate::stored::stored_as;

const MAX_LATITUDE_OFFSET: f64 = 3.0;
const MAX_LONGITUDE_OFFSET: f64 = 30.0;

/// The Lambert conformal conic projection as power series in the latitude from its one standard
/// parallel (Pylypiuk 2002, 3.41–3.59).
///
/// The region reaches 30° from the central meridian and 3° from the parallel B₀. Beyond
/// B₀ = 45° the series converge more slowly, and it narrows to 3° · cot B₀.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LambertSeries {
    projection: Lambert,
    /// β and ρ₀, both negative in the south.
    cone: f64,
    radius: f64,
    /// t₁ to t₆, and t′₁ to t′₅.
    to_isometric: [f64; 6],
    from_isometric: [f64; 5],
    /// The region's half-height, in degrees.
    reach: f64,
}

stored_as!(LambertSeries, { projection: Lambert }, LambertSeries::new);

impl LambertSeries {
    /// The series for a projection made by [`Lambert::one_parallel`].
    ///
    /// # Errors
    /// [`SeriesError::UnsuitableCone`] and [`SeriesError::Flattening`].
    pub fn new(projection: Lambert) -> Result<Self, SeriesError> {
        let (ellipsoid, origin) = (projection.ellipsoid(), projection.origin());
        check_flattening(ellipsoid)?;
        let parallel = origin.latitude();
        if projection.standard_parallels() != [parallel; 2]
            || !(5.0..=75.0).contains(&parallel.degrees().abs())
        {
            return Err(SeriesError::UnsuitableCone);
        }
        let (sin, cos) = parallel.sin_cos();
        let eta2 = ellipsoid.second_eccentricity_squared() * cos * cos;
        let to_isometric = isometric_coefficients(sin / cos, eta2).map(|t| t / cos);
        Ok(Self {
            projection,
            cone: sin,
            radius: origin.scale() * ellipsoid.prime_vertical_radius(parallel).0 * cos / sin,
            to_isometric,
            from_isometric: reverted(to_isometric),
            reach: MAX_LATITUDE_OFFSET * (cos / sin).abs().min(1.0),
        })
    }

    /// The projection that is approximated.
    pub fn projection(&self) -> Lambert {
        self.projection
    }

    /// Projects a position to easting and northing. The height passes through.
    ///
    /// # Errors
    /// [`SeriesError::OutsideRegion`].
    pub fn forward(&self, position: Geodetic) -> Result<Grid, SeriesError> {
        let origin = self.projection.origin();
        let north = position.latitude() - origin.latitude();
        let east = (position.longitude() - origin.longitude()).wrapped();
        if !self.is_inside(north, east, 1e-12) {
            return Err(SeriesError::outside(position));
        }
        // (3.44), (3.49) and (3.51).
        let u = self.cone * north.radians() * polynomial(north.radians(), &self.to_isometric);
        let shortening = u * polynomial(-u, &[1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0]);
        let radius = self.radius * (1.0 - shortening);
        let (sin, cos) = (self.cone * east.radians()).sin_cos();
        Ok(Grid {
            easting: origin.false_easting().0 + radius * sin,
            northing: origin.false_northing().0 + self.radius - radius * cos,
            height: position.height().0,
        })
    }

    /// The position of a grid point, with its longitude between ±180°.
    ///
    /// # Errors
    /// [`SeriesError::OffMap`] outside the region, and if the height is not finite.
    pub fn inverse(&self, point: Grid) -> Result<Geodetic, SeriesError> {
        let origin = self.projection.origin();
        let x = (point.northing - origin.false_northing().0) / self.radius;
        let y = (point.easting - origin.false_easting().0) / self.radius;
        let convergence = y.atan2(1.0 - x);
        // (3.55) and (3.56) in closed form: the printed terms alone are metres short.
        let shortening = x - y * (convergence / 2.0).tan();
        let isometric = -(-shortening).ln_1p() / self.cone;

        let first_term = Angle::from_radians(isometric * self.from_isometric[0]);
        let north = Angle::from_radians(isometric * polynomial(isometric, &self.from_isometric));
        let east = Angle::from_radians(convergence / self.cone);
        // The first term guards against a series that has turned back from far outside.
        if !(self.is_inside(first_term, east, 1.0) && self.is_inside(north, east, INVERSE_MARGIN)) {
            return Err(SeriesError::off_map(point));
        }
        let longitude = (origin.longitude() + east).wrapped();
        Ok(Geodetic::new(
            origin.latitude() + north,
            longitude,
            Metres(point.height),
        )?)
    }

    fn is_inside(&self, north: Angle, east: Angle, margin: f64) -> bool {
        north.degrees().abs() <= self.reach + margin
            && east.degrees().abs() <= MAX_LONGITUDE_OFFSET + margin
    }
}

/// (3.45), times cos B₀.
fn isometric_coefficients(t: f64, eta2: f64) -> [f64; 6] {
    let (t2, v2) = (t * t, 1.0 + eta2);
    [
        1.0 / v2,
        t / 2.0 * (1.0 + 3.0 * eta2) / (v2 * v2),
        polynomial(eta2, &[1.0 + 2.0 * t2, 1.0, 6.0 * t2 - 3.0]) / 6.0,
        t / 24.0 * polynomial(eta2, &[5.0 + 6.0 * t2, -1.0, 21.0 - 6.0 * t2]),
        polynomial(t2, &[5.0 - eta2, 28.0, 24.0]) / 120.0,
        t / 720.0 * polynomial(t2, &[61.0, 180.0, 120.0]),
    ]
}

/// (3.58): the coefficients of the inverse series.
fn reverted([t1, t2, t3, t4, t5, _]: [f64; 6]) -> [f64; 5] {
    let fifth = 6.0 * t1 * t1 * t2 * t4 + 3.0 * (t1 * t3).powi(2) + 14.0 * t2.powi(4)
        - t1.powi(3) * t5
        - 21.0 * t1 * t2 * t2 * t3;
    [
        1.0 / t1,
        -t2 / t1.powi(3),
        (2.0 * t2 * t2 - t1 * t3) / t1.powi(5),
        (5.0 * t1 * t2 * t3 - t1 * t1 * t4 - 5.0 * t2.powi(3)) / t1.powi(7),
        fifth / t1.powi(9),
    ]
}
