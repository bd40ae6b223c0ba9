//! Chooses the offsets and scales of a cloud, whose coordinates are whole steps in 32 bits.

use crate::write::extent::Extent;
use crate::write::steps::{cross, length};

/// Fewer than 32 bits hold on each side of the offset, since the offset is rounded.
const REACH: f64 = 2.1e9;
/// A step may grow by this much, so that the scale factor of a projection does not cost a digit.
const SLACK: f64 = 1.02;
/// How far, in steps, a trial point is moved to see what becomes of a step: far enough for the
/// difference to have digits, and near enough for the transformation to be linear.
pub(super) const TRIAL_STEPS: f64 = 1000.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Lattice {
    pub(super) scales: [f64; 3],
    pub(super) offsets: [f64; 3],
}

fn power_of_ten(exponent: f64) -> f64 {
    // A product of tens is not the nearest double to 0.001, and a header should show that one.
    format!("1e{exponent}").parse().unwrap_or(1.0)
}

/// The longest steps of the output that still tell apart what the input does. `moves` are what a
/// step along each of the input's axes does to the output.
pub(super) fn resolution(moves: [[f64; 3]; 3]) -> [f64; 3] {
    let rows = [0, 1, 2].map(|axis| moves.map(|step| step[axis]));
    [0, 1, 2].map(|axis| {
        // A column of the inverse: the input's steps that move the output along this axis alone.
        let across = cross(rows[(axis + 1) % 3], rows[(axis + 2) % 3]);
        let volume: f64 = (0..3).map(|i| rows[axis][i] * across[i]).sum();
        let step = volume.abs() / length(across);
        if step.is_normal() {
            step
        } else {
            length(rows[axis])
        }
    })
}

impl Lattice {
    /// Steps that are powers of ten, no longer than `resolution`, round the middle of `extent`.
    pub(super) fn around(extent: &Extent, resolution: [f64; 3]) -> Self {
        let scales = resolution.map(|step| power_of_ten((step * SLACK).log10().floor()));
        Self::with_scales(extent, scales)
    }

    /// The same, with longer steps where `extent` needs them. Tells whether resolution is lost.
    pub(super) fn holding(extent: &Extent, resolution: [f64; 3]) -> (Self, bool) {
        let mut scales = Self::around(extent, resolution).scales;
        for (axis, scale) in scales.iter_mut().enumerate() {
            let needed = (extent.greatest[axis] - extent.least[axis]) / 2.0 / REACH;
            if needed > *scale {
                // Rounded up to two digits.
                let exponent = needed.log10().floor() - 1.0;
                let digits = (needed / power_of_ten(exponent)).ceil();
                *scale = format!("{digits}e{exponent}").parse().unwrap_or(needed);
            }
        }
        let loses = (0..3).any(|axis| scales[axis] > resolution[axis] * SLACK);
        (Self::with_scales(extent, scales), loses)
    }

    fn with_scales(extent: &Extent, scales: [f64; 3]) -> Self {
        /// An offset is a round number of about so many steps.
        const ROUND: f64 = 1e6;
        let offsets = [0, 1, 2].map(|axis| {
            let middle = extent.least[axis] / 2.0 + extent.greatest[axis] / 2.0;
            let exponent = (scales[axis] * ROUND * SLACK).log10().floor();
            let count = (middle / power_of_ten(exponent)).round() + 0.0;
            let offset = format!("{count}e{exponent}").parse().ok();
            offset.filter(|_| extent.has(axis)).unwrap_or(0.0)
        });
        Self { scales, offsets }
    }

    /// The nearest whole steps, which may be beyond 32 bits.
    #[inline(always)]
    pub(super) fn steps(&self, axis: usize) -> impl Fn(f64) -> f64 + use<> {
        // Adding this leaves no bits for a fraction. Unlike `round`, that needs no library call.
        const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
        let (offset, per_unit) = (self.offsets[axis], self.scales[axis].recip());
        move |value| (value - offset) * per_unit + ROUNDER - ROUNDER
    }

    pub(super) fn holds(&self, extent: &Extent) -> bool {
        let fits = |axis, value| self.steps(axis)(value).abs() <= f64::from(i32::MAX);
        (0..3).all(|axis| {
            !extent.has(axis)
                || (fits(axis, extent.least[axis]) && fits(axis, extent.greatest[axis]))
        })
    }

    /// What a reader will make of a point that is written.
    pub(super) fn stored(&self, point: [f64; 3]) -> [f64; 3] {
        [0, 1, 2].map(|axis| self.steps(axis)(point[axis]) * self.scales[axis] + self.offsets[axis])
    }
}
