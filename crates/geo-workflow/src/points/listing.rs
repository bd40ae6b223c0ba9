//! Points in memory. They go through the reader of files, so that both are matched and checked alike.

use std::fmt::Write;
use std::io::Cursor;

use geo_crs::Crs;
use geo_ellipsoid::Metres;
use geo_io::{CoordinateKind, DecimalMark, Input, ReadOptions};

use crate::error::Error;
use crate::systems;

/// Points in memory, with their names and accuracies.
///
/// ```
/// use geo_ellipsoid::Metres;
/// use geo_workflow::{PointList, Points};
///
/// let points: Points = PointList::new([[5000.0, 2000.0, 48.2], [5120.5, 2310.0, f64::NAN]])
///     .names(["Mill", "Bridge"])
///     .sigmas([[0.008, 0.008, 0.02].map(Metres); 2])
///     .into();
/// ```
#[derive(Debug, Clone)]
pub struct PointList {
    coordinates: Vec<[f64; 3]>,
    names: Option<Vec<String>>,
    sigmas: Option<Vec<[Metres; 3]>>,
}

impl PointList {
    /// Points with east or longitude first, named by their numbers from 1. NaN stands for what is
    /// not known: a point's height, or a benchmark's position.
    pub fn new(coordinates: impl Into<Vec<[f64; 3]>>) -> Self {
        Self {
            coordinates: coordinates.into(),
            names: None,
            sigmas: None,
        }
    }

    /// Gives each point the name by which it is matched.
    #[must_use]
    pub fn names(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.names = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// Gives each point its standard deviations: east, north and up in a grid or a geographic
    /// system, and otherwise along the axes.
    #[must_use]
    pub fn sigmas(mut self, sigmas: impl Into<Vec<[Metres; 3]>>) -> Self {
        self.sigmas = Some(sigmas.into());
        self
    }

    pub(super) fn into_input(
        self,
        role: &str,
        crs: Option<&Crs>,
        options: ReadOptions,
    ) -> Result<(Input, ReadOptions), Error> {
        let count = self.coordinates.len();
        let lengths = [
            ("names", self.names.as_ref().map(Vec::len)),
            ("standard deviations", self.sigmas.as_ref().map(Vec::len)),
        ];
        for (what, length) in lengths {
            if let Some(length) = length.filter(|&length| length != count) {
                return Err(Error::usage(format!(
                    "the {role} has {count} points and {length} {what}; give as many of each"
                )));
            }
        }
        let kind = crs.map_or(CoordinateKind::Cartesian, systems::coordinate_kind);
        let axes = self.axes();
        let mut columns: Vec<&str> = self.names.iter().map(|_| "id").collect();
        columns.extend(&kind.names()[..axes]);
        if self.sigmas.is_some() {
            columns.extend(match kind {
                CoordinateKind::Cartesian => &["sx", "sy", "sz"][..axes],
                _ => &["se", "sn", "sh"][..axes],
            });
        }
        let options = options
            .with_columns(
                columns
                    .join(",")
                    .parse()
                    .map_err(|cause: geo_io::OptionError| Error::usage(cause.to_string()))?,
            )
            .with_decimal_mark(DecimalMark::Point);
        Ok((Input::new(role, Cursor::new(self.to_text())), options))
    }

    fn axes(&self) -> usize {
        2 + usize::from(self.coordinates.iter().any(|point| !point[2].is_nan()))
    }

    /// A line for each point and no header, so that a message's line is the point's number.
    fn to_text(&self) -> String {
        let (mut text, axes) = (String::new(), self.axes());
        for (index, point) in self.coordinates.iter().enumerate() {
            if let Some(names) = &self.names {
                let _ = write!(text, "\"{}\",", names[index].replace('"', "\"\""));
            }
            let sigmas = self.sigmas.iter().flat_map(|all| &all[index][..axes]);
            for value in point[..axes].iter().chain(sigmas.map(|sigma| &sigma.0)) {
                if !value.is_nan() {
                    // The debug form is the shortest that reads back to the same bits.
                    let _ = write!(text, "{value:?}");
                }
                text.push(',');
            }
            text.pop();
            text.push('\n');
        }
        text
    }
}
