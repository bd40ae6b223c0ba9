//! From one or two files to control points.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use geo_crs::fit::{ControlPoint, Mark};
use geo_crs::{Crs, Epoch};
use geo_diagnostic::{Code, Diagnostic, Level, Message, message};
use geo_ellipsoid::{Metres, Side};
use geo_io::{CoordinateKind, LengthUnit, PointPairs, PointTable, SystemHint};

use super::covariance::{self, Accuracies, NetworkCovariance};
use super::epochs::{Dating, bring_together, keep_current};
use super::input::ControlInput;
use super::provenance::{MOST_POINTS, Provenance, checksum};
use super::sigmas::SigmaAxes;
use super::usage::{Usage, check_names};
use crate::error::Error;
use crate::journal::Journal;
use crate::misplaced::Guard;
use crate::points::Points;

/// So many points are enough to tell where a network lies, and fewer to try a model on.
const SAMPLED_POINTS: usize = 4_000;
const TRIED_POINTS: usize = 200;
/// Among more points than this, a copy changes nothing that matters.
const MOST_WITH_COPIES: usize = 2_000;
/// The notes that tell how the points were matched. They belong in the report.
const OF_MATCHING: [Code; 3] = [
    Code::UnmatchedPoints,
    Code::NamesNearlyMatch,
    Code::RepeatedPoints,
];

/// The common points of two systems.
pub(super) struct CommonPoints {
    pairs: PointPairs,
    accuracies: [Accuracies; 2],
    pub(super) dating: Dating,
    /// From the heights of each table to those of its system.
    height_scales: [f64; 2],
    /// From the positions and the heights of each table back to those of its file.
    file_scales: [[f64; 2]; 2],
    usages: Vec<Usage>,
    /// The names of the check points.
    excluded: HashSet<String>,
    /// The indices of the points that only repeat an earlier one, in order.
    copies: Vec<usize>,
    are_files: [bool; 2],
    pub(super) is_in_memory: [bool; 2],
    /// What the solution is to keep of the reading and matching.
    pub(super) remarks: Vec<Diagnostic>,
}

impl CommonPoints {
    /// Reads and matches the points. `remedies` say what to do about degrees without a system. Of a
    /// point's several solutions, that for `epoch` is taken.
    pub(super) fn read(
        mut input: ControlInput,
        systems: [Option<&Crs>; 2],
        (hints, remedies): ([SystemHint; 2], [Message; 2]),
        epoch: Option<Epoch>,
        journal: &Journal<'_>,
    ) -> Result<Self, Error> {
        let is_in_memory = match &input {
            ControlInput::Two(source, target) => [source, target].map(Points::is_in_memory),
            ControlInput::Pairs(points) => [points.is_in_memory(); 2],
        };
        let is_file = |points: &mut Points| {
            Ok::<_, Error>(
                Path::new(&points.own_system(journal.observer())?.file).is_file()
                    && points.identity.is_some(),
            )
        };
        let are_files = match &mut input {
            ControlInput::Two(source, target) => [is_file(source)?, is_file(target)?],
            ControlInput::Pairs(points) => [is_file(points)?; 2],
        };
        let pairs = read_pairs(input, systems, &hints, epoch, journal)?;
        let is_kept =
            |told: &Diagnostic| told.level() > Level::Note || OF_MATCHING.contains(&told.code());
        let (remarks, notes): (Vec<_>, Vec<_>) = pairs.remarks().iter().cloned().partition(is_kept);
        journal.tell_all(notes);

        let tables = [pairs.source(), pairs.target()];
        for side in Side::BOTH {
            let table = tables[side];
            match systems[side] {
                Some(crs) => check_place(table, crs, journal)?,
                None if side == Side::Target && pairs.shares_positions() => {}
                None if table.kind() == CoordinateKind::Geodetic => {
                    let what = " holds latitudes and longitudes, which are not Cartesian; ";
                    return Err(Error::data(
                        Code::DegreesWithoutSystem,
                        message![table.file(), what, &remedies[side]],
                    ));
                }
                None => {}
            }
        }
        let [source, target] = Side::BOTH.map(|side| {
            let axes = SigmaAxes::of(
                tables[side],
                systems[side].is_some(),
                tables[side.other()],
                journal,
            );
            Accuracies::of(tables[side], axes)
        });
        Ok(Self {
            accuracies: [source?, target?],
            dating: Dating::default(),
            height_scales: systems.map(|crs| {
                crs.map_or(1.0, |crs| {
                    crs.with_heights_in_own_unit().height_unit().0 / crs.height_unit().0
                })
            }),
            file_scales: Side::BOTH.map(|side| file_scales(tables[side], systems[side])),
            usages: Usage::of(&tables, journal)?,
            excluded: HashSet::new(),
            copies: Vec::new(),
            are_files,
            is_in_memory,
            remarks,
            pairs,
        })
    }

    /// Brings both sides to one epoch. The systems may name theirs.
    pub(super) fn bring_to(
        &mut self,
        epoch: (Option<Epoch>, bool),
        systems: [Option<&Crs>; 2],
        journal: &Journal<'_>,
    ) -> Result<(), Error> {
        self.dating = bring_together(&mut self.pairs, systems, epoch, journal)?;
        self.remarks.extend(self.dating.note.take());
        let tables = [self.pairs.source(), self.pairs.target()];
        Side::BOTH.into_iter().try_for_each(|side| {
            self.accuracies[side].moved_by(tables[side], &self.dating.years[side])
        })
    }

    /// The indices of the points that the fit gets, with whether each is a check point.
    pub(super) fn taken(&self) -> impl Iterator<Item = (usize, bool)> {
        let source = self.pairs.source();
        let is_check = |index| {
            self.excluded.contains(source.name(index))
                || self.usages.get(index).is_some_and(|own| own.is_check())
        };
        (0..source.len())
            .filter(|index| !self.copies.contains(index))
            .map(move |index| (index, is_check(index)))
    }

    /// Each side's covariance between its stations, if it has one and every point has a position.
    pub(super) fn covariances(&self) -> Result<[Option<NetworkCovariance>; 2], Error> {
        let tables = self.tables();
        let is_benchmark = |index: usize| {
            tables
                .iter()
                .any(|table| table.coordinates()[index][0].is_nan())
                || self.usages.get(index).is_some_and(|own| own.is_benchmark())
        };
        if self.unused_covariances().next().is_none() || (0..tables[0].len()).any(is_benchmark) {
            return Ok([None, None]);
        }
        let points = Vec::from_iter(self.taken().map(|own| own.0));
        Ok([
            NetworkCovariance::of(tables[0], &points)?,
            NetworkCovariance::of(tables[1], &points)?,
        ])
    }

    /// The warnings of a job that cannot use them.
    pub(super) fn unused_covariances(&self) -> impl Iterator<Item = Diagnostic> {
        self.tables().into_iter().filter_map(covariance::unused)
    }

    /// Makes check points of those with these names, and counts exact copies once.
    pub(super) fn select(&mut self, excluded: &[String]) -> Result<(), Error> {
        check_names(self.pairs.source(), excluded)?;
        self.excluded = excluded.iter().map(|name| name.trim().to_owned()).collect();
        let [source, target] = [self.pairs.source(), self.pairs.target()];
        if source.len() > MOST_WITH_COPIES {
            return Ok(());
        }
        let mut seen = HashMap::new();
        for index in (0..source.len()).filter(|&index| !self.excluded.contains(source.name(index)))
        {
            let places = [source, target].map(|table| table.coordinates()[index].map(f64::to_bits));
            let first = *seen
                .entry((places, self.usages.get(index)))
                .or_insert(index);
            if first != index {
                if self.copies.is_empty() {
                    let [copy, first] = [index, first].map(|index| source.name(index));
                    self.remarks.push(Diagnostic::note(Code::RepeatedPoints, format!(
                        "{copy:?} has the coordinates of {first:?} in both systems; such a copy checks nothing, so it is left out"
                    )));
                }
                self.copies.push(index);
            }
        }
        Ok(())
    }

    pub(super) fn tables(&self) -> [&PointTable; 2] {
        [self.pairs.source(), self.pairs.target()]
    }

    pub(super) fn files(&self) -> [String; 2] {
        self.tables().map(|table| table.file().to_owned())
    }

    /// The names of the files, and what a report shows of them.
    pub(super) fn inputs(&self) -> ([String; 2], Provenance) {
        let (files, tables) = (self.files(), self.tables());
        if tables[0].len() > MOST_POINTS {
            return (files, Provenance::default());
        }
        let factors = self.file_scales;
        let given = |index: usize| {
            Side::BOTH.map(|side| {
                let [first, second, third] = tables[side].coordinates()[index];
                [
                    first * factors[side][0],
                    second * factors[side][0],
                    third * factors[side][1],
                ]
            })
        };
        let provenance = Provenance {
            checksums: Side::BOTH
                .map(|side| self.are_files[side].then(|| checksum(Path::new(&files[side])))?),
            coordinates: (0..tables[0].len())
                .filter(|index| !self.copies.contains(index))
                .map(given)
                .collect(),
            ..Provenance::default()
        };
        (files, provenance)
    }

    /// Whether both sides have heights.
    pub(super) fn have_heights(&self) -> bool {
        self.tables().iter().all(|table| table.has_heights())
    }

    /// Whether the target has no positions of its own, so that only heights can be fitted.
    pub(super) fn are_heights_alone(&self) -> bool {
        self.pairs.shares_positions()
            || self
                .pairs
                .target()
                .coordinates()
                .iter()
                .all(|point| point[0].is_nan())
    }

    /// Up to a few thousand of the source's points, with 0 for a blank height.
    pub(super) fn source_sample(&self) -> Vec<[f64; 3]> {
        sample(self.pairs.source())
            .map(|(_, point)| point)
            .collect()
    }

    /// Some points from all over the list, to try a model on.
    pub(super) fn sample(&self) -> Vec<ControlPoint> {
        let count = self.pairs.source().len();
        (0..count)
            .step_by(count.div_ceil(TRIED_POINTS).max(1))
            .filter(|index| !self.copies.contains(index))
            .map(|index| self.point(index))
            .collect()
    }

    /// The points, one by one. The tables are freed when the last has been taken.
    pub(super) fn into_points(self) -> impl Iterator<Item = ControlPoint> {
        Taking {
            left: self.pairs.source().len() - self.copies.len(),
            next: 0,
            points: Some(self),
        }
    }

    #[inline(always)]
    fn mark(&self, side: Side, index: usize) -> Mark {
        let table = self.tables()[side];
        let [first, second, third] = table.coordinates()[index];
        let height = third * self.height_scales[side];
        let mark = if first.is_nan() || (side == Side::Target && self.pairs.shares_positions()) {
            Mark::benchmark(height)
        } else {
            Mark::new([first, second], (!height.is_nan()).then_some(height))
        };
        mark.with_accuracy(self.accuracies[side].get(table, index))
    }

    #[inline(always)]
    fn point(&self, index: usize) -> ControlPoint {
        let name = self.pairs.source().name(index);
        let point = ControlPoint::new(
            name.to_owned(),
            self.mark(Side::Source, index),
            self.mark(Side::Target, index),
        );
        // A point is large, so the usual one is made in its place and never moved.
        if self.usages.is_empty() && self.excluded.is_empty() {
            return point;
        }
        let point = self
            .usages
            .get(index)
            .into_iter()
            .fold(point, |point, usage| usage.apply(point));
        if self.excluded.contains(name) {
            point.as_check_point()
        } else {
            point
        }
    }
}

struct Taking {
    points: Option<CommonPoints>,
    next: usize,
    left: usize,
}

impl Iterator for Taking {
    type Item = ControlPoint;

    fn next(&mut self) -> Option<ControlPoint> {
        if self.left == 0 {
            self.points = None;
        }
        let points = self.points.as_ref()?;
        let index = (self.next..).find(|index| !points.copies.contains(index))?;
        (self.next, self.left) = (index + 1, self.left - 1);
        Some(points.point(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

/// What the reader is told of a side. Heights have the unit of their positions, unless one is named.
pub(super) fn hint(crs: Option<&Crs>) -> SystemHint {
    crate::systems::hint(crs.map(Crs::with_heights_in_own_unit).as_ref())
}

fn file_scales(table: &PointTable, crs: Option<&Crs>) -> [f64; 2] {
    let positions = table.unit().map(LengthUnit::metres);
    let heights = crs
        .map(|crs| crs.with_heights_in_own_unit().height_unit())
        .or(positions);
    let scale = |(delivered, own): (Option<Metres>, Option<LengthUnit>)| {
        delivered
            .zip(own)
            .map_or(1.0, |(delivered, own)| delivered.0 / own.metres().0)
    };
    let [of_positions, of_heights] = table.file_units();
    [(positions, of_positions), (heights, of_heights)].map(scale)
}

fn read_pairs(
    input: ControlInput,
    systems: [Option<&Crs>; 2],
    hints: &[SystemHint; 2],
    epoch: Option<Epoch>,
    journal: &Journal<'_>,
) -> Result<PointPairs, Error> {
    let read = |points: Points, side: Side| {
        points.table(&side.to_string(), systems[side], &hints[side], journal)
    };
    Ok(match input {
        ControlInput::Two(source, target) => {
            // This thread reads too, which a join would leave to two that must first wake.
            let mut second = None;
            let source = rayon::in_place_scope(|scope| {
                scope.spawn(|_| second = Some(read(target, Side::Target)));
                read(source, Side::Source)
            });
            let target = second.expect("a scope waits for its work");
            let mut tables = [source?, target?];
            keep_current(&mut tables, epoch, journal);
            let [source, target] = tables;
            PointPairs::from_tables(source, target)?
        }
        ControlInput::Pairs(points) => points.pairs(hints, journal)?,
    })
}

/// Stops at a network that lies outside its system. A single point there is a blunder, which the
/// fit finds, so only the one in the middle is tested.
fn check_place(table: &PointTable, crs: &Crs, journal: &Journal<'_>) -> Result<(), Error> {
    let mut points: Vec<_> = sample(table).collect();
    // The middle half from west to east, and of that the middle from south to north.
    points.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
    let quarter = points
        .len()
        .div_ceil(4)
        .min(points.len().saturating_sub(1) / 2);
    let mut middle = points[quarter..points.len() - quarter].to_vec();
    middle.sort_by(|a, b| a.1[1].total_cmp(&b.1[1]));
    let Some(&(index, point)) = middle.get(middle.len() / 2) else {
        return Ok(());
    };
    let label = |_| {
        format!(
            "{}: {:?} on line {}",
            table.file(),
            table.name(index),
            table.line(index)
        )
    };
    Guard::new(Some(crs), None, journal)?.check_memory(&[point][..], label, journal)
}

/// Some of the points that have positions, with their indices, and with 0 for a blank height.
fn sample(table: &PointTable) -> impl Iterator<Item = (usize, [f64; 3])> {
    let points = table
        .coordinates()
        .iter()
        .enumerate()
        .step_by(table.len().div_ceil(SAMPLED_POINTS).max(1));
    let placed = points.filter(|(_, point)| !point[0].is_nan());
    placed.map(|(index, &[first, second, third])| {
        (
            index,
            [first, second, if third.is_nan() { 0.0 } else { third }],
        )
    })
}
