//! Reads numbers, always to the nearest `f64`.

use super::{POWERS, plain};

/// Which decimal mark a column uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnMark {
    Point,
    Comma,
    /// Whichever a number has, as in a sheet that mixes numbers and text.
    Either,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NumberFault {
    NotANumber,
    /// Such as `1,234` among decimal points: a thousand and more, or one and a bit.
    Ambiguous,
}

/// Appends the digits at `at` to `value`, and gives their end. The text must go on after them.
#[inline(always)]
fn take_digits(text: &[u8], mut at: usize, value: &mut u64) -> Option<usize> {
    while let digit @ 0..=9 = text.get(at)?.wrapping_sub(b'0') {
        *value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    Some(at)
}

/// Reads a plain decimal at `start`, and gives its end. `None` means only "try [`parse`]".
#[inline(always)]
pub(crate) fn scan(text: &[u8], start: usize, mark: u8) -> Option<(f64, usize)> {
    let negative = *text.get(start)? == b'-';
    let first = start + usize::from(negative);
    let mut mantissa = 0;
    let mut end = take_digits(text, first, &mut mantissa)?;
    let (whole, mut decimals) = (end - first, 0);
    if whole == 0 {
        return None;
    }
    if text[end] == mark {
        let fraction = end + 1;
        end = take_digits(text, fraction, &mut mantissa).filter(|&end| end > fraction)?;
        decimals = end - fraction;
    }
    if whole + decimals > 15 {
        return Some((long_decimal(&text[start..end])?, end));
    }
    // Both operands are exact, so the one division rounds correctly.
    let size = mantissa as i64 as f64 / POWERS[decimals] as i64 as f64;
    Some((if negative { -size } else { size }, end))
}

#[inline(never)]
fn long_decimal(text: &[u8]) -> Option<f64> {
    str::from_utf8(text).ok()?.parse().ok()
}

/// Reads a number in any usual spelling.
pub(crate) fn parse(text: &str, mark: ColumnMark) -> Result<f64, NumberFault> {
    match mark {
        ColumnMark::Point => match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(value),
            _ => parse_with(text, '.', ','),
        },
        ColumnMark::Comma => parse_with(text, ',', '.'),
        ColumnMark::Either => {
            parse(text, ColumnMark::Point).or_else(|_| parse(text, ColumnMark::Comma))
        }
    }
}

pub(crate) fn is_number(text: &str) -> bool {
    parse(text, ColumnMark::Either).is_ok()
}

fn parse_with(text: &str, mark: char, other_mark: char) -> Result<f64, NumberFault> {
    let mut clean = String::with_capacity(text.len());
    let mut rest = text.chars().map(plain).peekable();
    clean.extend(rest.next_if(|c| matches!(c, '-' | '+')));

    let (mut groups, mut run, mut grouper) = (0, 0, None);
    let leading_zero = rest.peek() == Some(&'0');
    while let Some(c) =
        rest.next_if(|&c| c.is_ascii_digit() || c == other_mark || matches!(c, ' ' | '\'' | '’'))
    {
        if c.is_ascii_digit() {
            clean.push(c);
            run += 1;
            continue;
        }
        let whole_group = run == 3 || (groups == 0 && (1..3).contains(&run));
        if !whole_group || leading_zero || *grouper.get_or_insert(c) != c {
            return Err(NumberFault::NotANumber);
        }
        (groups, run) = (groups + 1, 0);
    }
    if groups > 0 && run != 3 {
        return Err(NumberFault::NotANumber);
    }
    if groups == 1 && grouper == Some(other_mark) && rest.peek() != Some(&mark) {
        return Err(if rest.peek().is_none() {
            NumberFault::Ambiguous
        } else {
            NumberFault::NotANumber
        });
    }
    if rest.next_if_eq(&mark).is_some() {
        if mark == ',' && !rest.peek().is_some_and(char::is_ascii_digit) {
            return Err(NumberFault::NotANumber);
        }
        clean.push('.');
    }
    for c in rest {
        match c {
            '0'..='9' | 'e' | 'E' | '+' | '-' => clean.push(c),
            // A Russian spreadsheet's exponent.
            'Е' | 'е' => clean.push('e'),
            _ => return Err(NumberFault::NotANumber),
        }
    }
    clean
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or(NumberFault::NotANumber)
}

/// The decimal mark that a number shows, and whether it could not be read with the other.
pub(crate) fn evidence(text: &str) -> Option<(ColumnMark, bool)> {
    match (
        parse(text, ColumnMark::Point),
        parse(text, ColumnMark::Comma),
    ) {
        (Ok(_), Err(fault)) => Some((ColumnMark::Point, fault == NumberFault::NotANumber)),
        (Err(fault), Ok(_)) => Some((ColumnMark::Comma, fault == NumberFault::NotANumber)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scanning_agrees_with_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let mut text = String::from(if rng.bool() { "-" } else { "" });
            text.extend((0..rng.usize(1..12)).map(|_| rng.digit(10)));
            text.push('.');
            text.extend((0..rng.usize(1..25)).map(|_| rng.digit(10)));
            let padded = format!("{text},é       ");
            let (value, end) = scan(padded.as_bytes(), 0, b'.').unwrap();
            assert_eq!((value, end), (text.parse().unwrap(), text.len()), "{text}");
        }
    }

    #[test]
    fn usual_spellings() {
        for (text, mark, want) in [
            ("1 234 567,5", ColumnMark::Comma, 1_234_567.5),
            ("1.234,5", ColumnMark::Comma, 1234.5),
            ("1,234,567", ColumnMark::Point, 1_234_567.0),
            ("1'234.5", ColumnMark::Point, 1234.5),
            ("−1,5E+03", ColumnMark::Comma, -1500.0),
            ("１２．５", ColumnMark::Point, 12.5),
            ("+.5", ColumnMark::Point, 0.5),
        ] {
            assert_eq!(parse(text, mark), Ok(want), "{text}");
        }
    }

    #[test]
    fn doubtful_spellings_are_refused() {
        for text in [
            "", "NaN", "inf", "1e999", "5o", "12 34", "1,23.4", "1.5 100", "--1", "5,", "0x10",
        ] {
            assert!(!is_number(text), "{text}");
        }
        assert_eq!(
            parse("1,234", ColumnMark::Point),
            Err(NumberFault::Ambiguous)
        );
        assert_eq!(
            parse("1.234", ColumnMark::Comma),
            Err(NumberFault::Ambiguous)
        );
    }
}
