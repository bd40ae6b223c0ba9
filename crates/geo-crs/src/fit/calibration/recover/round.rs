//! Grids are defined by round numbers, so an estimate near one is probably that number.

use geo_adjust::{Adjustment, Probability};

use super::grid::{K_0, NAMES, X_0, Y_0};
use crate::fit::RoundValue;

/// A round value means something only if the interval is at most this share of its step.
const TELLING: f64 = 0.25;

/// For each free parameter, the roundest value in its 95 % interval, if that is too narrow to hold
/// so round a value by mere chance.
pub(super) fn round_values(adjustment: &Adjustment, fixed: &[bool; 7]) -> Vec<RoundValue> {
    let intervals = Probability::new(0.95)
        .ok()
        .and_then(|level| adjustment.confidence_intervals(level))
        .unwrap_or_default();
    let roundest = |(index, [low, high]): (usize, [f64; 2])| {
        // As steps per unit, so that 60.05 is the quotient of two whole numbers and prints as such.
        let (divisions, rounding): (&[f64], f64) = match index {
            K_0 => (&[1.0, 1e4, 1e5, 1e6], 1e-12),
            X_0 | Y_0 => (&[1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1.0], 1e-4),
            _ => (&[1.0, 2.0, 4.0, 6.0, 10.0, 12.0, 20.0, 60.0, 100.0], 1e-9),
        };
        let nearest = |per_unit: f64| {
            let steps = (low.midpoint(high) * per_unit).round();
            if per_unit < 1.0 {
                steps * (1.0 / per_unit).round()
            } else {
                steps / per_unit
            }
        };
        let mut telling = divisions
            .iter()
            .filter(|&&per_unit| (high - low) * per_unit < TELLING)
            .map(|&per_unit| nearest(per_unit) + 0.0);
        telling
            .find(|value| (low - rounding..=high + rounding).contains(value))
            .map(|value| RoundValue {
                name: NAMES[index].to_owned(),
                value,
            })
    };
    intervals
        .into_iter()
        .enumerate()
        .filter(|&(index, _)| !fixed[index])
        .filter_map(roundest)
        .collect()
}
