//! What the points say, each alone and all together.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use geo_crs::fit::{PointRecord, PointTest, Solution};
use geo_datum::fit::Role;

pub(crate) fn tests(point: &PointRecord) -> impl Iterator<Item = &PointTest> + Clone {
    point
        .position_test
        .iter()
        .chain(point.height_test.as_deref())
}

/// A calibration's point counts as rejected if its position or its height is.
pub(crate) fn role(point: &PointRecord) -> Role {
    tests(point)
        .map(|test| test.role)
        .find(|&role| role != Role::Used)
        .unwrap_or(if point.used { Role::Used } else { Role::Check })
}

pub(crate) fn norm(values: &[f64]) -> f64 {
    squared(values).sqrt()
}

fn squared(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum()
}

/// The length of a point's residual in a fit made without it.
pub(crate) fn as_new(point: &PointRecord) -> Option<f64> {
    let squares = tests(point).map(|test| Some(squared(&test.leave_one_out?)));
    squares
        .reduce(|sum, square| Some(sum? + square?))?
        .map(f64::sqrt)
}

/// What a report says of the points, found in one pass over them.
#[derive(Default)]
pub(crate) struct Digest {
    pub(crate) count: usize,
    pub(crate) used: Misses,
    pub(crate) checks: Misses,
    pub(crate) rejected: usize,
    /// The points in use that fail a test.
    pub(crate) suspects: usize,
    /// The error that is just found at the weakest point in use.
    pub(crate) detectable: Option<f64>,
    /// Up to the most that were asked for all in their order, or else half as many, the flagged and
    /// worst first.
    pub(crate) shown: Vec<PointRecord>,
    /// The length of the first point's residual, and whether it has one east, north and up.
    pub(crate) form: Option<(usize, bool)>,
}

/// Some points, and how they miss [as new](as_new) ones.
#[derive(Default)]
pub(crate) struct Misses {
    pub(crate) points: usize,
    known: usize,
    squares: f64,
}

impl Misses {
    fn add(&mut self, miss: Option<f64>) {
        self.points += 1;
        self.known += usize::from(miss.is_some());
        self.squares += miss.map_or(0.0, |miss| miss * miss);
    }

    /// The root mean square, and the number of points that have a miss.
    pub(crate) fn typical(&self) -> Option<(f64, usize)> {
        (self.known > 0).then(|| ((self.squares / self.known as f64).sqrt(), self.known))
    }
}

impl Digest {
    pub(crate) fn of(solution: &Solution, most: usize) -> Self {
        let has_field = solution.field().is_some();
        let (mut digest, mut worst, mut bar) = (Self::default(), BTreeMap::new(), None);
        solution.for_each_point(|point| {
            let new = as_new(point);
            let miss = new
                .filter(|_| has_field)
                .unwrap_or_else(|| norm(&point.residual));
            // The bits of a length are in its order.
            let rank = (
                Reverse((point.suspect, !point.used, miss.to_bits())),
                digest.count,
            );
            if bar.is_none_or(|bar| rank < bar) {
                worst.insert(rank, point.clone());
                if worst.len() > most {
                    bar = worst.pop_last().map(|dropped| dropped.0);
                }
            }
            digest.add(point, new);
        });
        let mut worst = Vec::from_iter(worst);
        if digest.count <= most {
            worst.sort_by_key(|((_, index), _)| *index);
        } else {
            worst.truncate(most / 2);
        }
        digest.shown = worst.into_iter().map(|(_, point)| point).collect();
        digest
    }

    fn add(&mut self, point: &PointRecord, as_new: Option<f64>) {
        self.count += 1;
        self.form
            .get_or_insert((point.residual.len(), point.residual_enu.is_some()));
        match role(point) {
            Role::Used => self.used.add(as_new),
            Role::Check => self.checks.add(as_new),
            Role::Rejected => self.rejected += 1,
        }
        let mut used = tests(point).filter(|test| test.role == Role::Used);
        let errors = used
            .clone()
            .filter_map(|test| Some(test.detectable_error?.0));
        self.detectable = errors.chain(self.detectable).reduce(f64::max);
        self.suspects += usize::from(used.any(|test| test.suspect));
    }
}
