//! The column that says whether a point's position, its height or both are to be used.

use std::collections::BTreeSet;

use geo_crs::fit::ControlPoint;
use geo_diagnostic::{Code, Opt, message};
use geo_io::PointTable;

use crate::error::Error;
use crate::journal::Journal;

/// Which parts of a point take part in the fit. With neither it is a check point.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Usage {
    position: bool,
    height: bool,
}

impl Usage {
    const BOTH: Self = Self {
        position: true,
        height: true,
    };

    /// Reads the words of field and office software, such as `HV`, `Horz only` or `plan`.
    fn parse(cell: &str) -> Option<Self> {
        let mut found = None;
        let lower = cell.to_lowercase();
        for word in lower.split(|c: char| !c.is_alphanumeric()) {
            let (position, height) = match word {
                "" | "and" | "only" => continue,
                "hv" | "both" | "all" | "3d" | "xyz" | "yes" | "y" | "true" | "on" | "1"
                | "control" => (true, true),
                "h" | "hz" | "horz" | "horiz" | "horizontal" | "plan" | "position" | "2d"
                | "xy" => (true, false),
                "v" | "vt" | "vert" | "vertical" | "height" | "1d" | "z" => (false, true),
                "none" | "no" | "n" | "false" | "off" | "0" | "check" => (false, false),
                _ => return None,
            };
            let before = found.unwrap_or((false, false));
            found = Some((before.0 || position, before.1 || height));
        }
        Some(found.map_or(Self::BOTH, |(position, height)| Self { position, height }))
    }

    /// Each point's usage by both tables, or nothing if neither has such a column.
    pub(super) fn of(tables: &[&PointTable], journal: &Journal<'_>) -> Result<Vec<Self>, Error> {
        let mut usages = Vec::new();
        for table in tables {
            let Some(heading) = table.usage_heading() else {
                continue;
            };
            let (file, cell) = (table.file(), |index| table.usage(index).unwrap_or_default());
            let read: Vec<_> = (0..table.len())
                .map(|index| Self::parse(cell(index)))
                .collect();
            if let Some(index) = read.iter().position(Option::is_none) {
                // A column called `type` more often holds feature codes.
                if !heading.to_lowercase().starts_with("us") {
                    continue;
                }
                return Err(Error::data(
                    Code::BadUsage,
                    format!(
                        "{file}, line {}: {:?} in the column {heading:?} does not say what to use; write both, plan, height or none",
                        table.line(index),
                        cell(index)
                    ),
                ));
            }
            usages.resize(table.len(), Self::BOTH);
            let (mut positions, mut heights) = (0, 0);
            for (usage, own) in usages.iter_mut().zip(read.into_iter().flatten()) {
                (positions, heights) = (
                    positions + usize::from(!own.position),
                    heights + usize::from(!own.height),
                );
                (usage.position, usage.height) =
                    (usage.position && own.position, usage.height && own.height);
            }
            if positions + heights > 0 {
                journal.note(Code::UsageColumn, format!(
                    "{file}: the column {heading:?} switches off {positions} of the positions and {heights} of the heights"
                ));
            }
        }
        Ok(usages)
    }

    pub(super) fn is_check(self) -> bool {
        !self.position && !self.height
    }

    pub(super) fn is_benchmark(self) -> bool {
        !self.position && self.height
    }

    /// A point's coordinates, with NaN for what is switched off. A check point keeps them all.
    pub(super) fn kept(self, [first, second, third]: [f64; 3]) -> [f64; 3] {
        let keep = |is_on: bool, value: f64| {
            if is_on || self.is_check() {
                value
            } else {
                f64::NAN
            }
        };
        [
            keep(self.position, first),
            keep(self.position, second),
            keep(self.height, third),
        ]
    }

    pub(super) fn apply(self, point: ControlPoint) -> ControlPoint {
        match (self.position, self.height) {
            (true, true) => point,
            (true, false) => point.without_height(),
            (false, true) => point.without_position(),
            (false, false) => point.as_check_point(),
        }
    }
}

/// Checks that a table has the points that are to be kept out.
pub(super) fn check_names(table: &PointTable, excluded: &[String]) -> Result<(), Error> {
    let mut unknown = BTreeSet::from_iter(excluded.iter().map(|name| name.trim()));
    for index in (0..table.len()).take_while(|_| !excluded.is_empty()) {
        unknown.remove(table.name(index));
    }
    unknown.first().map_or(Ok(()), |unknown| {
        Err(Error::data(
            Code::UnknownPoint,
            message![
                Opt::Exclude,
                " names {unknown:?}, which is not among the common points; check its spelling"
            ],
        ))
    })
}
