//! Points in an array. They become columns of numbers, which are matched and checked as a file's are.

use geo_crs::Crs;
use geo_ellipsoid::Metres;
use geo_io::{Cells, Column, CoordinateKind, Input};

use crate::error::Error;
use crate::systems;

/// Points in memory, with their names and accuracies.
///
/// ```
/// use geo_ellipsoid::Metres;
/// use geo_workflow::{PointList, Points};
///
/// let points: Points = PointList::new([[5000.0, 2000.0, 48.2], [5120.5, 2310.0, f64::NAN]])
///     .names(["Mill", "Bridge"])
///     .sigmas([[0.008, 0.008, 0.02].map(Metres); 2])
///     .into();
/// ```
#[derive(Debug, Clone)]
pub struct PointList {
    coordinates: Vec<[f64; 3]>,
    names: Option<Vec<String>>,
    sigmas: Option<Vec<[Metres; 3]>>,
}

impl PointList {
    /// Points with east or longitude first, named by their numbers from 1. NaN stands for what is
    /// not known: a point's height, or a benchmark's position.
    pub fn new(coordinates: impl Into<Vec<[f64; 3]>>) -> Self {
        Self {
            coordinates: coordinates.into(),
            names: None,
            sigmas: None,
        }
    }

    /// Gives each point the name by which it is matched.
    #[must_use]
    pub fn names(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.names = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Gives each point its standard deviations: east, north and up in a grid or a geographic
    /// system, and otherwise along the axes.
    #[must_use]
    pub fn sigmas(mut self, sigmas: impl Into<Vec<[Metres; 3]>>) -> Self {
        self.sigmas = Some(sigmas.into());
        self
    }

    pub(super) fn into_input(self, role: &str, crs: Option<&Crs>) -> Result<Input, Error> {
        let count = self.coordinates.len();
        let lengths = [
            ("names", self.names.as_ref().map(Vec::len)),
            ("standard deviations", self.sigmas.as_ref().map(Vec::len)),
        ];
        for (what, length) in lengths {
            if let Some(length) = length.filter(|&length| length != count) {
                return Err(Error::usage(format!(
                    "the {role} has {count} points and {length} {what}; give as many of each"
                )));
            }
        }
        // An array does not say what its heights are, and nor does a heading z.
        let (coordinates, sigmas) =
            match crs.map_or(CoordinateKind::Cartesian, systems::coordinate_kind) {
                CoordinateKind::Cartesian => (["x", "y", "z"], ["sx", "sy", "sz"]),
                CoordinateKind::Grid => (["e", "n", "z"], ["se", "sn", "sh"]),
                CoordinateKind::Geodetic => (["lon (deg)", "lat (deg)", "z"], ["se", "sn", "sh"]),
            };
        let axes = 0..2 + usize::from(self.coordinates.iter().any(|point| !point[2].is_nan()));
        let column = |heading: &str, cells| Column {
            heading: heading.into(),
            cells,
        };
        let mut columns = Vec::from_iter(self.names.map(|names| column("id", Cells::Texts(names))));
        for axis in axes.clone() {
            let values = self.coordinates.iter().map(|point| point[axis]);
            columns.push(column(coordinates[axis], Cells::Numbers(values.collect())));
        }
        for (axis, given) in axes.zip(self.sigmas.iter().cycle()) {
            columns.push(column(
                sigmas[axis],
                Cells::Numbers(given.iter().map(|sigmas| sigmas[axis].0).collect()),
            ));
        }
        Ok(Input::from_columns(role, columns))
    }
}
