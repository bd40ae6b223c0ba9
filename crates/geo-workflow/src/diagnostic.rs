//! What a job has to tell, as a value.

use std::borrow::Cow;
use std::fmt;

use crate::setting::Setting;

/// How much a [`Diagnostic`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Something was settled by the evidence, or is worth knowing.
    Note,
    /// The result may be wrong, or less accurate than it looks.
    Warning,
    /// The job stopped.
    Error,
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Note => "note",
            Self::Warning => "warning",
            Self::Error => "error",
        })
    }
}

/// Something that a job assumed, doubts or refuses. It displays as one sentence, without a capital
/// or a full stop.
///
/// ```
/// use geo_workflow::{ConvertJob, Level};
///
/// let outcome = ConvertJob::new("sk42", "wgs84").run_in_place(&mut [[37.6, 55.75, 150.0]])?;
/// let first = &outcome.diagnostics()[0];
/// assert_eq!((first.level(), first.code()), (Level::Note, "datum-shift"));
/// # Ok::<(), geo_workflow::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    level: Level,
    is_ambiguous: bool,
    code: Cow<'static, str>,
    message: String,
}

impl Diagnostic {
    pub(crate) fn new(
        level: Level,
        code: impl Into<Cow<'static, str>>,
        message: impl fmt::Display,
    ) -> Self {
        Self {
            level,
            is_ambiguous: false,
            code: code.into(),
            message: message.to_string(),
        }
    }

    pub(crate) fn note(code: &'static str, message: impl fmt::Display) -> Self {
        Self::new(Level::Note, code, message)
    }

    pub(crate) fn warning(code: &'static str, message: impl fmt::Display) -> Self {
        Self::new(Level::Warning, code, message)
    }

    /// A warning that a second reading of the input would give other coordinates.
    pub(crate) fn ambiguous(code: &'static str, message: impl fmt::Display) -> Self {
        Self {
            is_ambiguous: true,
            ..Self::warning(code, message)
        }
    }

    /// How much it matters.
    pub fn level(&self) -> Level {
        self.level
    }

    /// Whether it warns that a second reading of the input would give other coordinates.
    pub fn is_ambiguous(&self) -> bool {
        self.is_ambiguous
    }

    /// The name of its kind, such as `outside-system-area`. A code keeps its meaning in every
    /// release, while the wording may improve.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The options that it names, which would settle it.
    pub fn settings(&self) -> impl Iterator<Item = Setting<'_>> {
        let first = Setting::first_in(&self.message);
        std::iter::successors(first, |(.., after)| Setting::first_in(after)).map(|found| found.1)
    }

    /// The message, with each option that it names written by `spell`.
    pub fn spelled(&self, spell: impl Fn(Setting<'_>) -> String) -> String {
        Setting::spell_in(&self.message, spell)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}
