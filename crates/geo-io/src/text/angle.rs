//! Latitudes and longitudes in their usual spellings.

use std::io::Write;

use geo_ellipsoid::Angle;
use strum::{Display, EnumString, VariantArray};

use super::powers::POWERS;
use super::{fixed, plain, trim};

/// With more decimals, the ticks in a degree would not fit the 53 bits of a number.
const MOST_DECIMALS: usize = 12;

/// Which of the two geodetic angles a text stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Axis {
    /// North or south, up to 90°.
    Latitude,
    /// East or west, up to 360°.
    Longitude,
}

/// A way of writing angles. It displays and parses in lower case.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Display, EnumString, VariantArray)]
#[strum(serialize_all = "lowercase")]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum AngleFormat {
    /// `55.505`
    #[default]
    Decimal,
    /// `55°30′18″N`
    Dms,
    /// `55.3018`, that is DD.MMSS.
    Packed,
    /// `5530.3N`, that is DDMM.MM, as in a receiver's NMEA sentences.
    Nmea,
    /// `61.6722`, in grads or gon: 400 to a circle.
    #[strum(to_string = "grads", serialize = "gon")]
    Grads,
}

impl AngleFormat {
    /// Every form.
    pub const ALL: &[Self] = Self::VARIANTS;
}

pub(crate) const DEGREES_IN_A_GRAD: f64 = 0.9;

/// A text is not a latitude or a longitude.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum AngleError {
    /// The spelling is unknown.
    #[error("it is not an angle; write it as 55.505, 55°30.3′ or 55 30 18 N")]
    Spelling,
    /// Sixty minutes or more.
    #[error("the minutes must be under 60; correct the value")]
    Minutes,
    /// Sixty seconds or more.
    #[error("the seconds must be under 60; correct the value")]
    Seconds,
    /// Both a minus sign and a hemisphere letter.
    #[error("it has both a minus sign and a hemisphere; keep one of them")]
    SignAndHemisphere,
    /// A latitude marked east or west, or a longitude marked north or south.
    #[error("its hemisphere belongs to the other axis; check the order of the columns")]
    OtherAxis,
    /// A latitude beyond 90°.
    #[error("a latitude must lie within ±90°; check the order of the columns and the system")]
    LatitudeRange,
    /// A longitude beyond 360°.
    #[error("a longitude must lie within ±360°; check the order of the columns and the system")]
    LongitudeRange,
    /// Five digits of a longitude may be DDDMM or DMMSS.
    #[error("its digits may be DDDMM or DMMSS; put spaces between the parts")]
    Compact,
    /// The letter O is east in German and Dutch, and west in French, Spanish and Portuguese.
    #[error("its O may stand for east or for west; write E or W in its place")]
    LetterO,
}

/// Reads a latitude or a longitude.
///
/// Decimal degrees, degrees and minutes, and degrees, minutes and seconds are told apart by their
/// spelling. With [`AngleFormat::Packed`], a bare number is DD.MMSS, and is taken apart as text.
/// Before a hemisphere the parts may run together, as in `553018.0N` and `5530.3N`.
///
/// ```
/// use geo_io::{AngleFormat, Axis, parse_angle};
///
/// assert_eq!(parse_angle("-0 30 00", Axis::Latitude, AngleFormat::Dms)?.degrees(), -0.5);
/// assert_eq!(parse_angle("55.30", Axis::Latitude, AngleFormat::Packed)?.degrees(), 55.5);
/// # Ok::<(), geo_io::AngleError>(())
/// ```
///
/// # Errors
/// [`AngleError`] says what is wrong with the text.
pub fn parse_angle(text: &str, axis: Axis, format: AngleFormat) -> Result<Angle, AngleError> {
    let (degrees, marked) = read(text, format)?;
    if has_letter_o(text) {
        return Err(AngleError::LetterO);
    }
    let degrees = degrees
        * if format == AngleFormat::Grads {
            DEGREES_IN_A_GRAD
        } else {
            1.0
        };
    check(degrees, marked, axis).map(Angle::from_degrees)
}

/// Writes a latitude or a longitude, with `decimals` decimals of its last unit (of seconds, at
/// most 12). Rounding carries into the minutes and degrees.
///
/// ```
/// use geo_ellipsoid::Angle;
/// use geo_io::{AngleFormat, Axis, format_angle};
///
/// let angle = Angle::from_degrees(-37.999_999_9);
/// assert_eq!(format_angle(angle, Axis::Longitude, AngleFormat::Dms, 2), "38°00′00.00″W");
/// ```
pub fn format_angle(angle: Angle, axis: Axis, format: AngleFormat, decimals: u8) -> String {
    let mut out = Vec::new();
    push_angle(
        &mut out,
        angle.degrees(),
        axis,
        format,
        decimals.into(),
        b'.',
    );
    String::from_utf8_lossy(&out).into_owned()
}

pub(crate) fn push_angle(
    out: &mut Vec<u8>,
    degrees: f64,
    axis: Axis,
    format: AngleFormat,
    decimals: usize,
    mark: u8,
) {
    if format == AngleFormat::Decimal || !degrees.is_finite() {
        return fixed::push_fixed(out, degrees, decimals, mark);
    }
    if format == AngleFormat::Grads {
        return fixed::push_fixed(out, degrees / DEGREES_IN_A_GRAD, decimals, mark);
    }
    let decimals = decimals.min(MOST_DECIMALS);
    if format == AngleFormat::Nmea {
        return push_nmea(out, degrees, axis, decimals, mark);
    }
    let second = POWERS[decimals];
    let ticks = (degrees.abs().fract() * (3600 * second) as f64).round() as u64;
    let whole = (degrees.abs() as u64).saturating_add(ticks / (3600 * second));
    let (minutes, seconds) = (ticks / (60 * second) % 60, ticks / second % 60);
    let negative = degrees < 0.0 && (whole | ticks) != 0;
    let (mark, packed) = (char::from(mark), format == AngleFormat::Packed);
    // Writing to a vector cannot fail.
    let _ = if packed {
        write!(
            out,
            "{}{whole}{mark}{minutes:02}{seconds:02}",
            if negative { "-" } else { "" }
        )
    } else {
        write!(out, "{whole}°{minutes:02}′{seconds:02}")
    };
    if decimals > 0 {
        out.extend((!packed).then_some(mark as u8));
        let _ = write!(out, "{:0decimals$}", ticks % second);
    }
    if !packed {
        let letters = if axis == Axis::Latitude {
            ["″N", "″S"]
        } else {
            ["″E", "″W"]
        };
        out.extend_from_slice(letters[usize::from(negative)].as_bytes());
    }
}

fn push_nmea(out: &mut Vec<u8>, degrees: f64, axis: Axis, decimals: usize, mark: u8) {
    let minute = POWERS[decimals];
    let ticks = (degrees.abs().fract() * (60 * minute) as f64).round() as u64;
    let whole = (degrees.abs() as u64).saturating_add(ticks / (60 * minute));
    let (width, letters) = if axis == Axis::Latitude {
        (2, b"NS")
    } else {
        (3, b"EW")
    };
    let _ = write!(out, "{whole:0width$}{:02}", ticks / minute % 60);
    if decimals > 0 {
        let _ = write!(out, "{}{:0decimals$}", char::from(mark), ticks % minute);
    }
    out.push(letters[usize::from(degrees < 0.0 && (whole | ticks) != 0)]);
}

pub(crate) fn check(degrees: f64, marked: Option<Axis>, axis: Axis) -> Result<f64, AngleError> {
    match axis {
        _ if marked.is_some_and(|marked| marked != axis) => Err(AngleError::OtherAxis),
        Axis::Latitude if degrees.abs() > 90.0 => Err(AngleError::LatitudeRange),
        Axis::Longitude if degrees.abs() > 360.0 => Err(AngleError::LongitudeRange),
        _ => Ok(degrees),
    }
}

/// The axis of a hemisphere's name, and whether it is the negative one.
pub(crate) fn hemisphere(word: &str) -> Option<(Axis, bool)> {
    let letters: String = word
        .chars()
        .filter(|c| !matches!(c, '.' | ' ' | '(' | ')' | '[' | ']'))
        .flat_map(char::to_lowercase)
        .collect();
    match letters.as_str() {
        "n" | "north" | "с" | "сш" | "cш" | "пн" | "пнш" => Some((Axis::Latitude, false)),
        "s" | "south" | "ю" | "юш" | "пд" | "пдш" => Some((Axis::Latitude, true)),
        // It counts as east until the file has shown which it is.
        "o" if word.contains('O') => Some((Axis::Longitude, false)),
        "e" | "east" | "ost" | "oost" | "leste" | "е" | "в" | "вд" | "сх" | "схд" => {
            Some((Axis::Longitude, false))
        }
        "w" | "west" | "oeste" | "ouest" | "ovest" | "з" | "зд" | "зх" | "зхд" => {
            Some((Axis::Longitude, true))
        }
        _ => None,
    }
}

/// Whether an angle's hemisphere is the letter O.
pub(crate) fn has_letter_o(text: &str) -> bool {
    text.split(|c: char| !c.is_ascii_alphabetic())
        .any(|word| word == "O")
}

/// Signs of degrees, minutes and seconds; of two that begin alike, the longer comes first.
const UNIT_MARKS: [(&str, usize); 26] = [
    ("''", 2),
    ("′′", 2),
    ("’’", 2),
    ("´´", 2),
    ("\"", 2),
    ("″", 2),
    ("”", 2),
    ("“", 2),
    ("sec", 2),
    ("сек", 2),
    ("'", 1),
    ("′", 1),
    ("’", 1),
    ("‘", 1),
    ("´", 1),
    ("`", 1),
    ("min", 1),
    ("мин", 1),
    ("°", 0),
    ("º", 0),
    ("˚", 0),
    ("*", 0),
    ("deg", 0),
    ("град", 0),
    ("d", 0),
    ("D", 0),
];

/// Reads degrees, and the axis if a hemisphere shows it. Grads are left for the caller to convert.
pub(crate) fn read(text: &str, format: AngleFormat) -> Result<(f64, Option<Axis>), AngleError> {
    let (packed, nmea) = (format == AngleFormat::Packed, format == AngleFormat::Nmea);
    let text: String = trim(text)
        .chars()
        .map(|c| if c == ',' { '.' } else { plain(c) })
        .collect();
    if !packed
        && !nmea
        && let Ok(degrees) = text.parse::<f64>()
    {
        return if degrees.is_finite() {
            Ok((degrees, None))
        } else {
            Err(AngleError::Spelling)
        };
    }
    let text = with_sign_after_decimals(text);
    let start = text.find(|c: char| c.is_ascii_digit() || c == '-' || c == '+');
    let (before, rest) = text.split_at(start.ok_or(AngleError::Spelling)?);
    let minus = rest.starts_with('-');
    let (parts, marked, after) = split_parts(rest.strip_prefix(['-', '+']).unwrap_or(rest))?;
    let side = match (before.trim(), after.trim()) {
        ("", "") => None,
        (word, "") | ("", word) => Some(hemisphere(word).ok_or(AngleError::Spelling)?),
        _ => return Err(AngleError::Spelling),
    };
    if minus && side.is_some() {
        return Err(AngleError::SignAndHemisphere);
    }
    let size = match side {
        _ if marked || !parts[1].is_empty() => join(parts)?,
        _ if packed => unpack(parts[0])?,
        _ if nmea => separate(parts[0], 2)?,
        Some((axis, _)) => read_compact(parts[0], axis)?,
        None => join(parts)?,
    };
    let negative = minus || side.is_some_and(|(_, negative)| negative);
    Ok((
        if negative { -size } else { size },
        side.map(|(axis, _)| axis),
    ))
}

/// Catalogues print `10″.5` for `10.5″`.
fn with_sign_after_decimals(text: String) -> String {
    let moved = |(point, _): (usize, &str)| {
        let (before, after) = text.split_at(point);
        let sign = ["″", "′′", "''", "\"", "′", "'", "°"]
            .into_iter()
            .find(|sign| before.ends_with(sign))?;
        let rest = after[1..].trim_start_matches(|c: char| c.is_ascii_digit());
        let decimals = &after[..after.len() - rest.len()];
        (decimals.len() > 1).then(|| [&before[..point - sign.len()], decimals, sign, rest].concat())
    };
    text.match_indices('.').find_map(moved).unwrap_or(text)
}

/// Splits off up to three numbers. Also tells whether any had a unit's sign, and what follows them.
fn split_parts(mut rest: &str) -> Result<([&str; 3], bool, &str), AngleError> {
    let mut parts = [""; 3];
    let (mut marked, mut seconds_letter) = (false, None);
    for (place, part) in parts.iter_mut().enumerate() {
        let length = rest
            .find(|c: char| !c.is_ascii_digit() && c != '.')
            .unwrap_or(rest.len());
        if length == 0 {
            break;
        }
        (*part, rest) = rest.split_at(length);
        let adjoins = !rest.starts_with(' ');
        rest = rest.trim_start();
        if let Some((sign, unit)) = UNIT_MARKS.iter().find(|(sign, _)| rest.starts_with(sign)) {
            if *unit != place {
                return Err(AngleError::Spelling);
            }
            (marked, rest) = (true, &rest[sign.len()..]);
        } else if place == 1 && rest.starts_with(['m', 'M']) {
            // Only after such an m is s the seconds and not the south.
            seconds_letter = Some(if rest.starts_with('m') { 's' } else { 'S' });
            rest = &rest[1..];
        } else if place == 2 {
            rest = seconds_letter
                .and_then(|letter| rest.strip_prefix(letter))
                .unwrap_or(rest);
        } else if let Some(next) = rest.strip_prefix([':', '-'])
            && adjoins
            && next.starts_with(|c: char| c.is_ascii_digit())
        {
            rest = next;
        }
        rest = rest.trim_start();
    }
    Ok((parts, marked, rest))
}

fn join(parts: [&str; 3]) -> Result<f64, AngleError> {
    let count = parts
        .iter()
        .take_while(|part| !part.is_empty())
        .count()
        .max(1);
    let mut values = [0.0_f64; 3];
    for (place, part) in parts[..count].iter().enumerate() {
        values[place] = part.parse().map_err(|_| AngleError::Spelling)?;
        if !values[place].is_finite() || (place + 1 < count && values[place].fract() != 0.0) {
            return Err(AngleError::Spelling);
        }
    }
    match values {
        [_, minutes, _] if minutes >= 60.0 => Err(AngleError::Minutes),
        [_, _, seconds] if seconds >= 60.0 => Err(AngleError::Seconds),
        [degrees, minutes, seconds] => Ok(degrees + (minutes * 60.0 + seconds) / 3600.0),
    }
}

fn unpack(text: &str) -> Result<f64, AngleError> {
    let (degrees, digits) = text.split_once('.').unwrap_or((text, ""));
    if digits.contains('.') {
        return Err(AngleError::Spelling);
    }
    let digits = format!("{digits:0<4}");
    join([
        degrees,
        &digits[..2],
        &format!("{}.{}", &digits[2..4], &digits[4..]),
    ])
}

/// Whether a cell is six or seven digits and a hemisphere, such as `411230N`.
pub(crate) fn is_compact(cell: &str) -> bool {
    cell.strip_suffix(['N', 'S', 'E', 'W'])
        .is_some_and(|digits| {
            matches!(digits.len(), 6 | 7) && digits.bytes().all(|byte| byte.is_ascii_digit())
        })
}

/// Reads a number beside a hemisphere. Its count of whole digits tells D, DDMM and DDMMSS apart.
fn read_compact(text: &str, axis: Axis) -> Result<f64, AngleError> {
    match (text.find('.').unwrap_or(text.len()), axis) {
        (..=3, _) => join([text, "", ""]),
        (4, _) => separate(text, 2),
        (5, Axis::Longitude) => {
            let as_minutes = separate(text, 2).and_then(|degrees| check(degrees, None, axis));
            match (as_minutes, separate(text, 3)) {
                (Ok(_), Ok(_)) if !text.starts_with('0') => Err(AngleError::Compact),
                (as_minutes, as_seconds) => as_minutes.or(as_seconds),
            }
        }
        (5, Axis::Latitude) if text.starts_with('0') => Err(AngleError::Compact),
        (5..=7, _) => separate(text, 3),
        _ => Err(AngleError::Spelling),
    }
}

/// Takes apart DDMM.MM or DDMMSS.SS, which have two or three parts.
fn separate(text: &str, count: usize) -> Result<f64, AngleError> {
    let text = format!("00000{text}");
    let last = text.find('.').unwrap_or(text.len()) - 2;
    match count {
        2 => join([&text[..last], &text[last..], ""]),
        _ => join([&text[..last - 2], &text[last - 2..last], &text[last..]]),
    }
}
