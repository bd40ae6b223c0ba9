//! Converting points from one system to another.

pub(crate) mod proj;
pub(crate) mod stage;

use std::sync::atomic::{AtomicUsize, Ordering};

use geo_ellipsoid::{Batch, BatchError, CoordinateError};

use self::stage::Stage;
use crate::{Crs, PointFault, Shift, ShiftError};

const MAX_LENGTH: f64 = 1e15;

/// The conversion from one system to another through a datum shift.
///
/// Points are `[longitude, latitude, height]`, `[easting, northing, height]` or `[x, y, z]`, in
/// each system's own units (see [`Crs`]). Heights are ellipsoidal and are transformed too; give 0
/// where there is none. Longitudes come out in [-180, 180].
#[derive(Debug, Clone)]
pub struct Pipeline {
    source: Crs,
    target: Crs,
    shift: Shift,
    forward: Vec<Stage>,
    inverse: Vec<Stage>,
}

/// A point that could not be converted.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error("cannot convert ({:?}, {:?}, {:?}): {fault}", point[0], point[1], point[2])]
pub struct PointError {
    point: [f64; 3],
    fault: PointFault,
}

impl PointError {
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

impl Pipeline {
    /// The conversion from `source` to `target` through a shift between their datums.
    ///
    /// # Errors
    /// If the shift's [formula](Shift::with_formula) cannot take its parameters.
    pub fn new(source: &Crs, target: &Crs, shift: &Shift) -> Result<Self, ShiftError> {
        Ok(Self::from_stages(
            source,
            target,
            shift,
            stage::plan(source, target, shift)?,
        ))
    }

    pub(crate) fn from_stages(
        source: &Crs,
        target: &Crs,
        shift: &Shift,
        forward: Vec<Stage>,
    ) -> Self {
        let inverse = forward.iter().rev().map(Stage::inverted).collect();
        Self {
            source: source.clone(),
            target: target.clone(),
            shift: shift.clone(),
            forward,
            inverse,
        }
    }

    pub(crate) fn stages(&self) -> &[Stage] {
        &self.forward
    }

    /// The system that [`forward`](Self::forward) takes.
    pub fn source(&self) -> &Crs {
        &self.source
    }

    /// The system that [`forward`](Self::forward) gives.
    pub fn target(&self) -> &Crs {
        &self.target
    }

    /// The datum shift.
    pub fn shift(&self) -> &Shift {
        &self.shift
    }

    /// The conversion from the target to the source, by the true inverse of the same shift.
    #[must_use]
    pub fn inverted(&self) -> Self {
        let Self {
            source,
            target,
            shift,
            forward,
            inverse,
        } = self.clone();
        Self {
            source: target,
            target: source,
            shift: shift.inverted(),
            forward: inverse,
            inverse: forward,
        }
    }

    /// Converts one point from the source to the target.
    ///
    /// # Errors
    /// If the numbers are no position, or the position is beyond a projection's reach.
    pub fn forward(&self, point: [f64; 3]) -> Result<[f64; 3], PointError> {
        convert(&self.forward, point)
    }

    /// Converts one point from the target to the source.
    ///
    /// # Errors
    /// As for [`forward`](Self::forward).
    pub fn inverse(&self, point: [f64; 3]) -> Result<[f64; 3], PointError> {
        convert(&self.inverse, point)
    }

    /// Converts points in place from the source to the target.
    ///
    /// # Errors
    /// The points that [`forward`](Self::forward) would refuse, which become NaN.
    pub fn forward_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<PointError>> {
        convert_batch(&self.forward, points.into(), None)
    }

    /// Converts points in place from the target to the source.
    ///
    /// # Errors
    /// The points that [`inverse`](Self::inverse) would refuse, which become NaN.
    pub fn inverse_batch<'a>(
        &self,
        points: impl Into<Batch<'a>>,
    ) -> Result<(), BatchError<PointError>> {
        convert_batch(&self.inverse, points.into(), None)
    }

    /// As [`forward_batch`](Self::forward_batch), and counts the points outside the shift's area.
    pub fn forward_batch_counting<'a>(&self, points: impl Into<Batch<'a>>) -> BatchOutcome {
        counting(&self.forward, points.into())
    }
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
    let through = |point| {
        stages
            .iter()
            .try_fold(point, |point, stage| stage.convert(point))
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
                Stage::Watch(watch) if outside.is_some() => strays = watch.strays(columns(&block)),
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
