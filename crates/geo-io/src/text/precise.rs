//! Writes a number of a drawing with all its digits.

use super::fixed::push_fixed;

/// Appends fifteen digits without the zeros at their end, so that what meets in a drawing still meets.
pub(crate) fn push_precise(out: &mut Vec<u8>, value: f64) {
    let digits = (value.abs() as u64)
        .checked_ilog10()
        .map_or(0, |power| power as usize + 1);
    push_fixed(out, value, 15_usize.saturating_sub(digits).max(1), b'.');
    while out.ends_with(b"0") && !out.ends_with(b".0") {
        out.pop();
    }
}
