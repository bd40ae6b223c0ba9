//! Choosing a shift when the user names none.

use geo_diagnostic::{Code, Diagnostic, message};
use geo_ellipsoid::{Geodetic, Side};

use super::Shift;
use super::error::ShiftError;
use super::finder::ShiftFinder;
use super::graph::Places;
use super::step::ShiftStep;
use crate::Crs;
use crate::epsg::outlines::Surroundings;
use crate::system::area::{Bounds, wrap};
use crate::system::definition::{Datum, WGS84_DATUM};
use crate::text::key;

/// The most points by which a shift is chosen; a longer sample is thinned evenly.
const MOST_PLACES: usize = 4096;
/// The places along each side of a box that stand for it.
const PLACES_ACROSS: u32 = 8;

impl ShiftFinder {
    /// Chooses one shift for a sample of points in the source's coordinates. To give each point the
    /// shift of its own place, use a [`Converter`](crate::Converter).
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
        self.for_box([west, south, east, north], |a, b| {
            !a.is_at_sea() && !b.is_at_sea()
        })
    }

    fn for_box_of(&self, area: Bounds) -> Result<Shift, ShiftError> {
        self.for_box(
            [area.west, area.south, area.east, area.north],
            Surroundings::has_region_of,
        )
    }

    /// If most of the box's places `are_alike`, only those count.
    fn for_box(
        &self,
        [west, south, east, north]: [f64; 4],
        are_alike: fn(&Surroundings, &Surroundings) -> bool,
    ) -> Result<Shift, ShiftError> {
        let width = east - west + if east < west { 360.0 } else { 0.0 };
        let share = |index: u32| (f64::from(index) + 0.5) / f64::from(PLACES_ACROSS);
        let place = |index: u32| {
            [
                wrap(west + width * share(index % PLACES_ACROSS)),
                south + (north - south) * share(index / PLACES_ACROSS),
            ]
        };
        let all = Vec::from_iter((0..PLACES_ACROSS.pow(2)).map(place));
        let around = Vec::from_iter(all.iter().copied().map(Surroundings::of));
        let like = |one| {
            let alike = all.iter().zip(&around).filter(|it| are_alike(one, it.1));
            Vec::from_iter(alike.map(|it| *it.0))
        };
        let most = around
            .iter()
            .map(like)
            .find(|alike| 2 * alike.len() > all.len());
        let for_most = most.and_then(|most| self.for_places(&most).ok());
        for_most.map_or_else(|| self.for_places(&all), Ok)
    }

    /// Chooses the shift that serves most of the smaller of the systems' areas.
    ///
    /// # Errors
    /// If no shift is known, or the best one needs an epoch.
    pub fn for_systems(&self) -> Result<Shift, ShiftError> {
        let world = Bounds {
            west: -180.0,
            south: -90.0,
            east: 180.0,
            north: 90.0,
        };
        match self.for_box_of(self.smaller_area().unwrap_or(world)) {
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
        // The middle of a box may lie abroad or at sea, and no point need be there.
        let is_of_place = |told: &Diagnostic| {
            matches!(told.code(), Code::OutsideShiftArea | Code::ShiftsDisagree)
        };
        match self.for_places(&[area.centre()]) {
            Err(error) if error.code() == Code::NoShiftKnown => self.for_places(&[]),
            Ok(shift) if shift.diagnostics.iter().any(is_of_place) => self.for_box_of(area),
            chosen => chosen,
        }
    }

    pub(crate) fn for_places(&self, places: &Places) -> Result<Shift, ShiftError> {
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
                let told = Diagnostic::objection(Code::EpochWouldHelp, text);
                defined.diagnostics.push(told);
                Ok(defined)
            }
            (Err(_), as_defined) => as_defined,
        }
    }

    /// The shifts that the definitions carry, and EPSG's best route between their hubs.
    fn between(&self, from: &Datum, to: &Datum, places: &Places) -> Result<Shift, ShiftError> {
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
}

/// The datum from which EPSG's shifts go on: that to which a definition carries its own, if it does.
pub(crate) fn hub(datum: &Datum) -> Option<u32> {
    let by_grid = datum.grids.as_ref().map(|_| WGS84_DATUM);
    by_grid
        .or(datum.bound.map(|it| it.to_epsg_datum))
        .or(datum.frame())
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

pub(crate) fn is_one_datum(a: &Datum, b: &Datum) -> bool {
    let same_figure = a.ellipsoid.equals(&b.ellipsoid);
    if a.grids.is_some() || b.grids.is_some() {
        return a.grids == b.grids && same_figure;
    }
    if let (Some(first), Some(second)) = (a.bound, b.bound) {
        let told_apart = a.frame().and(b.frame()).is_some() && !a.has_frame_of(b);
        return first == second && same_figure && !told_apart;
    }
    match (a.frame(), b.frame(), &a.name, &b.name) {
        (Some(_), Some(_), ..) => a.has_frame_of(b),
        (None, None, Some(first), Some(second)) => {
            let plain = |name: &str| key(name.trim_start_matches("D_"));
            plain(first) == plain(second) && same_figure
        }
        (None, None, None, None) => same_figure && a.bound.is_none() && b.bound.is_none(),
        _ => false,
    }
}
