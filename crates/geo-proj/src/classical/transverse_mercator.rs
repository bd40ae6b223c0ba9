//! Gauss's power series, for any ellipsoid of the Earth.

use geo_ellipsoid::{Angle, Geodetic, Grid};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use super::zone::{Coefficients, Zone};
use super::{SeriesError, check_flattening, polynomial};
use crate::TransverseMercator;
use crate::stored::stored_as;

/// Gauss–Krüger and UTM as power series in the longitude from the central meridian, and back in
/// the easting (Pylypiuk 2002, 3.1 and 3.11–3.40).
///
/// The region reaches 3.5° from the central meridian and 84° from the equator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TransverseMercatorSeries(Zone);

stored_as!(TransverseMercatorSeries, { projection: TransverseMercator }, TransverseMercatorSeries::new);

impl TransverseMercatorSeries {
    /// The series for a [`GaussKruger`](crate::GaussKruger) or [`Utm`](crate::Utm) zone, or any
    /// other transverse Mercator grid.
    ///
    /// # Errors
    /// [`SeriesError::Flattening`].
    pub fn new(projection: impl Into<TransverseMercator>) -> Result<Self, SeriesError> {
        let projection = projection.into();
        check_flattening(projection.ellipsoid())?;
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
        self.0
            .forward(position, |latitude| self.coefficients(latitude))
    }

    /// The position of a grid point, with its longitude between ±180°.
    ///
    /// # Errors
    /// [`SeriesError::OffMap`] outside the region, and if the height is not finite.
    pub fn inverse(&self, point: Grid) -> Result<Geodetic, SeriesError> {
        self.0.inverse(point, |latitude| self.radius(latitude))
    }

    fn radius(&self, latitude: Angle) -> f64 {
        self.0
            .projection
            .ellipsoid()
            .prime_vertical_radius(latitude)
            .0
    }

    /// (3.13) and (3.14).
    fn coefficients(&self, latitude: Angle) -> Coefficients {
        let (sin, cos) = latitude.sin_cos();
        let (c2, t2) = (cos * cos, (sin / cos).powi(2));
        let eta2 = self.0.projection.ellipsoid().second_eccentricity_squared() * c2;
        let parallel = self.radius(latitude) * cos;
        let in_t2 = |coefficients: &[f64]| polynomial(t2, coefficients);
        Coefficients {
            arc: self.0.meridian.arc(latitude.radians()),
            even: [
                parallel * sin,
                c2 / 24.0 * (5.0 - t2 + 9.0 * eta2 + 4.0 * eta2 * eta2),
                c2 * c2 / 720.0 * in_t2(&[61.0 + 270.0 * eta2, -58.0 - 330.0 * eta2, 1.0]),
            ],
            odd: [
                parallel,
                c2 / 6.0 * (1.0 - t2 + eta2),
                c2 * c2 / 120.0 * in_t2(&[5.0 + 14.0 * eta2, -18.0 - 58.0 * eta2, 1.0]),
                c2.powi(3) / 5040.0 * in_t2(&[61.0, -479.0, 179.0, -1.0]),
            ],
        }
    }
}
