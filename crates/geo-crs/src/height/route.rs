//! The best chain of EPSG's geoids and offsets between two levels.

use std::collections::BTreeMap;

use crate::EpsgHeightShift;
use crate::epsg::datums;
use crate::grids::{GridFolders, MissingGrid, is_published};
use crate::{Area, EpsgSystem};

// A route's cost is the sum of its stated accuracies in metres, and of these.

/// For a national geoid that states none.
const UNSTATED_ACCURACY: f64 = 0.1;
/// For each step, so that of two equal routes the shorter wins.
const EACH_STEP: f64 = 0.01;
/// For an operation that EPSG has replaced.
const SUPERSEDED: f64 = 0.05;
/// For a file that PROJ does not publish: few users have it in a format that is read.
const UNPUBLISHED: f64 = 0.6;
/// For a geoid of a third datum: the shift to that datum is seldom known better.
const THIRD_DATUM: f64 = 1.0;
/// For an operation whose area holds none of the points. No accuracy makes up for that.
const ELSEWHERE: f64 = 1000.0;
/// Times its code, this is taken off, so that of two equal operations the later wins.
const LATER: f64 = 1e-10;

/// A route that costs less than this more than another is as good.
const AS_GOOD: f64 = 1e-4;
/// One that costs this much more holds fewer of the points, and does not stand in for it.
const NO_SUBSTITUTE: f64 = 5.0;

/// Degrees by which a coast may lie beyond the rounded box of its area.
const AREA_MARGIN: f64 = 0.05;

/// A vertical datum's code, or `None` for the ellipsoid.
pub(crate) type Level = Option<u32>;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Leg {
    pub(crate) shift: EpsgHeightShift,
    pub(crate) reversed: bool,
    /// The share of the places that lie outside its area.
    pub(crate) outside: f64,
    cost: f64,
}

/// An operation whose file was not found.
pub(crate) type Lack = (EpsgHeightShift, MissingGrid);

pub(crate) struct Route {
    pub(crate) legs: Vec<Leg>,
    /// What a better route lacks.
    pub(crate) better: Option<Lack>,
}

pub(crate) struct Search<'a> {
    legs: Vec<Leg>,
    folders: &'a GridFolders,
}

impl<'a> Search<'a> {
    /// `frames` are the geodetic datums of the two systems, and `places` longitudes and latitudes.
    pub(crate) fn new(
        frames: [Option<u32>; 2],
        places: &[[f64; 2]],
        folders: &'a GridFolders,
    ) -> Self {
        let share_outside = |area: Area| {
            let outside = places
                .iter()
                .filter(|&&place| !area.bounds().holds(place, AREA_MARGIN));
            outside.count() as f64 / places.len().max(1) as f64
        };
        let both_ways = |shift: EpsgHeightShift| {
            let outside = shift.area().map_or(0.0, share_outside);
            let is_own = |frame: &Option<u32>| {
                frame
                    .zip(frame_of(shift))
                    .is_some_and(|(a, b)| a == b || datums::is_national_form(a, b))
            };
            let is_third = shift.datums()[0].is_none() && !frames.iter().any(is_own);
            let penalties = [
                (shift.is_superseded(), SUPERSEDED),
                (
                    shift.grid_file().is_some_and(|file| !is_published(file)),
                    UNPUBLISHED,
                ),
                (is_third, THIRD_DATUM),
            ];
            let cost = shift
                .accuracy()
                .map_or(UNSTATED_ACCURACY, |metres| metres.0)
                + penalties
                    .iter()
                    .filter(|it| it.0)
                    .map(|it| it.1)
                    .sum::<f64>()
                + EACH_STEP
                + ELSEWHERE * outside
                - LATER * f64::from(shift.code().unwrap_or(0));
            [false, true].map(|reversed| Leg {
                shift,
                reversed,
                outside,
                cost,
            })
        };
        Self {
            legs: EpsgHeightShift::all().flat_map(both_ways).collect(),
            folders,
        }
    }

    /// The best route whose files are there.
    ///
    /// # Errors
    /// What the best of all routes lacks, or `None` if there is no route at all.
    pub(crate) fn route(mut self, from: Level, to: Level) -> Result<Route, Option<Lack>> {
        let mut best: Option<(f64, Lack)> = None;
        while let Some((cost, legs)) = self.cheapest(from, to) {
            if best
                .as_ref()
                .is_some_and(|best| cost > best.0 + NO_SUBSTITUTE)
            {
                break;
            }
            let lack = |leg: &Leg| {
                Some((
                    leg.shift,
                    self.folders.find_named(leg.shift.grid_file()?).err()?,
                ))
            };
            let Some(lack) = legs.iter().find_map(lack) else {
                let better = best
                    .filter(|best| cost > best.0 + AS_GOOD)
                    .map(|best| best.1);
                return Ok(Route { legs, better });
            };
            self.legs
                .retain(|leg| leg.shift.grid_file() != lack.0.grid_file());
            best.get_or_insert((cost, lack));
        }
        Err(best.map(|best| best.1))
    }

    /// Dijkstra's search, on a few hundred operations.
    fn cheapest(&self, from: Level, to: Level) -> Option<(f64, Vec<Leg>)> {
        let ends: Vec<[Level; 2]> = self.legs.iter().map(Leg::levels).collect();
        let (mut open, mut settled) = (BTreeMap::from([(from, (0.0f64, Vec::new()))]), Vec::new());
        loop {
            let (&level, _) = open.iter().min_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
            let (cost, legs) = open.remove(&level)?;
            if level == to {
                return Some((cost, legs));
            }
            settled.push(level);
            for (&leg, &[start, end]) in self.legs.iter().zip(&ends) {
                let is_better = || open.get(&end).is_none_or(|known| cost + leg.cost < known.0);
                // Only an operation of the two levels themselves is used beyond its area.
                let is_usable = leg.outside < 1.0
                    || [start, end]
                        .iter()
                        .any(|&it| it.is_some() && (it == from || it == to));
                if start == level && is_usable && !settled.contains(&end) && is_better() {
                    open.insert(end, (cost + leg.cost, [&legs[..], &[leg]].concat()));
                }
            }
        }
    }
}

impl Leg {
    /// Where it starts and ends.
    pub(crate) fn levels(&self) -> [Level; 2] {
        let [source, target] = self.shift.datums();
        if self.reversed {
            [target, source]
        } else {
            [source, target]
        }
    }
}

/// The geodetic datum that an operation's grid is for.
fn frame_of(shift: EpsgHeightShift) -> Option<u32> {
    EpsgSystem::find(shift.positions()?)?
        .datum()
        .map(datums::frame)
}
