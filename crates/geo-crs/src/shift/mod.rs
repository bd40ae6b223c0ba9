//! Datum shifts: which one to use between two systems, and what to tell the user about it.

mod error;
mod explicit;
mod link;
mod select;

use std::fmt;

use geo_datum::{Affine, Epoch, Formula, GeodeticShift, HelmertParameters};
use geo_ellipsoid::{Ellipsoid, Metres};

pub use error::ShiftError;
use link::Link;
use select::{Edge, Route};

use crate::pipeline::stage::Stage;
use crate::system::definition::Datum;
use crate::system::seven::parameters;
use crate::text::{key, one_line};
use crate::{Area, Crs, EpsgShift};

/// The most points by which a shift is chosen; a longer sample is thinned evenly.
const MOST_PLACES: usize = 4096;

/// The way from one datum to another: no shift, one, or a few in a row.
///
/// It displays as a line for the user: each step with its EPSG code and name, and the accuracy.
#[derive(Debug, Clone)]
pub struct Shift {
    links: Vec<Link>,
    same_datum: bool,
    better: Option<EpsgShift>,
    formula: Option<Formula>,
}

impl Shift {
    fn through(links: Vec<Link>) -> Self {
        Self {
            links,
            same_datum: false,
            better: None,
            formula: None,
        }
    }

    /// Chooses the shift between two systems for a sample of points in the source's coordinates.
    ///
    /// 1. One datum needs no shift. Two definitions with one ellipsoid and no datum are one datum.
    /// 2. A shift that a definition carries (`+towgs84`, `BOUNDCRS`, MapInfo's 9999) is used.
    /// 3. Of EPSG's shifts whose area holds the most points, the most accurate is taken: a direct
    ///    one if there is any, else two through an intermediate datum.
    ///
    /// With no usable point in the sample, the middle of the smaller of the systems' areas stands in.
    ///
    /// # Errors
    /// If no shift is known or none holds any of the points, or the best one needs an epoch.
    pub fn select(
        source: &Crs,
        target: &Crs,
        sample: &[[f64; 3]],
        epoch: Option<Epoch>,
    ) -> Result<Self, ShiftError> {
        let (from, to) = (&source.definition().datum, &target.definition().datum);
        if is_one_datum(from, to) {
            return Ok(Self {
                same_datum: true,
                ..Self::none()
            });
        }
        let unknown = |grid| ShiftError::Unknown {
            from: from.label(),
            to: to.label(),
            grid,
        };
        let hub = |datum: &Datum| {
            datum
                .bound
                .map(|bound| bound.to_epsg_datum)
                .or(datum.frame())
        };
        let (start, end) = hub(from).zip(hub(to)).ok_or_else(|| unknown(None))?;
        let mut shift = Self::through(Link::own(from, "source")?.into_iter().collect());
        if start != end {
            let mut places = places(source, sample);
            let rank = |places: &[[f64; 2]]| select::routes(start, end, places, epoch.is_some());
            if places.is_empty() {
                // The middle of an area is only a guess, and must not rule every shift out.
                places.extend(middle(source, target));
                let serves = |route: &Route| route.held > 0 && route.grid().is_none();
                if !rank(&places).iter().any(serves) {
                    places.clear();
                }
            }
            let (with_grids, routes): (Vec<Route>, Vec<Route>) = rank(&places)
                .into_iter()
                .partition(|route| route.grid().is_some());
            let grid_beats = |held: usize, accuracy: f64| {
                let beats = |grid: &&Route| grid.held >= held && grid.accuracy() < accuracy;
                with_grids.iter().find(beats).and_then(Route::grid)
            };
            let Some(best) = routes.first().filter(|best| best.held > 0) else {
                let grid = grid_beats(1, f64::INFINITY);
                return Err(outside_areas(from, to, &routes, &places)
                    .filter(|_| grid.is_none())
                    .unwrap_or_else(|| unknown(grid)));
            };
            shift.better = grid_beats(best.held, best.accuracy());
            for edge in &best.edges {
                shift.links.push(Link::of_edge(edge, epoch)?);
            }
        }
        shift
            .links
            .extend(Link::own(to, "target")?.map(Link::inverted));
        Ok(shift)
    }

    /// No shift, whatever the datums: latitude, longitude and height carry over unchanged.
    pub fn none() -> Self {
        Self::through(Vec::new())
    }

    /// A shift from the source's datum to the target's, with the small-angle matrix that published
    /// parameters are meant for.
    ///
    /// # Errors
    /// If the parameters are not a valid shift.
    pub fn from_parameters(parameters: HelmertParameters) -> Result<Self, ShiftError> {
        Ok(Self::through(vec![Link::typed(parameters)?]))
    }

    /// Any affine transformation from the source's geocentric frame to the target's, under a name
    /// to show the user.
    pub fn from_affine(name: &str, affine: Affine) -> Self {
        Self::through(vec![Link::affine(one_line(name), affine)])
    }

    /// Gives each step the area of a fit, and the accuracy of a point whose coordinates scatter this much.
    #[cfg(feature = "fit")]
    pub(crate) fn of_a_fit(mut self, area: Option<Area>, scatter: Option<Metres>) -> Self {
        let accuracy = scatter.map(|scatter| (scatter.0 * 3f64.sqrt() * 1e3).ceil().max(1.0) / 1e3);
        for link in &mut self.links {
            (link.area, link.accuracy) = (area.clone(), accuracy);
        }
        self
    }

    /// Applies the parameters by a formula on geodetic coordinates in place of the exact route
    /// through geocentric ones.
    #[must_use]
    pub fn with_formula(self, formula: Formula) -> Self {
        Self {
            formula: Some(formula),
            ..self
        }
    }

    /// The true inverse. PROJ inverts a small-angle matrix by transposing it, which is off by
    /// 0.15 mm for a rotation of 1″ and by 15 mm for 10″.
    #[must_use]
    pub fn inverted(&self) -> Self {
        let links = self
            .links
            .iter()
            .rev()
            .cloned()
            .map(Link::inverted)
            .collect();
        Self {
            links,
            ..self.clone()
        }
    }

    /// Whether there is no shift: the datum is the same, or none was asked for.
    pub fn is_none(&self) -> bool {
        self.links.is_empty()
    }

    /// Whether [`select`](Self::select) found both systems on one datum, so that there is nothing
    /// to tell the user.
    pub fn is_same_datum(&self) -> bool {
        self.same_datum
    }

    /// The EPSG shifts among its steps, in order.
    pub fn epsg_shifts(&self) -> impl Iterator<Item = EpsgShift> + '_ {
        self.links.iter().filter_map(|link| link.epsg)
    }

    /// The sum of the steps' accuracies, if there are steps and each has one.
    pub fn accuracy(&self) -> Option<Metres> {
        let sum: Option<f64> = self.links.iter().map(|link| link.accuracy).sum();
        sum.filter(|_| !self.is_none())
            .map(|metres| Metres((metres * 1e6).round() / 1e6))
    }

    /// The steps' areas of use. A point should lie in them all.
    pub fn areas(&self) -> impl Iterator<Item = &Area> {
        self.links.iter().filter_map(|link| link.area.as_ref())
    }

    /// A more accurate EPSG shift for these points, which needs a grid file and so was not used.
    pub fn better_with_grid(&self) -> Option<EpsgShift> {
        self.better
    }

    /// The whole shift, from the source's geocentric frame to the target's.
    pub fn affine(&self) -> Affine {
        self.links
            .iter()
            .map(Link::travelled)
            .reduce(|first, second| first.then(second))
            .unwrap_or(Affine::IDENTITY)
    }

    /// The stages that apply the shift by its formula, if it has one.
    pub(crate) fn by_formula(
        &self,
        source: Ellipsoid,
        target: Ellipsoid,
    ) -> Result<Option<Vec<Stage>>, ShiftError> {
        let Some(formula) = self.formula else {
            return Ok(None);
        };
        let mut stages = Vec::new();
        let mut from = source;
        for (index, link) in self.links.iter().enumerate() {
            let seven = link.seven.ok_or_else(|| {
                ShiftError::Invalid(format!(
                    "{link} has no seven parameters for a formula to take; leave the formula out"
                ))
            })?;
            let is_last = index + 1 == self.links.len();
            let to = link.arrival().filter(|_| !is_last).unwrap_or(target);
            let [first, second] = if link.reversed {
                [to, from]
            } else {
                [from, to]
            };
            let shift = GeodeticShift::new(first, second, parameters(seven), formula)
                .map_err(ShiftError::invalid)?;
            stages.push(Stage::Formula {
                shift: Box::new(shift),
                reversed: link.reversed,
            });
            from = to;
        }
        Ok(Some(stages))
    }
}

fn is_one_datum(a: &Datum, b: &Datum) -> bool {
    let same_figure = a.ellipsoid.equals(&b.ellipsoid);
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

/// The longitudes from Greenwich and the latitudes by which a shift is chosen.
fn places(source: &Crs, sample: &[[f64; 3]]) -> Vec<[f64; 2]> {
    let thinned = sample
        .iter()
        .step_by(sample.len().div_ceil(MOST_PLACES).max(1));
    let positions = thinned.filter_map(|&point| source.locate(point).ok());
    positions
        .map(|at| [at.longitude().degrees(), at.latitude().degrees()])
        .collect()
}

/// The middle of the smaller of two systems' areas.
fn middle(source: &Crs, target: &Crs) -> Option<[f64; 2]> {
    let areas = [source, target]
        .into_iter()
        .filter_map(Crs::known_area)
        .map(|area| area.bounds());
    let smaller = areas
        .filter(|area| !area.is_world())
        .min_by(|a, b| a.size().total_cmp(&b.size()))?;
    Some(smaller.centre())
}

fn outside_areas(
    from: &Datum,
    to: &Datum,
    routes: &[Route],
    places: &[[f64; 2]],
) -> Option<ShiftError> {
    let &[longitude, latitude] = places.first()?;
    let remoteness = |route: &Route| (route.edges.len(), route.distance([longitude, latitude]));
    let nearest = routes.iter().min_by(|a, b| {
        remoteness(a)
            .partial_cmp(&remoteness(b))
            .unwrap_or(std::cmp::Ordering::Equal)
    })?;
    let codes: Vec<String> = nearest
        .edges
        .iter()
        .filter_map(Edge::shift)
        .map(|shift| shift.code().to_string())
        .collect();
    let areas = nearest.edges.iter().filter_map(|edge| edge.area.as_ref());
    let area = areas.min_by(|a, b| a.bounds().size().total_cmp(&b.bounds().size()))?;
    let via = if codes.is_empty() {
        "none".into()
    } else {
        format!("EPSG:{}", codes.join("+"))
    };
    let example = format!("{via}, which is for {}", area.name());
    Some(ShiftError::OutsideAreas {
        from: from.label(),
        to: to.label(),
        latitude,
        longitude,
        example,
    })
}

impl fmt::Display for Shift {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_none() {
            return f.write_str(if self.same_datum {
                "none: the datum is the same"
            } else {
                "none"
            });
        }
        let steps: Vec<String> = self.links.iter().map(Link::to_string).collect();
        f.write_str(&steps.join(", then "))?;
        match self.accuracy() {
            Some(Metres(0.0)) => f.write_str(", exact by definition"),
            Some(accuracy) => write!(f, ", accuracy {accuracy}"),
            None => f.write_str(", accuracy unknown"),
        }
    }
}
