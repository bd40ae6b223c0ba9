//! Noticing points that lie where a shift or a fit was not made for.

use geo_ellipsoid::Ellipsoid;

use crate::system::area::Bounds;

/// Where points are expected to lie.
#[derive(Debug, Clone)]
pub(crate) enum Watch {
    /// In all of some areas. The ellipsoid is set if the points are geocentric here.
    Areas {
        areas: Vec<Bounds>,
        ellipsoid: Option<Ellipsoid>,
    },
    /// Near a centre, by their first two or three coordinates.
    #[cfg(feature = "fit")]
    Ball {
        centre: [f64; 3],
        radius: f64,
        dimension: usize,
    },
    /// Where a distortion field has not begun to fade.
    #[cfg(feature = "fit")]
    Field(geo_datum::field::ResidualField),
}

impl Watch {
    /// The indices of the points that lie elsewhere.
    pub(crate) fn strays(&self, [x, y, z]: [&[f64]; 3]) -> Vec<usize> {
        (0..x.len())
            .filter(|&index| !self.holds([x[index], y[index], z[index]]))
            .collect()
    }

    #[inline]
    fn holds(&self, point @ [x, y, z]: [f64; 3]) -> bool {
        match self {
            Self::Areas { areas, ellipsoid } => {
                // Exact on the surface, and within 0.2° at any height.
                let place = ellipsoid.map_or([point[0], point[1]], |ellipsoid| {
                    let across = (x * x + y * y).sqrt() * (1.0 - ellipsoid.eccentricity_squared());
                    [y.atan2(x).to_degrees(), z.atan2(across).to_degrees()]
                });
                areas.iter().all(|area| area.holds(place, 0.0))
            }
            #[cfg(feature = "fit")]
            Self::Field(field) => field.covers(point.into()),
            #[cfg(feature = "fit")]
            Self::Ball {
                centre,
                radius,
                dimension,
            } => {
                (0..*dimension)
                    .map(|axis| (point[axis] - centre[axis]).powi(2))
                    .sum::<f64>()
                    <= radius * radius
            }
        }
    }
}
