//! R of a QR decomposition whose rows come one by one.
//!
//! A general routine spends most of its time on so few columns in packing them, and cannot use
//! the zeros of the triangle that is already there.

use faer::Mat;
use fearless_simd::{Level, dispatch};

use crate::sums::long_dot;

/// Rows gathered between two decompositions.
const ROWS_AT_A_TIME: usize = 256;

pub(super) struct Triangle {
    upper: Mat<f64>,
    /// The rows that have come since the last decomposition, by columns.
    waiting: Vec<[f64; ROWS_AT_A_TIME]>,
    count: usize,
}

impl Triangle {
    pub(super) fn new(width: usize) -> Self {
        Self {
            upper: Mat::zeros(width, width),
            waiting: vec![[0.0; ROWS_AT_A_TIME]; width],
            count: 0,
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, row: &[f64]) {
        let place = self.count % ROWS_AT_A_TIME;
        for (column, &value) in self.waiting[..row.len()].iter_mut().zip(row) {
            column[place] = value;
        }
        self.count += 1;
        if self.count == ROWS_AT_A_TIME {
            self.absorb();
        }
    }

    pub(super) fn finish(mut self) -> Mat<f64> {
        self.absorb();
        self.upper
    }

    fn absorb(&mut self) {
        dispatch!(Level::new(), _ => self.reflect());
    }

    /// One Householder reflection for each column turns the waiting rows into the triangle.
    #[inline(always)]
    fn reflect(&mut self) {
        let count = std::mem::take(&mut self.count);
        for k in 0..self.waiting.len() {
            let (done, later) = self.waiting.split_at_mut(k + 1);
            let (below, diagonal) = (&mut done[k][..count], self.upper[(k, k)]);
            let length = match long_dot(below, below) {
                squares @ 1e-280..1e280 => squares.sqrt(),
                _ => faer::ColRef::from_slice(below).norm_l2(),
            };
            if length < f64::MIN_POSITIVE {
                continue;
            }
            let reflected = -diagonal.hypot(length).copysign(diagonal);
            // The mirror's normal is scaled so that its entry in the triangle is 1.
            let (scale, strength) = (1.0 / (diagonal - reflected), 1.0 - diagonal / reflected);
            below.iter_mut().for_each(|value| *value *= scale);
            self.upper[(k, k)] = reflected;
            for (j, column) in (k + 1..).zip(later) {
                let share = strength * (self.upper[(k, j)] + long_dot(below, &column[..count]));
                self.upper[(k, j)] -= share;
                let entries = column.iter_mut().zip(&*below);
                entries.for_each(|(value, normal)| *value -= share * normal);
            }
        }
    }
}
