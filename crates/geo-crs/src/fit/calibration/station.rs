//! A control point as the adjustments of a calibration need it.

use geo_datum::fit::{Accuracy, Pair, Side};
use geo_ellipsoid::{Cartesian, Geodetic};

use crate::Crs;
use crate::fit::SolutionError;
use crate::text::excerpt;

/// A control point, with its source on the grid's datum and its accuracies east, north and up.
pub(super) struct Station {
    pub(super) name: String,
    /// The longitude counts from Greenwich.
    pub(super) position: Geodetic,
    pub(super) grid: Option<[f64; 2]>,
    /// The grid's height less the ellipsoidal one.
    pub(super) rise: Option<f64>,
    pub(super) accuracies: [Accuracy; 2],
    pub(super) check: bool,
}

impl Station {
    pub(super) fn project(&self, grid: &Crs) -> Result<Cartesian, SolutionError> {
        let projected = grid
            .projector()
            .map(|projector| projector.forward(self.position))
            .transpose();
        Ok(projected
            .map_err(|error| SolutionError::at(&self.name, error))?
            .unwrap_or_default()
            .to_array()
            .into())
    }

    /// The pair from a projection of this station to its place on the grid.
    pub(super) fn pair(&self, projection: &Crs) -> Result<Pair, SolutionError> {
        let [east, north] = self.grid.unwrap_or_default();
        let pair = Pair::new(self.project(projection)?, [east, north, 0.0])
            .with_accuracy(Side::Source, self.accuracies[0].clone())
            .with_accuracy(Side::Target, self.accuracies[1].clone());
        Ok(if self.check {
            pair.as_check_point()
        } else {
            pair
        })
    }

    /// The variance of both sides together between two axes; 1 on the diagonal if none is stated.
    /// `swapped` says that the grid's file, and so its accuracy, gives north first.
    pub(super) fn variance(&self, row: usize, column: usize, swapped: bool) -> f64 {
        let diagonal = f64::from(row == column);
        let part = |(accuracy, [row, column]): (&Accuracy, [usize; 2])| match accuracy {
            Accuracy::Weight(weight) => Some(diagonal / weight),
            Accuracy::Sigmas(sigmas) => Some(diagonal * sigmas[row].0 * sigmas[row].0.abs()),
            Accuracy::Covariance(covariance) => Some(covariance[row][column]),
            _ => None,
        };
        let on_grid = [row, column].map(|axis| if swapped && axis < 2 { 1 - axis } else { axis });
        self.accuracies
            .iter()
            .zip([[row, column], on_grid])
            .filter_map(part)
            .reduce(|a, b| a + b)
            .unwrap_or(diagonal)
    }
}

pub(super) fn namer<'a>(stations: &'a [&Station]) -> impl Fn(usize) -> String + 'a {
    |index| excerpt(&stations[index].name)
}
