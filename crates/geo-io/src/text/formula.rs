//! Keeps text from being run as a formula by a spreadsheet.

use super::number;

/// Whether the text needs an apostrophe before it. Apostrophes that it already has are looked
/// past, so that adding one can always be undone.
pub(crate) fn needs_guard(text: &str) -> bool {
    let bare = text.trim_start_matches(['\'', ' ']);
    bare.len() > 1 && bare.starts_with(['=', '+', '-', '@', '\t', '\r']) && !number::is_number(bare)
}

/// Takes off the apostrophe that [`needs_guard`] asked for.
pub(crate) fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| needs_guard(rest))
        .unwrap_or(text)
}

/// Whether a text is a surveyor's code such as `-EP` or `+CL 2`. As a formula, it could run nothing.
pub(crate) fn is_field_code(text: &str) -> bool {
    text.starts_with(['+', '-'])
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || " +-._/".contains(c))
}
