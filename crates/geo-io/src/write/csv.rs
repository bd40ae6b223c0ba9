//! Comma-separated text, and its Russian form.

use super::template::{Content, OutputRow, Template};
use crate::text::{formula, trim};

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    start: &'static str,
    separator: u8,
    mark: u8,
    line_end: &'static [u8],
}

pub(super) const PLAIN: Dialect = Dialect {
    start: "",
    separator: b',',
    mark: b'.',
    line_end: b"\n",
};
pub(super) const EXCEL_RU: Dialect = Dialect {
    start: "\u{feff}",
    separator: b';',
    mark: b',',
    line_end: b"\r\n",
};

pub(super) fn header(template: &Template, dialect: Dialect) -> Vec<u8> {
    let mut out = Vec::from(dialect.start);
    if !template.options.has_header {
        return out;
    }
    for name in &template.names {
        push_text(&mut out, name, dialect.separator);
        out.push(dialect.separator);
    }
    out.pop();
    out.extend_from_slice(dialect.line_end);
    out
}

#[inline(always)]
pub(super) fn push_row(
    template: &Template,
    out: &mut Vec<u8>,
    row: &OutputRow<'_>,
    dialect: Dialect,
) {
    for &content in &template.contents {
        match content {
            Content::Text(place) => push_text(out, row.text(place), dialect.separator),
            _ => template.push_number(out, content, row, dialect.mark),
        }
        out.push(dialect.separator);
    }
    out.pop();
    out.extend_from_slice(dialect.line_end);
}

fn push_text(out: &mut Vec<u8>, text: &str, separator: u8) {
    // Semicolons and tabs are quoted in any dialect, since a spreadsheet may split at them.
    let splits = text
        .bytes()
        .any(|byte| byte == separator || matches!(byte, b'"' | b'\n' | b'\r' | b';' | b'\t'));
    let quoted = splits || text.starts_with(['#', '/', '`', '%']) || trim(text).len() < text.len();
    out.extend(quoted.then_some(b'"'));
    out.extend(formula::needs_guard(text).then_some(b'\''));
    if quoted {
        out.extend_from_slice(text.replace('"', "\"\"").as_bytes());
        out.push(b'"');
    } else {
        out.extend_from_slice(text.as_bytes());
    }
}
