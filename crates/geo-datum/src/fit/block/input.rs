//! The observations of a block.

use std::ops::Range;

use geo_ellipsoid::Cartesian;
use strum::{Display, EnumString, VariantArray};

use super::error::BlockError;
use crate::fit::pair::{FARTHEST, Weighting};
use crate::fit::{Accuracy, FitError, Model};

/// What each model of a block may do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(serialize_all = "kebab-case")]
pub enum BlockModel {
    /// It shifts, turns and has a scale of its own, as a photogrammetric model does.
    #[default]
    Helmert,
    /// It shifts and turns, as a scan does.
    Rigid,
    /// It shifts, and turns about its z axis only, as the station of a levelled instrument does.
    Levelled,
}

impl BlockModel {
    /// The model of each transformation. A levelled one has its tilts held at 0.
    pub fn transformation(self) -> Model {
        if self == Self::Helmert {
            Model::Helmert
        } else {
            Model::Rigid
        }
    }

    /// How many directions the points that join two models must span.
    pub(super) fn span(self) -> usize {
        if self == Self::Levelled { 1 } else { 2 }
    }
}

/// A point as one model has it.
#[derive(Clone, Debug, PartialEq)]
pub struct Sighting {
    /// The model's number.
    pub model: usize,
    /// The point's number.
    pub point: usize,
    /// In the model's frame.
    pub position: Cartesian,
    /// Along the model's axes, and in its unit. Without standard deviations, residuals weigh alike
    /// in the frame of the block.
    pub accuracy: Accuracy,
}

impl Sighting {
    /// One of unstated accuracy.
    pub fn new(model: usize, point: usize, position: impl Into<Cartesian>) -> Self {
        Self {
            model,
            point,
            position: position.into(),
            accuracy: Accuracy::Unstated,
        }
    }
}

/// A point whose position, height or both are known in the frame that the block is to have.
#[derive(Clone, Debug, PartialEq)]
pub struct GroundPoint {
    /// The point's number.
    pub point: usize,
    /// Its x and y.
    pub plan: Option<[f64; 2]>,
    /// Its z.
    pub height: Option<f64>,
    /// If it is unstated, the point is held, and is tested all the same.
    pub accuracy: Accuracy,
    /// Whether it only checks the result.
    pub is_check: bool,
}

impl GroundPoint {
    /// The coordinates that are known.
    pub(super) fn axes(&self) -> Range<usize> {
        2 * usize::from(self.plan.is_none())..2 + usize::from(self.height.is_some())
    }

    /// With 0 for what is not known.
    pub(super) fn position(&self) -> Cartesian {
        let [x, y] = self.plan.unwrap_or_default();
        Cartesian::new(x, y, self.height.unwrap_or(0.0))
    }
}

/// Checked observations. Their indices count the sightings, and then the ground points.
pub(super) struct Network<'a> {
    pub(super) model: BlockModel,
    pub(super) sightings: &'a [Sighting],
    pub(super) ground: &'a [GroundPoint],
    pub(super) models: usize,
    pub(super) points: usize,
    pub(super) weighting: Weighting,
    /// The observations of the points that have more than one: the groups of the adjustment.
    pub(super) groups: Vec<usize>,
    /// Each such point's number among them.
    pub(super) ties: Vec<Option<usize>>,
}

impl<'a> Network<'a> {
    pub(super) fn new(
        model: BlockModel,
        sightings: &'a [Sighting],
        ground: &'a [GroundPoint],
    ) -> Result<Self, BlockError> {
        let all = sightings
            .iter()
            .map(|own| (own.point, own.position, &own.accuracy));
        let all = all.chain(
            ground
                .iter()
                .map(|own| (own.point, own.position(), &own.accuracy)),
        );
        for (point, (_, position, accuracy)) in all.clone().enumerate() {
            if !position
                .to_array()
                .iter()
                .all(|value| value.abs() <= FARTHEST)
            {
                return Err(FitError::NotFinite { point }.into());
            }
            accuracy.check(point, 3)?;
        }
        let is_sigma =
            |accuracy: &Accuracy| !matches!(accuracy, Accuracy::Unstated | Accuracy::Weight(_));
        let weighting = match all.clone().any(|own| is_sigma(own.2)) {
            false => Weighting::Relative,
            true if sightings.iter().all(|own| is_sigma(&own.accuracy)) => Weighting::Sigmas,
            true => return Err(BlockError::MixedAccuracies),
        };
        let models = sightings.iter().map(|own| own.model + 1).max().unwrap_or(0);
        if models < 1 + usize::from(ground.is_empty()) {
            return Err(FitError::Options(
                "a block needs two models, or one and control; add a model",
            )
            .into());
        }
        let points = all.map(|own| own.0 + 1).max().unwrap_or(0);
        let mut counts = vec![0; points];
        sightings.iter().for_each(|own| counts[own.point] += 1);
        let is_known = |own: &&GroundPoint| !own.axes().is_empty();
        ground
            .iter()
            .filter(is_known)
            .for_each(|own| counts[own.point] += usize::from(counts[own.point] > 0));
        let mut numbers = 0..;
        let ties = Vec::from_iter(
            counts
                .iter()
                .map(|&count| (count > 1).then(|| numbers.next())?),
        );
        let of_ground = ground.iter().map(|own| (own.point, is_known(&own)));
        let all = sightings
            .iter()
            .map(|own| (own.point, true))
            .chain(of_ground)
            .enumerate();
        let groups = all
            .filter(|&(_, (point, is_known))| is_known && ties[point].is_some())
            .map(|own| own.0)
            .collect();
        Ok(Self {
            model,
            sightings,
            ground,
            models,
            points,
            weighting,
            groups,
            ties,
        })
    }

    pub(super) fn ground_point(&self, index: usize) -> Option<&'a GroundPoint> {
        self.ground.get(index.checked_sub(self.sightings.len())?)
    }

    pub(super) fn point_of(&self, index: usize) -> usize {
        self.ground_point(index)
            .map_or_else(|| self.sightings[index].point, |own| own.point)
    }

    pub(super) fn is_check(&self, index: usize) -> bool {
        self.ground_point(index).is_some_and(|own| own.is_check)
    }
}
