//! Running stages on one point or on a batch.

use std::ops::RangeInclusive;
use std::sync::atomic::{AtomicUsize, Ordering};

use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::{Batch, BatchError, CoordinateError};
use geo_simd::{Kernel, Lanes};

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

impl From<PointError> for Diagnostic {
    fn from(error: PointError) -> Self {
        Self::error(Code::BadPoint, error.to_string())
    }
}

/// What became of a batch whose points were also tested against the datum shift's area.
#[derive(Debug, Clone, PartialEq)]
#[must_use]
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

/// Refuses in a batch what [`check`] does.
struct Check;

impl Kernel<3> for Check {
    type Error = PointFault;
    const INTERLEAVED: bool = false;

    #[inline(always)]
    fn eval<V: Lanes>(&self, point @ [x, y, z]: [V; 3]) -> ([V; 3], V::Mask) {
        (
            point,
            x.within(MAX_LENGTH) & y.within(MAX_LENGTH) & z.within(MAX_LENGTH),
        )
    }

    fn explain(&self, point: [f64; 3]) -> PointFault {
        check(point)
            .err()
            .unwrap_or(CoordinateError::Length(point[0]).into())
    }
}

#[inline]
pub(crate) fn convert(stages: &[Stage], point: [f64; 3]) -> Result<[f64; 3], PointError> {
    let [mut first, mut second, mut third] = point;
    let is_checked = matches!(stages, [Stage::ToCartesian(_) | Stage::ToGeodetic(_), ..]);
    if !is_checked && check(point).is_err() {
        return convert_at(stages, point, None);
    }
    for stage in stages {
        (first, second) = stage.convert_quickly(first, second, &mut third);
        if first.is_nan() {
            return convert_at(stages, point, None);
        }
    }
    Ok([first, second, third])
}

/// A point's image, unless it fails or lies where a watch does not expect it.
pub(super) fn within(stages: &[Stage], point: [f64; 3]) -> Option<[f64; 3]> {
    stages
        .iter()
        .try_fold(check(point).ok()?, |point, stage| match stage {
            Stage::Watch(watch) => watch.holds(point).then_some(point),
            Stage::PushPop(inner) => inner
                .convert(point, |point, own| {
                    within(std::slice::from_ref(own), point).ok_or(())
                })
                .ok(),
            _ => {
                let [first, second, mut third] = point;
                let (first, second) = stage.convert_quickly(first, second, &mut third);
                (!first.is_nan()).then_some([first, second, third])
            }
        })
}

#[inline(never)]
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
    let quote = |point, fault| PointError::new(point, check(point).err().unwrap_or(fault));
    // A lone kernel works on the points where they lie, so waiting for memory overlaps its arithmetic.
    if let [stage] = stages
        && let Some(coordinates) = stage.one_pass()
        && (coordinates == 3 || points.as_columns().is_some_and(|[.., z]| are_lengths(z)))
    {
        return points.quoting(
            |points| BatchError::check(stage.convert_batch(points)),
            quote,
        );
    }
    let by_blocks =
        |points: Batch<'_>| points.by_blocks(|block| convert_block(stages, block, outside));
    points.quoting(by_blocks, quote)
}

fn are_lengths(values: &[f64]) -> bool {
    values
        .iter()
        .fold(true, |all, value| all & (value.abs() <= MAX_LENGTH))
}

/// Adds to the points that failed, and to those that lie where a watch does not expect them.
fn run_block(
    stages: &[Stage],
    mut block: Batch<'_>,
    failures: &mut Vec<(usize, PointFault)>,
    mut strays: Option<&mut Vec<usize>>,
) {
    for stage in stages {
        match (stage, strays.as_deref_mut()) {
            (Stage::Watch(watch), Some(strays)) => strays.extend(watch.strays(columns(&block))),
            (Stage::PushPop(inner), strays) => {
                inner.around(block.reborrow(), |stages, block| {
                    run_block(stages, block, failures, strays)
                });
            }
            _ => failures.extend(stage.convert_batch(block.reborrow())),
        }
    }
}

fn convert_block(
    stages: &[Stage],
    mut block: Batch<'_>,
    outside: Option<&AtomicUsize>,
) -> Result<(), BatchError<PointFault>> {
    let first_checks_all = stages.first().and_then(Stage::one_pass) == Some(3);
    let refused = (!first_checks_all)
        .then(|| block.reborrow().run(&Check).err())
        .flatten();
    let mut failures = refused.map_or_else(Vec::new, BatchError::into_failures);
    let mut strays = Vec::new();
    run_block(stages, block, &mut failures, outside.map(|_| &mut strays));
    let result = BatchError::check(failures);
    if let Some(outside) = outside.filter(|_| !strays.is_empty()) {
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
}
