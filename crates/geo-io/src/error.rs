//! What can go wrong with a point file.

use std::io;

/// A file, or one row of it, cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    /// The operating system refused.
    #[error("cannot read {file}: {cause}")]
    Io {
        /// The input's name.
        file: String,
        /// The system's reason.
        cause: io::Error,
    },
    /// The file as a whole is not a point file, or is ambiguous.
    #[error("{file}: {reason}")]
    File {
        /// The input's name.
        file: String,
        /// The cause and its remedy.
        reason: String,
    },
    /// One row cannot be read or transformed.
    #[error("{file}, line {line}: {reason}")]
    Row {
        /// The input's name.
        file: String,
        /// The line, or the row of a sheet, counted from 1.
        line: u64,
        /// The cause and its remedy.
        reason: String,
    },
    /// One point of a file that has no rows cannot be read or transformed.
    #[error("{file}, point {number}: {reason}")]
    Point {
        /// The input's name.
        file: String,
        /// The point's place in the file, counted from 1.
        number: u64,
        /// The cause and its remedy.
        reason: String,
    },
}

/// A fault in a file's content, where only an I/O error can be passed on.
pub(crate) fn invalid(reason: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason.into())
}

impl ReadError {
    pub(crate) fn io(file: &str, cause: io::Error) -> Self {
        let file = file.to_owned();
        Self::Io { file, cause }
    }

    pub(crate) fn file(file: &str, reason: impl Into<String>) -> Self {
        let (file, reason) = (file.to_owned(), reason.into());
        Self::File { file, reason }
    }

    /// An error in reading, or one that [`invalid`] made.
    pub(crate) fn of(file: &str, cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::InvalidData => Self::file(file, cause.to_string()),
            _ => Self::io(file, cause),
        }
    }

    pub(crate) fn point(file: &str, number: u64, reason: impl Into<String>) -> Self {
        let (file, reason) = (file.to_owned(), reason.into());
        Self::Point {
            file,
            number,
            reason,
        }
    }

    pub(crate) fn row(file: &str, line: u64, reason: impl Into<String>) -> Self {
        let (file, reason) = (file.to_owned(), reason.into());
        Self::Row { file, line, reason }
    }
}

/// The points of two tables cannot be paired.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MatchError {
    /// One name stands on two rows of a file.
    #[error(
        "{file}: the name {} stands on both line {} and line {}; rename or remove one of them",
        quoted(.name), .lines[0], .lines[1]
    )]
    DuplicateName {
        /// The input's name.
        file: String,
        /// The point's name.
        name: String,
        /// The two lines.
        lines: [u64; 2],
    },
    /// Points without names are paired by row, and the files differ in length.
    #[error(
        "{} has {} points and {} has {}, and without names in both they are matched by row; \
         add an id column to both, or make them the same length",
        .files[0], .counts[0], .files[1], .counts[1]
    )]
    UnequalLengths {
        /// The source's and the target's names.
        files: [String; 2],
        /// Their numbers of points.
        counts: [usize; 2],
    },
    /// No name stands in both files.
    #[error("{} and {} have no point name in common; {advice}", .files[0], .files[1])]
    NoCommonNames {
        /// The source's and the target's names.
        files: [String; 2],
        /// Near misses, or examples of the names.
        advice: String,
    },
}

/// A run through a [`PointStream`](crate::PointStream) stopped.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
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
#[non_exhaustive]
pub enum OptionError {
    /// No such encoding.
    #[error(
        "unknown encoding {}; use a name such as utf-8, utf-16le, cp1251, cp866 or latin1",
        quoted(.0)
    )]
    Encoding(String),
    /// The list does not name two coordinates.
    #[error(
        "the columns {} do not name two coordinates; list them as in id,n,e,h or lat,lon or x,y,z",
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
