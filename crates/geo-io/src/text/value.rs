//! Tells the cells that hold values from those that hold text.

use std::ops::Range;

use super::angle::{self, AngleFormat};
use super::number;
use crate::system::CoordinateKind;

/// Whether a cell holds a number or an angle. Names such as `S7` and `12-3` do not count.
pub(crate) fn is_value(cell: &str) -> bool {
    if !cell.chars().any(char::is_numeric) {
        return false;
    }
    number::is_number(cell) || is_angle(cell)
}

fn is_angle(cell: &str) -> bool {
    let shows_parts = cell.contains(['.', ',', ':', ' ', '°', 'º', '˚', '\'', '′', '"', '″'])
        || cell.matches('-').count() >= 2
        || cell
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == '-')
            .starts_with('d');
    if !shows_parts && !angle::is_compact(cell) {
        return false;
    }
    match angle::read(cell, AngleFormat::Decimal) {
        Ok((degrees, _)) => degrees.abs() <= 360.0,
        // Sixty minutes make a bad point, not a title.
        Err(fault) => {
            matches!(
                fault,
                angle::AngleError::Minutes | angle::AngleError::Seconds
            ) && !cell.is_ascii()
        }
    }
}

pub(crate) fn is_integer(cell: &str) -> bool {
    let digits = cell.strip_prefix(['-', '+', '−']).unwrap_or(cell);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a word is a number with a decimal mark.
pub(crate) fn is_decimal(word: &str) -> bool {
    word.contains(['.', ',']) && number::is_number(word)
}

/// The three numbers of a text such as `2024/05/14` or `09:00:00.0`.
fn three_parts(word: &str, sign: char) -> Option<[&str; 3]> {
    let mut parts = word.split(sign);
    let found = [parts.next()?, parts.next()?, parts.next()?];
    (parts.next().is_none() && found[..2].iter().all(|part| is_integer(part))).then_some(found)
}

/// Whether a word is a date in figures, in any order.
pub(crate) fn is_date(word: &str) -> bool {
    let is_one = |parts: [&str; 3]| {
        is_integer(parts[2]) && parts.iter().all(|part| matches!(part.len(), 1 | 2 | 4))
    };
    ['/', '-', '.', ':'].into_iter().any(|sign| {
        // With colons, as in a photograph's data, only a year in front tells it from a time.
        three_parts(word, sign)
            .is_some_and(|parts| is_one(parts) && (sign != ':' || parts[0].len() == 4))
    })
}

/// Whether a word is a time of day, with or without seconds.
pub(crate) fn is_clock(word: &str) -> bool {
    word.split_once(':').is_some_and(|(hours, rest)| {
        hours.parse::<u8>().is_ok_and(|hours| hours <= 24) && rest.get(..2).is_some_and(is_integer)
    })
}

/// Where x, y and any z stand in a WKT point, such as `POINT Z (1 2 3)` or `SRID=4326;Point(1 2)`.
pub(crate) fn geometry_numbers(cell: &str) -> Option<Vec<Range<usize>>> {
    let (kind, rest) = cell.strip_suffix(')')?.split_once('(')?;
    let kind = kind
        .rsplit(';')
        .next()?
        .replace(' ', "")
        .to_ascii_uppercase();
    let kept = match kind
        .strip_prefix("MULTI")
        .unwrap_or(&kind)
        .strip_prefix("POINT")?
    {
        "" | "Z" | "ZM" => 3,
        "M" => 2,
        _ => return None,
    };
    let (mut at, mut numbers) = (cell.len() - rest.len() - 1, Vec::new());
    for word in rest.split([' ', '(', ')']) {
        if !word.is_empty() {
            word.parse::<f64>().ok()?;
            numbers.push(at..at + word.len());
        }
        at += word.len() + 1;
    }
    (2..=4)
        .contains(&numbers.len())
        .then(|| numbers.into_iter().take(kept).collect())
}

/// The highest of the numbers that programs write for a height that is not known.
pub(crate) const HIGHEST_NULL: f64 = -9999.0;

/// Whether a third coordinate, in the file's unit, is such a number. In a model's own units a z may
/// well be −9999.
pub(crate) fn is_null_height(height: f64, kind: CoordinateKind) -> bool {
    const NULLS: [f64; 6] = [
        -99_999.0,
        -99_999.9,
        -99_999.99,
        -99_999.999,
        -99_999.999_9,
        -999_999.0,
    ];
    let is = |null: f64| (height - null).abs() < 1e-6;
    NULLS.into_iter().any(is) || (is(HIGHEST_NULL) && kind != CoordinateKind::Cartesian)
}
