//! A walk over a TIFF's directories before the decoder sees them.
//!
//! The decoder reserves memory for as many values as an entry claims, and multiplies sizes without
//! a check. After this walk, neither can exceed what the file holds.

use crate::error::Fault;
use crate::input::{Encoding, Input, NumberKind};
use crate::lattice::MAX_SIDE;
use crate::surface::MAX_RASTERS;

/// Bands in one image. Published grids have up to six.
const MAX_BANDS: usize = 64;

/// The tags for the image's width and length, its bands, and a tile's width and length.
const SIZE_LIMITS: [(u64, usize); 5] = [
    (256, MAX_SIDE),
    (257, MAX_SIDE),
    (277, MAX_BANDS),
    (322, MAX_SIDE),
    (323, MAX_SIDE),
];

/// The bytes of one value of each field type, by its number.
const TYPE_BYTES: [u64; 19] = [1, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 1, 1, 8, 8, 8];

pub(super) fn count_images(input: &Input) -> Result<usize, Fault> {
    let big_endian = input.array(0)? == *b"MM";
    let number = |offset: u64, width: u64| -> Result<u64, Fault> {
        let encoding = Encoding::new(NumberKind::Unsigned, width as usize, big_endian);
        input.reaches(offset.saturating_add(width))?;
        Ok(input.number(offset, encoding)? as u64)
    };
    // BigTIFF has wider counts and offsets.
    let (count_bytes, word) = if number(2, 2)? == 43 { (8, 8) } else { (2, 4) };
    let entry_bytes = 4 + 2 * word;

    let (mut directory, mut seen) = (number(word, word)?, std::collections::HashSet::new());
    // Directories do not overlap, so together they are no longer than the file.
    let mut directory_bytes = 0u64;
    while directory != 0 {
        if !seen.insert(directory) || seen.len() > MAX_RASTERS {
            return Err(Fault::Damaged(format!(
                "its list of images goes in a circle, or has more than {MAX_RASTERS}"
            )));
        }
        let entries = number(directory, count_bytes)?;
        directory_bytes = directory_bytes.saturating_add(entries.saturating_mul(entry_bytes));
        input.reaches(directory_bytes)?;
        let first = directory + count_bytes;
        for entry in (0..entries).map(|index| first + index * entry_bytes) {
            let (tag, kind) = (number(entry, 2)?, number(entry + 2, 2)?);
            let width = TYPE_BYTES.get(kind as usize).copied().unwrap_or(1);
            let (bytes, field) = (
                number(entry + 4, word)?.saturating_mul(width),
                entry + 4 + word,
            );
            let value = if bytes > word {
                number(field, word)?
            } else {
                field
            };
            input.reaches(value.saturating_add(bytes))?;
            if let Some(&(_, limit)) = SIZE_LIMITS.iter().find(|limited| limited.0 == tag)
                && number(value, width)? > limit as u64
            {
                return Err(Fault::Damaged(format!(
                    "its TIFF tag {tag} is over the limit of {limit}"
                )));
            }
        }
        directory = number(first + entries * entry_bytes, word)?;
    }
    match seen.len() {
        0 => Err(Fault::damaged("it has no image")),
        count => Ok(count),
    }
}
