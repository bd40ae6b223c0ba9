//! What detection is asked for.

use crate::options::ReadOptions;
use crate::system::SystemHint;

/// Why the file is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// Sigmas and weights are read, and other columns dropped.
    Table,
    /// All but the name and the coordinates is carried along as text.
    Stream,
}

/// What the caller asks of the file.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Request<'a> {
    /// One system, or two for a file of pairs.
    pub(crate) systems: &'a [&'a SystemHint],
    pub(crate) options: &'a ReadOptions,
    pub(crate) purpose: Purpose,
}
