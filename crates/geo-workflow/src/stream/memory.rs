//! Moving points in place.

use geo_crs::{BatchError, PointError};

use crate::error::Error;

/// As many points as the head of a file has, so that both choose the same shift.
const HEAD_POINTS: usize = 4_096;

/// The first points that are numbers.
pub(crate) fn head_of(points: &[[f64; 3]]) -> Vec<[f64; 3]> {
    let is_finite = |point: &&[f64; 3]| point.iter().all(|value| value.is_finite());
    let finite = points.iter().filter(is_finite);
    finite.take(HEAD_POINTS).copied().collect()
}

pub(crate) fn refuse_failures(result: Result<(), BatchError<PointError>>) -> Result<(), Error> {
    result.map_err(|error| Error::data("bad-point", error))
}
