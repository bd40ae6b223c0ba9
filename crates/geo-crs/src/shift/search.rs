//! Finding the best route through EPSG's shifts.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::rc::Rc;

use super::graph::{Edge, Graph, Held};
use crate::EpsgShift;
use crate::epsg::datums;
use crate::system::area::Bounds;
use crate::system::definition::WGS84_DATUM;

/// EPSG's longest chain, from NAD27 to ITRF2014, has seven steps.
pub(super) const MOST_STEPS: usize = 8;
/// Routes up to this length are all compared. Of longer ones, only the best to each datum goes on.
const SHORT: usize = 2;
/// A longer route must be this many times as accurate as a shorter one. Stated accuracies are rough,
/// and the shorter route is the one that people and other programs expect.
const CLEAR_FACTOR: f64 = 4.0;
/// And better by this many metres, as detours through shifts that are "exact by definition" cost 0.
pub(super) const NEGLIGIBLE: f64 = 0.05;
/// EUREF recommends this realisation of ETRS89, and most national frames follow it.
const ETRF2000: u32 = 1186;
const ETRS89: u32 = 6258;
/// The accuracy of the WGS 84 ensemble, in metres.
pub(super) const WGS84_SPREAD: f64 = 2.0;
/// No route through that ensemble is taken to be better than this, whatever its steps state.
const BEST_THROUGH_WGS84: f64 = 1.0;

/// Edges in a row.
#[derive(Debug, Clone)]
pub(super) struct Route {
    pub(super) edges: Vec<Rc<Edge>>,
    /// The places that lie in the areas of all its edges.
    pub(super) held: Held,
    /// The sum of the edges' accuracies, as PROJ takes it; infinite if one is unknown.
    pub(super) accuracy: f64,
    pub(super) length: usize,
}

impl Route {
    fn of(edge: &Rc<Edge>) -> Self {
        Self {
            edges: vec![Rc::clone(edge)],
            held: edge.held.clone(),
            accuracy: edge.accuracy,
            length: edge.length(),
        }
    }

    fn then(&self, edge: &Rc<Edge>) -> Self {
        Self {
            edges: self.edges.iter().chain([edge]).cloned().collect(),
            held: self.held.and(&edge.held),
            // Rounded, so that the order of the terms breaks no tie.
            accuracy: ((self.accuracy + edge.accuracy) * 1e6).round() / 1e6,
            length: self.length + edge.length(),
        }
    }

    fn last(&self) -> &Edge {
        &self.edges[self.edges.len() - 1]
    }

    pub(super) fn is_timed(&self) -> bool {
        self.edges.iter().any(|edge| edge.is_timed)
    }

    pub(super) fn grids(&self) -> impl Iterator<Item = EpsgShift> + '_ {
        self.edges.iter().flat_map(|edge| edge.grids())
    }

    /// Whether it goes by a velocity grid or a deformation model.
    pub(super) fn has_model(&self) -> bool {
        self.edges.iter().any(|edge| edge.has_model())
    }

    fn is_worldwide(&self) -> bool {
        let mut areas = self.edges.iter().filter_map(|edge| edge.bounds);
        areas.all(Bounds::is_world)
    }

    fn has_unusual_realisation(&self) -> bool {
        self.edges.iter().any(|edge| {
            let is_usual = |&end: &u32| end == ETRF2000 || datums::is_national_form(end, ETRS89);
            edge.shift.is_none() && edge.ends.contains(&ETRS89) && !edge.ends.iter().any(is_usual)
        })
    }

    /// Least is best: places held most surely, fewest steps, finest accuracy, with a slight
    /// preference for the usual way into ETRS89.
    /// Of two equal routes the first
    /// is the one without a grid, then one that suits the presence or absence of an epoch, then the
    /// one that changes nothing (as in PROJ), then that of the smaller area, then of the later codes.
    /// Of grids the area does not count, as a new edition often covers more than the old one.
    fn rank(&self, has_epoch: bool, is_part: bool) -> [f64; 8] {
        let is_unusual = (is_part || self.length > SHORT) && self.has_unusual_realisation();
        let has_grid = self.edges.iter().any(|edge| edge.has_grid);
        let sizes = self
            .edges
            .iter()
            .filter(|_| !has_grid)
            .filter_map(|edge| edge.bounds);
        [
            -f64::from(self.held.score()),
            self.length as f64,
            self.accuracy + if is_unusual { NEGLIGIBLE } else { 0.0 },
            f64::from(has_grid),
            f64::from(self.is_timed() != has_epoch),
            f64::from(self.edges.iter().any(|edge| !edge.is_null)),
            sizes.map(Bounds::size).fold(f64::INFINITY, f64::min),
            -f64::from(self.edges.iter().map(|edge| edge.code).sum::<u32>()),
        ]
    }

    /// Whether it follows a plate's movement in a global frame.
    pub(super) fn follows_a_plate(&self) -> bool {
        let is_between =
            |edge: &Rc<Edge>| datums::is_global(edge.ends[0]) != datums::is_global(edge.ends[1]);
        self.edges
            .iter()
            .any(|edge| edge.is_timed && is_between(edge))
    }

    /// The accuracy that it can be trusted to.
    pub(super) fn trusted_accuracy(&self) -> f64 {
        if self.edges.iter().any(|it| it.ends.contains(&WGS84_DATUM)) {
            self.accuracy.max(BEST_THROUGH_WGS84)
        } else {
            self.accuracy
        }
    }

    /// Whether it is as short and more accurate, or longer and clearly more accurate.
    pub(super) fn would_replace(&self, other: &Self) -> bool {
        let is_finer = if self.length > other.length {
            is_clearly_finer(self.trusted_accuracy(), other.accuracy)
        } else {
            self.accuracy < other.accuracy
        };
        is_finer && self.held.score() >= other.held.score()
    }

    /// Whether it has taken a regional datum for WGS 84.
    fn has_left_wgs84(&self) -> bool {
        let leaves = |edge: &Rc<Edge>| edge.ends[0] == WGS84_DATUM && edge.equates();
        self.edges.iter().any(leaves)
    }

    /// Whether nothing that continues `other` can beat the same continuation of this route.
    fn makes_needless(&self, other: &Self) -> bool {
        self.length <= other.length
            && self.accuracy <= other.accuracy
            && self.held.includes(&other.held)
            && (self.last().is_null || !other.last().is_null)
            && (!self.is_timed() || other.is_timed())
            && (!self.has_left_wgs84() || other.has_left_wgs84())
    }
}

fn is_clearly_finer(longer: f64, shorter: f64) -> bool {
    longer * CLEAR_FACTOR + NEGLIGIBLE < shorter
}

fn sorted(routes: Vec<Route>, has_epoch: bool, is_part: bool) -> Vec<Route> {
    let ranked = |route: Route| (route.rank(has_epoch, is_part), route);
    let mut ranked: Vec<_> = routes.into_iter().map(ranked).collect();
    ranked.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
    ranked.into_iter().map(|(_, route)| route).collect()
}

/// The route to take: the best of the shortest, unless a longer one is clearly more accurate and
/// does not `confirm` it.
pub(super) fn best(routes: Vec<Route>, confirms: impl Fn(&Route, &Route) -> bool) -> Option<Route> {
    routes.into_iter().reduce(|chosen, next| {
        let replaces = next.held.score() == chosen.held.score()
            && next.length > chosen.length
            && next.would_replace(&chosen)
            && !confirms(&next, &chosen);
        if replaces { next } else { chosen }
    })
}

/// The routes between two datums over the edges that are `usable`, in order of rank.
pub(super) fn routes(
    graph: &mut Graph<'_>,
    [from, to]: [u32; 2],
    usable: &dyn Fn(&Edge) -> bool,
) -> Vec<Route> {
    let has_epoch = graph.epoch.is_some();
    let is_global = [from, to].map(datums::is_global);
    let floor = if [from, to].contains(&WGS84_DATUM) {
        BEST_THROUGH_WGS84
    } else {
        0.0
    };
    let first_edges = graph.leaving(from);
    let first_edges = first_edges.iter().filter(|edge| usable(edge));
    let mut frontier: Vec<Route> = first_edges.map(Route::of).collect();
    let mut reached: HashMap<u32, Vec<Route>> = HashMap::new();
    let mut found = Vec::new();
    while !frontier.is_empty() {
        let mut longer = Vec::new();
        let (arrived, open): (Vec<_>, Vec<_>) = frontier
            .into_iter()
            .partition(|route| route.last().ends[1] == to);
        found = sorted([found, arrived].concat(), has_epoch, false);
        // No longer route matters unless it can replace the best one that needs nothing from the user.
        let plain = found.iter().find(|route| {
            let needs_more = |edge: &Rc<Edge>| !edge.is_matrix || edge.is_timed && !has_epoch;
            route.held.score() == graph.full_score() && !route.edges.iter().any(needs_more)
        });
        let is_hopeless = |length: usize, accuracy: f64| {
            plain.is_some_and(|plain| {
                length > plain.length && !is_clearly_finer(accuracy.max(floor), plain.accuracy)
            })
        };
        for route in sorted(open, has_epoch, true) {
            let here = route.last().ends[1];
            if is_hopeless(route.length + 1, route.accuracy) {
                continue;
            }
            let earlier = reached.entry(here).or_default();
            if route.edges.len() >= SHORT && earlier.iter().any(|it| it.makes_needless(&route)) {
                continue;
            }
            for edge in graph.leaving(here).iter().filter(|edge| usable(edge)) {
                let next = edge.ends[1];
                // With no places, nothing shows that the regional areas of a long route meet.
                let is_blind = graph.places.is_empty() && route.edges.len() + 1 >= SHORT;
                if is_blind && next != to && !route.is_worldwide()
                    || route.length + edge.length() > MOST_STEPS
                    || is_hopeless(route.length + edge.length(), route.accuracy + edge.accuracy)
                    || route.edges.iter().any(|passed| passed.ends[0] == next)
                    || mixes_senses_of_wgs84(graph, route.last(), edge)
                    || takes_a_plate_for_wgs84(&route, edge, is_global)
                    || passes_a_models_own_link(route.last(), edge)
                {
                    continue;
                }
                let route = route.then(edge);
                let is_beaten =
                    |earlier: &Vec<Route>| earlier.iter().any(|it| it.makes_needless(&route));
                if reached.get(&next).is_some_and(is_beaten) {
                    continue;
                }
                let is_sure = !is_blind || route.edges.len() <= SHORT || route.is_worldwide();
                if is_sure && route.held.score() > 0 {
                    longer.push(route);
                }
            }
            reached.entry(here).or_default().push(route);
        }
        frontier = longer;
    }
    found
}

/// EPSG joins some datums to WGS 84 twice: by a null shift, where "WGS 84" only stands for the modern
/// datum of the region, and by a real one to the global frame. Beside a coarse null shift, which is
/// of the first kind, the real one would add a metre that is not there.
fn mixes_senses_of_wgs84(graph: &mut Graph<'_>, arriving: &Edge, leaving: &Edge) -> bool {
    let is_loose = |edge: &Edge| edge.equates() && edge.accuracy >= WGS84_SPREAD;
    let mut has_null_twin = |edge: &Edge, datum: u32| {
        let is_twin = |twin: &Rc<Edge>| {
            twin.ends[1] == WGS84_DATUM && twin.is_null && twin.held.includes(&edge.held)
        };
        !edge.is_null
            && datums::ensemble(datum).is_none()
            && graph.leaving(datum).iter().any(is_twin)
    };
    arriving.ends[1] == WGS84_DATUM
        && (is_loose(leaving) && has_null_twin(arriving, arriving.ends[0])
            || is_loose(arriving) && has_null_twin(leaving, leaving.ends[1]))
}

/// New Zealand's deformation model rests on its own realisation of ITRF96, to which EPSG has shifts
/// for that country. The worldwide ones end 8 cm from it.
fn passes_a_models_own_link(arriving: &Edge, leaving: &Edge) -> bool {
    let is_model = |edge: &Edge| edge.shift.is_some_and(|shift| shift.is_deformation_model());
    let is_worldwide = |edge: &Edge| edge.bounds.is_some_and(Bounds::is_world);
    is_worldwide(arriving) && leaving.has_grid && is_model(leaving)
        || is_worldwide(leaving) && arriving.has_grid && is_model(arriving)
}

/// A global frame is closer to WGS 84 than any datum that moves with a plate. To go from one to the
/// other by way of such a datum would add the plate's movement, and never take it off.
fn takes_a_plate_for_wgs84(
    route: &Route,
    next: &Edge,
    [from_global, to_global]: [bool; 2],
) -> bool {
    from_global && route.is_timed() && next.ends[1] == WGS84_DATUM && next.equates()
        || to_global && next.is_timed && route.has_left_wgs84()
}
