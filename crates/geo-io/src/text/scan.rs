//! Reads plain decimals straight from a row's bytes, to the nearest `f64`.
//!
//! `None` means only that a number is left to the [general rules](super::number::parse).

use fearless_simd::prelude::*;
use fearless_simd::{i16x8, u8x16, u16x8};

use super::powers::POWERS;

/// A short decimal and the byte after it fit one vector.
const WINDOW: usize = 16;

/// By the places of a decimal's mark and of its end: which byte goes to each place, so that its
/// digits stand together at the end of the window. A place beyond the window gives a zero.
static GATHERED: [[[u8; WINDOW]; WINDOW]; WINDOW] = {
    let mut table = [[[u8::MAX; WINDOW]; WINDOW]; WINDOW];
    let mut entry = 0;
    while entry < WINDOW * WINDOW * WINDOW {
        let (mark, end, from) = (
            entry / WINDOW / WINDOW,
            entry / WINDOW % WINDOW,
            entry % WINDOW,
        );
        if from < end && from != mark && mark < end {
            table[mark][end][WINDOW - end + from + (from < mark) as usize] = from as u8;
        }
        entry += 1;
    }
    table
};

/// The powers of ten, and the same with a minus sign.
static DIVISORS: [[f64; WINDOW]; 2] = {
    let (mut table, mut power) = ([[0.0; WINDOW]; 2], 0);
    while power < WINDOW {
        (table[0][power], table[1][power]) = (POWERS[power] as f64, -(POWERS[power] as f64));
        power += 1;
    }
    table
};

/// Reads any minus sign, digits, the mark and more digits, 15 bytes at most, and gives their length.
#[inline(always)]
pub(crate) fn short_decimal<S: Simd>(simd: S, text: &[u8], mark: u8) -> Option<(f64, usize)> {
    let window: &[u8; WINDOW] = text.first_chunk()?;
    let values = u8x16::from_slice(simd, window) - b'0';
    let are_digits = values.simd_le(9);
    let negative = u32::from(window[0] == b'-');
    let stops = !(are_digits.to_bitmask() as u32 | negative);
    let [whole, end] =
        [stops, stops & stops.wrapping_sub(1)].map(|stops| stops.trailing_zeros() as usize);
    if end >= WINDOW || whole <= negative as usize || whole + 1 >= end || window[whole] != mark {
        return None;
    }
    let order = u8x16::from_slice(simd, &GATHERED[whole][end]);
    let ones = are_digits
        .select(values, u8x16::splat(simd, 0))
        .swizzle_dyn_precise(order);
    // Each step adds a number, times its base, to its neighbour.
    let bases = |base: i16| i16x8::from_fn(simd, |lane| if lane % 2 == 0 { base } else { 1 });
    let twos = (ones.bitcast::<u16x8<S>>() * (10 << 8 | 1)) >> 8;
    let fours = simd.pairwise_dot_product_i16x8(twos.bitcast(), bases(100));
    let eights =
        simd.pairwise_dot_product_i16x8(simd.saturating_narrow_i32x4(fours, fours), bases(10_000));
    let digits = f64::from(eights[0]) * 1e8 + f64::from(eights[1]);
    // Both operands are exact, so the one division rounds correctly.
    Some((
        digits / DIVISORS[negative as usize][(end - whole - 1) % WINDOW],
        end,
    ))
}

/// The same for any number of digits, and unless `needs_mark` for a whole number.
#[inline(never)]
pub(crate) fn any_decimal(text: &[u8], mark: u8, needs_mark: bool) -> Option<(f64, usize)> {
    let digits_end = |at: usize| {
        let count = text[at..].iter().position(|byte| !byte.is_ascii_digit())?;
        (count > 0).then_some(at + count)
    };
    let end = match digits_end(usize::from(*text.first()? == b'-'))? {
        whole if text[whole] == mark => digits_end(whole + 1)?,
        _ if needs_mark => return None,
        whole => whole,
    };
    let written = str::from_utf8(&text[..end]).ok()?;
    let value = match mark {
        b'.' => written.parse(),
        _ => written.replace(char::from(mark), ".").parse(),
    };
    Some((value.ok()?, end))
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    /// On the best instruction set and on the plainest.
    fn short(text: &[u8], mark: u8) -> [Option<(f64, usize)>; 2] {
        [Level::new(), Level::baseline()]
            .map(|level| dispatch!(level, simd => short_decimal(simd, text, mark)))
    }

    #[test]
    fn agrees_with_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let (mark, decimals) = (if rng.bool() { '.' } else { ',' }, rng.usize(0..20));
            let mut text = String::from(if rng.bool() { "-" } else { "" });
            text.extend((0..rng.usize(1..15)).map(|_| rng.digit(10)));
            text.extend((decimals > 0).then_some(mark));
            text.extend((0..decimals).map(|_| rng.digit(10)));
            let after = rng.choice([';', '/', ':', 'é', '\n']).unwrap();
            let padded = format!("{text}{after}{:9<WINDOW$}", "").into_bytes();
            let expected = Some((text.replace(',', ".").parse().unwrap(), text.len()));
            assert_eq!(any_decimal(&padded, mark as u8, false), expected, "{text}");
            let is_short = decimals > 0 && text.len() < WINDOW;
            assert_eq!(
                short(&padded, mark as u8),
                [expected.filter(|_| is_short); 2],
                "{text}"
            );
        }
    }

    #[test]
    fn leaves_other_spellings_alone() {
        for text in [
            "", "-", "--5.5", "+5.5", " 5.5", ".5", "-.5", "5.", "5,5", "5", "5-5", "é.5",
        ] {
            let padded = format!("{text:40}").into_bytes();
            assert_eq!(short(&padded, b'.'), [None; 2], "{text}");
            assert_eq!(any_decimal(&padded, b'.', true), None, "{text}");
        }
    }
}
