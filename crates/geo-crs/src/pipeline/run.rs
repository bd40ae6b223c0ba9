//! Running stages on one point or on a batch.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};

use geo_datum::Epoch;
use geo_ellipsoid::{Batch, BatchError, CoordinateError};

use super::stage::{PointFault, Stage};

/// Far beyond any position, and small enough that no stage overflows on it.
const MAX_LENGTH: f64 = 1e15;
/// The epochs that a time-dependent shift takes. Anything else is a slip, such as a date.
const YEARS: RangeInclusive<f64> = 1e3..=3e3;

/// A point that could not be converted.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error("cannot convert ({:?}, {:?}, {:?}): {fault}", point[0], point[1], point[2])]
pub struct PointError {
    point: [f64; 3],
    fault: PointFault,
}

impl PointError {
    pub(super) fn new(point: [f64; 3], fault: PointFault) -> Self {
        Self { point, fault }
    }

    /// The point as it was given.
    pub fn point(&self) -> [f64; 3] {
        self.point
    }

    /// The cause.
    pub fn fault(&self) -> PointFault {
        self.fault
    }
}

/// What became of a batch whose points were also tested against the datum shift's area.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
#[non_exhaustive]
pub struct BatchOutcome {
    /// The points that failed, which now hold NaN.
    pub result: Result<(), BatchError<PointError>>,
    /// How many of the others lie outside the shift's area. They were converted all the same.
    pub outside: usize,
}

pub(crate) fn counting(stages: &[Stage], points: Batch<'_>) -> BatchOutcome {
    let outside = AtomicUsize::new(0);
    let result = convert_batch(stages, points, Some(&outside));
    BatchOutcome {
        result,
        outside: outside.into_inner(),
    }
}

/// Not every stage looks at every coordinate, so all three are checked on the way in.
#[inline]
fn check(point: [f64; 3]) -> Result<[f64; 3], PointFault> {
    match point
        .into_iter()
        .find(|value| !(-MAX_LENGTH..=MAX_LENGTH).contains(value))
    {
        Some(value) => Err(CoordinateError::Length(value).into()),
        None => Ok(point),
    }
}

pub(crate) fn convert(stages: &[Stage], point: [f64; 3]) -> Result<[f64; 3], PointError> {
    convert_at(stages, point, None)
}

pub(super) fn convert_at(
    stages: &[Stage],
    point: [f64; 3],
    epoch: Option<Epoch>,
) -> Result<[f64; 3], PointError> {
    if let Some(Epoch(year)) = epoch.filter(|epoch| !YEARS.contains(&epoch.0)) {
        return Err(PointError::new(point, PointFault::Epoch(year)));
    }
    let through = |point| {
        stages
            .iter()
            .try_fold(point, |point, stage| stage.convert(point, epoch))
    };
    check(point)
        .and_then(through)
        .map_err(|fault| PointError { point, fault })
}

fn columns<'a>(block: &'a Batch<'_>) -> [&'a [f64]; 3] {
    block
        .as_columns()
        .unwrap_or_else(|| unreachable!("a block is in columns"))
}

pub(crate) fn convert_batch(
    stages: &[Stage],
    points: Batch<'_>,
    outside: Option<&AtomicUsize>,
) -> Result<(), BatchError<PointError>> {
    points.by_blocks(|mut block| {
        // The stages work in place, and an error quotes the point as it was given.
        let given = columns(&block).concat();
        let count = block.len();
        let point = |index: usize| [0, 1, 2].map(|axis| given[axis * count + index]);
        let mut failures = Vec::new();
        if !given
            .iter()
            .fold(true, |all, value| all & (value.abs() <= MAX_LENGTH))
        {
            failures
                .extend((0..count).filter_map(|index| Some((index, check(point(index)).err()?))));
        }
        let mut strays = Vec::new();
        for stage in stages {
            match stage {
                Stage::Watch(watch) if outside.is_some() => {
                    strays.extend(watch.strays(columns(&block)))
                }
                _ => failures.extend(stage.convert_batch(block.reborrow())),
            }
        }
        let quoted = |(index, fault)| {
            (
                index,
                PointError {
                    point: point(index),
                    fault,
                },
            )
        };
        let result = BatchError::check(failures.into_iter().map(quoted).collect());
        if let Some(outside) = outside {
            let failures = result.as_ref().err().map_or(&[][..], BatchError::failures);
            strays.sort_unstable();
            strays.dedup();
            strays.retain(|index| {
                failures
                    .binary_search_by_key(index, |failure| failure.0)
                    .is_err()
            });
            outside.fetch_add(strays.len(), Ordering::Relaxed);
        }
        result
    })
}
