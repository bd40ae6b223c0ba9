//! Lines on standard error. Control characters in users' text never reach the terminal raw.

use std::fmt::Display;
use std::io::{self, Write};
use std::panic;

use crate::progress;

pub(crate) fn note(message: impl Display) {
    say("note", message);
}

pub(crate) fn warning(message: impl Display) {
    say("warning", message);
}

pub(crate) fn error(message: impl Display) {
    say("error", message);
}

/// Prints a usage message of several lines.
pub(crate) fn usage(message: &str) {
    write(&printable_lines(message));
}

fn say(label: &str, message: impl Display) {
    write(&format!("{label}: {}\n", printable(&message.to_string())));
}

fn write(text: &str) {
    // With standard error closed there is nowhere left to complain.
    progress::suspend(|| drop(io::stderr().write_all(text.as_bytes())));
}

/// The text on one line, with what would command a terminal or reorder the line spelled out.
pub(crate) fn printable(text: &str) -> String {
    escaped(text, &[])
}

/// As [`printable`], but keeps line ends and tabs.
pub(crate) fn printable_lines(text: &str) -> String {
    escaped(&text.replace("\r\n", "\n"), &['\n', '\t'])
}

fn escaped(text: &str, kept: &[char]) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if (c.is_control() || reorders) && !kept.contains(&c) {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// A damaged workbook can make its parser panic. `geo-io` turns that into an error, which says all.
pub(crate) fn quieten_handled_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        let file = panic.location().map_or("", |location| location.file());
        if !["calamine-", "cfb-", "rust_xlsxwriter-"]
            .iter()
            .any(|name| file.contains(name))
        {
            usual(panic);
        }
    }));
}

#[cfg(test)]
mod tests {
    #[test]
    fn control_characters_are_spelled_out() {
        assert_eq!(
            super::printable("Ёлка\u{1b}[2J\n\u{9b}"),
            r"Ёлка\u{1b}[2J\n\u{9b}"
        );
        assert_eq!(super::printable_lines("a\tb\r\nc\rd"), "a\tb\nc\\rd");
    }
}
