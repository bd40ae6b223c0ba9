//! R of a QR decomposition whose rows come one by one.
//!
//! A general routine spends most of its time on so few columns in packing them, and cannot use
//! the zeros of the triangle that is already there.

use faer::Mat;
use fearless_simd::{Level, Simd, SimdBase, dispatch, f64x8};

use crate::run::{LANES, Lanes, SIZE, WhitenedRun, load};
use crate::sums::sum_of_eight;

/// The vectors of rows that are gathered between two decompositions.
const VECTORS: usize = 30;

#[derive(Clone, Default)]
#[repr(align(64))]
struct Column([Lanes; VECTORS]);

pub(super) struct Triangle {
    upper: Mat<f64>,
    /// The rows that have come since the last decomposition, by columns.
    waiting: Vec<Column>,
    count: usize,
}

impl Triangle {
    pub(super) fn new(width: usize) -> Self {
        Self {
            upper: Mat::zeros(width, width),
            waiting: vec![Default::default(); width],
            count: 0,
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, row: &[f64]) {
        if self.count >= VECTORS * LANES {
            self.absorb();
        }
        for (column, &value) in self.waiting[..row.len()].iter_mut().zip(row) {
            column.0[self.count / LANES][self.count % LANES] = value;
        }
        self.count += 1;
    }

    /// Adds a run's rows, each lane's times its factor.
    pub(super) fn add_run(&mut self, run: &WhitenedRun<'_>, factors: [f64; LANES]) {
        if self.filled_up() + SIZE > VECTORS {
            self.absorb();
        }
        let first = self.count / LANES;
        for (column, own) in self.waiting.iter_mut().zip(run.columns) {
            for (vector, own) in column.0[first..][..SIZE].iter_mut().zip(own) {
                *vector = std::array::from_fn(|lane| own[lane] * factors[lane]);
            }
        }
        self.count += SIZE * LANES;
    }

    pub(super) fn finish(mut self) -> Mat<f64> {
        self.absorb();
        self.upper
    }

    /// Completes the last vector with rows of zeros, and gives the number of vectors.
    fn filled_up(&mut self) -> usize {
        if let rest @ 1.. = self.count % LANES {
            self.waiting
                .iter_mut()
                .for_each(|column| column.0[self.count / LANES][rest..].fill(0.0));
            self.count += LANES - rest;
        }
        self.count / LANES
    }

    fn absorb(&mut self) {
        let vectors = self.filled_up();
        dispatch!(Level::new(), simd => self.reflect(simd, vectors));
        self.count = 0;
    }

    /// One Householder reflection for each column turns the waiting rows into the triangle.
    #[inline(always)]
    fn reflect<S: Simd>(&mut self, simd: S, vectors: usize) {
        for k in 0..self.waiting.len() {
            let (done, later) = self.waiting.split_at_mut(k + 1);
            let (below, diagonal) = (&mut done[k].0[..vectors], self.upper[(k, k)]);
            let length = match dot(simd, below, below) {
                squares @ 1e-280..1e280 => squares.sqrt(),
                _ => below.iter().flatten().copied().fold(0.0, f64::hypot),
            };
            if length < f64::MIN_POSITIVE {
                continue;
            }
            let reflected = -diagonal.hypot(length).copysign(diagonal);
            // The mirror's normal is scaled so that its entry in the triangle is 1.
            let (scale, strength) = (1.0 / (diagonal - reflected), 1.0 - diagonal / reflected);
            for vector in &mut *below {
                *vector = (load(simd, vector) * scale).into();
            }
            self.upper[(k, k)] = reflected;
            for (j, column) in (k + 1..).zip(later) {
                let share = strength * (self.upper[(k, j)] + dot(simd, below, &column.0));
                self.upper[(k, j)] -= share;
                for (vector, normal) in column.0.iter_mut().zip(&*below) {
                    *vector = (load(simd, vector) - load(simd, normal) * share).into();
                }
            }
        }
    }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, first: &[Lanes], second: &[Lanes]) -> f64 {
    // Two sums in turn, so that neither waits.
    let mut sums = [f64x8::splat(simd, 0.0); 2];
    for (first, second) in first.iter().zip(second) {
        sums = [sums[1], sums[0] + load(simd, first) * load(simd, second)];
    }
    sum_of_eight((sums[0] + sums[1]).into())
}
