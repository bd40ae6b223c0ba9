//! A control point as the adjustments of a calibration need it.

use geo_datum::fit::{Accuracy, Pair, Side};
use geo_ellipsoid::{Cartesian, Geodetic};

use crate::fit::control::axes_at;
use crate::fit::positions::Positions;
use crate::fit::{CalibrationRecord, ControlPoint, PointTest, SolutionError};
use crate::{Crs, Pipeline, Shift};

/// A control point, with its source on the grid's datum and its accuracies east, north and up.
pub(super) struct Station {
    pub(super) name: String,
    /// The longitude counts from Greenwich.
    pub(super) position: Geodetic,
    /// Its longitude and latitude as the datum counts them.
    on_datum: [f64; 2],
    pub(super) grid: Option<[f64; 2]>,
    /// The source's height and the grid's, if both are known.
    pub(super) heights: Option<[f64; 2]>,
    pub(super) accuracies: [Accuracy; 2],
    pub(super) check: bool,
}

/// The stations' places on a projection in metres, along that projection's own axes.
pub(super) fn project<'a>(
    stations: impl IntoIterator<Item = &'a Station>,
    datum: &Crs,
    projection: &Crs,
) -> Result<Vec<Cartesian>, SolutionError> {
    let pipeline = Pipeline::new(datum, projection, &Shift::none())?;
    let place = |station: &Station| {
        let [longitude, latitude] = station.on_datum;
        let [first, second, _] = pipeline
            .forward([longitude, latitude, 0.0])
            .map_err(|error| SolutionError::at(&station.name, error.fault()))?;
        Ok(Cartesian::new(first, second, 0.0))
    };
    stations.into_iter().map(place).collect()
}

impl Station {
    pub(super) fn new(point: ControlPoint, onto_datum: &Pipeline) -> Result<Self, SolutionError> {
        let fault = |cause: &dyn std::fmt::Display| SolutionError::at(&point.name, cause);
        let [first, second] = point.marks[Side::Source].plan.ok_or_else(|| {
            fault(&"it has no position in the source system; give one, also for a benchmark")
        })?;
        let moved = onto_datum
            .forward([
                first,
                second,
                point.marks[Side::Source].height.unwrap_or(0.0),
            ])
            .map_err(|error| fault(&error.fault()))?;
        let position = onto_datum
            .target()
            .locate(moved)
            .map_err(|error| fault(&error))?;
        let height = point.marks[Side::Source]
            .height
            .and(point.marks[Side::Target].height)
            .filter(|_| !point.height_off);
        Ok(Self {
            position,
            on_datum: [moved[0], moved[1]],
            grid: point.marks[Side::Target]
                .plan
                .filter(|_| !point.position_off),
            heights: height.map(|height| [position.height().0, height]),
            accuracies: [
                point.marks[Side::Source]
                    .accuracy
                    .in_axes(|| Some(axes_at(position)), || None),
                point.marks[Side::Target].accuracy.in_axes(|| None, || None),
            ],
            check: point.check,
            name: point.name,
        })
    }

    /// The pair from a projection of this station to its place on the grid.
    pub(super) fn pair(&self, projected: Cartesian) -> Pair {
        let [east, north] = self.grid.unwrap_or_default();
        let pair = Pair::new(projected, [east, north, 0.0])
            .with_accuracy(Side::Source, self.accuracies[0].clone())
            .with_accuracy(Side::Target, self.accuracies[1].clone());
        if self.check {
            pair.as_check_point()
        } else {
            pair
        }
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

/// The estimate of the stations' positions on the grid.
pub(super) struct OnGrid {
    pub(super) positions: Positions,
    /// Without the datum shift.
    pub(super) calibration: CalibrationRecord,
    /// For each station that has a grid position, its residual and test.
    pub(super) points: Vec<([f64; 2], PointTest)>,
}
