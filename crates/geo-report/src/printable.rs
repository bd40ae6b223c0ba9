//! Users' text, made safe to show.

/// The text on one line, with what would command a terminal or reorder the line spelled out.
pub fn printable(text: &str) -> String {
    escaped(text, &[])
}

/// As [`printable`], but keeps line ends and tabs.
pub fn printable_lines(text: &str) -> String {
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
