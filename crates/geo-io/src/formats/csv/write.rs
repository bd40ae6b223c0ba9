//! Writes text with commas, semicolons or tabs.

use crate::block::Block;
use crate::format::{FormatProperties, Framed, Writer};
use crate::text::column_digits::{ColumnDigits, ROOM};
use crate::text::{formula, trim};
use crate::write::template::{Content, OutputRow, Template};

#[derive(Clone, Copy)]
struct Dialect {
    start: &'static str,
    separator: u8,
    mark: u8,
    line_end: &'static [u8],
}

const DIALECTS: [Dialect; 3] = [
    Dialect {
        start: "",
        separator: b',',
        mark: b'.',
        line_end: b"\n",
    },
    Dialect {
        start: "\u{feff}",
        separator: b';',
        mark: b',',
        line_end: b"\r\n",
    },
    Dialect {
        start: "",
        separator: b'\t',
        mark: b'.',
        line_end: b"\n",
    },
];

pub(crate) static COMMAS: Writer = writer::<0>("CSV", &["csv", "txt", "dat", "out", "xyz"]);
pub(crate) static EXCEL_RU: Writer = writer::<1>("CSV", &[]);
pub(crate) static TABS: Writer = writer::<2>("TSV", &["tsv"]);

const fn writer<const DIALECT: usize>(
    name: &'static str,
    endings: &'static [&'static str],
) -> Writer {
    Writer {
        properties: FormatProperties {
            is_delimited: true,
            ..FormatProperties::of_table(name, endings)
        },
        decimal_mark: DIALECTS[DIALECT].mark,
        push_rows: |template, out, rows, digits| {
            push_rows(template, out, rows, digits, DIALECTS[DIALECT])
        },
        open: |template, outlet, _| {
            Ok(Framed::sink(
                outlet.bytes,
                header(template, DIALECTS[DIALECT]),
                [b"", b""],
            ))
        },
    }
}

fn header(template: &Template, dialect: Dialect) -> Vec<u8> {
    let mut out = Vec::from(dialect.start);
    if !template.options.has_header {
        return out;
    }
    for name in &template.names {
        push_text(&mut out, name, dialect.separator, false);
        out.push(dialect.separator);
    }
    out.pop();
    out.extend_from_slice(dialect.line_end);
    out
}

fn push_rows(
    template: &Template,
    out: &mut Vec<u8>,
    (block, indices): (&Block, &[usize]),
    digits: &mut Vec<ColumnDigits>,
    dialect: Dialect,
) {
    let Dialect {
        separator,
        mark,
        line_end,
        ..
    } = dialect;
    let count = template.contents.len();
    digits.resize_with(count, ColumnDigits::default);
    let mut cells = Vec::with_capacity(count);
    for (&content, digits) in template.contents.iter().zip(digits) {
        let after = if cells.len() + 1 == count {
            line_end[0]
        } else {
            separator
        };
        let values = template.plain_numbers(content, block).unwrap_or_default();
        cells.push((
            digits.find(values, template.decimals(content), [mark, after]),
            content,
            after,
        ));
    }
    // The numbers go into zeros that are appended ahead of them, so that their end stays in a register.
    let (mut end, mut other) = (out.len(), Vec::new());
    for &index in indices {
        for &(ref numerals, content, after) in &cells {
            let room = out.get_mut(end..).and_then(<[u8]>::first_chunk_mut);
            end += match room.and_then(|room| numerals.write(index, room)) {
                Some(length) => length,
                None => {
                    other.clear();
                    push_cell(template, &mut other, (block, index), content, &dialect);
                    other.push(after);
                    put(out, end, &other)
                }
            };
        }
        if let [_, second @ ..] = line_end
            && !second.is_empty()
        {
            end += put(out, end, second);
        }
    }
    out.truncate(end);
}

/// Writes a text at `end`, leaves room after it, and gives its length.
fn put(out: &mut Vec<u8>, end: usize, text: &[u8]) -> usize {
    const SPARE: usize = 4096;
    if out.len() < end + text.len() + ROOM {
        out.resize(end + text.len() + SPARE, 0);
    }
    out[end..end + text.len()].copy_from_slice(text);
    text.len()
}

#[inline(never)]
fn push_cell(
    template: &Template,
    out: &mut Vec<u8>,
    (block, index): (&Block, usize),
    content: Content,
    dialect: &Dialect,
) {
    match content {
        Content::Text(place) => push_text(
            out,
            block.texts.get(index * block.texts_per_row + place),
            dialect.separator,
            template.keeps_field_codes,
        ),
        _ => template.push_number(out, content, &OutputRow::of(block, index), dialect.mark),
    }
}

fn push_text(out: &mut Vec<u8>, text: &str, separator: u8, keeps_field_codes: bool) {
    // Semicolons and tabs are quoted in any dialect, since a spreadsheet may split at them.
    let splits = text
        .bytes()
        .any(|byte| byte == separator || matches!(byte, b'"' | b'\n' | b'\r' | b';' | b'\t'));
    let quoted = splits || text.starts_with(['#', '/', '`', '%']) || trim(text).len() < text.len();
    out.extend(quoted.then_some(b'"'));
    let is_guarded =
        formula::needs_guard(text) && !(keeps_field_codes && formula::is_field_code(text));
    out.extend(is_guarded.then_some(b'\''));
    if quoted {
        out.extend_from_slice(text.replace('"', "\"\"").as_bytes());
        out.push(b'"');
    } else {
        out.extend_from_slice(text.as_bytes());
    }
}
