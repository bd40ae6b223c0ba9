//! Whether a grid is in metres or in feet.

use geo_ellipsoid::{Cartesian, Metres};

use super::options::Calibration;
use super::station::Station;
use crate::fit::heights::{FOOT, NEAR_FEET, US_FOOT};
use crate::fit::record::Warning;

const METRE: Metres = Metres(1.0);

fn is_near(length: f64, unit: Metres) -> bool {
    (length / unit.0 - 1.0).abs() < NEAR_FEET
}

/// The grid's unit, and the warning if it had to be found from the points.
pub(super) fn of(
    options: &Calibration,
    placed: &[&Station],
    projected: &[Cartesian],
) -> (Metres, Option<Warning>) {
    let usual = options
        .unit
        .or(options.base.as_ref().map(|base| base.unit()))
        .unwrap_or(METRE);
    let shown = length_of_unit(placed, projected)
        .filter(|&length| options.unit.is_none() && !is_near(length, usual));
    match shown {
        Some(length) if is_near(length, FOOT) && !is_fixed_in_feet(options) => (US_FOOT, Some(("scale-of-feet",
            "the distances show that the grid is in feet, so its positions and heights are taken as US survey feet; \
             say which foot it is with option `target_unit=us-ft` or option `target_unit=ft`".into(),
        ))),
        Some(length) if is_near(length, METRE) => (METRE, Some(("scale-of-metres",
            "the distances show that the grid is in metres, although its projection has another unit; confirm that with option `target_unit=m`".into(),
        ))),
        _ => (usual, None),
    }
}

/// The median, over the lines from each point to the next, of the metres in one unit of the grid.
fn length_of_unit(placed: &[&Station], projected: &[Cartesian]) -> Option<f64> {
    let lines = placed.windows(2).zip(projected.windows(2));
    let ratios = lines.filter_map(|(ends, projected)| {
        let ([a, b], [c, d]) = (ends[0].grid?, ends[1].grid?);
        Some((projected[1] - projected[0]).length().0 / (c - a).hypot(d - b))
            .filter(|ratio| ratio.is_normal())
    });
    let mut ratios: Vec<_> = ratios.collect();
    ratios.sort_by(f64::total_cmp);
    ratios.get(ratios.len() / 2).copied()
}

/// Values that were fixed with no unit named are in the grid's own numbers, which are then fitted
/// as they are.
fn is_fixed_in_feet(options: &Calibration) -> bool {
    options
        .fixed
        .iter()
        .any(|(name, value)| match name.as_str() {
            "tx" | "ty" | "x_0" | "y_0" => true,
            "s" => is_near(1.0 / (1.0 + value / 1e6), FOOT),
            "k" | "k_0" => is_near(1.0 / value, FOOT),
            _ => false,
        })
}
