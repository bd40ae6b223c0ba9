//! What the reader assumed or doubts, for the user to see.

use std::fmt;

/// How much attention a [`Remark`] needs.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum RemarkLevel {
    /// The evidence settled something, and this is how.
    Note,
    /// Something looks wrong, or was left out.
    Warning,
    /// A second reading of the file would give other coordinates.
    Ambiguous,
}

/// One thing that the reader assumed or doubts.
///
/// Its text names an option by meaning, as in ``option `columns` `` or ``option `angles=packed` ``,
/// so that a program can spell the option its own way.
///
/// ```
/// use geo_io::{Input, PointTable, ReadOptions, RemarkLevel, SystemHint};
///
/// let input = Input::new("site", "A 10.5 20.5\n".as_bytes());
/// let table = PointTable::read(input, &SystemHint::plain(), &ReadOptions::new())?;
/// let remark = &table.remarks()[0];
/// assert_eq!((remark.code(), remark.level()), ("columns-guessed", RemarkLevel::Note));
/// assert!(remark.to_string().contains("read as id,x,y"));
/// # Ok::<(), geo_io::ReadError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Remark {
    code: &'static str,
    level: RemarkLevel,
    text: String,
}

impl Remark {
    /// The kind of remark, in kebab case. Unlike the text, it stays the same in later releases.
    pub fn code(&self) -> &'static str {
        self.code
    }

    /// How much attention it needs.
    pub fn level(&self) -> RemarkLevel {
        self.level
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Remarks in the order in which they were made, and their texts by level.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Remarks {
    all: Vec<Remark>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl Remarks {
    pub(crate) fn add(&mut self, level: RemarkLevel, code: &'static str, text: impl Into<String>) {
        let text = text.into();
        match level {
            RemarkLevel::Note => self.notes.push(text.clone()),
            _ => self.warnings.push(text.clone()),
        }
        self.all.push(Remark { code, level, text });
    }

    pub(crate) fn note(&mut self, code: &'static str, text: impl Into<String>) {
        self.add(RemarkLevel::Note, code, text);
    }

    pub(crate) fn warn(&mut self, code: &'static str, text: impl Into<String>) {
        self.add(RemarkLevel::Warning, code, text);
    }

    /// Takes over other remarks, each with `prefix` before its text.
    pub(crate) fn append(&mut self, prefix: &str, others: Self) {
        for Remark { code, level, text } in others.all {
            self.add(level, code, format!("{prefix}{text}"));
        }
    }

    pub(crate) fn all(&self) -> &[Remark] {
        &self.all
    }

    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
