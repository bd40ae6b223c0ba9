//! FIT.json.

use std::fmt;
use std::io::{self, Write};

use geo_datum::fit::Estimate;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::ser::{Formatter, PrettyFormatter};

use super::record::{FORMAT, VERSION};
use super::{FitRecord, ParameterTable, Solution, SolutionError};

/// The longest FIT.json that is read: enough for two million control points.
pub const MAX_FIT_BYTES: usize = 1 << 30;

#[derive(Deserialize)]
struct Header {
    format: Option<String>,
    version: Option<u64>,
}

fn check_header(format: Option<&str>, version: Option<u64>) -> Result<(), SolutionError> {
    match (format, version) {
        (Some(FORMAT), Some(VERSION)) => Ok(()),
        (Some(FORMAT), Some(version)) if version > VERSION => {
            Err(SolutionError::NewerVersion(version))
        }
        _ => Err(SolutionError::Damaged(format!(
            "it does not give \"format\": \"{FORMAT}\" and a version"
        ))),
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
            .and_then(|()| Self::restored(record))
            .map_err(serde::de::Error::custom)
    }
}

impl Solution {
    /// Reads a FIT.json of this or any earlier release.
    ///
    /// # Errors
    /// If the text is longer than [`MAX_FIT_BYTES`], is no saved fit, is damaged or inconsistent,
    /// or has a later format version.
    pub fn from_json(text: &str) -> Result<Self, SolutionError> {
        let damaged = |error: serde_json::Error| {
            SolutionError::Damaged(crate::text::one_line(
                &error.to_string().chars().take(200).collect::<String>(),
            ))
        };
        if text.len() > MAX_FIT_BYTES {
            return Err(SolutionError::Damaged(format!(
                "it is longer than the limit of {MAX_FIT_BYTES} bytes"
            )));
        }
        let text = text.trim_start_matches('\u{feff}');
        let header: Header = serde_json::from_str(text).map_err(damaged)?;
        check_header(header.format.as_deref(), header.version)?;
        Self::restored(serde_json::from_str(text).map_err(damaged)?)
    }

    /// Writes FIT.json. Every number reads back to the same bits.
    ///
    /// # Errors
    /// If the writer fails.
    pub fn write_json(&self, writer: impl Write) -> io::Result<()> {
        let mut writer = io::BufWriter::new(writer);
        let layout = TwoLevels {
            pretty: PrettyFormatter::new(),
            depth: 0,
        };
        self.record()
            .serialize(&mut serde_json::Serializer::with_formatter(
                &mut writer,
                layout,
            ))?;
        writer.write_all(b"\n")?;
        writer.flush()
    }
}

/// Breaks lines on the first two levels only, so that a parameter or a point is one line.
struct TwoLevels {
    pretty: PrettyFormatter<'static>,
    depth: usize,
}

macro_rules! two_levels {
    ($begin:ident $end:ident $begin_item:ident $end_item:ident $open:literal $close:literal) => {
        fn $begin<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
            self.depth += 1;
            if self.depth <= 2 {
                self.pretty.$begin(writer)
            } else {
                writer.write_all($open)
            }
        }

        fn $end<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
            self.depth -= 1;
            if self.depth < 2 {
                self.pretty.$end(writer)
            } else {
                writer.write_all($close)
            }
        }

        fn $begin_item<W: ?Sized + Write>(
            &mut self,
            writer: &mut W,
            first: bool,
        ) -> io::Result<()> {
            if self.depth <= 2 {
                self.pretty.$begin_item(writer, first)
            } else {
                writer.write_all(if first { b"" } else { b", " })
            }
        }

        fn $end_item<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
            self.pretty.$end_item(writer)
        }
    };
}

impl Formatter for TwoLevels {
    two_levels!(begin_array end_array begin_array_value end_array_value b"[" b"]");
    two_levels!(begin_object end_object begin_object_key end_object_value b"{" b"}");

    fn begin_object_value<W: ?Sized + Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.pretty.begin_object_value(writer)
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
