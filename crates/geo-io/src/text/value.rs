//! Tells the cells that hold values from those that hold text.

use super::{angle, number};

/// Whether a cell holds a number or an angle. Names such as `S7` and `12-3` do not count.
pub(crate) fn is_value(cell: &str) -> bool {
    if !cell.chars().any(char::is_numeric) {
        return false;
    }
    let shows_parts = cell.contains(['.', ',', ':', ' ', '°', 'º', '˚', '\'', '′', '"', '″'])
        || cell.matches('-').count() >= 2
        || cell
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == '-')
            .starts_with('d');
    let is_angle = || match angle::read(cell, false) {
        Ok((degrees, _)) => degrees.abs() <= 360.0,
        // Sixty minutes make a bad point, not a title.
        Err(fault) => {
            matches!(
                fault,
                angle::AngleError::Minutes | angle::AngleError::Seconds
            ) && !cell.is_ascii()
        }
    };
    number::is_number(cell) || (shows_parts && is_angle())
}

pub(crate) fn is_integer(cell: &str) -> bool {
    let digits = cell.strip_prefix(['-', '+', '−']).unwrap_or(cell);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a word is a number with a decimal mark.
pub(crate) fn is_decimal(word: &str) -> bool {
    word.contains(['.', ',']) && number::is_number(word)
}
