//! What a job has to tell, and whether that stops it.

use std::fmt;

use crate::{Code, Message, Opt, Setting, message};

/// How much a [`Diagnostic`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Level {
    /// The evidence settled something that the user could not have expected.
    Note,
    /// The result is right, but weaker than it looks.
    Warning,
    /// The job stops until an option says how to go on.
    Question,
    /// The job cannot be done.
    Error,
}

/// Something that a job assumed, doubts or refuses. It displays as its message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    level: Level,
    code: Code,
    can_be_accepted: bool,
    message: Message,
}

impl Diagnostic {
    /// One of any level.
    pub fn new(level: Level, code: Code, message: impl Into<Message>) -> Self {
        Self {
            level,
            code,
            can_be_accepted: false,
            message: message.into(),
        }
    }

    /// Tells how the evidence settled something.
    pub fn note(code: Code, message: impl Into<Message>) -> Self {
        Self::new(Level::Note, code, message)
    }

    /// Tells that the result is weaker than it looks.
    pub fn warning(code: Code, message: impl Into<Message>) -> Self {
        Self::new(Level::Warning, code, message)
    }

    /// Asks which of two readings is meant. The message names both, and the option that answers.
    pub fn question(code: Code, message: impl Into<Message>) -> Self {
        Self::new(Level::Question, code, message)
    }

    /// A question that the user may overrule by accepting its code, where the data look wrong or
    /// something would be lost.
    pub fn objection(code: Code, message: impl Into<Message>) -> Self {
        Self {
            can_be_accepted: true,
            ..Self::question(code, message)
        }
    }

    /// Tells why the job cannot be done, and the remedy.
    pub fn error(code: Code, message: impl Into<Message>) -> Self {
        Self::new(Level::Error, code, message)
    }

    /// How much it matters.
    pub fn level(&self) -> Level {
        self.level
    }

    /// Its kind.
    pub fn code(&self) -> Code {
        self.code
    }

    /// Its sentence.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// The same with its message rewritten, as to put a file's name before it.
    #[must_use]
    pub fn reworded(self, reword: impl FnOnce(Message) -> Message) -> Self {
        Self {
            message: reword(self.message),
            ..self
        }
    }

    /// The options that it names, which would settle it.
    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.message.settings()
    }

    /// The message, with each option that it names written by `spell`.
    pub fn spelled(&self, spell: impl Fn(&Setting) -> String) -> String {
        self.message.spelled(spell)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

impl std::error::Error for Diagnostic {}

/// Which diagnostics stop a job. By default every question does, and no warning.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Policy {
    /// Any warning stops the job, unless its code is accepted.
    pub strict: bool,
    /// The objections that the user overrules.
    pub accept: Vec<Code>,
}

impl Policy {
    /// The diagnostic as a job that goes on tells it. An accepted objection becomes a warning.
    ///
    /// # Errors
    /// The refusal, if the job must stop.
    pub fn judge(&self, told: Diagnostic) -> Result<Diagnostic, Diagnostic> {
        let Diagnostic {
            code,
            message: text,
            ..
        } = &told;
        let is_accepted = self.accept.contains(code);
        match told.level {
            Level::Warning if self.strict && !is_accepted => Err(Diagnostic::error(
                *code,
                message![Opt::Strict, " stops at a warning: ", text],
            )),
            Level::Note | Level::Warning => Ok(told),
            Level::Question if told.can_be_accepted && is_accepted => {
                Ok(Diagnostic::warning(*code, text))
            }
            Level::Question if told.can_be_accepted => Err(Diagnostic::question(
                *code,
                message![text, "; to go on all the same, add ", Opt::Accept.set(code)],
            )),
            Level::Question | Level::Error => Err(told),
        }
    }
}
