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
    /// The same test for points that are geocentric, if this one is of latitude and longitude.
    pub(super) fn on_geocentric(&self, ellipsoid: Ellipsoid) -> Option<Self> {
        match self {
            Self::Areas {
                areas,
                ellipsoid: None,
            } => Some(Self::Areas {
                areas: areas.clone(),
                ellipsoid: Some(ellipsoid),
            }),
            _ => None,
        }
    }

    /// The indices of the points that lie elsewhere.
    pub(crate) fn strays(&self, [x, y, z]: [&[f64]; 3]) -> Vec<usize> {
        if let Self::Areas {
            areas,
            ellipsoid: Some(ellipsoid),
        } = self
            && areas
                .iter()
                .all(|area| holds_directions(area, ellipsoid, [x, y, z]))
        {
            return Vec::new();
        }
        (0..x.len())
            .filter(|&index| !self.holds([x[index], y[index], z[index]]))
            .collect()
    }

    #[inline]
    pub(super) fn holds(&self, point @ [x, y, z]: [f64; 3]) -> bool {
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

/// Whether all of some geocentric points lie in an area. It takes no angle, so it is quick.
fn holds_directions(area: &Bounds, ellipsoid: &Ellipsoid, [x, y, z]: [&[f64]; 3]) -> bool {
    let [south, north, middle, half_width] =
        [area.south, area.north, area.centre()[0], area.width() / 2.0]
            .map(|degrees| degrees.to_radians().sin_cos());
    let squeeze = 1.0 - ellipsoid.eccentricity_squared();
    x.iter().zip(y).zip(z).fold(true, |all, ((x, y), z)| {
        let from_axis = (x * x + y * y).sqrt();
        let above = |(sin, cos): (f64, f64)| z * cos - from_axis * (squeeze * sin);
        let is_between_meridians = x * middle.1 + y * middle.0 >= from_axis * half_width.1;
        all & is_between_meridians & (above(south) >= 0.0) & (above(north) <= 0.0)
    })
}
