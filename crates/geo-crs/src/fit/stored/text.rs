//! A stored sentence, with its options typed again.

use geo_diagnostic::{Message, Opt};

/// What stands before an option where a [`Message`] is displayed.
const OPENING: &str = "option `";

/// The message that displays as this sentence.
pub(super) fn message(sentence: &str) -> Message {
    let mut parts = sentence.split(OPENING);
    let first = Message::from(parts.next().unwrap_or_default());
    parts.fold(first, |message, part| match option(part) {
        Some(option) => message.and(option),
        None => message.and(OPENING).and(part),
    })
}

/// From `name=value` and a backtick, with the text that follows.
fn option(part: &str) -> Option<Message> {
    let (inside, after) = part.split_once('`')?;
    let (name, value) = inside
        .split_once('=')
        .map_or((inside, None), |(name, value)| (name, Some(value)));
    let option = *Opt::ALL.iter().find(|option| option.name() == name)?;
    Some(
        value
            .map_or(Message::from(option), |value| option.set(value).into())
            .and(after),
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_known_options_are_typed() {
        let sentence =
            "add option `fix=s=0,rx=0` or option `Ё`, `this` option `reject`, option `open";
        let message = super::message(sentence);
        assert_eq!(message.to_string(), sentence);
        assert_eq!(
            Vec::from_iter(message.settings().map(|setting| setting.name())),
            ["fix", "reject"]
        );
    }
}
