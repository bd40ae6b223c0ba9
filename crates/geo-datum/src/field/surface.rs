//! The map on which a field lies.

use geo_ellipsoid::Ellipsoid;

use super::error::FieldError;
use crate::matrix::{Matrix, Vector};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Surface {
    /// x and y are the plan, and z is the height.
    Plane,
    /// The coordinates are geocentric. The map is stereographic about the third of these axes, so
    /// it keeps angles, and has no trouble at a pole or at 180°.
    Earth([Vector; 3]),
}

/// Where a point lies on the map.
pub(super) struct Place {
    pub(super) site: [f64; 2],
    /// By columns, the directions of the map's two axes there, and up.
    pub(super) axes: Matrix,
}

/// The ellipsoid's normal through a point, to 0.1 mm up to 10 km of height. Any Earth ellipsoid
/// serves, since the map only has to be the same each time.
fn normal(point: &Vector) -> Vector {
    let squared = Ellipsoid::GRS80.eccentricity_squared();
    let level = (point.xy().norm_squared() + point.z * point.z / (1.0 - squared)).sqrt();
    let flattening = 1.0 - squared * Ellipsoid::GRS80.semi_major_axis().0 / level;
    Vector::new(point.x * flattening, point.y * flattening, point.z).normalize()
}

impl Surface {
    /// The map whose centre has this unit normal.
    pub(super) fn facing(up: Vector) -> Self {
        let east = Vector::z()
            .cross(&up)
            .try_normalize(1e-12)
            .unwrap_or(Vector::y());
        Self::Earth([east, up.cross(&east), up])
    }

    pub(super) fn around(points: &[Vector]) -> Result<Self, FieldError> {
        let up = points.iter().map(normal).sum::<Vector>().normalize();
        if points.iter().all(|point| normal(point).dot(&up) > 0.0) {
            Ok(Self::facing(up))
        } else {
            Err(FieldError::TooWide)
        }
    }

    /// The point at this height over a site.
    pub(super) fn point(&self, site: [f64; 2], height: f64) -> Vector {
        let Self::Earth([east, north, centre]) = self else {
            return Vector::new(site[0], site[1], height);
        };
        let (radius, squared) = (
            Ellipsoid::GRS80.semi_major_axis().0,
            Ellipsoid::GRS80.eccentricity_squared(),
        );
        let aside = (east * site[0] + north * site[1]) / (2.0 * radius);
        let up = (centre + aside) * (2.0 / (1.0 + aside.norm_squared())) - centre;
        let across = radius / (1.0 - squared * up.z * up.z).sqrt();
        up * (across + height) - Vector::z() * (squared * across * up.z)
    }

    #[inline]
    pub(super) fn place(&self, point: &Vector) -> Place {
        let Self::Earth([east, north, centre]) = self else {
            return Place {
                site: [point.x, point.y],
                axes: Matrix::identity(),
            };
        };
        let up = normal(point);
        let [x, y] = [east, north].map(|axis| up.dot(axis) / (1.0 + up.dot(centre)));
        let between = centre + up;
        Place {
            site: [x, y].map(|half| 2.0 * Ellipsoid::GRS80.semi_major_axis().0 * half),
            axes: Matrix::from_columns(&[east - between * x, north - between * y, up]),
        }
    }
}
