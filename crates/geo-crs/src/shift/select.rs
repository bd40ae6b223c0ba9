//! Finding the best of EPSG's shifts for a set of points.

use crate::epsg::datums;
use crate::system::area::{Bounds, wrap};
use crate::{Area, EpsgShift, ShiftMethod};

/// A way from one EPSG datum to another.
#[derive(Debug, Clone)]
pub(super) struct Edge {
    pub(super) kind: EdgeKind,
    /// The datums, in the direction of travel.
    pub(super) ends: [u32; 2],
    pub(super) reversed: bool,
    pub(super) accuracy: Option<f64>,
    pub(super) area: Option<Area>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum EdgeKind {
    Epsg(EpsgShift),
    /// An ensemble and one of its realisations are the same, to the ensemble's accuracy.
    Membership,
}

/// One edge, or two through an intermediate datum.
pub(super) struct Route {
    pub(super) edges: Vec<Edge>,
    /// How many of the points lie in the areas of all its edges.
    pub(super) held: usize,
}

impl Edge {
    fn method(&self) -> Option<ShiftMethod> {
        match self.kind {
            EdgeKind::Epsg(shift) => Some(shift.method()),
            EdgeKind::Membership => None,
        }
    }

    pub(super) fn shift(&self) -> Option<EpsgShift> {
        match self.kind {
            EdgeKind::Epsg(shift) => Some(shift),
            EdgeKind::Membership => None,
        }
    }

    fn bounds(&self) -> Option<Bounds> {
        self.area.as_ref().map(Area::bounds)
    }
}

impl Route {
    /// The sum of the edges' accuracies, as PROJ takes it; infinite if one is unknown.
    pub(super) fn accuracy(&self) -> f64 {
        self.edges
            .iter()
            .map(|edge| edge.accuracy.unwrap_or(f64::INFINITY))
            .sum()
    }

    /// The first edge that needs a grid file.
    pub(super) fn grid(&self) -> Option<EpsgShift> {
        self.edges
            .iter()
            .find(|edge| matches!(edge.method(), Some(ShiftMethod::Grid(_))))?
            .shift()
    }

    /// Degrees from a place to the middle of the farthest of the areas.
    pub(super) fn distance(&self, [longitude, latitude]: [f64; 2]) -> f64 {
        let centres = self
            .edges
            .iter()
            .filter_map(Edge::bounds)
            .filter(|b| !b.is_world())
            .map(Bounds::centre);
        centres
            .map(|[x, y]| wrap(x - longitude).hypot(y - latitude))
            .fold(0.0, f64::max)
    }

    /// Least is best: most points held, fewest steps, finest accuracy. Ties go to the shift that
    /// suits the epoch's presence or absence, then to a null shift (as in PROJ), then to the
    /// smaller area, then to the later code.
    fn rank(&self, has_epoch: bool) -> [f64; 7] {
        let timed = self
            .edges
            .iter()
            .any(|edge| edge.method() == Some(ShiftMethod::TimeDependent));
        let size = self
            .edges
            .iter()
            .filter_map(Edge::bounds)
            .map(Bounds::size)
            .fold(f64::INFINITY, f64::min);
        let moves = self
            .edges
            .iter()
            .filter_map(Edge::shift)
            .any(|shift| shift.parameters() != Some([0.0; 7]));
        let codes: u32 = self
            .edges
            .iter()
            .filter_map(Edge::shift)
            .map(|shift| shift.code())
            .sum();
        [
            -(self.held as f64),
            self.edges.len() as f64,
            self.accuracy(),
            f64::from(timed != has_epoch),
            f64::from(moves),
            size,
            -f64::from(codes),
        ]
    }
}

/// Every route between two datums, best first, those that need a grid file among them. With no
/// `places` to go by, each counts as holding one.
pub(super) fn routes(from: u32, to: u32, places: &[[f64; 2]], has_epoch: bool) -> Vec<Route> {
    let edges = edges_at(from, to);
    let (leaving, arriving) = (
        edges.iter().filter(|edge| edge.ends[0] == from),
        edges.iter().filter(|edge| edge.ends[1] == to),
    );
    let mut routes = Vec::new();
    let mut add = |edges: Vec<Edge>| {
        let bounds: Vec<Bounds> = edges.iter().filter_map(Edge::bounds).collect();
        let held = places
            .iter()
            .filter(|&&place| bounds.iter().all(|b| b.holds(place, 0.0)))
            .count();
        routes.push(Route {
            edges,
            held: held + usize::from(places.is_empty()),
        });
    };
    for first in leaving {
        if first.ends[1] == to {
            add(vec![first.clone()]);
        }
        for second in arriving
            .clone()
            .filter(|second| second.ends[0] == first.ends[1])
        {
            add(vec![first.clone(), second.clone()]);
        }
    }
    routes.sort_by(|a, b| {
        a.rank(has_epoch)
            .partial_cmp(&b.rank(has_epoch))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    routes
}

/// The edges that leave `from` or arrive at `to`.
fn edges_at(from: u32, to: u32) -> Vec<Edge> {
    let is_candidate = |shift: &EpsgShift| {
        let usable = shift.parameters().is_some() || matches!(shift.method(), ShiftMethod::Grid(_));
        usable && !shift.is_deprecated() && !shift.is_superseded()
    };
    let shifts = EpsgShift::all().map(|shift| (EdgeKind::Epsg(shift), shift.frames(), None));
    let members = datums::memberships()
        .map(|(member, ensemble, metres)| (EdgeKind::Membership, [member, ensemble], Some(metres)));
    let mut edges = Vec::new();
    for (kind, [source, target], spread) in shifts.chain(members) {
        for (ends, reversed) in [([source, target], false), ([target, source], true)] {
            if source == target || ends[0] != from && ends[1] != to {
                continue;
            }
            let (accuracy, area) = match kind {
                EdgeKind::Epsg(shift) if !is_candidate(&shift) => continue,
                EdgeKind::Epsg(shift) => (shift.accuracy().map(|metres| metres.0), shift.area()),
                EdgeKind::Membership => (spread, datums::area(target)),
            };
            edges.push(Edge {
                kind,
                ends,
                reversed,
                accuracy,
                area,
            });
        }
    }
    edges
}
