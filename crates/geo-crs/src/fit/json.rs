//! FIT.json.

use std::fmt;
use std::io::{self, Write};

use geo_datum::fit::Estimate;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::ser::{Formatter, PrettyFormatter};

use super::record::FORMAT;
use super::{FitRecord, ParameterTable, Solution, SolutionError};
use crate::GridFolders;

/// The longest FIT.json that is read: enough for two million control points.
pub const MAX_FIT_BYTES: usize = 1 << 30;

/// The latest format version that is read.
const NEWEST_VERSION: u64 = 2;

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

fn check_header(format: Option<&str>, version: Option<u64>) -> Result<(), SolutionError> {
    match (format, version) {
        (Some(FORMAT), Some(1..=NEWEST_VERSION)) => Ok(()),
        (Some(FORMAT), Some(version)) if version > NEWEST_VERSION => {
            Err(SolutionError::NewerVersion(version))
        }
        _ => Err(SolutionError::Damaged(format!(
            "it does not give \"format\": \"{FORMAT}\" and a version"
        ))),
    }
}

fn unreadable(error: serde_json::Error) -> SolutionError {
    /// The parser's message quotes the file, whose text may be of any length.
    const LONGEST_MESSAGE: usize = 200;
    let message: String = error.to_string().chars().take(LONGEST_MESSAGE).collect();
    let message = crate::text::one_line(&message);
    // Only the steps refuse unknown fields.
    match message
        .strip_prefix("unknown field `")
        .and_then(|rest| rest.split('`').next())
    {
        Some(name) => SolutionError::UnknownStep(name.into()),
        None => SolutionError::Damaged(message),
    }
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.record().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Solution {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let record = FitRecord::deserialize(deserializer)?;
        check_header(Some(&record.format), Some(record.version))
            .and_then(|()| Self::restored(record, &GridFolders::from_environment()))
            .map_err(serde::de::Error::custom)
    }
}

impl Solution {
    /// Reads a FIT.json of this or any earlier release.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_FIT_BYTES`], is no saved fit, is damaged or inconsistent,
    /// or has a later format version, or a step that this release does not know.
    /// Also if the fit has a geoid, and its file is not found or has another checksum.
    pub fn from_json(text: &str) -> Result<Self, SolutionError> {
        Self::from_json_with_grids(text, &GridFolders::from_environment())
    }

    /// As [`from_json`](Self::from_json), and looks in these folders for a geoid that no longer lies
    /// where it did.
    ///
    /// # Errors
    /// As for [`from_json`](Self::from_json).
    pub fn from_json_with_grids(text: &str, grids: &GridFolders) -> Result<Self, SolutionError> {
        if text.len() > MAX_FIT_BYTES {
            return Err(SolutionError::Damaged(format!(
                "it is longer than the limit of {MAX_FIT_BYTES} bytes"
            )));
        }
        let text = text.trim_start_matches('\u{feff}');
        let header: Header = serde_json::from_str(text).map_err(unreadable)?;
        check_header(header.format.as_deref(), header.version)?;
        Self::restored(serde_json::from_str(text).map_err(unreadable)?, grids)
    }

    /// Writes FIT.json. Every number reads back to the same bits.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(&self, writer: impl Write) -> io::Result<()> {
        let mut writer = io::BufWriter::new(writer);
        // The points come last, and are written one by one into the outline's empty list.
        let mut outline = Vec::new();
        TwoLevels::write(self.outline(), 0, &mut outline)?;
        let opening = outline.strip_suffix(b"]\n}");
        writer.write_all(opening.ok_or_else(|| io::Error::other("the points are not last"))?)?;
        let (mut written, mut is_empty) = (Ok(()), true);
        self.for_each_point(|point| {
            if written.is_ok() {
                let lead = &b",\n    "[usize::from(is_empty)..];
                written = writer
                    .write_all(lead)
                    .and_then(|()| TwoLevels::write(point, 2, &mut writer));
                is_empty = false;
            }
        });
        written?;
        writer.write_all(if is_empty { b"]\n}\n" } else { b"\n  ]\n}\n" })?;
        writer.flush()
    }
}

/// Breaks lines on the first two levels only, so that a parameter or a point is one line.
struct TwoLevels {
    pretty: PrettyFormatter<'static>,
    depth: usize,
}

impl TwoLevels {
    /// Writes a value that stands so many levels deep.
    fn write(value: &impl Serialize, depth: usize, writer: impl Write) -> io::Result<()> {
        let layout = Self {
            pretty: PrettyFormatter::new(),
            depth,
        };
        Ok(value.serialize(&mut serde_json::Serializer::with_formatter(writer, layout))?)
    }

    fn breaks_lines(&self) -> bool {
        self.depth <= 2
    }
}

impl Formatter for TwoLevels {
    fn begin_array<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.depth += 1;
        if self.breaks_lines() {
            self.pretty.begin_array(writer)
        } else {
            writer.write_all(b"[")
        }
    }

    fn end_array<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        let written = if self.breaks_lines() {
            self.pretty.end_array(writer)
        } else {
            writer.write_all(b"]")
        };
        self.depth -= 1;
        written
    }

    fn begin_object<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.depth += 1;
        if self.breaks_lines() {
            self.pretty.begin_object(writer)
        } else {
            writer.write_all(b"{")
        }
    }

    fn end_object<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        let written = if self.breaks_lines() {
            self.pretty.end_object(writer)
        } else {
            writer.write_all(b"}")
        };
        self.depth -= 1;
        written
    }

    fn begin_array_value<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        if self.breaks_lines() {
            self.pretty.begin_array_value(writer, first)
        } else {
            writer.write_all(if first { b"" } else { b", " })
        }
    }

    fn end_array_value<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.pretty.end_array_value(writer)
    }

    fn begin_object_key<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        first: bool,
    ) -> io::Result<()> {
        self.begin_array_value(writer, first)
    }

    fn begin_object_value<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.pretty.begin_object_value(writer)
    }

    fn end_object_value<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.pretty.end_object_value(writer)
    }
}

impl ParameterTable {
    /// The order of every table, and so of its covariance. JSON tools may sort a map's keys.
    fn in_standard_order(mut self) -> Self {
        const OF_GRIDS: [&str; 10] = [
            "lat_0", "lon_0", "lat_1", "lat_2", "k_0", "x_0", "y_0", "dh", "slope_e", "slope_n",
        ];
        let names = geo_datum::fit::Parameter::ALL
            .iter()
            .map(|parameter| parameter.name())
            .chain(OF_GRIDS);
        self.0
            .sort_by_key(|(name, _)| names.clone().position(|known| known == name));
        self
    }
}

impl Serialize for ParameterTable {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for ParameterTable {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct InOrder;

        impl<'de> Visitor<'de> for InOrder {
            type Value = ParameterTable;

            fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("a map of parameters")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<ParameterTable, A::Error> {
                std::iter::from_fn(|| map.next_entry::<String, Estimate>().transpose())
                    .collect::<Result<_, _>>()
                    .map(ParameterTable)
            }
        }

        deserializer
            .deserialize_map(InOrder)
            .map(ParameterTable::in_standard_order)
    }
}
