//! Noticing points that lie where their system is not used, anywhere in a stream.

use std::sync::atomic::{AtomicBool, Ordering};

use super::tally::first_is;
use geo_crs::Crs;
use geo_diagnostic::Code;
use geo_io::{Block, StreamSummary};

use crate::journal::Journal;
use crate::systems;

pub(crate) struct AreaWatch<'a> {
    crs: &'a Crs,
    warned: bool,
    has_strays: AtomicBool,
    /// What its points are pointed out as.
    topic: &'static str,
}

impl<'a> AreaWatch<'a> {
    /// Warns at once if some of the first points lie outside.
    pub(crate) fn new(
        crs: &'a Crs,
        head: impl Iterator<Item = [f64; 3]>,
        label: &dyn Fn(usize) -> String,
        journal: &Journal<'_>,
    ) -> Self {
        let warning = systems::outside_area(crs, head, label);
        journal.tell_all(warning.clone());
        Self {
            crs,
            warned: warning.is_some(),
            has_strays: AtomicBool::new(false),
            topic: "outside-source",
        }
    }

    /// Keeps its points apart from those of a watch on the input.
    pub(crate) fn of_results(self) -> Self {
        Self {
            topic: "outside-target",
            ..self
        }
    }

    /// Tests the four outermost points, since a test costs more than a conversion.
    /// Tells whether all is well so far as this block and the head go.
    pub(crate) fn see(&self, block: &mut Block) -> bool {
        if self.warned || block.is_trial() {
            return false;
        }
        let [first, second, third] = block.coordinates();
        let is_stray = |&index: &usize| {
            !first[index].is_nan()
                && !self
                    .crs
                    .is_plausible([first[index], second[index], third[index]])
        };
        let outermost = [outermost(first), outermost(second)]
            .into_iter()
            .flatten()
            .flatten();
        let Some(stray) = outermost.filter(is_stray).min() else {
            return true;
        };
        let earliest = (0..stray).find(is_stray).unwrap_or(stray);
        block.point_out(self.topic, earliest);
        self.has_strays.store(true, Ordering::Relaxed);
        false
    }

    pub(crate) fn finish(self, summary: &StreamSummary, journal: &Journal<'_>) {
        if self.has_strays.into_inner() {
            journal.warn(Code::OutsideSystemArea, format!(
                "some later points lie outside the area of {}{}; check the zone and the order of the columns in their rows",
                self.crs, first_is(summary.first_point(self.topic))
            ));
        }
    }
}

/// The indices of the least and the greatest value that is a number.
fn outermost(values: &[f64]) -> [Option<usize>; 2] {
    /// So many running extremes do not wait for each other.
    const LANES: usize = 8;
    let (mut least, mut greatest) = ([f64::INFINITY; LANES], [f64::NEG_INFINITY; LANES]);
    let mut see = |values: &[f64]| {
        for (lane, &value) in values.iter().enumerate() {
            least[lane] = if value < least[lane] {
                value
            } else {
                least[lane]
            };
            greatest[lane] = if value > greatest[lane] {
                value
            } else {
                greatest[lane]
            };
        }
    };
    let (whole, rest) = values.as_chunks::<LANES>();
    whole.iter().for_each(|values| see(values));
    see(rest);
    let place_of = |extreme: f64| {
        let has_it = |values: &[f64; LANES]| {
            values
                .iter()
                .fold(false, |has, &value| has | (value == extreme))
        };
        let start = LANES * whole.iter().position(has_it).unwrap_or(whole.len());
        (start..values.len()).find(|&index| values[index] == extreme)
    };
    [
        least.into_iter().reduce(f64::min),
        greatest.into_iter().reduce(f64::max),
    ]
    .map(|extreme| place_of(extreme?))
}
