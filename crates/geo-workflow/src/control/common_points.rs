//! From one or two files to control points.

use std::collections::HashSet;

use geo_crs::fit::{AxisNames, ControlPoint, Mark, MarkAccuracy};
use geo_crs::{Crs, CrsKind};
use geo_diagnostic::{Code, Diagnostic, Level, Opt, message};
use geo_ellipsoid::Metres;
use geo_io::{CoordinateKind, LengthUnit, PointPairs, PointTable, Reading, SystemHint};

use super::sigmas::SigmaAxes;
use super::usage::Usage;
use crate::error::Error;
use crate::journal::Journal;
use crate::points::{OwnSystem, Points};
use crate::systems;

/// So many points are enough to tell where a network lies.
const SAMPLED_POINTS: usize = 4_000;

/// Points that are known in two systems.
#[derive(Debug)]
pub enum ControlInput {
    /// The source's points and the target's.
    Two(Points, Points),
    /// Both on each row.
    Pairs(Points),
}

impl ControlInput {
    /// The points of the source, or of both sides.
    pub(super) fn first(&mut self) -> &mut Points {
        let (Self::Two(points, _) | Self::Pairs(points)) = self;
        points
    }

    /// Gives a side without a system the one that its file names. A grid is taken only beside
    /// another system, since a fit to plain coordinates takes the grid's numbers as they stand.
    pub(super) fn adopt_systems(
        &mut self,
        systems: &mut [Option<Crs>; 2],
        journal: &Journal<'_>,
    ) -> Result<(), Error> {
        let Self::Two(source, target) = self else {
            // A georeferencer's pairs name the system of the map, which is the target.
            let own = self.first().own_system(journal.observer())?;
            if systems[1].is_none() && own.is_in_degrees() {
                systems[1] = Some(own.adopt(Opt::TargetCrs, journal)?);
            }
            return Ok(());
        };
        let own = [
            source.own_system(journal.observer())?,
            target.own_system(journal.observer())?,
        ];
        let known = own.each_ref().map(OwnSystem::known);
        for (side, option) in [Opt::SourceCrs, Opt::TargetCrs].into_iter().enumerate() {
            let other_has_one = systems[1 - side].is_some() || known[1 - side].is_some();
            let is_needed = |crs: &Crs| other_has_one || crs.kind() == CrsKind::Geographic;
            if systems[side].is_none() && known[side].as_ref().is_some_and(is_needed) {
                systems[side] = Some(own[side].adopt(option, journal)?);
            }
        }
        Ok(())
    }
}

/// The common points of two systems.
pub(super) struct CommonPoints {
    pairs: PointPairs,
    sigma_axes: [SigmaAxes; 2],
    usages: Vec<Usage>,
    /// The side and the standard deviations of points whose files give none.
    default_accuracy: Option<(usize, MarkAccuracy)>,
    /// How each side's file was read.
    pub(super) readings: [Reading; 2],
    /// The metres in the unit of each side's standard deviations, where a fit needs them in metres.
    sigma_units: [f64; 2],
}

impl CommonPoints {
    /// Reads and matches the points. `remedies` say what to do about degrees without a system.
    pub(super) fn read(
        inputs: ControlInput,
        systems: [Option<&Crs>; 2],
        (hints, remedies): ([SystemHint; 2], [geo_diagnostic::Message; 2]),
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        let read = |points: Points, side: usize| {
            points.table(
                ["source", "target"][side],
                systems[side],
                &hints[side],
                journal,
            )
        };
        let pairs = match inputs {
            ControlInput::Two(source, target) => {
                // This thread reads too, which a join would leave to two that must first wake.
                let mut second = None;
                let source = rayon::in_place_scope(|scope| {
                    scope.spawn(|_| second = Some(read(target, 1)));
                    read(source, 0)
                });
                let target = second.expect("a scope waits for its work");
                PointPairs::from_tables(source?, target?)?
            }
            ControlInput::Pairs(points) => points.pairs(&hints, journal)?,
        };
        let remarks = pairs.remarks().iter();
        journal.tell_all(remarks.filter(|remark| remark.level() == Level::Note));
        for ((table, crs), remedy) in [pairs.source(), pairs.target()]
            .into_iter()
            .zip(systems)
            .zip(remedies)
        {
            if crs.is_none() && table.kind() == CoordinateKind::Geodetic {
                return Err(Error::data(
                    Code::DegreesWithoutSystem,
                    message![
                        table.file(),
                        " holds latitudes and longitudes, which are not Cartesian; ",
                        remedy
                    ],
                ));
            }
        }
        let sigma_axes = [
            SigmaAxes::of(
                pairs.source(),
                systems[0].is_some(),
                pairs.target(),
                journal,
            ),
            SigmaAxes::of(
                pairs.target(),
                systems[1].is_some(),
                pairs.source(),
                journal,
            ),
        ];
        let usages = Usage::of([pairs.source(), pairs.target()], journal)?;
        let readings = [pairs.source(), pairs.target()].map(|table| table.reading().clone());
        Ok(Self {
            readings,
            sigma_units: [1.0; 2],
            usages,
            default_accuracy: None,
            pairs,
            sigma_axes,
        })
    }

    pub(super) fn tables(&self) -> [&PointTable; 2] {
        [self.pairs.source(), self.pairs.target()]
    }

    pub(super) fn has_accuracies(&self) -> bool {
        self.tables()
            .iter()
            .any(|table| table.sigma_kind().is_some() || table.weights().is_some())
    }

    /// Gives every point these standard deviations on one side.
    pub(super) fn set_sigmas(&mut self, side: usize, [plan, height]: [Metres; 2]) {
        let sigmas = [plan, plan, height];
        self.default_accuracy = Some((side, MarkAccuracy::EastNorthUp(sigmas)));
    }

    /// Sets the units of the sides without a system, which their standard deviations have too.
    pub(super) fn set_units(&mut self, units: [Option<LengthUnit>; 2]) {
        for (side, unit) in units.into_iter().enumerate() {
            self.readings[side].unit = unit.or(self.readings[side].unit);
            self.sigma_units[side] = unit.map_or(1.0, |unit| unit.metres().0);
        }
    }

    pub(super) fn files(&self) -> [String; 2] {
        self.tables().map(|table| table.file().to_owned())
    }

    pub(super) fn axis_names(&self) -> [AxisNames; 2] {
        self.tables().map(|table| {
            if table.kind() == CoordinateKind::Cartesian {
                AxisNames::Xyz
            } else {
                AxisNames::EastNorthHeight
            }
        })
    }

    /// Up to a few thousand of the source's points, with 0 for a blank height.
    pub(super) fn source_sample(&self) -> Vec<[f64; 3]> {
        sample(self.pairs.source()).collect()
    }

    /// Unmatched points, and points that lie outside their system's area.
    pub(super) fn warnings(&self, systems: [Option<&Crs>; 2]) -> Vec<Diagnostic> {
        let outside = self
            .tables()
            .into_iter()
            .zip(systems)
            .filter_map(|(table, crs)| {
                let step = table.len().div_ceil(SAMPLED_POINTS).max(1);
                let points = table
                    .coordinates()
                    .iter()
                    .step_by(step)
                    .map(|&point| with_a_height(point));
                let label = |index: usize| {
                    format!(
                        "{:?} on line {}",
                        table.name(index * step),
                        table.line(index * step)
                    )
                };
                systems::outside_area(crs?, points, &label)
            });
        self.pairs
            .remarks()
            .iter()
            .filter(|remark| {
                remark.level() != Level::Note || remark.code() == Code::UnmatchedPoints
            })
            .map(crate::journal::Told::told)
            .chain(outside)
            .collect()
    }

    /// The points, one by one. The tables are freed when the last has been taken.
    pub(super) fn into_points(
        self,
        excluded: &[String],
    ) -> Result<impl Iterator<Item = ControlPoint>, Error> {
        let (count, source) = (self.pairs.source().len(), self.pairs.source());
        let excluded: HashSet<String> =
            excluded.iter().map(|name| name.trim().to_owned()).collect();
        let found: HashSet<&str> = (0..count)
            .take_while(|_| !excluded.is_empty())
            .map(|index| source.name(index))
            .filter(|name| excluded.contains(*name))
            .collect();
        if let Some(unknown) = excluded
            .iter()
            .filter(|name| !found.contains(name.as_str()))
            .min()
        {
            return Err(Error::data(
                Code::UnknownPoint,
                message![
                    Opt::Exclude,
                    " names {unknown:?}, which is not among the common points; check its spelling"
                ],
            ));
        }
        let mut tables = Some(self);
        Ok((0..count).map(move |index| {
            match index + 1 == count {
                true => tables.take().map(|tables| tables.point(index, &excluded)),
                false => tables.as_ref().map(|tables| tables.point(index, &excluded)),
            }
            .expect("the tables are kept until the last point")
        }))
    }

    #[inline(always)]
    fn point(&self, index: usize, excluded: &HashSet<String>) -> ControlPoint {
        let mark_of = |side: usize| {
            let mark = mark(
                self.tables()[side],
                (self.sigma_axes[side], self.sigma_units[side]),
                index,
            );
            let default = self.default_accuracy.filter(|default| default.0 == side);
            default.map_or(mark, |(_, accuracy)| mark.with_accuracy(accuracy))
        };
        let name = self.pairs.source().name(index);
        let point = || ControlPoint::new(name.to_owned(), mark_of(0), mark_of(1));
        // A point is large, so the usual one is made in its place and never moved.
        match (self.usages.get(index), excluded.contains(name)) {
            (None, false) => point(),
            (None, true) => point().as_check_point(),
            (Some(usage), false) => usage.apply(point()),
            (Some(usage), true) => usage.apply(point()).as_check_point(),
        }
    }
}

fn sample(table: &PointTable) -> impl Iterator<Item = [f64; 3]> {
    let placed = table
        .coordinates()
        .iter()
        .step_by(table.len().div_ceil(SAMPLED_POINTS).max(1))
        .filter(|point| !point[0].is_nan());
    placed.map(|&point| with_a_height(point))
}

/// The point with 0 for a blank height.
fn with_a_height([first, second, third]: [f64; 3]) -> [f64; 3] {
    [first, second, if third.is_nan() { 0.0 } else { third }]
}

#[inline]
fn mark(table: &PointTable, (axes, unit): (SigmaAxes, f64), index: usize) -> Mark {
    let [first, second, third] = table.coordinates()[index];
    let mark = if first.is_nan() {
        Mark::benchmark(third)
    } else {
        Mark::new([first, second], (!third.is_nan()).then_some(third))
    };
    // A missing coordinate's own deviation has no effect, so any stands in for it.
    let sigmas = table.sigmas(index).map(|sigmas| {
        sigmas.map(|sigma| {
            Metres(
                unit * if sigma.is_nan() {
                    sigmas.into_iter().fold(0.0, f64::max)
                } else {
                    sigma
                },
            )
        })
    });
    mark.with_accuracy(match (sigmas, table.weights()) {
        (Some(sigmas), _) => axes.accuracy(sigmas),
        (None, Some(weights)) => MarkAccuracy::Weight(weights[index]),
        (None, None) => MarkAccuracy::Unstated,
    })
}
