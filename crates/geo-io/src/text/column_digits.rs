//! Writes a whole column of numbers as [`push_fixed`](super::fixed::push_fixed) writes each.
//!
//! The digits are found first, in loops without branches that the compiler turns into vector
//! instructions. A row then only copies them. The rare number that these loops cannot round, or
//! that has too many digits, is left to the caller.

use fearless_simd::{Level, dispatch};

use super::powers::POWERS;

/// Adding 2⁵² to a whole number leaves it in the low bits.
const LOWERING: f64 = (1u64 << 52) as f64;
/// A number is laid out as so many digits, of which its mark and the byte after it take the places
/// of two zeros. At most half of them stand before the mark.
const PLACES: usize = 16;
/// So many leave room for one digit before the mark.
const MOST_DECIMALS: usize = PLACES - 3;
/// The most that a number's copy overwrites: its sign, and all places.
pub(crate) const ROOM: usize = PLACES + 1;
/// Flags in the first half of a number's places, which is below 10⁸.
const NEGATIVE: u32 = 1 << 30;
const LEFT_OUT: u32 = 1 << 31;

/// Work space, which is used again for each block.
#[derive(Default)]
pub(crate) struct ColumnDigits {
    /// Each number's places as two groups of eight, then as four groups of four, then as text.
    eights: Vec<[u32; 2]>,
    fours: Vec<[u16; 2]>,
    text: Vec<[[u8; 2]; 2]>,
}

/// A column's numbers as text.
pub(crate) struct Numerals<'a> {
    eights: &'a [[u32; 2]],
    text: &'a [u8],
    /// The places in use, leading zeros included.
    length: usize,
    /// A bit in the last place before the mark, whose zero is kept.
    units: u64,
}

/// The digits of a number below 100, the first in the low byte.
#[inline(always)]
fn two_digits(value: u16) -> [u8; 2] {
    let tens = (value * 103) >> 10;
    (tens | (value - 10 * tens) << 8).to_le_bytes()
}

impl ColumnDigits {
    /// Finds the text of these values. Each is followed by `after`.
    pub(crate) fn find(
        &mut self,
        values: &[f64],
        decimals: usize,
        [mark, after]: [u8; 2],
    ) -> Numerals<'_> {
        let (values, decimals) = match decimals {
            1..=MOST_DECIMALS => (values, decimals),
            _ => (&[][..], 1),
        };
        let whole = (PLACES - 2 - decimals).min(PLACES / 2);
        self.eights.resize(values.len(), [0; 2]);
        self.fours.resize(2 * values.len(), [0; 2]);
        // With one number to spare, since a copy starts after the leading zeros.
        self.text.resize(4 * (values.len() + 1), [[0; 2]; 2]);
        let mut zeros = [b'0'; PLACES];
        (zeros[whole], zeros[whole + 1 + decimals]) = (mark, after);
        dispatch!(Level::new(), _ => {
            self.round(values, whole, decimals);
            self.spell(zeros);
        });
        Numerals {
            eights: &self.eights,
            text: self.text.as_flattened().as_flattened(),
            length: whole + decimals + 2,
            units: 1 << (8 * (whole - 1)),
        }
    }

    /// Turns the groups of eight into text, in which a digit is added to its place's zero.
    #[inline(always)]
    fn spell(&mut self, zeros: [u8; PLACES]) {
        for (fours, eight) in self.fours.iter_mut().zip(self.eights.as_flattened()) {
            let eight = eight % NEGATIVE;
            *fours = [(eight / 10_000) as u16, (eight % 10_000) as u16];
        }
        for (text, four) in self.text.iter_mut().zip(self.fours.as_flattened()) {
            let four = four % (1 << 14);
            *text = [two_digits(four / 100), two_digits(four % 100)];
        }
        let text = self.text.as_flattened_mut().as_flattened_mut();
        for places in text.as_chunks_mut::<PLACES>().0 {
            *places = std::array::from_fn(|place| places[place] | zeros[place]);
        }
    }

    #[inline(always)]
    fn round(&mut self, values: &[f64], whole: usize, decimals: usize) {
        let [units, padding, lift, beyond] = [
            decimals,
            PLACES - 1 - whole - decimals,
            PLACES / 2 - whole,
            whole,
        ]
        .map(|power| POWERS[power] as f64);
        for (eights, &value) in self.eights.iter_mut().zip(values) {
            let size = value.abs();
            let floor = size.floor();
            let scaled = (size - floor) * units;
            let kept = scaled.round_ties_even();
            // A product never rounds past a tie, but it may round onto one.
            let is_sure = (size < beyond) & (kept < units) & ((kept - scaled).abs() < 0.5);
            // Some decimals may reach into the first eight places.
            let tail = kept * padding;
            let top = ((tail + 0.5) * 1e-8).floor();
            let [high, low] = [floor * lift + top, tail - top * 1e8];
            let [high, low] = [high + LOWERING, low + LOWERING].map(f64::to_bits);
            let sign = if (value < 0.0) & (floor + kept > 0.0) {
                NEGATIVE
            } else {
                0
            };
            let both = u64::from(high as u32 | sign) | low << 32;
            let both = if is_sure { both } else { LEFT_OUT.into() };
            *eights = [both as u32, (both >> 32) as u32];
        }
    }
}

impl Numerals<'_> {
    /// Writes one of the numbers and the byte after it, and gives their length. `None` if it is
    /// left to the caller.
    #[inline(always)]
    pub(crate) fn write(&self, index: usize, room: &mut [u8; ROOM]) -> Option<usize> {
        let flags = self
            .eights
            .get(index)
            .filter(|eights| eights[0] < LEFT_OUT)?[0];
        let text: &[u8; 2 * PLACES] = self.text.get(PLACES * index..)?.first_chunk()?;
        let digits = u64::from_le_bytes(*text.first_chunk()?) & 0x0f0f_0f0f_0f0f_0f0f;
        let zeros = (digits | self.units).trailing_zeros() as usize / 8;
        let sign = usize::from(flags >= NEGATIVE);
        room[0] = b'-';
        room[sign..][..PLACES].copy_from_slice(&text[zeros..][..PLACES]);
        Some(sign + self.length - zeros)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_standard_library() {
        let (mut rng, mut digits) = (fastrand::Rng::with_seed(3), ColumnDigits::default());
        for decimals in 0..20 {
            // Short binary fractions hold the ties, short decimal ones the near ties, and nines carry.
            let mut size = || match rng.u8(..4) {
                0 => rng.f64() * 10f64.powi(rng.i32(-6..11)),
                1 => f64::from(rng.u32(..1 << 20)) / 1024.0,
                2 => f64::from(rng.u32(..1 << 20) * 5) / 10f64.powi(rng.i32(1..9)),
                _ => 10f64.powi(rng.i32(-3..9)) - 10f64.powi(rng.i32(-17..-3)),
            };
            let mut values =
                Vec::from_iter((0..5_000).map(|index| size() * [1.0, -1.0][index % 2]));
            values.extend([0.0, -0.0, f64::NAN, f64::INFINITY, f64::MAX]);
            let (numerals, mut written) = (digits.find(&values, decimals, *b".;"), 0);
            for (index, value) in values.iter().enumerate() {
                let mut out = [0; ROOM];
                if let Some(length) = numerals.write(index, &mut out) {
                    let text = format!("{value:.decimals$};");
                    let is_zero = text.bytes().all(|byte| !(b'1'..=b'9').contains(&byte));
                    let expected = text.strip_prefix('-').filter(|_| is_zero).unwrap_or(&text);
                    assert_eq!(str::from_utf8(&out[..length]), Ok(expected));
                    written += 1;
                }
            }
            assert_eq!(
                written > 500,
                (1..=MOST_DECIMALS).contains(&decimals),
                "{decimals}"
            );
        }
    }
}
