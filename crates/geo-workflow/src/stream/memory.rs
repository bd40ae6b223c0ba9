//! Moving points in place.

use geo_crs::{BatchError, PointError};
use geo_diagnostic::Code;

use crate::error::Error;

/// As many points as the head of a file has, so that both choose the same shift.
const HEAD_POINTS: usize = 4_096;

/// The first points that are numbers.
pub(crate) fn head_of(points: &[[f64; 3]]) -> Vec<[f64; 3]> {
    let finite = points.iter().filter(|point| is_finite(point));
    finite.take(HEAD_POINTS).copied().collect()
}

fn is_finite(point: &[f64; 3]) -> bool {
    point.iter().all(|value| value.is_finite())
}

pub(crate) fn label_of_index(index: usize) -> String {
    format!("the point at index {index}")
}

pub(crate) fn refuse_failures(result: Result<(), BatchError<PointError>>) -> Result<(), Error> {
    result.map_err(|error| Error::data(Code::BadPoint, error.to_string()))
}
