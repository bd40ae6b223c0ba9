//! What a shift or a system has to tell the user.

use std::fmt;

/// How much a [`Remark`] matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum RemarkLevel {
    /// Tells what was done.
    Note,
    /// The result may be worse than it looks.
    Warning,
    /// A second reading of the input would give other coordinates. A strict caller refuses.
    Ambiguous,
}

/// One line for the user, with a code for programs. The wording may change; the code does not.
///
/// An option is named by its meaning, as in "option `epoch`", for each front end to spell.
///
/// ```
/// use geo_crs::{Crs, RemarkLevel, Shift};
///
/// let (indian, wgs84) = (Crs::from_epsg(4240)?, Crs::from_epsg(4326)?);
/// let shift = Shift::parse("EPSG:1812", &indian, &wgs84, None)?;
/// let remark = shift.remarks().next().unwrap();
/// assert_eq!(remark.code(), "shift-contradicted");
/// assert_eq!(remark.level(), RemarkLevel::Warning);
/// assert!(remark.to_string().contains("188 m"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Remark {
    code: &'static str,
    level: RemarkLevel,
    text: String,
}

impl Remark {
    pub(crate) fn new(level: RemarkLevel, code: &'static str, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { code, level, text }
    }

    pub(crate) fn note(code: &'static str, text: impl Into<String>) -> Self {
        Self::new(RemarkLevel::Note, code, text)
    }

    pub(crate) fn warning(code: &'static str, text: impl Into<String>) -> Self {
        Self::new(RemarkLevel::Warning, code, text)
    }

    pub(crate) fn ambiguous(code: &'static str, text: impl Into<String>) -> Self {
        Self::new(RemarkLevel::Ambiguous, code, text)
    }

    /// The stable name of this kind of remark, such as `shift-contradicted`.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// How much it matters.
    pub fn level(&self) -> RemarkLevel {
        self.level
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}
