//! Gauss's series with the figures of Krasovsky's ellipsoid worked in.

use geo_ellipsoid::{Angle, Ellipsoid, Geodetic, Grid};

use super::zone::{Coefficients, Zone};
use super::{SeriesError, polynomial};
use crate::TransverseMercator;
use crate::stored::stored_as;

/// Gauss–Krüger on Krasovsky's ellipsoid by polynomials with rounded coefficients (Pylypiuk 2002,
/// 3.3–3.6; the inverse is 3.26, with the radius of 3.20).
///
/// The region reaches 3.5° from the central meridian and 84° from the equator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct KrasovskyPolynomials(Zone);

stored_as!(KrasovskyPolynomials, { projection: TransverseMercator }, KrasovskyPolynomials::new);

impl KrasovskyPolynomials {
    /// The polynomials for a [`GaussKruger`](crate::GaussKruger) zone, or any other transverse
    /// Mercator grid.
    ///
    /// # Errors
    /// [`SeriesError::NotKrasovsky`] if an axis differs from Krasovsky's by over 0.1 mm.
    pub fn new(projection: impl Into<TransverseMercator>) -> Result<Self, SeriesError> {
        let projection = projection.into();
        let differs = |axis: &fn(&Ellipsoid) -> geo_ellipsoid::Metres| {
            (axis(&projection.ellipsoid()).0 - axis(&Ellipsoid::KRASOVSKY).0).abs() > 1e-4
        };
        if [Ellipsoid::semi_major_axis, Ellipsoid::semi_minor_axis]
            .iter()
            .any(differs)
        {
            return Err(SeriesError::NotKrasovsky);
        }
        Ok(Self(Zone::new(projection)))
    }

    /// The projection that is approximated.
    pub fn projection(&self) -> TransverseMercator {
        self.0.projection
    }

    /// Projects a position to easting and northing. The height passes through.
    ///
    /// # Errors
    /// [`SeriesError::OutsideRegion`].
    pub fn forward(&self, position: Geodetic) -> Result<Grid, SeriesError> {
        self.0.forward(position, coefficients)
    }

    /// The position of a grid point, with its longitude between ±180°.
    ///
    /// # Errors
    /// [`SeriesError::OffMap`] outside the region, and if the height is not finite.
    pub fn inverse(&self, point: Grid) -> Result<Geodetic, SeriesError> {
        self.0.inverse(point, radius)
    }
}

/// (3.20): the radius of the prime vertical.
fn radius(latitude: Angle) -> f64 {
    let sin = latitude.sin_cos().0;
    polynomial(sin * sin, &[6_378_245.0, 21_346.142, 107.155, 0.605])
}

/// (3.4) and (3.6).
fn coefficients(latitude: Angle) -> Coefficients {
    let (sin, cos) = latitude.sin_cos();
    let in_cos2 = |coefficients: &[f64]| polynomial(cos * cos, coefficients);
    let parallel = radius(latitude) * cos;
    let a0 = in_cos2(&[32_140.404_6, -135.327_7, 0.703_2]);
    Coefficients {
        arc: 6_367_558.497 * latitude.radians() - a0 * sin * cos,
        even: [
            parallel * sin,
            in_cos2(&[-0.041_666_7, 0.25, 0.002_526_2, 7.6e-6]),
            in_cos2(&[0.001_39, -0.083_33, 0.163_58, 0.005_62]),
        ],
        odd: [
            parallel,
            in_cos2(&[-0.166_666_67, 0.333_333_3, 1.123_09e-3]),
            in_cos2(&[0.008_333, -0.166_667, 0.196_743, 4.043e-3]),
            in_cos2(&[-0.000_2, 0.036_1, -0.166_7, 0.142_9]),
        ],
    }
}
