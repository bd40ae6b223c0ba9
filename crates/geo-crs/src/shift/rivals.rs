//! Comparing the shifts whose areas hold the same points.
//!
//! An area is only a box, so near a border it takes in the neighbours' ground.

use std::rc::Rc;

use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{Cartesian, Ellipsoid, Geodetic};

use super::finder::ShiftFinder;
use super::graph::{Edge, Graph, Places};
use super::search::{NEGLIGIBLE, Route};
use super::step::product;
use crate::{Area, EpsgShift};

/// More would make the line too long to read.
const MOST_NAMED: usize = 6;

struct Rival {
    shift: EpsgShift,
    metres: f64,
    /// Whether it is for another region, and not for this one, a wider one or a part of it.
    is_neighbour: bool,
    size: f64,
}

impl ShiftFinder {
    /// Whether a fine route puts the points where a rough one does, to its own accuracy.
    pub(super) fn confirms(&self, fine: &Route, rough: &Route, places: &Places) -> bool {
        let metres = || self.apart(&fine.edges, &rough.edges, first_place(fine, places)?);
        // What agrees at one epoch does not at another.
        fine.is_timed() == rough.is_timed()
            && metres().is_some_and(|metres| metres <= fine.trusted_accuracy())
    }

    /// The distance in plan between the results of two ways, if both are matrices.
    fn apart(&self, first: &[Rc<Edge>], second: &[Rc<Edge>], place: Cartesian) -> Option<f64> {
        if first.iter().chain(second).any(|edge| edge.has_grid) {
            return None;
        }
        let moved = |edges| {
            let steps = self.steps_along(edges).ok()?;
            Some(product(&steps, |matrix| matrix.affine)?.forward(place))
        };
        Some(in_plan(moved(first)? - moved(second)?, place))
    }

    /// Names the shifts that could stand in for one of the route's, and disagree with it by more
    /// than its accuracy.
    pub(super) fn rivals(&self, graph: &mut Graph<'_>, route: &Route) -> Option<Diagnostic> {
        let place = first_place(route, graph.places)?;
        let mut rivals = Vec::new();
        for chosen in &route.edges {
            let others = graph.leaving(chosen.ends[0]);
            let others = others.iter().filter(|other| {
                other.ends == chosen.ends && other.length() == 1 && other.held.includes(&route.held)
            });
            rivals.extend(others.filter_map(|other| self.rival(other, chosen, route, place)));
        }
        rivals.sort_by(|a, b| a.size.total_cmp(&b.size));
        let spread = rivals.iter().map(|rival| rival.metres).reduce(f64::max)?;
        let named = rivals.iter().take(MOST_NAMED).map(|rival| {
            let area = rival.shift.area();
            let area = area.as_ref().map_or("no stated area", |area| area.name());
            let (code, metres) = (rival.shift.code(), rounded(rival.metres));
            format!("EPSG:{code} for {area} ({metres})")
        });
        let mut named: Vec<String> = named.collect();
        if let more @ 1.. = rivals.len().saturating_sub(MOST_NAMED) {
            named.push(format!("and {more} more"));
        }
        let (spread, named) = (rounded(spread), named.join(", "));
        let text = message![
            "the areas of other shifts hold these points too, and their results differ by up to \
             {spread}: {named}; if one of them is right for your points, choose it with ",
            Opt::Via
        ];
        Some(if rivals.iter().any(|rival| rival.is_neighbour) {
            Diagnostic::warning(Code::ShiftsDisagree, text)
        } else {
            Diagnostic::note(Code::ShiftsDisagree, text)
        })
    }

    fn rival(
        &self,
        other: &Rc<Edge>,
        chosen: &Rc<Edge>,
        route: &Route,
        place: Cartesian,
    ) -> Option<Rival> {
        if other.shift == chosen.shift {
            return None;
        }
        let [theirs, ours] = [other, chosen].map(std::slice::from_ref);
        let metres = self.apart(theirs, ours, place)?;
        let (theirs, ours) = (other.shift?.area()?, chosen.shift?.area()?);
        let is_neighbour = !surrounds(&theirs, &ours) && !is_part(&theirs, &ours);
        // A shift for a wider region, or for a part of this one, may differ by its own accuracy, and that tells nothing.
        let expected = match is_neighbour {
            true if route.accuracy.is_finite() => route.accuracy,
            true => 0.0,
            false => route.accuracy.max(other.accuracy),
        };
        (metres > expected.max(NEGLIGIBLE)).then_some(Rival {
            shift: other.shift?,
            metres,
            is_neighbour,
            size: theirs.bounds().size(),
        })
    }
}

/// The length of the level part of a small vector at a place.
fn in_plan(vector: Cartesian, place: Cartesian) -> f64 {
    let pairs = vector.to_array().into_iter().zip(place.to_array());
    let up = pairs.map(|(a, b)| a * b).sum::<f64>() / place.length().0;
    (vector.length().0.powi(2) - up * up).max(0.0).sqrt()
}

fn first_place(route: &Route, places: &Places) -> Option<Cartesian> {
    let index = (0..places.len()).find(|&index| route.held.holds(index))?;
    let [longitude, latitude] = places[index];
    let place = Geodetic::from_degrees(latitude, longitude, 0.0).ok()?;
    Some(Ellipsoid::WGS84.to_cartesian(place))
}

/// EPSG names an area "Country - region", or "Country - all except region".
fn is_part(part: &Area, whole: &Area) -> bool {
    let [country, same] = [part, whole].map(|area| area.name().split(" - ").next());
    surrounds(whole, part) && country == same && !whole.name().contains(" exc")
}

fn surrounds(outer: &Area, inner: &Area) -> bool {
    let (outer, inner) = (outer.bounds(), inner.bounds());
    let corners = [[inner.west, inner.south], [inner.east, inner.north]];
    outer.width() >= inner.width() && corners.iter().all(|&corner| outer.holds(corner, 1e-9))
}

/// Two or three digits.
fn rounded(metres: f64) -> String {
    let decimals = usize::from(metres < 10.0) + usize::from(metres < 1.0);
    format!("{metres:.decimals$} m")
}
