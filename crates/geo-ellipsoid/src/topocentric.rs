//! The horizon frame of a place.

use geo_simd::{Batch, BatchError, Kernel, Lanes};

use crate::point::check_length;
use crate::{Cartesian, CoordinateError, Ellipsoid, Geodetic, Topocentric};

/// East, north and up at a place. `forward` takes geocentric points into it.
///
/// ```
/// use geo_ellipsoid::{Ellipsoid, Geodetic, TopocentricFrame};
///
/// let frame = TopocentricFrame::new(Ellipsoid::WGS84, Geodetic::from_degrees(50.0, 3.0, 10.0)?);
/// let mast = Ellipsoid::WGS84.to_cartesian(Geodetic::from_degrees(50.0, 3.0, 35.0)?);
/// assert!((frame.forward(mast)?.up - 25.0).abs() < 1e-8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[doc(alias = "ENU", alias = "NED", alias = "local tangent plane")]
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(from = "Defining", into = "Defining")
)]
pub struct TopocentricFrame {
    ellipsoid: Ellipsoid,
    origin: Geodetic,
    centre: Cartesian,
    axes: [[f64; 3]; 3],
}

impl TopocentricFrame {
    /// The frame at `origin`. At a pole, the origin's longitude decides where east is.
    pub fn new(ellipsoid: Ellipsoid, origin: Geodetic) -> Self {
        let (sin_lat, cos_lat) = origin.latitude().sin_cos();
        let (sin_lon, cos_lon) = origin.longitude().sin_cos();
        let axes = [
            [-sin_lon, cos_lon, 0.0],
            [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
            [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
        ];
        Self {
            ellipsoid,
            origin,
            centre: ellipsoid.to_cartesian(origin),
            axes,
        }
    }

    /// The ellipsoid whose normal is up.
    pub fn ellipsoid(&self) -> Ellipsoid {
        self.ellipsoid
    }

    /// The place.
    pub fn origin(&self) -> Geodetic {
        self.origin
    }

    /// The geocentric unit vectors east, north and up. As a matrix's rows, they turn a geocentric
    /// vector into this frame.
    pub fn axes(&self) -> [[f64; 3]; 3] {
        self.axes
    }

    /// A geocentric point in this frame.
    ///
    /// # Errors
    /// If a coordinate is not finite.
    pub fn forward(&self, point: Cartesian) -> Result<Topocentric, CoordinateError> {
        self.motion(true).convert(point.into()).map(Into::into)
    }

    /// The geocentric coordinates of a point of this frame.
    ///
    /// # Errors
    /// If a coordinate is not finite.
    pub fn inverse(&self, point: Topocentric) -> Result<Cartesian, CoordinateError> {
        self.motion(false).convert(point.into()).map(Into::into)
    }

    /// A geocentric vector, such as a velocity or a baseline, along east, north and up. It keeps its unit.
    pub fn forward_vector(&self, vector: Cartesian) -> Topocentric {
        times(&self.axes, vector.into()).into()
    }

    /// A vector of this frame along the geocentric axes.
    pub fn inverse_vector(&self, vector: Topocentric) -> Cartesian {
        times(&self.motion(false).matrix, vector.into()).into()
    }

    /// The covariance of geocentric coordinates, along east, north and up.
    pub fn forward_covariance(&self, covariance: [[f64; 3]; 3]) -> [[f64; 3]; 3] {
        propagated(&self.axes, &covariance)
    }

    /// A covariance of this frame along the geocentric axes.
    pub fn inverse_covariance(&self, covariance: [[f64; 3]; 3]) -> [[f64; 3]; 3] {
        propagated(&self.motion(false).matrix, &covariance)
    }

    /// Rows of X, Y, Z to east, north, up, in place.
    ///
    /// # Errors
    /// The rows that are not finite.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<CoordinateError>> {
        self.motion(true).run(points.into())
    }

    /// Rows of east, north, up to X, Y, Z, in place.
    ///
    /// # Errors
    /// The rows that are not finite.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<CoordinateError>> {
        self.motion(false).run(points.into())
    }

    fn motion(&self, forward: bool) -> Motion {
        let centre = self.centre.to_array();
        if forward {
            Motion {
                from: centre,
                matrix: self.axes,
                to: [0.0; 3],
            }
        } else {
            let matrix = [0, 1, 2].map(|column| self.axes.map(|axis| axis[column]));
            Motion {
                from: [0.0; 3],
                matrix,
                to: centre,
            }
        }
    }
}

fn times(matrix: &[[f64; 3]; 3], [x, y, z]: [f64; 3]) -> [f64; 3] {
    matrix.map(|row| row[0] * x + row[1] * y + row[2] * z)
}

fn propagated(turn: &[[f64; 3]; 3], covariance: &[[f64; 3]; 3]) -> [[f64; 3]; 3] {
    turn.map(|row| times(turn, times(covariance, row)))
}

/// `matrix · (point − from) + to`.
struct Motion {
    from: [f64; 3],
    matrix: [[f64; 3]; 3],
    to: [f64; 3],
}

impl Motion {
    fn run(&self, points: Batch<'_>) -> Result<(), BatchError<CoordinateError>> {
        points.run(self)
    }
}

impl Kernel<3> for Motion {
    type Error = CoordinateError;

    #[inline(always)]
    fn eval<V: Lanes>(&self, [x, y, z]: [V; 3]) -> ([V; 3], V::Mask) {
        let [x, y, z] = geo_simd::math::matrix_times(
            &self.matrix,
            [x - self.from[0], y - self.from[1], z - self.from[2]],
        );
        ([x + self.to[0], y + self.to[1], z + self.to[2]], x.le(x))
    }

    fn explain(&self, point: [f64; 3]) -> CoordinateError {
        point
            .into_iter()
            .try_for_each(check_length)
            .err()
            .unwrap_or(CoordinateError::Length(point[0]))
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Defining {
    ellipsoid: Ellipsoid,
    origin: Geodetic,
}

#[cfg(feature = "serde")]
impl From<TopocentricFrame> for Defining {
    fn from(
        TopocentricFrame {
            ellipsoid, origin, ..
        }: TopocentricFrame,
    ) -> Self {
        Self { ellipsoid, origin }
    }
}

#[cfg(feature = "serde")]
impl From<Defining> for TopocentricFrame {
    fn from(given: Defining) -> Self {
        Self::new(given.ellipsoid, given.origin)
    }
}
