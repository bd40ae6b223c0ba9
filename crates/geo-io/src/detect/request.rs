//! What detection is asked for.

use geo_ellipsoid::HeightKind;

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
    pub(crate) facts: FileFacts<'a>,
}

impl Request<'_> {
    /// Whether points may lack their positions altogether.
    pub(super) fn takes_benchmarks(&self) -> bool {
        self.purpose == Purpose::Table && self.systems.len() == 1
    }
}

/// What a file says of its coordinates outside its header.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct FileFacts<'a> {
    /// The metres in the unit of the positions, and in that of the heights.
    pub(crate) unit: Option<f64>,
    pub(crate) height_unit: Option<f64>,
    pub(crate) height_kind: Option<HeightKind>,
    /// A unit that may be only a default, as a heading would name it.
    pub(crate) claimed_unit: Option<&'a str>,
}
