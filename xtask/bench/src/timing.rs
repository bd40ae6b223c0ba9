//! The least time of several runs, which is the one least disturbed by other programs.

use std::hint::black_box;
use std::time::{Duration, Instant};

use geo_simd::Batch;

use crate::{POINTS, Point};

const LEAST_RUNS: usize = 2;
const LEAST_TOTAL: Duration = Duration::from_millis(150);

/// Nanoseconds a point. `reset` restores the data before each run, and is not timed.
pub(crate) fn per_point<T>(data: &mut T, reset: impl Fn(&mut T), work: impl Fn(&mut T)) -> f64 {
    let (mut least, mut runs, began) = (Duration::MAX, 0, Instant::now());
    while runs < LEAST_RUNS || began.elapsed() < LEAST_TOTAL {
        reset(data);
        let start = Instant::now();
        work(black_box(data));
        least = least.min(start.elapsed());
        runs += 1;
    }
    least.as_secs_f64() * 1e9 / POINTS as f64
}

/// The same for work in place on a copy of `given`, with its result.
pub(crate) fn in_place<T: Clone>(given: &T, work: impl Fn(&mut T)) -> (f64, T) {
    let mut data = given.clone();
    (
        per_point(&mut data, |data| data.clone_from(given), work),
        data,
    )
}

/// The same for work on the points as three columns.
pub(crate) fn on_columns(points: &[Point], work: impl Fn(Batch<'_>)) -> f64 {
    let columns = [0, 1, 2].map(|axis| Vec::from_iter(points.iter().map(|point| point[axis])));
    in_place(&columns, |[x, y, z]| {
        Batch::columns(x, y, z).into_iter().for_each(&work)
    })
    .0
}
