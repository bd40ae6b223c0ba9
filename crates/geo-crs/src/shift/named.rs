//! Shifts that the user names, checked against the datums that they are to join.

use geo_datum::Epoch;
use geo_datum::published::{GOST_32453_2017, ParameterSet};

use super::Shift;
use super::datum_match::DatumMatch;
use super::error::ShiftError;
use super::finder::ShiftFinder;
use super::search::MOST_STEPS;
use super::step::{ShiftStep, backwards, joined};
use crate::epsg::datums;
use crate::format::short;
use crate::system::definition::Datum;
use crate::system::seven::position_vector;
use crate::{Crs, EpsgShift};

impl Shift {
    /// Chooses one shift between two systems for a sample of points in the source's coordinates, as
    /// [`ShiftFinder::for_points`] does.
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

    /// Reads a shift as [`ShiftFinder::parse`] does.
    ///
    /// # Errors
    /// If the text is no shift, lacks its grid file or its epoch, or joins other datums.
    pub fn parse(
        text: &str,
        source: &Crs,
        target: &Crs,
        epoch: Option<Epoch>,
    ) -> Result<Self, ShiftError> {
        ShiftFinder::new(source, target).epoch(epoch).parse(text)
    }

    /// One EPSG shift, or several in a row, each run in whichever direction joins the two systems.
    /// A system that names no EPSG datum is matched by its ellipsoid.
    ///
    /// # Errors
    /// If a code is unknown, a grid file or an epoch is missing, or they join other datums.
    pub fn from_epsg(
        codes: &[u32],
        source: &Crs,
        target: &Crs,
        epoch: Option<Epoch>,
    ) -> Result<Self, ShiftError> {
        ShiftFinder::new(source, target)
            .epoch(epoch)
            .by_codes(codes)
    }

    /// A published set, run in whichever direction joins the two systems. A set whose frames EPSG
    /// does not have (those of GEM-6) is run from the source to the target as it stands.
    ///
    /// # Errors
    /// If it joins other datums.
    pub fn from_published(
        set: &ParameterSet,
        source: &Crs,
        target: &Crs,
    ) -> Result<Self, ShiftError> {
        let step = published(set)?;
        if step.ends.contains(&None) {
            return Ok(Self::through(vec![step]));
        }
        let name = step.to_string();
        ShiftFinder::new(source, target).best_fitting(directions(&[step]), &name)
    }

    /// The shift of GOST 32453-2017: one of its sets, or two through PZ-90.11.
    ///
    /// # Errors
    /// If the standard does not have both datums.
    pub fn from_gost(source: &Crs, target: &Crs) -> Result<Self, ShiftError> {
        ShiftFinder::new(source, target).by_gost()
    }
}

impl ShiftFinder {
    pub(super) fn by_gost(&self) -> Result<Shift, ShiftError> {
        let sets = GOST_32453_2017.iter().map(published);
        let sets: Vec<ShiftStep> = sets.collect::<Result<_, _>>()?;
        let mut routes = Vec::new();
        for (index, first) in sets.iter().enumerate() {
            routes.extend(directions(std::slice::from_ref(first)));
            for second in &sets[..index] {
                routes.extend(directions(&[first.clone(), second.clone()]));
            }
        }
        let shift = self.best_fitting(routes, "GOST 32453-2017")?;
        Ok(Shift {
            short_text: Some("gost".into()),
            ..shift
        })
    }
    pub(super) fn by_codes(&self, codes: &[u32]) -> Result<Shift, ShiftError> {
        let (steps, name) = self.steps_with_codes(codes)?;
        Ok(self.with_companions(self.best_fitting(directions(&steps), &name)?, &[]))
    }

    /// The steps of some entries, each as it was published, and a name for them all.
    pub(super) fn steps_with_codes(
        &self,
        codes: &[u32],
    ) -> Result<(Vec<ShiftStep>, String), ShiftError> {
        check_length(codes.len())?;
        let (mut steps, mut names) = (Vec::new(), Vec::new());
        for &code in codes {
            let shift = EpsgShift::find(code).ok_or_else(|| {
                ShiftError::invalid(format!(
                    "EPSG:{code} is not a datum shift in EPSG {}; check the code in the list of the system's shifts",
                    crate::EPSG_VERSION
                ))
            })?;
            steps.extend(self.steps_of(shift)?);
            names.push(shift.to_string());
        }
        // A change of prime meridian is made by the systems themselves.
        let changes_frame = |step: &ShiftStep| step.ends[0] != step.ends[1];
        if steps.iter().any(changes_frame) {
            steps.retain(changes_frame);
        }
        Ok((steps, names.join(" with ")))
    }

    fn best_fitting(
        &self,
        mut routes: Vec<Vec<ShiftStep>>,
        name: &str,
    ) -> Result<Shift, ShiftError> {
        let [from, to] = self.datums();
        let fit = |route: &Vec<ShiftStep>| {
            let start = route.first().and_then(|step| step.travelled_ends()[0]);
            let end = route.last().and_then(|step| step.travelled_ends()[1]);
            let [first, last] = [DatumMatch::of(from, start), DatumMatch::of(to, end)];
            (first.min(last), first.max(last))
        };
        routes.retain(|route| fit(route).0.is_possible());
        routes.sort_by_key(fit);
        match (routes.pop(), routes.last()) {
            (Some(best), Some(rival)) if fit(&best) == fit(rival) => {
                Err(ShiftError::invalid(format!(
                    "{name} fits these systems in more than one way; name their datums exactly"
                )))
            }
            (Some(best), _) => Ok(Shift::through(best)),
            (None, _) => Err(self.wrong_datums(name)),
        }
    }

    pub(super) fn wrong_datums(&self, name: &str) -> ShiftError {
        let [from, to] = self.datums().map(Datum::label);
        ShiftError::invalid(format!(
            "{name} does not join {from} and {to}; choose a shift between these datums"
        ))
    }
}

pub(super) fn check_length(steps: usize) -> Result<(), ShiftError> {
    // Each definition may add the shift that it carries to the longest route.
    let most = MOST_STEPS + 2;
    if (1..=most).contains(&steps) {
        return Ok(());
    }
    Err(ShiftError::invalid(format!(
        "a shift has {steps} steps; give from 1 to {most}"
    )))
}

fn published(set: &ParameterSet) -> Result<ShiftStep, ShiftError> {
    let datum = |name: &str| {
        short::base(name)
            .and_then(|system| system.datum())
            .or_else(|| datums::named(name).first()?.epsg)
    };
    let name = format!("{} to {} ({})", set.source(), set.target(), set.citation());
    let mut step = ShiftStep::helmert(name, position_vector(set.parameters()))?;
    step.ends = [datum(set.source()), datum(set.target())];
    step.accuracy = set.accuracy().map(|metres| metres.0);
    // A set holds where the more local of its two datums does.
    let areas = step.ends.into_iter().filter_map(|end| datums::area(end?));
    step.area = areas.min_by(|a, b| a.bounds().size().total_cmp(&b.bounds().size()));
    Ok(step)
}

/// The steps joined end to end, in the order given and in the reverse; none if they do not meet.
pub(super) fn directions(steps: &[ShiftStep]) -> Vec<Vec<ShiftStep>> {
    let starts = steps.first().into_iter().flat_map(|first| first.ends);
    match starts.flatten().find_map(|start| joined(start, steps)) {
        Some(route) if route.len() == 1 && route[0].ends[0] == route[0].ends[1] => vec![route],
        Some(route) => {
            let back = backwards(&route);
            vec![route, back]
        }
        None => Vec::new(),
    }
}
