//! Splits text into records and cells.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr2, memchr3};

use super::trim;

/// The longest line, or record of several lines, in bytes.
pub(crate) const LINE_LIMIT: usize = 1 << 20;
/// The most columns that may hold anything.
pub(crate) const COLUMN_LIMIT: usize = 1024;
/// A quote that is not closed within this many bytes is an ordinary character.
const QUOTE_LIMIT: usize = LINE_LIMIT / 2;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
    /// Two spaces or more, or a tab: a cell may hold single spaces.
    Gaps,
}

#[derive(Debug, Clone)]
pub(crate) struct Cell {
    pub(crate) range: Range<usize>,
    pub(crate) quoted: bool,
}

impl Cell {
    /// The cell's content. Only quotes keep the spaces around it.
    pub(crate) fn text<'a>(&self, record: &'a str) -> Cow<'a, str> {
        let raw = &record[self.range.clone()];
        match self.quoted {
            true if raw.contains('"') => raw.replace("\"\"", "\"").into(),
            true => raw.into(),
            false => trim(raw).into(),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Record {
    /// The length without the line end.
    pub(crate) length: usize,
    /// The length with it.
    pub(crate) next: usize,
    /// The lines that it takes up.
    pub(crate) lines: u32,
    /// A quote might yet be closed by text that follows.
    pub(crate) open_quote: bool,
}

/// What follows the `#` of a spreadsheet's failed formula, which must not pass for a comment.
const FORMULA_ERRORS: [&str; 14] = [
    "DIV/0!",
    "N/A",
    "NAME?",
    "NULL!",
    "NUM!",
    "REF!",
    "VALUE!",
    "ДЕЛ/0!",
    "Н/Д",
    "ИМЯ?",
    "ЧИСЛО!",
    "ССЫЛКА!",
    "ЗНАЧ!",
    "WERT!",
];

pub(crate) fn is_comment(line: &[u8]) -> bool {
    let indent = line.iter().take_while(|&&byte| byte == b' ').count();
    let line = &line[indent..];
    match line {
        [b'#', rest @ ..] => !FORMULA_ERRORS
            .iter()
            .any(|error| rest.starts_with(error.as_bytes())),
        // As RTKLIB writes them.
        [b'%'] | [b'%', b' ' | b'\t' | b'\r' | b'\n', ..] => true,
        _ => line.starts_with(b"//") || line.starts_with(b"```"),
    }
}

/// Whether a comment may as well begin with a name such as `#12`.
pub(crate) fn may_be_hash_name(line: &str) -> bool {
    line.trim_start()
        .strip_prefix('#')
        .is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

/// Whether a line is empty, or only rules or separators.
pub(crate) fn is_decoration(line: &str) -> bool {
    trim(line).chars().all(|c| {
        c.is_whitespace()
            || matches!(
                c,
                ',' | ';'
                    | '|'
                    | '"'
                    | '-'
                    | '='
                    | '+'
                    | ':'
                    | '_'
                    | '*'
                    | '%'
                    | '#'
                    | '~'
                    | '.'
                    | '—'
                    | '–'
                    | '─'..='╿'
            )
    })
}

/// The position after the line end at `at`, if there is one.
#[inline(always)]
pub(crate) fn after_line_end(text: &[u8], at: usize) -> Option<usize> {
    match text.get(at)? {
        b'\n' => Some(at + 1),
        b'\r' => Some(at + 1 + usize::from(text.get(at + 1) == Some(&b'\n'))),
        _ => None,
    }
}

pub(crate) fn line_length(text: &[u8]) -> usize {
    memchr2(b'\n', b'\r', text).unwrap_or(text.len())
}

enum Closing {
    At(usize),
    Never,
    NotYet,
}

/// Finds the quote that ends a cell whose content starts at `start`.
fn closing_quote(text: &[u8], start: usize, ends_cell: impl Fn(&[u8]) -> bool) -> Closing {
    let window = &text[..text.len().min(start + QUOTE_LIMIT)];
    let mut at = start;
    while let Some(found) = window.get(at..).and_then(|rest| memchr(b'"', rest)) {
        at += found;
        if text.get(at + 1) != Some(&b'"') {
            return if ends_cell(&text[at + 1..]) {
                Closing::At(at)
            } else {
                Closing::Never
            };
        }
        at += 2;
    }
    if window.len() == text.len() {
        Closing::NotYet
    } else {
        Closing::Never
    }
}

/// Splits the record at the start of `text`. A comment ends with its line, whatever quotes it has.
///
/// A quote counts only around a whole cell, so that `55°45'00"` needs no escaping.
pub(crate) fn split(text: &[u8], separator: Separator, cells: &mut Vec<Cell>) -> Record {
    cells.clear();
    let mut record = Record {
        length: 0,
        next: 0,
        lines: 1,
        open_quote: false,
    };
    let mut push = |range: Range<usize>, quoted| {
        // One cell past the limit is kept, so that the excess can be reported.
        if cells.len() < COLUMN_LIMIT || (cells.len() == COLUMN_LIMIT && !range.is_empty()) {
            cells.push(Cell { range, quoted });
        }
    };
    record.length = match separator {
        Separator::Byte(byte) if is_comment(text) => {
            split_at_byte(&text[..line_length(text)], byte, &mut { record }, &mut push)
        }
        Separator::Byte(byte) => split_at_byte(text, byte, &mut record, &mut push),
        _ => split_at_spaces(
            &text[..line_length(text)],
            separator == Separator::Gaps,
            &mut push,
        ),
    };
    record.next = after_line_end(text, record.length).unwrap_or(record.length);
    record
}

fn split_at_byte(
    text: &[u8],
    separator: u8,
    record: &mut Record,
    push: &mut impl FnMut(Range<usize>, bool),
) -> usize {
    let ends_cell = |rest: &[u8]| {
        let next = rest.iter().find(|&&byte| byte != b' ');
        next.is_none_or(|&byte| byte == separator || byte == b'\n' || byte == b'\r')
    };
    let mut start = 0;
    loop {
        let first = start
            + text[start..]
                .iter()
                .take_while(|&&byte| byte == b' ')
                .count();
        let mut content = None;
        if text.get(first) == Some(&b'"') {
            match closing_quote(text, first + 1, ends_cell) {
                Closing::At(end) => content = Some(first + 1..end),
                Closing::NotYet => record.open_quote = true,
                Closing::Never => {}
            }
        }
        let from = content.as_ref().map_or(start, |content| content.end);
        let end =
            memchr3(separator, b'\n', b'\r', &text[from..]).map_or(text.len(), |at| from + at);
        match content {
            Some(content) => {
                let breaks = content
                    .clone()
                    .filter(|&at| after_line_end(text, at) == Some(at + 1));
                record.lines += breaks.count() as u32;
                push(content, true);
            }
            None => push(start..end, false),
        }
        if text.get(end) != Some(&separator) {
            return end;
        }
        start = end + 1;
    }
}

fn split_at_spaces(line: &[u8], gaps: bool, push: &mut impl FnMut(Range<usize>, bool)) -> usize {
    let is_space = |byte: &u8| matches!(byte, b' ' | b'\t');
    let mut at = 0;
    while let Some(skipped) = line[at..].iter().position(|byte| !is_space(byte)) {
        let start = at + skipped;
        if line[start] == b'"'
            && let Closing::At(end) =
                closing_quote(line, start + 1, |rest| rest.first().is_none_or(is_space))
        {
            push(start + 1..end, true);
            at = end + 1;
            continue;
        }
        let ends_cell = |&at: &usize| match line[at] {
            b' ' => !gaps || line.get(at + 1).is_none_or(is_space),
            byte => byte == b'\t',
        };
        at = (start..line.len()).find(ends_cell).unwrap_or(line.len());
        push(start..at, false);
    }
    line.len()
}

/// Appends a cell to a tab-separated record.
pub(crate) fn push_quoted(out: &mut Vec<u8>, cell: &[u8]) {
    out.push(b'"');
    for &byte in cell.trim_ascii() {
        out.extend(std::iter::repeat_n(byte, 1 + usize::from(byte == b'"')));
    }
    out.push(b'"');
}
