//! EPSG's datums, joined by the shifts that hold some of the points.

use std::collections::HashMap;
use std::ops::Deref;
use std::rc::Rc;

use geo_datum::Epoch;

use super::network::{self, Entry, Join, drift};
use crate::epsg::datums;
use crate::epsg::outlines::{Cover, Surroundings};
use crate::system::area::Bounds;

/// The longitudes from Greenwich and the latitudes by which a shift is chosen.
pub(crate) type Places = [[f64; 2]];

const LEVELS: [Cover; 3] = [Cover::BoxOnly, Cover::Near, Cover::Inside];

/// How surely an area takes in each of the places: a bit for each of the [`LEVELS`] that it reaches.
#[derive(Debug, Clone)]
pub(super) struct Held(Vec<[u64; 3]>);

impl Held {
    fn new(count: usize, cover: impl Fn(usize) -> Cover) -> Self {
        let mut words = vec![[0; 3]; count.div_ceil(64)];
        for index in 0..count {
            let cover = cover(index);
            for (word, level) in words[index / 64].iter_mut().zip(LEVELS) {
                *word |= u64::from(cover >= level) << (index % 64);
            }
        }
        Self(words)
    }

    pub(super) fn and(&self, other: &Self) -> Self {
        let both = |(a, b): (&[u64; 3], &[u64; 3])| [0, 1, 2].map(|level| a[level] & b[level]);
        Self(self.0.iter().zip(&other.0).map(both).collect())
    }

    pub(super) fn includes(&self, other: &Self) -> bool {
        let mut words = self.0.as_flattened().iter().zip(other.0.as_flattened());
        words.all(|(a, b)| a & b == *b)
    }

    /// Three for each place inside, two for each beside a border, and one for each other in the box.
    pub(super) fn score(&self) -> u32 {
        self.0
            .as_flattened()
            .iter()
            .map(|word| word.count_ones())
            .sum()
    }

    /// How many places lie in the box.
    pub(super) fn in_box(&self) -> u32 {
        self.0.iter().map(|words| words[0].count_ones()).sum()
    }

    pub(super) fn cover(&self, index: usize) -> Cover {
        let mut reached = LEVELS.into_iter().zip(self.0[index / 64]);
        reached
            .rfind(|(_, word)| word >> (index % 64) & 1 == 1)
            .map_or(Cover::Outside, |it| it.0)
    }
}

/// A way from one EPSG datum to another.
#[derive(Debug)]
pub(super) struct Edge {
    join: &'static Join,
    /// The datums, in the direction of travel.
    pub(super) ends: [u32; 2],
    /// In metres, with the drift since the shift's own epoch; infinite if it is not stated.
    pub(super) accuracy: f64,
    pub(super) held: Held,
}

impl Deref for Edge {
    type Target = Join;

    fn deref(&self) -> &Join {
        self.join
    }
}

/// Only the datums that a search reaches have their shifts read.
pub(super) struct Graph<'a> {
    pub(super) places: &'a Places,
    pub(super) surroundings: Vec<Surroundings>,
    pub(super) epoch: Option<Epoch>,
    /// The box around the places, which rules most areas out at once.
    around: Bounds,
    /// The codes of the two datums' own areas. A shift for all of a datum serves wherever that is used.
    whole_areas: [Option<u32>; 2],
    edges: HashMap<u32, Rc<[Rc<Edge>]>>,
}

impl<'a> Graph<'a> {
    /// For routes between two datums.
    pub(super) fn new(ends: [u32; 2], places: &'a Places, epoch: Option<Epoch>) -> Self {
        let extreme = |axis: usize, pick: fn(f64, f64) -> f64| {
            places.iter().map(|place| place[axis]).fold(f64::NAN, pick)
        };
        let around = Bounds {
            west: extreme(0, f64::min),
            south: extreme(1, f64::min),
            east: extreme(0, f64::max),
            north: extreme(1, f64::max),
        };
        Self {
            places,
            surroundings: places.iter().copied().map(Surroundings::of).collect(),
            epoch,
            around,
            whole_areas: ends.map(|datum| Some(datums::territory(datum)?.code)),
            edges: HashMap::new(),
        }
    }

    /// The score of a route that takes in every place.
    pub(super) fn full_score(&self) -> u32 {
        (LEVELS.len() * self.places.len()) as u32
    }

    /// The ways out of a datum that may be chosen by default, and whose boxes hold at least one place.
    pub(super) fn leaving(&mut self, datum: u32) -> Rc<[Rc<Edge>]> {
        if !self.edges.contains_key(&datum) {
            let edges = network::neighbours(datum)
                .filter_map(|(other, entry)| self.edge([datum, other], entry));
            self.edges.insert(datum, edges.map(Rc::new).collect());
        }
        Rc::clone(&self.edges[&datum])
    }

    /// Whether the area of a shift between two datums leaves the places out in so many words.
    pub(super) fn is_excepted(&self, [from, to]: [u32; 2]) -> bool {
        let mut direct = network::neighbours(from).filter(|&(other, _)| other == to);
        let excepts = |entry: &Entry| {
            entry
                .territory()
                .is_some_and(|it| self.places.iter().all(|&place| it.has_hole_at(place)))
        };
        !self.places.is_empty() && direct.any(|(_, entry)| excepts(entry))
    }

    fn edge(&self, ends: [u32; 2], entry: &'static Entry) -> Option<Edge> {
        let territory = entry.territory();
        if territory.is_some_and(|territory| self.misses(territory.bounds)) {
            return None;
        }
        // A grid's own values tell how far out to sea it holds.
        let reaches = |index: usize| {
            self.surroundings[index].is_at_sea() && entry.join().is_some_and(|join| join.has_grid)
        };
        // With no places to go by, every area counts as holding one.
        let held = Held::new(self.places.len().max(1), |index| {
            match territory.zip(self.places.get(index)) {
                None => Cover::Inside,
                Some((territory, &place)) => {
                    match territory.cover(place, &self.surroundings[index]) {
                        Cover::BoxOnly | Cover::Near
                            if self.whole_areas.contains(&Some(territory.code))
                                || reaches(index) =>
                        {
                            Cover::Inside
                        }
                        cover => cover,
                    }
                }
            }
        });
        let join = entry.join().filter(|_| held.score() > 0)?;
        // Coordinates with an epoch of their own stay at it.
        if self.epoch.is_some() && join.joins_usual_epochs() {
            return None;
        }
        let drift: f64 = join.links.iter().map(|&link| drift(link, self.epoch)).sum();
        Some(Edge {
            join,
            ends,
            accuracy: join.stated_accuracy + drift,
            held,
        })
    }

    fn misses(&self, area: Bounds) -> bool {
        let around = self.around;
        let is_beside = area.west <= area.east
            && area.east - area.west < 360.0
            && (around.east < area.west || around.west > area.east);
        is_beside || around.north < area.south || around.south > area.north
    }
}
