//! The directions in which a side's coordinates count, and the metres in their units.

use geo_crs::{Crs, CrsKind};
use geo_ellipsoid::{Angle, Cartesian, Geodetic, Metres, TopocentricFrame};
use geo_io::CoordinateKind;
use nalgebra::Matrix3;

/// The directions of a quantity's three components.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Along {
    /// Those of the coordinates, which beside angles are east, north and up.
    Coordinates,
    /// East, north and up, also beside geocentric coordinates. On a grid they are the grid's.
    Local,
    /// Geocentric beside angles, and otherwise those of the coordinates.
    Geocentric,
}

/// The axes of one side of a transformation.
#[derive(Clone)]
pub(crate) struct Axes {
    pub(crate) crs: Option<Crs>,
    pub(crate) kind: CoordinateKind,
    /// Of positions and of heights, as the transformation takes or gives them.
    pub(crate) units: [Metres; 2],
}

impl Axes {
    pub(crate) fn of(crs: &Crs) -> Self {
        let heights = if crs.kind() == CrsKind::Geocentric {
            crs.unit()
        } else {
            crs.height_unit()
        };
        Self {
            crs: Some(crs.clone()),
            kind: crate::systems::coordinate_kind(crs),
            units: [crs.unit(), heights],
        }
    }

    /// Of two sets of names for three components, that which suits the coordinates.
    pub(super) fn names(&self, [cartesian, local]: [[&'static str; 3]; 2]) -> [&'static str; 3] {
        if self.kind == CoordinateKind::Cartesian {
            cartesian
        } else {
            local
        }
    }

    /// The unit of a length whose heading names none.
    pub(super) fn usual_unit(&self) -> Metres {
        if self.crs.is_some() {
            Metres(1.0)
        } else {
            self.units[0]
        }
    }

    pub(super) fn is_geocentric(&self) -> bool {
        self.crs
            .as_ref()
            .is_some_and(|crs| crs.kind() == CrsKind::Geocentric)
    }

    fn geographic(&self) -> Option<&Crs> {
        self.crs
            .as_ref()
            .filter(|crs| crs.kind() == CrsKind::Geographic)
    }

    /// The metres by which a point moves for one unit of each coordinate.
    pub(super) fn metres_per_unit(&self, [_, latitude, height]: [f64; 3]) -> [f64; 3] {
        let [Metres(plan), Metres(up)] = self.units;
        let Some(ellipsoid) = self.geographic().map(Crs::ellipsoid) else {
            return [plan, plan, up];
        };
        let angle = Angle::from_degrees(latitude);
        let per_degree = |Metres(radius)| (radius + height * up).to_radians();
        let parallel =
            per_degree(ellipsoid.prime_vertical_radius(angle)) * latitude.to_radians().cos();
        [parallel, per_degree(ellipsoid.meridian_radius(angle)), up]
    }

    /// The rotation from components `along` to those along the coordinates, at a point.
    pub(super) fn turn_from(&self, along: Along, point: [f64; 3]) -> Option<Matrix3<f64>> {
        let to_local = |crs: &Crs, place| {
            Matrix3::from(TopocentricFrame::new(crs.ellipsoid(), place).axes()).transpose()
        };
        Some(match (&self.crs, along) {
            (Some(crs), Along::Local) if self.is_geocentric() => {
                let place = Cartesian::from(point.map(|length| length * self.units[0].0));
                to_local(crs, crs.ellipsoid().to_geodetic(place).ok()?).transpose()
            }
            (Some(crs), Along::Geocentric) if self.geographic().is_some() => {
                let longitude = point[0] + crs.prime_meridian().degrees();
                to_local(crs, Geodetic::from_degrees(point[1], longitude, 0.0).ok()?)
            }
            _ => Matrix3::identity(),
        })
    }
}
