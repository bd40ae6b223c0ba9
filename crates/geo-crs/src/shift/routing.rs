//! The best of EPSG's routes between two datums, and what to tell of it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::Shift;
use super::error::ShiftError;
use super::finder::ShiftFinder;
use super::graph::{Edge, Graph, Places};
use super::search::{self, Route, WGS84_SPREAD};
use super::step::ShiftStep;
use crate::epsg::datums;
use crate::epsg::outlines::Cover;
use crate::system::area::{Bounds, wrap};
use crate::system::definition::{Datum, WGS84_DATUM};
use crate::{EpsgShift, ShiftMethod};

/// WGS 84 (G2296), which is ITRF2020.
const LATEST_WGS84: u32 = 1383;
/// In metres. At one epoch, the realisations of WGS 84 since 1997 agree so well.
const BETWEEN_REALISATIONS: f64 = 0.1;

/// What it takes to get a grid file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effort {
    None,
    Download,
    Search,
}

impl ShiftFinder {
    pub(super) fn by_epsg(&self, ends: [u32; 2], places: &Places) -> Result<Shift, ShiftError> {
        let mut graph = Graph::new(ends, places, self.epoch);
        let plain = self
            .choose(&mut graph, ends, &|edge| self.is_for_these_systems(edge))
            .or_else(|error| match error.code() {
                // Some datums are joined to others only through one of their grids.
                Code::NoShiftKnown => self.choose(&mut graph, ends, &|_| true).map_err(|_| error),
                _ => Err(error),
            });
        let bar = plain.as_ref().ok().map(|(route, _)| route);
        let mut missed = None;
        if let Some(moving) = self.with_the_plate(&mut graph, ends, bar, &mut missed) {
            return Ok(moving);
        }
        let mut shift = plain?.1;
        shift.diagnostics.extend(missed);
        Ok(shift)
    }

    /// With an epoch, WGS 84 is the global frame, in which a region's datum moves with its plate.
    /// `missed` names a model without which that way is closed.
    fn with_the_plate(
        &self,
        graph: &mut Graph<'_>,
        ends: [u32; 2],
        plain: Option<&Route>,
        missed: &mut Option<Diagnostic>,
    ) -> Option<Shift> {
        if self.epoch.is_none()
            || !ends.contains(&WGS84_DATUM)
            || ends.into_iter().all(datums::is_global)
        {
            return None;
        }
        let real = ends.map(|end| {
            if end == WGS84_DATUM {
                LATEST_WGS84
            } else {
                end
            }
        });
        let usable = |edge: &Edge| edge.systems.is_none() && !edge.ends.contains(&WGS84_DATUM);
        let chosen = self.choose(graph, real, &usable);
        if chosen
            .as_ref()
            .is_err_and(|error| error.code() == Code::GridMissing)
        {
            let best = self.easiest(&search::routes(graph, real, &usable), None);
            *missed = best
                .filter(Route::has_model)
                .and_then(|best| self.advice(&best));
        }
        let (route, mut shift) = chosen.ok()?;
        let is_as_good = |plain: &Route| {
            route.held.score() >= plain.held.score()
                && route.accuracy <= plain.accuracy + WGS84_SPREAD
        };
        let (place, pair) = match ends[0] == WGS84_DATUM {
            true => (0, [WGS84_DATUM, LATEST_WGS84]),
            false => (shift.steps.len(), [LATEST_WGS84, WGS84_DATUM]),
        };
        let step = ShiftStep {
            accuracy: Some(BETWEEN_REALISATIONS),
            ..ShiftStep::membership(pair)?
        };
        shift.steps.insert(place, step);
        (route.follows_a_plate() && plain.is_none_or(is_as_good)).then_some(shift)
    }

    fn choose(
        &self,
        graph: &mut Graph<'_>,
        ends: [u32; 2],
        usable: &dyn Fn(&Edge) -> bool,
    ) -> Result<(Route, Shift), ShiftError> {
        let pick = |routes| search::best(routes, |fine, rough| self.confirms(fine, rough));
        let all = search::routes(graph, ends, usable);
        let ideal = pick(all.clone()).ok_or_else(|| self.no_route(ends, graph.places))?;
        let is_excepted = graph.is_excepted(ends);
        let mut best = |open: &dyn Fn(&Edge) -> bool| {
            pick(search::routes(graph, ends, &|edge| {
                usable(edge) && open(edge)
            }))
        };

        // Looking for a file takes long, and a search comes by each edge many times.
        let known = RefCell::new(HashMap::new());
        let at_hand = |edge: &Edge| {
            let has_files = || edge.grids().all(|grid| self.can_use(grid));
            !edge.has_grid
                || *known
                    .borrow_mut()
                    .entry(edge.code)
                    .or_insert_with(has_files)
        };
        let mut route = if ideal.edges.iter().all(|edge| at_hand(edge)) {
            ideal.clone()
        } else {
            // Where EPSG says that two datums are not the same, a detour through a third would take them for it.
            best(&at_hand)
                .filter(|route| !is_excepted || route.length == 1)
                .ok_or_else(|| self.unknown(self.easiest(&all, None).as_ref()))?
        };

        let mut diagnostics = Vec::new();
        if self.epoch.is_none() && route.is_timed() {
            // A shorter route serves without an epoch, as does any within one ensemble. If there is
            // none, the epoch is asked for.
            let [first, second] = ends.map(datums::ensemble);
            let is_one_plate = first.is_some() && first == second && !datums::is_global(ends[0]);
            let timeless = best(&|edge| at_hand(edge) && !edge.is_timed).filter(|timeless| {
                (timeless.length < route.length || is_one_plate)
                    && timeless.held.in_box() == route.held.in_box()
            });
            if let Some(timeless) = timeless {
                let is_better = route.accuracy < timeless.accuracy && !is_one_plate;
                diagnostics.extend(is_better.then(|| epoch_would_help(&route, ends)));
                route = timeless;
            }
        }
        let mut shift = Shift::through(self.steps_along(&route.edges)?);
        diagnostics.extend(beyond_its_area(graph, &route));
        diagnostics.extend(self.rivals(graph, &route));
        if let Some(better) = self.easiest(&all, Some(&route))
            && let Some(advice) = self.advice(&better)
        {
            shift.better = better.grids().find(|&grid| self.file_of(grid).is_err());
            diagnostics.push(advice);
        }
        shift.diagnostics = diagnostics;
        Ok((route, shift))
    }

    /// Names the files that a better route lacks.
    fn advice(&self, better: &Route) -> Option<Diagnostic> {
        let (names, advice) = self.lacking(better.grids())?;
        let accuracy = better.accuracy;
        let text = message!["{names} is more accurate ({accuracy} m), but ", advice];
        if !better.has_model() {
            return Some(Diagnostic::note(Code::BetterShiftNeedsGrid, text));
        }
        // What such a model holds grows with the years, beyond any accuracy that EPSG states.
        let mut text = message!["the ground's deformation is left out: ", text];
        if self.epoch.is_some() {
            return Some(Diagnostic::objection(Code::DeformationLeftOut, text));
        } else if better.is_timed() {
            text = message![text, "; it also needs ", Opt::Epoch];
        }
        Some(Diagnostic::warning(Code::DeformationLeftOut, text))
    }

    /// False for an operation between two other grids, or from another system of heights.
    fn is_for_these_systems(&self, edge: &Edge) -> bool {
        let is_one = |code| {
            [&self.source, &self.target]
                .iter()
                .any(|crs| [crs.epsg(), crs.definition().epsg].contains(&Some(code)))
        };
        let needs_both = edge
            .shift
            .is_some_and(|shift| edge.systems.is_some() && shift.method() == ShiftMethod::Plane);
        edge.systems
            .is_none_or(|[source, target]| is_one(source) && (!needs_both || is_one(target)))
    }

    /// The route by grids to advise in place of the `chosen` one: the best whose files PROJ
    /// publishes, or else the best of all.
    fn easiest(&self, all: &[Route], chosen: Option<&Route>) -> Option<Route> {
        let is_worth = |route: &&Route| {
            let is_open = self.epoch.is_some() || !route.is_timed() || route.has_model();
            route.grids().next().is_some()
                && chosen.is_none_or(|chosen| is_open && route.would_replace(chosen))
        };
        let mut efforts = HashMap::new();
        let mut effort = |route: &Route| {
            let of_grid = |grid: EpsgShift| {
                *efforts
                    .entry(grid.code())
                    .or_insert_with(|| match self.file_of(grid) {
                        Ok(_) => Effort::None,
                        Err(missing) if missing.url().is_some() => Effort::Download,
                        Err(_) => Effort::Search,
                    })
            };
            route
                .grids()
                .map(of_grid)
                .max()
                .filter(|&it| it != Effort::None)
        };
        let worthy = all.iter().filter(is_worth);
        let rated = Vec::from_iter(worthy.filter_map(|route| Some((effort(route)?, route))));
        let least = rated.iter().map(|it| it.0).min()?;
        let easiest = rated.iter().filter(|it| it.0 == least);
        search::best(easiest.map(|it| it.1.clone()).collect(), |_, _| false)
    }

    pub(super) fn unknown(&self, with_grids: Option<&Route>) -> ShiftError {
        if let Some((shift, advice)) = with_grids.and_then(|route| self.lacking(route.grids())) {
            let text = message![
                "the only known datum shift here is {shift}, but ",
                advice,
                "; or name another shift with ",
                Opt::Via
            ];
            return ShiftError::new(Code::GridMissing, text);
        }
        let [from, to] = self.datums().map(Datum::label);
        let text = message![
            "no datum shift is known from {from} to {to}; give one with ",
            Opt::Via,
            ". If they are the same datum, use ",
            Opt::Via.set("none"),
            "; if they are not, that can be wrong by hundreds of metres"
        ];
        ShiftError::new(Code::NoShiftKnown, text)
    }

    /// Names the route that is nearest to the points, if there are any for other places.
    fn no_route(&self, ends: [u32; 2], places: &Places) -> ShiftError {
        let Some(&[longitude, latitude]) = places.first() else {
            return self.unknown(None);
        };
        let remoteness = |route: &Route| {
            let areas = route.edges.iter().filter_map(|edge| edge.bounds);
            let centres = areas.filter(|area| !area.is_world()).map(Bounds::centre);
            let degrees = centres.map(|[x, y]| wrap(x - longitude).hypot(y - latitude));
            (route.length, degrees.fold(0.0, f64::max))
        };
        let nearest = search::routes(&mut Graph::new(ends, &[], self.epoch), ends, &|edge| {
            !edge.has_grid
        })
        .into_iter()
        .map(|route| (remoteness(&route), route))
        .min_by(|(a, _), (b, _)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        // Only the text and the area are wanted, so any epoch will do.
        let timed = self.clone().epoch(Epoch(2000.0));
        let nearest = nearest.and_then(|(_, route)| timed.steps_along(&route.edges).ok());
        let Some(nearest) = nearest.map(Shift::through) else {
            return self.unknown(None);
        };
        let [from, to] = self.datums().map(Datum::label);
        let (example, area) = (
            nearest.to_text(),
            nearest.area().map_or("the world", |area| area.name()),
        );
        let text = message![
            "the points, at about latitude {latitude:.2} and longitude {longitude:.2}, lie outside the \
             area of every known shift from {from} to {to}; check the order of the columns, or choose \
             a shift with ",
            Opt::Via,
            ", such as {example}, which is for {area}"
        ];
        ShiftError::new(Code::NoShiftKnown, text)
    }
}

/// A shift for the land is stretched out to sea, but not into another country without a question.
fn beyond_its_area(graph: &Graph<'_>, route: &Route) -> Option<Diagnostic> {
    let is_beyond = |edge: &&Rc<Edge>| {
        (0..graph.places.len()).all(|index| edge.held.cover(index) < Cover::Near)
    };
    let shift = route
        .edges
        .iter()
        .find(is_beyond)
        .filter(|_| !graph.places.is_empty())?
        .shift?;
    let area = shift.area()?;
    let area = area.name();
    Some(
        if graph.surroundings.iter().all(|around| around.is_at_sea()) {
            let text = format!(
                "points lie at sea, where no datum shift is known; {shift} is used, which is for {area}, and its accuracy may not hold there"
            );
            Diagnostic::warning(Code::OutsideShiftArea, text)
        } else {
            let text = message![
                "points lie in a land for which no datum shift is known; the nearest is {shift}, which is \
             for {area}. Check the system, or choose a shift with ",
                Opt::Via
            ];
            Diagnostic::objection(Code::OutsideShiftArea, text)
        },
    )
}

/// Coordinates in a named global frame hold at one epoch, and the plates move by metres in decades.
fn epoch_would_help(timed: &Route, ends: [u32; 2]) -> Diagnostic {
    let accuracy = timed.accuracy;
    let text = message![
        "a shift that changes with time is more accurate ({accuracy} m); to use it, give the epoch of \
         the coordinates with ",
        Opt::Epoch,
        ", as a decimal year"
    ];
    match ends
        .into_iter()
        .any(|end| end != WGS84_DATUM && datums::is_global(end))
    {
        true => Diagnostic::objection(Code::EpochWouldHelp, text),
        false => Diagnostic::warning(Code::EpochWouldHelp, text),
    }
}
