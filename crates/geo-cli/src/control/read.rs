//! From one or two files to control points.

use std::collections::HashSet;
use std::path::Path;

use clap::Args;
use geo_crs::Crs;
use geo_crs::fit::{AxisNames, ControlPoint, Mark, MarkAccuracy};
use geo_ellipsoid::Metres;
use geo_io::{Columns, CoordinateKind, PointPairs, PointTable};

use super::sigmas::SigmaAxes;
use crate::failure::Failure;
use crate::points::{self, ReadArguments};
use crate::{console, systems};

#[derive(Debug, Args)]
pub(crate) struct ControlArguments {
    #[command(flatten)]
    read: ReadArguments,

    /// As --columns, for the first file alone
    #[arg(
        long,
        value_name = "LIST",
        allow_hyphen_values = true,
        help_heading = "Reading points"
    )]
    source_columns: Option<Columns>,

    /// As --columns, for the second file alone
    #[arg(
        long,
        value_name = "LIST",
        allow_hyphen_values = true,
        help_heading = "Reading points"
    )]
    target_columns: Option<Columns>,
}

/// The common points of two systems.
pub(crate) struct Control {
    pairs: PointPairs,
    sigma_axes: [SigmaAxes; 2],
}

impl ControlArguments {
    /// Reads two files, or one of pairs. `remedies` say what to do about degrees without a system.
    pub(crate) fn read(
        &self,
        first: Option<&Path>,
        second: Option<&Path>,
        systems: [Option<&Crs>; 2],
        remedies: [&str; 2],
    ) -> Result<Control, Failure> {
        let [source, target] = systems.map(systems::hint);
        let pairs = match second {
            None if self.source_columns.is_some() || self.target_columns.is_some() => {
                return Err(Failure::usage(
                    "one file of pairs has one list of columns; use --columns, as in id,x1,y1,z1,x2,y2,z2",
                ));
            }
            None => PointPairs::read(
                points::open(first, true)?,
                &source,
                &target,
                &self.read.options(None),
            )?,
            Some(second) if second == "-" && first.is_none_or(|first| first == "-") => {
                return Err(Failure::usage(
                    "only one of the two files can be standard input",
                ));
            }
            Some(second) => {
                let table = |path, hint, columns: &Option<Columns>| {
                    Ok::<_, Failure>(PointTable::read(
                        points::open(path, true)?,
                        hint,
                        &self.read.options(columns.as_ref()),
                    )?)
                };
                PointPairs::from_tables(
                    table(first, &source, &self.source_columns)?,
                    table(Some(second), &target, &self.target_columns)?,
                )?
            }
        };
        pairs.notes().iter().for_each(console::note);
        for ((table, crs), remedy) in [pairs.source(), pairs.target()]
            .into_iter()
            .zip(systems)
            .zip(remedies)
        {
            if crs.is_none() && table.kind() == CoordinateKind::Geodetic {
                return Err(Failure::data(format!(
                    "{} holds latitudes and longitudes, which are not Cartesian; {remedy}",
                    table.file()
                )));
            }
        }
        let sigma_axes = [
            SigmaAxes::of(pairs.source(), systems[0].is_some(), pairs.target()),
            SigmaAxes::of(pairs.target(), systems[1].is_some(), pairs.source()),
        ];
        Ok(Control { pairs, sigma_axes })
    }
}

impl Control {
    pub(crate) fn tables(&self) -> [&PointTable; 2] {
        [self.pairs.source(), self.pairs.target()]
    }

    pub(crate) fn files(&self) -> [String; 2] {
        self.tables().map(|table| table.file().to_owned())
    }

    pub(crate) fn axis_names(&self) -> [AxisNames; 2] {
        self.tables().map(|table| {
            if table.kind() == CoordinateKind::Cartesian {
                AxisNames::Xyz
            } else {
                AxisNames::EastNorthHeight
            }
        })
    }

    /// Up to a few thousand of the source's points, with 0 for a blank height.
    pub(crate) fn source_sample(&self) -> Vec<[f64; 3]> {
        sample(self.pairs.source()).collect()
    }

    /// Unmatched points, and points that lie outside their system's area.
    pub(crate) fn warnings(&self, systems: [Option<&Crs>; 2]) -> Vec<String> {
        let outside = self
            .tables()
            .into_iter()
            .zip(systems)
            .filter_map(|(table, crs)| systems::outside_area(crs?, sample(table)));
        self.pairs
            .warnings()
            .iter()
            .cloned()
            .chain(outside)
            .collect()
    }

    /// The points, one by one. The tables are freed when the last has been taken.
    pub(crate) fn into_points(
        self,
        excluded: &[String],
    ) -> Result<impl Iterator<Item = ControlPoint>, Failure> {
        let (count, source) = (self.pairs.source().len(), self.pairs.source());
        let excluded: HashSet<String> =
            excluded.iter().map(|name| name.trim().to_owned()).collect();
        let found: HashSet<&str> = (0..count)
            .map(|index| source.name(index))
            .filter(|name| excluded.contains(*name))
            .collect();
        if let Some(unknown) = excluded
            .iter()
            .filter(|name| !found.contains(name.as_str()))
            .min()
        {
            return Err(Failure::data(format!(
                "--exclude names {unknown:?}, which is not among the common points; check its spelling"
            )));
        }
        Ok((0..count).map(move |index| {
            let [source, target] =
                [0, 1].map(|side| mark(self.tables()[side], self.sigma_axes[side], index));
            let name = self.pairs.source().name(index);
            let point = ControlPoint::new(name, source, target);
            if excluded.contains(name) {
                point.as_check_point()
            } else {
                point
            }
        }))
    }
}

fn sample(table: &PointTable) -> impl Iterator<Item = [f64; 3]> {
    let placed = table
        .coordinates()
        .iter()
        .step_by(table.len().div_ceil(4_000).max(1))
        .filter(|point| !point[0].is_nan());
    placed.map(|&[first, second, third]| [first, second, if third.is_nan() { 0.0 } else { third }])
}

fn mark(table: &PointTable, axes: SigmaAxes, index: usize) -> Mark {
    let [first, second, third] = table.coordinates()[index];
    let mark = if first.is_nan() {
        Mark::benchmark(third)
    } else {
        Mark::new([first, second], (!third.is_nan()).then_some(third))
    };
    // A missing coordinate's own deviation has no effect, so any stands in for it.
    let sigmas = table.sigmas(index).map(|sigmas| {
        sigmas.map(|sigma| {
            Metres(if sigma.is_nan() {
                sigmas.into_iter().fold(0.0, f64::max)
            } else {
                sigma
            })
        })
    });
    mark.with_accuracy(match (sigmas, table.weights()) {
        (Some(sigmas), _) => axes.accuracy(sigmas),
        (None, Some(weights)) => MarkAccuracy::Weight(weights[index]),
        (None, None) => MarkAccuracy::Unstated,
    })
}
