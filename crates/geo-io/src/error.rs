//! What can go wrong with a point file.

use std::io;

use geo_diagnostic::{Code, Diagnostic, Message, Policy, message};

/// Points cannot be read or matched, or a question about them must be answered first.
#[derive(Debug, Clone, thiserror::Error)]
#[error(transparent)]
pub struct ReadError(#[from] Diagnostic);

impl From<ReadError> for Diagnostic {
    fn from(error: ReadError) -> Self {
        error.0
    }
}

/// A fault in a file's content, where only an I/O error can be passed on.
pub(crate) fn invalid(reason: impl Into<Message>) -> io::Error {
    carrying(Diagnostic::error(Code::BadFile, reason))
}

/// The same for a diagnostic of any code.
pub(crate) fn carrying(diagnostic: Diagnostic) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, diagnostic)
}

/// Puts a file's name before a message.
pub(crate) fn about(file: &str, diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.reworded(|text| message!["{file}: ", text])
}

/// The remarks as a reader that goes on tells them, or the first that stops it.
pub(crate) fn judged(policy: &Policy, told: Vec<Diagnostic>) -> Result<Vec<Diagnostic>, ReadError> {
    told.into_iter()
        .map(|remark| Ok(policy.judge(remark)?))
        .collect()
}

/// Where a point stands in its input, counted from 1.
#[derive(Debug, Clone, Copy, strum::Display)]
pub(crate) enum Location {
    #[strum(to_string = "line {0}")]
    Line(u64),
    #[strum(to_string = "point {0}")]
    Point(u64),
    #[strum(to_string = "shape {0}")]
    Shape(u64),
}

impl ReadError {
    /// Its code, its level, and the cause with its remedy.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0
    }

    pub(crate) fn of_sample(file: &str, heading: &str) -> Self {
        Self::file(
            file,
            format!(
                "the column {} is needed whole, and only a sample is given",
                quoted(heading)
            ),
        )
    }

    pub(crate) fn file(file: &str, reason: impl Into<Message>) -> Self {
        Self(about(file, Diagnostic::error(Code::BadFile, reason)))
    }

    /// An error in reading, or one that [`invalid`] made.
    pub(crate) fn of(file: &str, cause: io::Error) -> Self {
        Self(match cause.downcast::<Diagnostic>() {
            Ok(diagnostic) => about(file, diagnostic),
            Err(cause) => {
                Diagnostic::error(Code::CannotRead, format!("cannot read {file}: {cause}"))
            }
        })
    }

    pub(crate) fn at(file: &str, location: Location, fault: Diagnostic) -> Self {
        Self(about(&format!("{file}, {location}"), fault))
    }
}

/// What is wrong with one row.
#[derive(Debug, PartialEq)]
pub(crate) struct RowFault {
    pub(crate) diagnostic: Diagnostic,
    /// Not so if the row shows that the whole file is misread.
    pub(crate) can_be_skipped: bool,
}

impl RowFault {
    pub(crate) fn of_file(diagnostic: Diagnostic) -> Self {
        Self {
            diagnostic,
            can_be_skipped: false,
        }
    }

    pub(crate) fn of_point(diagnostic: Diagnostic) -> Self {
        Self {
            diagnostic,
            can_be_skipped: true,
        }
    }
}

impl<T: Into<Message>> From<T> for RowFault {
    fn from(reason: T) -> Self {
        Self::of_point(Diagnostic::error(Code::BadRow, reason))
    }
}

/// A run through a [`PointStream`](crate::PointStream) stopped.
#[derive(Debug, thiserror::Error)]
pub enum StreamError {
    /// The input, or a row of it, is at fault.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The output cannot be written.
    #[error("cannot write the output: {0}")]
    Write(io::Error),
}

/// The text of an option is not understood.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum OptionError {
    /// No such encoding.
    #[error(
        "unknown encoding {}; use a name such as utf-8, utf-16le, cp1251, cp866 or latin1",
        quoted(.0)
    )]
    Encoding(String),
    /// The list does not name two coordinates.
    #[error(
        "the columns {} do not name two coordinates; list them as in id,n,e,h or lat,lon or PNEZD",
        quoted(.0)
    )]
    Columns(String),
    /// No such unit.
    #[error("unknown unit {}; use m, km, cm, mm, ft or us-ft", quoted(.0))]
    Unit(String),
}

/// Users' text for a message: in quotes, cut short, with control characters spelled out.
pub(crate) fn quoted(text: &str) -> String {
    /// Enough to recognise a row by, on one line of a terminal.
    const LONGEST: usize = 60;
    let mut shown = String::from('"');
    for (count, c) in text.chars().enumerate() {
        if count == LONGEST {
            shown.push('…');
            break;
        } else if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown + "\""
}

/// Names beyond so many in a message are only counted.
pub(crate) const LISTED_NAMES: usize = 50;

/// The first items with commas between them, and the count of the others.
pub(crate) fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let more = items.len().saturating_sub(LISTED_NAMES);
    let rest = (more > 0).then(|| format!("and {more} more"));
    Vec::from_iter(items.take(LISTED_NAMES).chain(rest)).join(", ")
}

/// "1 point", "2 points".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A point for a message: its name, if it has one, and where it stands.
pub(crate) fn point_label(name: &str, line: Option<u64>) -> String {
    match (name, line) {
        ("", Some(line)) => format!("the point on line {line}"),
        ("", None) => "a point without a name".into(),
        (_, Some(line)) => format!("{} on line {line}", quoted(name)),
        (_, None) => quoted(name),
    }
}
