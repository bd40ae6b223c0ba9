//! What every projection offers.

use core::any::Any;
use core::fmt::Debug;

use geo_ellipsoid::{Angle, BatchError, Geodetic, Grid, PlaneBatch};

use crate::ProjectError;

/// A map projection, with its true inverse.
///
/// A point gets the same bits alone as in a batch. Heights pass through unchanged.
///
/// ```
/// use geo_proj::{Angle, Ellipsoid, Geodetic, Mercator, Origin, Projection};
///
/// let map = Mercator::new(Ellipsoid::WGS84, Origin::new(Angle::ZERO, Angle::ZERO))?;
/// let grid = map.forward(Geodetic::from_degrees(50.0, 10.0, 0.0)?)?;
///
/// let mut rows = vec![[10.0, 50.0], [11.0, 51.0]];
/// map.forward_batch((&mut rows).into())?;
/// assert_eq!(rows[0], [grid.easting, grid.northing]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Projection: Any + Debug + Send + Sync {
    /// Projects a position to easting and northing.
    ///
    /// # Errors
    /// [`ProjectError::OutsideDomain`] beyond the domain that the projection states.
    fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError>;

    /// The position of a grid point, with its longitude between ±180°.
    ///
    /// # Errors
    /// If no position in the projection's domain has these coordinates.
    fn inverse(&self, point: Grid) -> Result<Geodetic, ProjectError>;

    /// Rows of longitude and latitude, in degrees, to easting and northing, in place.
    ///
    /// # Errors
    /// The rows that are no position, or that [`forward`](Self::forward) would refuse.
    fn forward_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>>;

    /// Rows of easting and northing to longitude and latitude, in degrees, in place.
    ///
    /// # Errors
    /// The rows that [`inverse`](Self::inverse) would refuse.
    fn inverse_batch(&self, points: PlaneBatch<'_>) -> Result<(), BatchError<ProjectError>>;

    /// The scale factor and meridian convergence at a position.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward), and where the scale is infinite.
    fn distortion(&self, position: Geodetic) -> Result<Distortion, ProjectError>;

    /// [`forward`](Self::forward) for a pipeline, with NaN for an error. Bare numbers cross a
    /// dynamic call in registers, where a point in memory would have to wait for the one before.
    #[doc(hidden)]
    fn forward_bare(&self, longitude: f64, latitude: f64) -> (f64, f64) {
        let position = Geodetic::from_degrees(latitude, longitude, 0.0).ok();
        let point = position.and_then(|position| self.forward(position).ok());
        point.map_or((f64::NAN, f64::NAN), |point| {
            (point.easting, point.northing)
        })
    }

    /// The same for [`inverse`](Self::inverse), with the longitude first.
    #[doc(hidden)]
    fn inverse_bare(&self, easting: f64, northing: f64) -> (f64, f64) {
        let position = self.inverse(Grid::new(easting, northing, 0.0));
        let [longitude, latitude, _] = position.map_or([f64::NAN; 3], Geodetic::to_lon_lat_height);
        (longitude, latitude)
    }
}

/// What a projection does to lengths and directions at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Distortion {
    /// A short length on the grid over the same length on the ellipsoid. Where that depends on the
    /// direction, this is the scale along the meridian.
    pub scale: f64,
    /// The bearing of grid north, clockwise from true north.
    pub convergence: Angle,
    /// The scale along the parallel. `None` for a conformal projection, which has one scale in
    /// all directions.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Option::is_none")
    )]
    pub parallel_scale: Option<f64>,
}

impl Distortion {
    pub(crate) fn conformal(scale: f64, convergence: Angle) -> Self {
        Self {
            scale,
            convergence,
            parallel_scale: None,
        }
    }
}

/// Gives a projection the calls of the trait as its own, so that its users need not import it.
macro_rules! with_own_calls {
    ($projection:ty) => {
        /// The calls of [`Projection`], without importing it.
        impl $projection {
            /// Projects a position to easting and northing. The height passes through.
            ///
            /// # Errors
            /// [`ProjectError::OutsideDomain`] where the projection is infinite, or off by more than 1 mm.
            pub fn forward(&self, position: Geodetic) -> Result<Grid, ProjectError> {
                Projection::forward(self, position)
            }

            /// The position of a grid point, with its longitude between ±180°.
            ///
            /// # Errors
            /// If no position in the projection's domain has these coordinates.
            pub fn inverse(&self, point: Grid) -> Result<Geodetic, ProjectError> {
                Projection::inverse(self, point)
            }

            /// Rows of longitude and latitude, in degrees, to easting and northing, in place.
            ///
            /// # Errors
            /// The rows that are no position, or that [`forward`](Self::forward) would refuse.
            pub fn forward_batch<'a>(
                &self,
                points: impl Into<PlaneBatch<'a>>,
            ) -> Result<(), BatchError<ProjectError>> {
                Projection::forward_batch(self, points.into())
            }

            /// Rows of easting and northing to longitude and latitude, in degrees, in place.
            ///
            /// # Errors
            /// The rows that [`inverse`](Self::inverse) would refuse.
            pub fn inverse_batch<'a>(
                &self,
                points: impl Into<PlaneBatch<'a>>,
            ) -> Result<(), BatchError<ProjectError>> {
                Projection::inverse_batch(self, points.into())
            }
        }
    };
}
pub(crate) use with_own_calls;
