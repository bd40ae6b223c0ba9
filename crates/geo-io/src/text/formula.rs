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
