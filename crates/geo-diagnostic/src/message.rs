//! A sentence that names options.

use std::fmt;

use crate::{Opt, Setting};

/// Joins text and options into a [`Message`].
///
/// A string literal is a format string, which may capture variables. Any other part is an [`Opt`],
/// a [`Setting`], a string or another message.
///
/// ```
/// use geo_diagnostic::{Opt, message};
///
/// let file = "site.csv";
/// let message = message!["{file} may hold packed angles; say so with ", Opt::Angles.set("packed")];
/// assert_eq!(message.to_string(), "site.csv may hold packed angles; say so with option `angles=packed`");
/// ```
#[macro_export]
macro_rules! message {
    (@join $message:expr;) => { $message };
    (@join $message:expr; $text:literal $(, $($rest:tt)*)?) => {
        $crate::message!(@join $message.and(::std::format_args!($text)); $($($rest)*)?)
    };
    (@join $message:expr; $part:expr $(, $($rest:tt)*)?) => {
        $crate::message!(@join $message.and($part); $($($rest)*)?)
    };
    ($($parts:tt)*) => { $crate::message!(@join $crate::Message::default(); $($parts)*) };
}

/// One sentence without a capital or a full stop, which keeps the options that it names apart from
/// its text. Formatting it into a string loses that, so join messages with [`message!`].
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Message {
    text: String,
    /// Each with its place in the text.
    settings: Vec<(usize, Setting)>,
}

impl Message {
    /// This message, followed by another.
    #[must_use]
    pub fn and(mut self, next: impl Into<Self>) -> Self {
        let (next, start) = (next.into(), self.text.len());
        self.text += &next.text;
        let moved = |(place, setting)| (start + place, setting);
        self.settings.extend(next.settings.into_iter().map(moved));
        self
    }

    /// The options that it names.
    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.settings.iter().map(|(_, setting)| setting)
    }

    /// The same with other options, as where the reader of one file serves one side of a fit.
    #[must_use]
    pub fn renaming(mut self, rename: impl Fn(Opt) -> Opt) -> Self {
        for (_, setting) in &mut self.settings {
            let option = rename(setting.option());
            *setting = setting
                .value()
                .map_or(option.into(), |value| option.set(value));
        }
        self
    }

    /// The sentence, with each option written by `spell`.
    pub fn spelled(&self, spell: impl Fn(&Setting) -> String) -> String {
        let (mut spelled, mut start) = (String::new(), 0);
        for (place, setting) in &self.settings {
            spelled.extend([&self.text[start..*place], &spell(setting)]);
            start = *place;
        }
        spelled + &self.text[start..]
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spelled(Setting::to_string))
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self {
            text,
            settings: Vec::new(),
        }
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<fmt::Arguments<'_>> for Message {
    fn from(text: fmt::Arguments<'_>) -> Self {
        text.to_string().into()
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        Self {
            text: String::new(),
            settings: vec![(0, setting)],
        }
    }
}

impl From<Opt> for Message {
    fn from(option: Opt) -> Self {
        Setting::from(option).into()
    }
}

impl From<&Self> for Message {
    fn from(message: &Self) -> Self {
        message.clone()
    }
}
