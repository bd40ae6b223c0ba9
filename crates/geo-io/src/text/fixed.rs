//! Writes numbers with a fixed count of decimals, correctly rounded.

use super::POWERS;

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The eight digits of a value below 10⁸, one in each byte, the first in the lowest.
#[inline(always)]
fn eight_digits(value: u64) -> u64 {
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    // In each lane, × 10486 ≫ 20 divides by 100, and × 103 ≫ 10 divides by 10.
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | ((fours - hundreds * 100) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((pairs - tens * 10) << 8)
}

/// Appends the last `count` of eight digits. A copy of fixed length is one instruction.
#[inline(always)]
fn push_last(out: &mut Vec<u8>, digits: u64, count: usize) {
    let end = out.len() + count;
    out.extend_from_slice(&((digits | ZEROS) >> (64 - 8 * count)).to_le_bytes());
    out.truncate(end);
}

/// Appends a value as exactly `count` digits, from 1 to 16.
#[inline(always)]
fn push_padded(out: &mut Vec<u8>, value: u64, count: usize) {
    if count > 8 {
        push_last(out, eight_digits(value / POWERS[8]), count - 8);
        push_last(out, eight_digits(value % POWERS[8]), 8);
    } else {
        push_last(out, eight_digits(value), count);
    }
}

/// Appends a finite value as `format!("{value:.decimals$}")` would, but never as minus zero.
#[inline(always)]
pub(crate) fn push_fixed(out: &mut Vec<u8>, value: f64, decimals: usize, mark: u8) {
    let size = value.abs();
    // From 2⁻¹¹ up, and at zero, 64 bits hold the whole fraction.
    let in_range = (1.0 / 2048.0..99_999_999.0).contains(&size) || size == 0.0;
    if !in_range || !(1..=16).contains(&decimals) {
        return push_any(out, value, decimals, mark);
    }
    let bits = size.to_bits();
    let (mut whole, fraction) = if bits == 0 {
        (0, 0)
    } else {
        let mantissa = (bits & ((1 << 52) - 1)) | (1 << 52);
        let point = 1075 - (bits >> 52);
        (mantissa >> point, mantissa << (64 - point))
    };
    let product = u128::from(fraction) * u128::from(POWERS[decimals]);
    let (mut kept, dropped) = ((product >> 64) as u64, product as u64);
    // A tie goes to the even digit.
    kept += u64::from(dropped > (1 << 63) - (kept & 1));
    if kept == POWERS[decimals] {
        (whole, kept) = (whole + 1, 0);
    }
    if value < 0.0 && (whole | kept) != 0 {
        out.push(b'-');
    }
    let digits = eight_digits(whole);
    let leading_zeros = (digits | (1 << 56)).trailing_zeros() as usize / 8;
    push_last(out, digits, 8 - leading_zeros);
    out.push(mark);
    push_padded(out, kept, decimals);
}

#[inline(never)]
fn push_any(out: &mut Vec<u8>, value: f64, decimals: usize, mark: u8) {
    let text = format!("{:.decimals$}", value.abs());
    if value < 0.0 && text.bytes().any(|byte| byte > b'0') {
        out.push(b'-');
    }
    out.extend(
        text.bytes()
            .map(|byte| if byte == b'.' { mark } else { byte }),
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fixed(value: f64, decimals: usize) -> String {
        let mut out = Vec::new();
        push_fixed(&mut out, value, decimals, b'.');
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn agrees_with_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..100_000 {
            // Half of the values are short binary fractions, among which are the ties.
            let value = if rng.bool() {
                rng.f64() * 10f64.powi(rng.i32(-6..11))
            } else {
                f64::from(rng.u32(..1 << 20)) / 1024.0
            };
            let decimals = rng.usize(0..20);
            assert_eq!(fixed(value, decimals), format!("{value:.decimals$}"));
        }
    }

    #[test]
    fn carries_and_never_writes_minus_zero() {
        assert_eq!(fixed(-9_999_999.999_96, 4), "-10000000.0000");
        assert_eq!(fixed(-0.000_04, 4), "0.0000");
        assert_eq!(fixed(-0.004, 2), "0.00");
        assert_eq!(fixed(-0.0, 1), "0.0");
        assert_eq!(fixed(-0.4, 0), "0");
    }
}
