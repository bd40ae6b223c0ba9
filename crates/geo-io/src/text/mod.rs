//! Numbers, angles, cells and records as text.

pub(crate) mod angle;
pub(crate) mod column_digits;
pub(crate) mod fixed;
pub(crate) mod formula;
pub(crate) mod number;
mod powers;
pub(crate) mod precise;
pub(crate) mod record;
pub(crate) mod scan;
pub(crate) mod value;

/// Removes white space, and the invisible marks that copying and pasting leaves, from both ends.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    let ends = [text.as_bytes().first(), text.as_bytes().last()];
    if ends.iter().all(|end| end.is_some_and(u8::is_ascii_graphic)) {
        return text;
    }
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{feff}' | '\u{200b}'..='\u{200f}')
    })
}

/// Whether a cell that should hold a number says that there is none.
pub(crate) fn is_blank(cell: &str) -> bool {
    matches!(cell, "" | "-" | "–" | "—")
}

/// The ASCII character that a typographic sign or a full-width character stands for.
fn plain(c: char) -> char {
    match c {
        '−' | '–' | '‐' | '‑' | '‒' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}
