//! Small helpers for names and numbers in definitions.

use crate::CrsError;

/// Reduces a name to what its spellings share: `D_WGS_1984` and `WGS 1984` end alike.
/// The plus stays, as it alone tells CH1903+ from CH1903.
pub fn key(name: &str) -> String {
    key_chars(name).collect()
}

/// Whether a name has this [`key`]. It stops at the first difference, for scans of a whole table.
pub fn has_key(name: &str, key: &str) -> bool {
    key_chars(name).eq(key.chars())
}

fn key_chars(name: &str) -> impl Iterator<Item = char> {
    let kept = name.chars().filter(|&c| c.is_alphanumeric() || c == '+');
    kept.flat_map(char::to_lowercase)
}

/// A user's text on one line, with nothing that a terminal would act on.
pub fn one_line(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'),
        " ",
    )
}

/// A user's text, fit to quote in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => one_line(&text[..end]) + "…",
        None => one_line(text),
    }
}

/// Reads a finite number; `role` names its place in the definition.
pub fn number(text: &str, role: &str) -> Result<f64, CrsError> {
    let value = text.trim().replace('−', "-").parse::<f64>().ok();
    value.filter(|value| value.is_finite()).ok_or_else(|| {
        CrsError::invalid(
            format!("`{}` in {role} is not a number", excerpt(text)),
            "write a decimal number with a point",
        )
    })
}

/// Numbers in their shortest exact form, with no negative zero.
pub fn join(values: &[f64], separator: &str) -> String {
    let texts: Vec<String> = values
        .iter()
        .map(|value| (value + 0.0).to_string())
        .collect();
    texts.join(separator)
}

/// A user's text as the value of a key in a PROJ string, quoted if PROJ would part it.
pub fn proj_value(text: &str) -> String {
    match text.contains(|c: char| c.is_whitespace() || c.is_control() || "\";#".contains(c)) {
        true => format!("\"{}\"", one_line(text).replace('"', "\"\"")),
        false => text.into(),
    }
}
