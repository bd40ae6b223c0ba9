//! What the two forms of the transverse Mercator series share: the region, the sums, the inverse.

use geo_ellipsoid::{Angle, Geodetic, Grid, Metres};
#[cfg(not(feature = "std"))]
use num_traits::Float;

use super::meridian::MeridianSeries;
use super::{INVERSE_MARGIN, SeriesError, polynomial};
use crate::TransverseMercator;

const MAX_LATITUDE: f64 = 84.0;
/// Half a 6° zone, and the customary overlap of 30′.
const MAX_OFFSET: f64 = 3.5;

/// The coefficients of (3.3) and (3.5) at one latitude.
pub(super) struct Coefficients {
    pub(super) arc: f64,
    /// a₂, a₄, a₆.
    pub(super) even: [f64; 3],
    /// b₁, b₃, b₅, b₇.
    pub(super) odd: [f64; 4],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Zone {
    pub(super) projection: TransverseMercator,
    pub(super) meridian: MeridianSeries,
    /// The meridian arc up to the latitude of origin.
    origin_arc: f64,
}

impl Zone {
    pub(super) fn new(projection: TransverseMercator) -> Self {
        let meridian = MeridianSeries::new(projection.ellipsoid());
        let origin_arc = meridian.arc(projection.origin().latitude().radians());
        Self {
            projection,
            meridian,
            origin_arc,
        }
    }

    /// (3.3) and (3.5), with the scale of (3.28).
    pub(super) fn forward(
        &self,
        position: Geodetic,
        coefficients: impl Fn(Angle) -> Coefficients,
    ) -> Result<Grid, SeriesError> {
        let origin = self.projection.origin();
        let offset = (position.longitude() - origin.longitude()).wrapped();
        if !is_inside(position.latitude(), offset, 0.0) {
            return Err(SeriesError::outside(position));
        }
        let Coefficients {
            arc,
            even: [a2, a4, a6],
            odd: [b1, b3, b5, b7],
        } = coefficients(position.latitude());
        let l = offset.radians();
        let north = arc + a2 * l * l * polynomial(l * l, &[0.5, a4, a6]);
        let east = b1 * l * polynomial(l * l, &[1.0, b3, b5, b7]);
        Ok(Grid {
            easting: origin.false_easting().0 + origin.scale() * east,
            northing: origin.false_northing().0 + origin.scale() * (north - self.origin_arc),
            height: position.height().0,
        })
    }

    /// (3.22)–(3.26), given the radius of the prime vertical as a function of latitude.
    pub(super) fn inverse(
        &self,
        point: Grid,
        radius: impl Fn(Angle) -> f64,
    ) -> Result<Geodetic, SeriesError> {
        let origin = self.projection.origin();
        let east = (point.easting - origin.false_easting().0) / origin.scale();
        let north = (point.northing - origin.false_northing().0) / origin.scale() + self.origin_arc;
        let footpoint = Angle::from_radians(self.meridian.footpoint(north));
        let (sin, cos) = footpoint.sin_cos();
        let u = east / radius(footpoint);
        // Far outside the region a truncated series can turn back and land inside it.
        if !is_inside(footpoint, Angle::from_radians(u / cos), 0.5) {
            return Err(SeriesError::off_map(point));
        }

        let t2 = (sin / cos).powi(2);
        let eta2 = self.projection.ellipsoid().second_eccentricity_squared() * cos * cos;
        let k0 = 1.0 + eta2;
        let k1 = 1.0 + 2.0 * t2 + eta2;
        let k2 = polynomial(eta2, &[5.0 + 3.0 * t2, 6.0 - 6.0 * t2, -3.0 - 9.0 * t2]);
        let k3 = polynomial(t2, &[5.0 + 6.0 * eta2, 28.0 + 8.0 * eta2, 24.0]);
        let k4 = polynomial(t2, &[61.0, 90.0, 45.0]);
        let drop = sin / cos * u * u * polynomial(u * u, &[k0 / 2.0, -k2 / 24.0, k4 / 720.0]);
        let offset = u / cos * polynomial(u * u, &[1.0, -k1 / 6.0, k3 / 120.0]);

        let (latitude, offset) = (
            footpoint - Angle::from_radians(drop),
            Angle::from_radians(offset),
        );
        if !is_inside(latitude, offset, INVERSE_MARGIN) {
            return Err(SeriesError::off_map(point));
        }
        let longitude = (origin.longitude() + offset).wrapped();
        Ok(Geodetic::new(latitude, longitude, Metres(point.height))?)
    }
}

fn is_inside(latitude: Angle, offset: Angle, margin: f64) -> bool {
    latitude.degrees().abs() <= MAX_LATITUDE + margin
        && offset.degrees().abs() <= MAX_OFFSET + margin
}
