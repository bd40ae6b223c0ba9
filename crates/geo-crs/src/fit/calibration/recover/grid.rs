//! A projection as a list of numbers, and its derivatives by them.

use geo_datum::fit::Unit;
use geo_ellipsoid::{Angle, Geodetic};

use crate::projection::projector::Projector;
use crate::system::definition::{Coordinates, Definition, GridOrigin};
use crate::{Crs, CrsError};

/// PROJ's names, in the order of [`Values`].
pub(in crate::fit) const NAMES: [&str; 7] =
    ["lat_0", "lon_0", "lat_1", "lat_2", "k_0", "x_0", "y_0"];
pub(super) const UNITS: [Unit; 7] = [
    Unit::Degree,
    Unit::Degree,
    Unit::Degree,
    Unit::Degree,
    Unit::One,
    Unit::Metre,
    Unit::Metre,
];
pub(super) const LAT_0: usize = 0;
pub(super) const LON_0: usize = 1;
pub(super) const LAT_1: usize = 2;
pub(super) const LAT_2: usize = 3;
pub(super) const K_0: usize = 4;
pub(super) const X_0: usize = 5;
pub(super) const Y_0: usize = 6;

/// Central differences over about 100 m are good to eleven digits.
const STEPS: [f64; 7] = [1e-3, 1e-3, 1e-3, 1e-3, 1e-3, 100.0, 100.0];

pub(in crate::fit) type Values = [f64; 7];

/// Which projection the values describe, and on which datum.
#[derive(Debug, Clone)]
pub(in crate::fit) struct Family {
    pub(in crate::fit) datum: Crs,
    pub(in crate::fit) is_cone: bool,
    /// Whether `lat_2` is ignored for `lat_1`.
    pub(in crate::fit) tangent: bool,
}

impl Family {
    fn definition(&self, values: &Values) -> Definition {
        let longitude = Angle::from_degrees(values[LON_0]).wrapped().degrees();
        let origin = GridOrigin::from([
            values[LAT_0],
            longitude,
            values[K_0],
            values[X_0],
            values[Y_0],
        ]);
        let parallels = [
            values[LAT_1],
            values[if self.tangent { LAT_1 } else { LAT_2 }],
        ];
        let coordinates = if self.is_cone {
            Coordinates::lambert(origin, parallels)
        } else {
            Coordinates::transverse_mercator(origin)
        };
        Definition::new(self.datum.definition().datum.clone(), coordinates)
    }

    pub(super) fn crs(&self, values: &Values) -> Result<Crs, CrsError> {
        Ok(Crs::build(self.definition(values), None)?.with_name("Recovered grid"))
    }

    pub(super) fn projector(&self, values: &Values) -> Option<Projector> {
        Projector::new(&self.definition(values), self.datum.ellipsoid())
            .ok()
            .flatten()
    }

    /// The projection at these values, and beside them along each one that is `free`.
    pub(in crate::fit) fn linearised(
        &self,
        values: &Values,
        free: &[bool; 7],
    ) -> Option<Linearised> {
        let beside = |index: usize, sign: f64| {
            self.projector(&std::array::from_fn(|i| {
                values[i] + if i == index { sign * STEPS[i] } else { 0.0 }
            }))
        };
        let neighbours = (0..7)
            .filter(|&index| free[index])
            .map(|index| Some((index, [beside(index, 1.0)?, beside(index, -1.0)?])));
        Some(Linearised {
            centre: self.projector(values)?,
            neighbours: neighbours.collect::<Option<_>>()?,
        })
    }
}

#[derive(Debug, Clone)]
pub(in crate::fit) struct Linearised {
    pub(in crate::fit) centre: Projector,
    neighbours: Vec<(usize, [Projector; 2])>,
}

impl Linearised {
    /// East and north, and a row of derivatives for each.
    pub(in crate::fit) fn at(&self, position: Geodetic) -> Option<([f64; 2], [Values; 2])> {
        let mut slopes = [[0.0; 7]; 2];
        for &(index, [ref above, ref below]) in &self.neighbours {
            let (above, below) = (above.forward(position).ok()?, below.forward(position).ok()?);
            slopes[0][index] = (above.easting - below.easting) / (2.0 * STEPS[index]);
            slopes[1][index] = (above.northing - below.northing) / (2.0 * STEPS[index]);
        }
        self.centre
            .forward(position)
            .ok()
            .map(|grid| ([grid.easting, grid.northing], slopes))
    }
}
