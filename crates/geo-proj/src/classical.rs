//! The truncated series of the textbooks, after Pylypiuk 2002, for reproducing old catalogues.
//!
//! Each takes its parameters from the projection that it approximates, is good to millimetres in a
//! stated region, and refuses points outside it. For anything new, use the projection itself.
//!
//! ```
//! use geo_proj::classical::KrasovskyPolynomials;
//! use geo_proj::{Ellipsoid, GaussKruger, Geodetic};
//!
//! let zone = GaussKruger::six_degree(Ellipsoid::KRASOVSKY, 7)?;
//! let position = Geodetic::from_degrees(55.75, 37.6, 0.0)?;
//! let catalogued = KrasovskyPolynomials::new(zone)?.forward(position)?;
//! assert!((catalogued.northing - zone.forward(position)?.northing).abs() < 0.001);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod krasovsky;
mod lambert;
mod meridian;
mod transverse_mercator;
mod zone;

pub use krasovsky::KrasovskyPolynomials;
pub use lambert::LambertSeries;
pub use transverse_mercator::TransverseMercatorSeries;

use geo_ellipsoid::{Angle, CoordinateError, Ellipsoid, Geodetic, Grid, Metres};

/// Flatter than any ellipsoid of the Earth in use. The series drop powers of the eccentricity.
const MAX_FLATTENING: f64 = 1.0 / 290.0;
/// How far, in degrees, an inverse reaches beyond the region, so that it takes back every point
/// that the forward series gave, errors included.
const INVERSE_MARGIN: f64 = 1e-6;

/// A series does not serve a projection, or a point.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum SeriesError {
    /// The numbers are not a position.
    #[error(transparent)]
    Coordinate(#[from] CoordinateError),
    /// The flattening is above 1/290.
    #[error(
        "a flattening of {0} is too great for the classical series, which take at most 1/290; use \
         the projection itself"
    )]
    Flattening(f64),
    /// The ellipsoid is not the one whose figures are built into the polynomials.
    #[error(
        "the polynomials hold for Krasovsky's ellipsoid only; use the transverse Mercator series"
    )]
    NotKrasovsky,
    /// The cone does not touch the origin's parallel, or that is not from 5° to 75° north or south.
    #[error(
        "the Lambert series need one standard parallel, through the origin and 5° to 75° from the \
         equator; use the projection itself"
    )]
    UnsuitableCone,
    /// The position is outside the series' region.
    #[error(
        "latitude {latitude}, longitude {longitude} is outside the region of the classical series; \
         check the zone, or use the projection itself"
    )]
    OutsideRegion {
        /// The position's latitude.
        latitude: Angle,
        /// The position's longitude.
        longitude: Angle,
    },
    /// No position in the series' region has these grid coordinates.
    #[error(
        "easting {easting}, northing {northing} is outside the region of the classical series; \
         check the zone prefix and the order of the columns, or use the projection itself"
    )]
    OffMap {
        /// The point's easting.
        easting: Metres,
        /// The point's northing.
        northing: Metres,
    },
}

impl SeriesError {
    fn outside(position: Geodetic) -> Self {
        Self::OutsideRegion {
            latitude: position.latitude(),
            longitude: position.longitude(),
        }
    }

    fn off_map(point: Grid) -> Self {
        Self::OffMap {
            easting: Metres(point.easting),
            northing: Metres(point.northing),
        }
    }
}

fn check_flattening(ellipsoid: Ellipsoid) -> Result<(), SeriesError> {
    if ellipsoid.flattening() > MAX_FLATTENING {
        return Err(SeriesError::Flattening(ellipsoid.flattening()));
    }
    Ok(())
}

/// c₀ + c₁x + c₂x² + …
fn polynomial(x: f64, coefficients: &[f64]) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, c| sum * x + c)
}
