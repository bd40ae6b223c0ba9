//! Reads numbers, always to the nearest `f64`.

use super::plain;

/// Which decimal mark a column uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ColumnMark {
    Point,
    Comma,
    /// Whichever a number has, as in a sheet that mixes numbers and text.
    Either,
    /// The first rows showed none, so a later number must show its own beyond doubt.
    Unseen,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum NumberFault {
    NotANumber,
    /// Such as `1,234` among decimal points: a thousand and more, or one and a bit.
    Ambiguous,
}

/// Reads a number in any usual spelling.
pub(crate) fn parse(text: &str, mark: ColumnMark) -> Result<f64, NumberFault> {
    match mark {
        ColumnMark::Point => match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(value),
            _ => parse_with(text, '.', ','),
        },
        ColumnMark::Comma => parse_with(text, ',', '.'),
        ColumnMark::Unseen => match parse(text, ColumnMark::Point) {
            Err(NumberFault::NotANumber) => parse(text, ColumnMark::Comma),
            parsed => parsed,
        },
        ColumnMark::Either => {
            parse(text, ColumnMark::Point).or_else(|_| parse(text, ColumnMark::Comma))
        }
    }
}

pub(crate) fn is_number(text: &str) -> bool {
    /// With no more digits than this, a number is finite.
    const LONGEST: usize = 300;
    let are_digits = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
    let is_plain = text.len() <= LONGEST
        && text
            .as_bytes()
            .splitn(2, |&byte| byte == b'.')
            .all(are_digits);
    is_plain || parse(text, ColumnMark::Either).is_ok()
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
