//! Comparing the shifts whose areas hold the same points.

use std::rc::Rc;

use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{Cartesian, Ellipsoid, Geodetic};

use super::finder::ShiftFinder;
use super::graph::{Edge, Graph};
use super::search::{NEGLIGIBLE, Route};
use super::step::product;
use crate::epsg::outlines::Cover;
use crate::system::area::Bounds;
use crate::{Area, EpsgShift};

/// More would make the line too long to read.
const MOST_NAMED: usize = 6;
/// In metres, for a shift that states no accuracy. Few that state one are worse.
const UNSTATED_ACCURACY: f64 = 50.0;

struct Rival {
    shift: EpsgShift,
    metres: f64,
    size: f64,
}

impl ShiftFinder {
    /// Whether a fine route puts the points where a rough one does, to its own accuracy.
    pub(super) fn confirms(&self, fine: &Route, rough: &Route) -> bool {
        // What agrees at one epoch does not at another.
        fine.is_timed() == rough.is_timed()
            && self
                .apart(&fine.edges, &rough.edges)
                .is_some_and(|metres| metres <= fine.trusted_accuracy())
    }

    /// The distance in plan between the results of two ways, if both are matrices. It is taken in the
    /// middle of the area that they share, so that it is the same for all points there.
    fn apart(&self, first: &[Rc<Edge>], second: &[Rc<Edge>]) -> Option<f64> {
        let edges = first.iter().chain(second);
        if edges.clone().any(|edge| !edge.is_matrix) {
            return None;
        }
        let shared = edges.filter_map(|edge| edge.bounds).reduce(Bounds::overlap);
        let [longitude, latitude] = shared.map_or([0.0; 2], Bounds::centre);
        let place =
            Ellipsoid::WGS84.to_cartesian(Geodetic::from_degrees(latitude, longitude, 0.0).ok()?);
        let moved = |edges| {
            let steps = self.steps_along(edges).ok()?;
            Some(product(&steps, |matrix| matrix.affine)?.forward(place))
        };
        Some(in_plan(moved(first)? - moved(second)?, place))
    }

    /// Objects if the shift of another region may be the right one, and disagrees with the route by
    /// more than the accuracy of either.
    pub(super) fn rivals(&self, graph: &mut Graph<'_>, route: &Route) -> Option<Diagnostic> {
        let mut rivals = Vec::new();
        for chosen in &route.edges {
            let others = graph.leaving(chosen.ends[0]);
            let may_serve = |other: &&Rc<Edge>| {
                let is_near =
                    |index| other.held.cover(index) >= chosen.held.cover(index).min(Cover::Near);
                other.ends == chosen.ends
                    && other.length() == 1
                    && (0..graph.places.len()).all(is_near)
            };
            rivals.extend(
                others
                    .iter()
                    .filter(may_serve)
                    .filter_map(|other| self.rival(other, chosen, route)),
            );
        }
        rivals.sort_by(|a, b| a.size.total_cmp(&b.size));
        let spread = rivals
            .iter()
            .map(|rival| rival.metres)
            .reduce(f64::max)
            .filter(|_| !graph.places.is_empty())?;
        let with_area = |shift: EpsgShift| {
            let area = shift.area();
            format!(
                "EPSG:{} for {}",
                shift.code(),
                area.as_ref().map_or("no stated area", Area::name)
            )
        };
        let named = rivals.iter().take(MOST_NAMED);
        let mut named = Vec::from_iter(
            named.map(|rival| format!("{} ({})", with_area(rival.shift), rounded(rival.metres))),
        );
        if let more @ 1.. = rivals.len().saturating_sub(MOST_NAMED) {
            named.push(format!("and {more} more"));
        }
        let own = Vec::from_iter(
            route
                .edges
                .iter()
                .filter_map(|edge| edge.shift)
                .map(with_area),
        );
        let (own, spread, named) = (own.join(" with "), rounded(spread), named.join(", "));
        let text = message![
            "points lie where the areas of several shifts meet, and their results differ by up to \
             {spread}. The likeliest is {own}; the others are {named}. Choose one with ",
            Opt::Via
        ];
        Some(Diagnostic::objection(Code::ShiftsDisagree, text))
    }

    fn rival(&self, other: &Rc<Edge>, chosen: &Rc<Edge>, route: &Route) -> Option<Rival> {
        let (shift, theirs, ours) = (other.shift?, other.shift?.area()?, chosen.shift?.area()?);
        // A shift for a wider region, or for a part of this one, is only another opinion.
        let is_nested = surrounds(&theirs, &ours) || is_part(&theirs, &ours);
        if is_nested && other.held.includes(&chosen.held) {
            return None;
        }
        let metres = self.apart(std::slice::from_ref(other), std::slice::from_ref(chosen))?;
        let expected = route.accuracy.max(other.accuracy).min(UNSTATED_ACCURACY);
        let size = theirs.bounds().size();
        (metres > expected.max(NEGLIGIBLE)).then_some(Rival {
            shift,
            metres,
            size,
        })
    }
}

/// The length of the level part of a small vector at a place.
fn in_plan(vector: Cartesian, place: Cartesian) -> f64 {
    let pairs = vector.to_array().into_iter().zip(place.to_array());
    let up = pairs.map(|(a, b)| a * b).sum::<f64>() / place.length().0;
    (vector.length().0.powi(2) - up * up).max(0.0).sqrt()
}

/// EPSG's name for an area says if it excepts a part.
fn is_part(part: &Area, whole: &Area) -> bool {
    surrounds(whole, part) && !whole.name().contains(" exc")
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
