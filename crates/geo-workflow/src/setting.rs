//! The options that a message names.

use std::fmt;

const OPENING: &str = "option `";

/// An option that a message names, by its meaning.
///
/// A library's message reads ``option `columns` `` or ``option `angles=packed` ``. Each front end
/// spells that in its own way, as a flag or as a keyword.
///
/// ```
/// use geo_workflow::Setting;
///
/// let message = "the comma is read as the decimal mark; option `decimal_mark` overrides that";
/// let spelled = Setting::spell_in(message, |setting| setting.name().to_uppercase());
/// assert!(spelled.ends_with("; DECIMAL_MARK overrides that"));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Setting<'a> {
    name: &'a str,
    value: Option<&'a str>,
}

impl<'a> Setting<'a> {
    /// The option's name, in lower case with underscores.
    pub fn name(&self) -> &'a str {
        self.name
    }

    /// The value that the message suggests, if any.
    pub fn value(&self) -> Option<&'a str> {
        self.value
    }

    /// The message, with each option that it names written by `spell`.
    pub fn spell_in(message: &str, spell: impl Fn(Setting<'_>) -> String) -> String {
        let (mut spelled, mut rest) = (String::new(), message);
        while let Some((before, setting, after)) = Setting::first_in(rest) {
            spelled.extend([before, &spell(setting)]);
            rest = after;
        }
        spelled + rest
    }

    /// The first option in a message, and the text before it and after it.
    pub(crate) fn first_in(message: &'a str) -> Option<(&'a str, Self, &'a str)> {
        // A sentence may open with it, and so with a capital.
        message
            .match_indices(&OPENING[1..])
            .find_map(|(at, found)| {
                let before = message[..at].strip_suffix(['o', 'O'])?;
                let (inside, after) = message[at + found.len()..].split_once('`')?;
                let (name, value) = match inside.split_once('=') {
                    Some((name, value)) => (name, Some(value)),
                    None => (inside, None),
                };
                let is_name =
                    !name.is_empty() && name.bytes().all(|b| matches!(b, b'a'..=b'z' | b'_'));
                is_name.then_some((before, Self { name, value }, after))
            })
    }
}

pub(crate) fn typed(text: impl fmt::Display) -> geo_diagnostic::Message {
    let text = text.to_string();
    let (mut message, mut rest) = (geo_diagnostic::Message::default(), &*text);
    while let Some((before, setting, after)) = Setting::first_in(rest) {
        let option = *geo_diagnostic::Opt::ALL
            .iter()
            .find(|it| it.name() == setting.name)
            .unwrap();
        message = message.and(before).and(
            setting
                .value
                .map_or(option.into(), |value| option.set(value)),
        );
        rest = after;
    }
    message.and(rest)
}

/// Writes the option as a library's message has it.
impl fmt::Display for Setting<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value {
            Some(value) => write!(f, "{OPENING}{}={value}`", self.name),
            None => write!(f, "{OPENING}{}`", self.name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Setting;

    #[test]
    fn only_options_are_spelled() {
        let message = "Option `fix=s=0,rx=0` or option `Ё`, `this` option `reject`, option `open";
        let spell = |found: Setting<'_>| format!("<{} {:?}>", found.name(), found.value());
        assert_eq!(
            Setting::spell_in(message, spell),
            "<fix Some(\"s=0,rx=0\")> or option `Ё`, `this` <reject None>, option `open"
        );
    }
}
