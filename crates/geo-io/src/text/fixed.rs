//! Writes numbers with a fixed count of decimals, correctly rounded.

use super::powers::POWERS;

/// The text of each value below 1000. A table of four digits would not stay in the fastest cache.
static THREES: [u32; 1_000] = {
    let mut threes = [0; 1_000];
    let mut value = 0;
    while value < 1_000 {
        let digits = [value / 100, value / 10 % 10, value % 10];
        threes[value as usize] = 0x30_3030 | digits[0] | digits[1] << 8 | digits[2] << 16;
        value += 1;
    }
    threes
};

/// A value below 10⁸ as exactly `count` digits, followed by zero bytes.
#[inline(always)]
fn digits(value: u64, count: usize) -> [u8; 8] {
    let text = |part: u32| u64::from(THREES[part as usize]);
    let value = value as u32;
    if count <= 3 {
        return (text(value) >> (24 - 8 * count)).to_le_bytes();
    }
    let (millions, thousands) = (value / 1_000_000, value / 1_000);
    let [middle, low] = [thousands - millions * 1_000, value - thousands * 1_000];
    ((text(millions) >> 8 | text(middle) << 16 | text(low) << 40) >> (64 - 8 * count)).to_le_bytes()
}

/// Appends a finite value as `format!("{value:.decimals$}")` would, but never as minus zero.
#[inline(always)]
pub(crate) fn push_fixed(out: &mut Vec<u8>, value: f64, decimals: usize, mark: u8) {
    let bits = value.abs().to_bits();
    let exponent = (bits >> 52) as usize;
    // From 2⁻¹¹ up, 64 bits hold the whole fraction; below 2²⁶, eight digits hold the rest.
    let in_range = (1023 - 11..1023 + 26).contains(&exponent) || bits == 0;
    if !in_range || !(1..=16).contains(&decimals) {
        return push_any(out, value, decimals, mark);
    }
    let mantissa = (bits & ((1 << 52) - 1)) | (u64::from(bits != 0) << 52);
    let point = (1075 - exponent).min(63);
    let (whole, fraction) = (mantissa >> point, mantissa << (64 - point));
    let product = u128::from(fraction) * u128::from(POWERS[decimals]);
    let (kept, dropped) = ((product >> 64) as u64, product as u64);
    // A tie goes to the even digit.
    let kept = kept + u64::from(dropped > (1 << 63) - (kept & 1));
    if kept == POWERS[decimals] || (value < 0.0 && (whole | kept) == 0) {
        return push_any(out, value, decimals, mark);
    }
    // The length comes from the exponent (1233 / 4096 is log₁₀ 2), so the next number need not wait
    // for this one's digits.
    let fewest = ((exponent.saturating_sub(1023) * 1233) >> 12) + 1;
    let count = fewest + usize::from(whole >= POWERS[fewest]);

    // Copies of fixed length are single instructions. Each overwrites the excess of the last.
    let start = out.len();
    out.extend_from_slice(&[b'-'; 32]);
    let text = &mut out[start..start + 32];
    let sign = usize::from(value < 0.0);
    text[sign..sign + 8].copy_from_slice(&digits(whole, count));
    let at = sign + count + 1;
    text[at - 1] = mark;
    if decimals > 8 {
        text[at..at + 8].copy_from_slice(&digits(kept / POWERS[8], decimals - 8));
        text[at + decimals - 8..at + decimals].copy_from_slice(&digits(kept % POWERS[8], 8));
    } else {
        text[at..at + 8].copy_from_slice(&digits(kept, decimals));
    }
    out.truncate(start + at + decimals);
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
