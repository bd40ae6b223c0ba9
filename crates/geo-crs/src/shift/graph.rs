//! EPSG's datums, joined by the shifts that hold some of the points.

use std::collections::HashMap;
use std::rc::Rc;

use geo_datum::Epoch;
use geo_ellipsoid::Metres;

use super::published::drift;
use crate::epsg::datums;
use crate::system::area::Bounds;
use crate::{EpsgShift, ShiftMethod};

/// EPSG calls some constant offsets exact, but they leave out distortions of about this many metres.
const BEST_OFFSET: f64 = 1.0;

/// The longitudes from Greenwich and the latitudes by which a shift is chosen.
pub(super) type Places = [[f64; 2]];

/// Which of the places lie in an area, a bit for each.
#[derive(Debug, Clone)]
pub(super) struct Held(Vec<u64>);

impl Held {
    /// With no places to go by, every area counts as holding one.
    fn new(places: &Places, bounds: Option<Bounds>) -> Self {
        let holds = |place| bounds.is_none_or(|bounds| bounds.holds(place, 0.0));
        let word = |places: &Places| {
            let bits = places.iter().rev().map(|&place| u64::from(holds(place)));
            bits.fold(0, |word, bit| word << 1 | bit)
        };
        match places {
            [] => Self(vec![1]),
            _ if bounds.is_none() => {
                let all = |places: &Places| u64::MAX >> (64 - places.len());
                Self(places.chunks(64).map(all).collect())
            }
            _ => Self(places.chunks(64).map(word).collect()),
        }
    }

    pub(super) fn and(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a & b).collect())
    }

    pub(super) fn includes(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| a & b == *b)
    }

    pub(super) fn count(&self) -> u32 {
        self.0.iter().map(|word| word.count_ones()).sum()
    }

    pub(super) fn holds(&self, index: usize) -> bool {
        self.0[index / 64] >> (index % 64) & 1 == 1
    }
}

/// A way from one EPSG datum to another.
#[derive(Debug)]
pub(super) struct Edge {
    /// `None` between an ensemble and one of its realisations.
    pub(super) shift: Option<EpsgShift>,
    /// The shift's code, or 0.
    pub(super) code: u32,
    /// The datums, in the direction of travel.
    pub(super) ends: [u32; 2],
    /// In metres, with the drift since the shift's own epoch; infinite if it is not stated.
    pub(super) accuracy: f64,
    pub(super) bounds: Option<Bounds>,
    pub(super) held: Held,
    /// The shift, or those steps of a chain that change the datum.
    pub(super) links: Vec<EpsgShift>,
    pub(super) is_timed: bool,
    pub(super) is_null: bool,
    pub(super) is_matrix: bool,
    pub(super) has_grid: bool,
}

impl Edge {
    pub(super) fn length(&self) -> usize {
        self.links.len().max(1)
    }

    /// Whether it is a shift that takes two datums for the same at all times.
    pub(super) fn equates(&self) -> bool {
        self.shift.is_some() && self.is_null && !self.is_timed
    }

    pub(super) fn grids(&self) -> impl Iterator<Item = EpsgShift> + '_ {
        self.links.iter().copied().filter(is_grid)
    }
}

fn is_grid(shift: &EpsgShift) -> bool {
    matches!(shift.method(), ShiftMethod::Grid(_))
}

/// An edge that has not been read yet.
#[derive(Clone, Copy)]
enum Join {
    Shift(EpsgShift),
    /// An ensemble, and how far its realisations may differ.
    Membership(u32, Metres),
}

/// Only the datums that a search reaches have their shifts read.
pub(super) struct Graph<'a> {
    pub(super) places: &'a Places,
    pub(super) epoch: Option<Epoch>,
    /// The box around the places, which rules most areas out at once.
    around: Bounds,
    /// Each datum's shifts and memberships, with the datum at their other end.
    neighbours: HashMap<u32, Vec<(u32, Join)>>,
    edges: HashMap<u32, Rc<[Rc<Edge>]>>,
}

impl<'a> Graph<'a> {
    pub(super) fn new(places: &'a Places, epoch: Option<Epoch>) -> Self {
        let shifts = EpsgShift::all().map(|shift| (shift.frames(), Join::Shift(shift)));
        let members = datums::memberships().map(|(member, ensemble, metres)| {
            (
                [member, ensemble],
                Join::Membership(ensemble, Metres(metres)),
            )
        });
        let mut neighbours: HashMap<u32, Vec<_>> = HashMap::new();
        for ([source, target], join) in shifts.chain(members) {
            if source != target {
                neighbours.entry(source).or_default().push((target, join));
                neighbours.entry(target).or_default().push((source, join));
            }
        }
        let extreme = |axis: usize, pick: fn(f64, f64) -> f64| {
            let values = places.iter().map(|place| place[axis]);
            values.fold(f64::NAN, pick)
        };
        let around = Bounds {
            west: extreme(0, f64::min),
            south: extreme(1, f64::min),
            east: extreme(0, f64::max),
            north: extreme(1, f64::max),
        };
        Self {
            places,
            epoch,
            around,
            neighbours,
            edges: HashMap::new(),
        }
    }

    /// The ways out of a datum that may be chosen by default, and hold at least one place.
    pub(super) fn leaving(&mut self, datum: u32) -> Rc<[Rc<Edge>]> {
        if !self.edges.contains_key(&datum) {
            let neighbours = self.neighbours.get(&datum).into_iter().flatten();
            let edges = neighbours.filter_map(|&(other, join)| self.edge([datum, other], join));
            self.edges.insert(datum, edges.map(Rc::new).collect());
        }
        Rc::clone(&self.edges[&datum])
    }

    fn edge(&self, ends: [u32; 2], join: Join) -> Option<Edge> {
        let area = match join {
            Join::Shift(shift) => shift.area(),
            Join::Membership(ensemble, _) => datums::area(ensemble),
        };
        let bounds = area.map(|area| area.bounds());
        if bounds.is_some_and(|bounds| self.misses(bounds)) {
            return None;
        }
        let (shift, links, accuracy) = match join {
            Join::Shift(shift) => (Some(shift), default_links(shift)?, shift.accuracy()),
            Join::Membership(_, spread) => (None, Vec::new(), Some(spread)),
        };
        let drifts = links.iter().map(|&link| drift(link, self.epoch));
        let is_offset = |link: &EpsgShift| link.method() == ShiftMethod::Offset;
        let floor = if links.iter().any(is_offset) {
            BEST_OFFSET
        } else {
            0.0
        };
        let is_null = |link: &EpsgShift| link.parameters() == Some([0.0; 7]);
        let edge = Edge {
            shift,
            code: shift.map_or(0, |shift| shift.code()),
            ends,
            accuracy: accuracy.map_or(f64::INFINITY, |it| it.0.max(floor)) + drifts.sum::<f64>(),
            bounds,
            held: Held::new(self.places, bounds.filter(|&area| !self.surrounds(area))),
            is_timed: links
                .iter()
                .any(|link| link.method() == ShiftMethod::TimeDependent),
            is_null: links.iter().all(is_null),
            is_matrix: !links.iter().any(|link| is_grid(link) || is_offset(link)),
            has_grid: links.iter().any(is_grid),
            links,
        };
        (edge.held.count() > 0).then_some(edge)
    }

    fn surrounds(&self, area: Bounds) -> bool {
        let around = self.around;
        (area.west <= around.west && around.east <= area.east)
            && (area.south <= around.south && around.north <= area.north)
    }

    fn misses(&self, area: Bounds) -> bool {
        let around = self.around;
        let is_beside = area.west <= area.east
            && area.east - area.west < 360.0
            && (around.east < area.west || around.west > area.east);
        is_beside || around.north < area.south || around.south > area.north
    }
}

/// The steps of an entry that may be chosen by default.
fn default_links(shift: EpsgShift) -> Option<Vec<EpsgShift>> {
    let mut links = shift.links()?;
    links.retain(EpsgShift::changes_frame);
    // A superseded grid may be the only one at hand.
    let is_replaced = shift.is_superseded() && !is_grid(&shift);
    // A chain of one step and a change of meridian says no more than that step.
    let is_repeat = shift.method() == ShiftMethod::Chain && links.len() < 2;
    let is_sound = |link: &EpsgShift| {
        link.can_be_applied() && !link.is_deprecated() && link.contradicted_by().is_none()
    };
    (!is_replaced && !is_repeat && links.iter().all(is_sound)).then_some(links)
}
