//! Counting the points that lie outside the area of a shift or of a fit.

use std::fmt::Display;
use std::sync::atomic::{AtomicUsize, Ordering};

use geo_crs::{Batch, BatchError, BatchOutcome};
use geo_io::{Block, StreamSummary};

const TOPIC: &str = "outside";

/// Moves blocks, and keeps count of the points outside.
#[derive(Default)]
pub(crate) struct Tally(AtomicUsize);

/// How many of how many points lie outside, and which is the first.
pub(crate) struct Outside {
    pub(crate) count: usize,
    pub(crate) total: u64,
    first: Option<String>,
}

impl Outside {
    pub(crate) fn in_memory(count: usize, total: usize) -> Self {
        let (total, first) = (total as u64, None);
        Self {
            count,
            total,
            first,
        }
    }

    /// A clause that names the first, if it is known.
    pub(crate) fn first(&self) -> String {
        first_is(self.first.as_deref())
    }
}

pub(crate) fn first_is(label: Option<&str>) -> String {
    label.map_or(String::new(), |label| {
        format!("; the first of them is {label}")
    })
}

impl Tally {
    pub(crate) fn convert(&self, block: &mut Block, convert: impl Fn(Batch<'_>) -> BatchOutcome) {
        let before = block.coordinates().map(|column| column.to_vec());
        let mut outside = 0;
        convert_block(block, |batch| {
            let outcome = convert(batch);
            outside = outcome.outside;
            outcome.result
        });
        if outside > 0 && !block.is_trial() {
            self.0.fetch_add(outside, Ordering::Relaxed);
            let all_are = outside == before[0].len();
            block.point_out(
                TOPIC,
                if all_are {
                    0
                } else {
                    first_outside(&before, convert)
                },
            );
        }
    }

    pub(crate) fn finish(self, summary: &StreamSummary) -> Outside {
        Outside {
            count: self.0.into_inner(),
            total: summary.points,
            first: summary.first_point(TOPIC).map(str::to_owned),
        }
    }
}

/// A batch only counts, so the first is found by halving. That costs one more pass at most.
fn first_outside(columns: &[Vec<f64>; 3], convert: impl Fn(Batch<'_>) -> BatchOutcome) -> usize {
    let (mut start, mut end) = (0, columns[0].len());
    while end - start > 1 {
        let middle = start.midpoint(end);
        let point = |index| columns.each_ref().map(|column: &Vec<f64>| column[index]);
        let mut half: Vec<[f64; 3]> = (start..middle).map(point).collect();
        match convert((&mut half).into()).outside {
            0 => start = middle,
            _ => end = middle,
        }
    }
    start
}

/// Runs a batch call on a block, and marks the points that fail.
pub(crate) fn convert_block<E: Display>(
    block: &mut Block,
    convert: impl FnOnce(Batch<'_>) -> Result<(), BatchError<E>>,
) {
    let [first, second, third] = block.coordinates();
    let batch = Batch::columns(first, second, third).expect("a block's columns have one length");
    if let Err(error) = convert(batch) {
        for (index, cause) in error.failures() {
            block.fail(*index, cause);
        }
    }
}
