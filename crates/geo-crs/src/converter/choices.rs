//! The conversion of each zone, made when a point first lies in it.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use geo_datum::Formula;
use geo_diagnostic::{Diagnostic, Policy};
use geo_ellipsoid::Side;

use super::atlas::Atlas;
use crate::epsg::outlines::Territory;
use crate::shift::choice::{hub, is_one_datum};
use crate::shift::finder::Run;
use crate::shift::network::territories_between;
use crate::system::definition::WGS84_DATUM;
use crate::{Crs, HeightOptions, Movement, Pipeline, Shift, ShiftError, ShiftFinder};

/// All that decides a conversion, besides the place.
#[derive(Debug, Clone)]
pub(super) struct Rules {
    pub(super) finder: ShiftFinder,
    pub(super) heights: HeightOptions,
    pub(super) policy: Policy,
    pub(super) shift: Option<Shift>,
    pub(super) formula: Option<Formula>,
    pub(super) movement: Option<Movement>,
}

/// One conversion, which may serve many zones.
pub(super) struct Way {
    /// From the source, and from the target.
    pub(super) pipelines: [Arc<Pipeline>; 2],
    /// As the policy lets them pass.
    pub(super) diagnostics: Vec<Diagnostic>,
}

/// A way, or the reason that the job must stop.
pub(super) type Choice = Result<Arc<Way>, Arc<Diagnostic>>;

/// A zone, and the grids that have no value at a point in it. There is no zone where the place makes
/// no difference, or is not known.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Spot {
    pub(super) zone: Option<u32>,
    pub(super) avoided: Vec<PathBuf>,
}

pub(super) struct Choices {
    pub(super) rules: Rules,
    pub(super) atlas: Option<Atlas>,
    made: Mutex<Made>,
}

#[derive(Default)]
struct Made {
    of_spot: HashMap<Spot, Choice>,
    ways: Vec<Arc<Way>>,
}

impl Choices {
    pub(super) fn new(mut rules: Rules) -> Self {
        rules.finder.run = Some(Run::default());
        Self {
            atlas: Atlas::new(rules.territories().into_iter()),
            rules,
            made: Mutex::default(),
        }
    }

    fn made(&self) -> MutexGuard<'_, Made> {
        self.made.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn ways(&self) -> Vec<Arc<Way>> {
        self.made().ways.clone()
    }

    pub(super) fn at(&self, spot: &Spot) -> Choice {
        let mut made = self.made();
        if let Some(known) = made.of_spot.get(spot) {
            return known.clone();
        }
        let place = self
            .atlas
            .as_ref()
            .zip(spot.zone)
            .map(|(atlas, zone)| atlas.place(zone));
        let choice = self
            .choose(place, &spot.avoided, &mut made.ways)
            .map_err(Arc::new);
        made.of_spot.insert(spot.clone(), choice.clone());
        choice
    }

    fn choose(
        &self,
        place: Option<[f64; 2]>,
        avoided: &[PathBuf],
        ways: &mut Vec<Arc<Way>>,
    ) -> Result<Arc<Way>, Diagnostic> {
        let pipeline = self.rules.pipeline(place, avoided)?;
        let told = pipeline.shift().remarks().chain(pipeline.height_remarks());
        let diagnostics = told
            .map(|told| self.rules.policy.judge(told.clone()))
            .collect::<Result<Vec<_>, _>>()?;
        let is_same = |way: &&Arc<Way>| {
            way.diagnostics == diagnostics
                && way.pipelines[Side::Source]
                    .shift()
                    .acts_as(pipeline.shift())
        };
        if let Some(known) = ways.iter().find(is_same) {
            return Ok(Arc::clone(known));
        }
        let inverted = pipeline.inverted();
        let way = Arc::new(Way {
            pipelines: [pipeline, inverted].map(Arc::new),
            diagnostics,
        });
        ways.push(Arc::clone(&way));
        Ok(way)
    }
}

impl Rules {
    pub(super) fn systems(&self) -> [&Crs; 2] {
        [&self.finder.source, &self.finder.target]
    }

    /// The areas that may decide which shift or geoid a place gets.
    fn territories(&self) -> Vec<Territory> {
        let datums @ [from, to] = self.finder.datums();
        let mut ends = Vec::new();
        if self.shift.is_none() && !is_one_datum(from, to) {
            ends.extend(
                datums
                    .into_iter()
                    .flat_map(|datum| [hub(datum), datum.frame()])
                    .flatten(),
            );
        }
        let mut territories = Vec::new();
        let heights = self.systems().map(Crs::vertical);
        let is_one_level = matches!(heights, [Some(from), Some(to)] if from.has_level_of(to));
        for heights in heights.into_iter().flatten().filter(|_| !is_one_level) {
            territories.extend(
                heights
                    .epsg_shifts()
                    .iter()
                    .filter_map(|shift| shift.territory()),
            );
            // The way to a geoid's own datum is chosen by place too.
            ends.extend(datums.into_iter().filter_map(hub).chain([WGS84_DATUM]));
        }
        if ends.iter().any(|&end| end != ends[0]) {
            territories.extend(territories_between(&ends).cloned());
        }
        territories
    }

    fn pipeline(
        &self,
        place: Option<[f64; 2]>,
        avoided: &[PathBuf],
    ) -> Result<Pipeline, ShiftError> {
        let mut finder = self.finder.clone();
        finder
            .run
            .iter_mut()
            .for_each(|run| run.avoided = avoided.to_vec());
        let shift = match (&self.shift, place) {
            (Some(shift), _) => shift.clone(),
            (None, Some(place)) => finder.for_places(&[place])?,
            (None, None) => finder.for_systems()?,
        };
        let shift = self.formula.into_iter().fold(shift, Shift::with_formula);
        let heights = HeightOptions {
            place,
            points: Vec::new(),
            ..self.heights.clone()
        };
        if self.movement.is_none() {
            finder.check_epochs()?;
        }
        let pipeline = Pipeline::with_heights(&finder.source, &finder.target, &shift, &heights)?;
        self.movement.iter().try_fold(pipeline, Pipeline::after)
    }
}
