//! Choosing a shift when the user names none.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use geo_datum::Epoch;
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{Geodetic, Side};

use super::Shift;
use super::error::ShiftError;
use super::finder::ShiftFinder;
use super::graph::{Edge, Graph, Places};
use super::named::joined;
use super::search::{self, Route};
use super::step::ShiftStep;
use crate::system::area::{Bounds, wrap};
use crate::system::definition::{Datum, WGS84_DATUM};
use crate::text::key;
use crate::{Crs, EpsgShift, ShiftMethod};

/// The most points by which a shift is chosen; a longer sample is thinned evenly.
const MOST_PLACES: usize = 4096;
/// The places along each side of a box that stand for it.
const PLACES_ACROSS: u32 = 8;

/// What it takes to get a grid file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Effort {
    None,
    Download,
    Search,
}

impl Shift {
    /// Chooses the shift between two systems for a sample of points in the source's coordinates,
    /// as [`ShiftFinder::for_points`] does.
    ///
    /// # Errors
    /// If no shift is known or none holds any of the points, or the best one needs an epoch.
    pub fn select(
        source: &Crs,
        target: &Crs,
        sample: &[[f64; 3]],
        epoch: Option<Epoch>,
    ) -> Result<Self, ShiftError> {
        ShiftFinder::new(source, target)
            .epoch(epoch)
            .for_points(sample)
    }
}

impl ShiftFinder {
    /// Chooses the shift for a sample of points in the source's coordinates.
    ///
    /// 1. One datum needs no shift. Two definitions with one ellipsoid and no datum are one datum.
    /// 2. A shift that a definition carries (`+towgs84`, `+nadgrids`, `BOUNDCRS`, MapInfo's 9999) is used.
    /// 3. Of the routes through EPSG's shifts whose areas hold the most points, the most accurate of
    ///    the shortest is taken, unless a longer one is several times as accurate and shows it to be off.
    ///
    /// With no usable point in the sample, it chooses for the middle of the systems' areas.
    ///
    /// # Errors
    /// If no shift is known or none holds any of the points, or the best one needs an epoch.
    pub fn for_points(&self, sample: &[[f64; 3]]) -> Result<Shift, ShiftError> {
        let stride = sample.len().div_ceil(MOST_PLACES).max(1);
        let thinned = sample.iter().step_by(stride);
        let places: Vec<[f64; 2]> = thinned
            .filter_map(|&point| self.source.locate(point).ok())
            .map(|at| [at.longitude().degrees(), at.latitude().degrees()])
            .collect();
        if places.is_empty() {
            return self.for_middle();
        }
        self.for_places(&places)
    }

    /// Chooses the shift for a box, by its corners with longitudes from Greenwich. The box runs
    /// eastwards from the first, and may cross the antimeridian.
    ///
    /// # Errors
    /// As for [`for_points`](Self::for_points).
    pub fn for_area(
        &self,
        south_west: Geodetic,
        north_east: Geodetic,
    ) -> Result<Shift, ShiftError> {
        let [[west, south, _], [east, north, _]] =
            [south_west, north_east].map(Geodetic::to_lon_lat_height);
        self.for_box([west, south, east, north])
    }

    fn for_box(&self, [west, south, east, north]: [f64; 4]) -> Result<Shift, ShiftError> {
        let width = east - west + if east < west { 360.0 } else { 0.0 };
        let share = |index: u32| (f64::from(index) + 0.5) / f64::from(PLACES_ACROSS);
        let place = |index: u32| {
            [
                wrap(west + width * share(index % PLACES_ACROSS)),
                south + (north - south) * share(index / PLACES_ACROSS),
            ]
        };
        self.for_places(&Vec::from_iter((0..PLACES_ACROSS.pow(2)).map(place)))
    }

    /// Chooses the shift that serves most of the smaller of the systems' areas.
    ///
    /// # Errors
    /// If no shift is known, or the best one needs an epoch.
    pub fn for_systems(&self) -> Result<Shift, ShiftError> {
        let sides = |area: Bounds| [area.west, area.south, area.east, area.north];
        match self.for_box(
            self.smaller_area()
                .map_or([-180.0, -90.0, 180.0, 90.0], sides),
        ) {
            Err(error) if error.code() == Code::NoShiftKnown => self.for_middle(),
            chosen => chosen,
        }
    }

    fn smaller_area(&self) -> Option<Bounds> {
        let areas = [&self.source, &self.target].map(Crs::known_area);
        let areas = areas.into_iter().flatten().map(|area| area.bounds());
        smallest(areas.filter(|area| !area.is_world()))
    }

    /// If no shift serves in the middle, it is for no place in particular.
    fn for_middle(&self) -> Result<Shift, ShiftError> {
        let Some(area) = self.smaller_area() else {
            return self.for_places(&[]);
        };
        match self.for_places(&[area.centre()]) {
            Err(error) if error.code() == Code::NoShiftKnown => self.for_places(&[]),
            chosen => chosen,
        }
    }

    fn for_places(&self, places: &Places) -> Result<Shift, ShiftError> {
        let [from, to] = self.datums();
        if is_one_datum(from, to) {
            return Ok(Shift {
                same_datum: true,
                ..Shift::none()
            });
        }
        let as_defined = self.between(from, to, places);
        if !(has_placeholder(from) || has_placeholder(to)) {
            return as_defined;
        }
        let [from, to] = [from, to].map(|datum| Datum {
            bound: datum.bound.filter(|_| !has_placeholder(datum)),
            ..datum.clone()
        });
        match (self.between(&from, &to, places), as_defined) {
            (Ok(by_name), Ok(defined)) if is_alike(&by_name, &defined) => Ok(defined),
            (Ok(mut by_name), _) => {
                let text = "a definition carries a shift of zeros to WGS 84, which is only \
                            approximate, so EPSG's shift between the named datums is used";
                let note = Diagnostic::note(Code::ZeroShiftSetAside, text);
                by_name.diagnostics.push(note);
                Ok(by_name)
            }
            (Err(error), Ok(mut defined)) if error.code() == Code::EpochNeeded => {
                let text = message![
                    "a better shift than the definition's zeros is known, but ",
                    error.message()
                ];
                defined
                    .diagnostics
                    .push(Diagnostic::warning(Code::EpochWouldHelp, text));
                Ok(defined)
            }
            (Err(_), as_defined) => as_defined,
        }
    }

    /// The shifts that the definitions carry, and EPSG's best route between their hubs.
    fn between(&self, from: &Datum, to: &Datum, places: &Places) -> Result<Shift, ShiftError> {
        let hub = |datum: &Datum| {
            let carried = datum.bound.map(|it| it.to_epsg_datum);
            let by_grid = datum.grids.as_ref().map(|_| WGS84_DATUM);
            by_grid.or(carried).or(datum.frame())
        };
        let carried = |datum, side| match self.carried_grid(datum, side, places)? {
            None => ShiftStep::carried(datum, side),
            grid => Ok(grid),
        };
        let (start, end) = hub(from).zip(hub(to)).ok_or_else(|| self.unknown(None))?;
        let mut shift = if start == end {
            Shift::none()
        } else {
            self.by_epsg([start, end], places)?
        };
        shift.steps.splice(..0, carried(from, Side::Source)?);
        let last = carried(to, Side::Target)?;
        shift.steps.extend(last.map(ShiftStep::inverted));
        Ok(self.with_companions(shift, places))
    }

    fn by_epsg(&self, ends: [u32; 2], places: &Places) -> Result<Shift, ShiftError> {
        let mut graph = Graph::new(places, self.epoch);
        let pick = |routes| search::best(routes, |fine, rough| self.confirms(fine, rough, places));
        let all = search::routes(&mut graph, ends, &|_| true);
        let ideal = pick(all.clone()).ok_or_else(|| self.no_route(ends, places))?;
        let mut best =
            |usable: &dyn Fn(&Edge) -> bool| pick(search::routes(&mut graph, ends, usable));
        // Looking for a file takes long, and a search comes by each edge many times.
        let known = RefCell::new(HashMap::new());
        let at_hand = |edge: &Edge| {
            let mut known = known.borrow_mut();
            edge.is_matrix
                || *known
                    .entry(edge.code)
                    .or_insert_with(|| self.can_take(edge))
        };
        let mut route = if ideal.edges.iter().all(|edge| at_hand(edge)) {
            ideal.clone()
        } else {
            best(&at_hand).ok_or_else(|| self.unknown(self.easiest(&all, None).as_ref()))?
        };
        let mut diagnostics = Vec::new();
        if self.epoch.is_none() && route.is_timed() {
            // A shorter route serves without an epoch. If there is none, the epoch is asked for.
            let timeless = best(&|edge| at_hand(edge) && !edge.is_timed).filter(|timeless| {
                timeless.length < route.length && timeless.held.count() == route.held.count()
            });
            if let Some(timeless) = timeless {
                diagnostics.push(epoch_would_help(&route));
                route = timeless;
            }
        }
        let mut shift = Shift::through(self.steps_along(&route.edges)?);
        diagnostics.extend(self.rivals(&mut graph, &route));
        if let Some(better) = self.easiest(&all, Some(&route))
            && let Some((names, advice)) = self.lacking(better.grids())
        {
            shift.better = better.grids().find(|&grid| !self.has_file_of(grid));
            let text = message![
                format!("{names} is more accurate ({} m), but ", better.accuracy),
                advice
            ];
            diagnostics.push(Diagnostic::note(Code::BetterShiftNeedsGrid, text));
        }
        shift.diagnostics = diagnostics;
        Ok(shift)
    }

    /// The route by grids to advise in place of the `chosen` one: the best whose files are on this
    /// computer, or else the best whose files PROJ publishes, or else the best of all.
    fn easiest(&self, all: &[Route], chosen: Option<&Route>) -> Option<Route> {
        let is_worth = |route: &&Route| {
            let is_open = self.epoch.is_some() || !route.is_timed();
            route.grids().next().is_some()
                && chosen.is_none_or(|chosen| is_open && route.would_replace(chosen))
        };
        let mut efforts = HashMap::new();
        let mut effort = |route: &Route| {
            let of_grid = |grid: EpsgShift| {
                *efforts.entry(grid.code()).or_insert_with(|| {
                    match self.grids.find_for(grid).next() {
                        Some(Ok(_)) => Effort::None,
                        Some(Err(missing)) if missing.url().is_some() => Effort::Download,
                        _ => Effort::Search,
                    }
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

    fn can_take(&self, edge: &Edge) -> bool {
        edge.links.iter().all(|link| match link.method() {
            ShiftMethod::Grid(_) => self.has_file_of(*link),
            _ => true,
        })
    }

    pub(super) fn steps_along(&self, edges: &[Rc<Edge>]) -> Result<Vec<ShiftStep>, ShiftError> {
        let mut steps = Vec::new();
        for edge in edges {
            let mut published = match edge.shift {
                Some(shift) => self.steps_of(shift)?,
                None => Vec::from_iter(ShiftStep::membership(edge.ends)),
            };
            published.retain(|step| step.ends[0] != step.ends[1]);
            if edge.shift.is_some_and(|it| it.frames() != edge.ends) {
                published.reverse();
            }
            steps.extend(joined(edge.ends[0], &published).ok_or_else(|| self.unknown(None))?);
        }
        Ok(steps)
    }

    fn unknown(&self, with_grids: Option<&Route>) -> ShiftError {
        let lacking = with_grids.and_then(|route| self.lacking(route.grids()));
        if let Some((shift, advice)) = lacking {
            return ShiftError::new(
                Code::GridMissing,
                message!["the only known datum shift is {shift}, but ", advice],
            );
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
        let mut anywhere = Graph::new(&[], self.epoch);
        let nearest = search::routes(&mut anywhere, ends, &|edge| {
            !edge.has_grid && self.can_take(edge)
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
        let area = nearest.area().map_or("the world", |area| area.name());
        let example = nearest.to_text();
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

fn epoch_would_help(timed: &Route) -> Diagnostic {
    let accuracy = timed.accuracy;
    let text = message![
        "a shift that changes with time is more accurate ({accuracy} m); to use it, give the epoch of \
         the coordinates with ",
        Opt::Epoch,
        ", as a decimal year"
    ];
    Diagnostic::warning(Code::EpochWouldHelp, text)
}

fn smallest(areas: impl Iterator<Item = Bounds>) -> Option<Bounds> {
    areas.min_by(|a, b| a.size().total_cmp(&b.size()))
}

/// Whether a datum that EPSG knows carries zeros, as programs write for any modern datum.
fn has_placeholder(datum: &Datum) -> bool {
    let is_zero = datum.bound.is_some_and(|it| it.position_vector == [0.0; 7]);
    is_zero && datum.frame().is_some()
}

fn is_alike(a: &Shift, b: &Shift) -> bool {
    a.affine().is_some() && a.affine() == b.affine() && !a.changes_with_time()
}

fn is_one_datum(a: &Datum, b: &Datum) -> bool {
    let same_figure = a.ellipsoid.equals(&b.ellipsoid);
    if a.grids.is_some() || b.grids.is_some() {
        return a.grids == b.grids && same_figure;
    }
    if let (Some(first), Some(second)) = (a.bound, b.bound) {
        let told_apart = a.frame().zip(b.frame()).is_some_and(|(a, b)| a != b);
        return first == second && same_figure && !told_apart;
    }
    match (a.frame(), b.frame(), &a.name, &b.name) {
        (Some(first), Some(second), ..) => first == second,
        (None, None, Some(first), Some(second)) => {
            let plain = |name: &str| key(name.trim_start_matches("D_"));
            plain(first) == plain(second) && same_figure
        }
        (None, None, None, None) => same_figure && a.bound.is_none() && b.bound.is_none(),
        _ => false,
    }
}
