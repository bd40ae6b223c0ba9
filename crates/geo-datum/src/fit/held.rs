//! What a fit keeps at its start value, for want of heights.

use geo_adjust::{Adjustment, Probability};

use super::Parameter;
use super::equations::across;
use super::pair::Weighting;
use super::setup::Setup;
use super::shape::Shape;
use crate::matrix::{Vector, vector};

/// With few heights, a tilt or a level that is this uncertain is held instead. The tilt would move
/// a point 300 m above the others by 3 cm.
const LOOSE_TILT: f64 = 1e-4;
const LOOSE_LEVEL: f64 = 100.0;

/// The error assumed of a coordinate, in metres, where nothing in the data tells.
const USUAL_ERROR: f64 = 0.05;

/// From one or two degrees of freedom sigma0 often comes out far too small, so it is widened as
/// Student's distribution widens an interval at this level.
const DOUBT_LEVEL: f64 = 0.01;

#[derive(Clone, Debug, Default)]
pub(super) struct Held {
    /// The direction in which the centroid may not move.
    pub(super) level: Option<Vector>,
    /// The axes about which the network may not turn.
    pub(super) tilts: Vec<Vector>,
}

impl Held {
    /// What to hold, in rising order, if fewer than three points have heights.
    pub(super) fn fallbacks<'a>(
        setup: &Setup<'a>,
        shape: &Shape,
        excluded: &'a [bool],
    ) -> Vec<Held> {
        let with_heights: Vec<_> = setup
            .used(excluded)
            .filter(|pair| setup.has_height(pair))
            .take(3)
            .collect();
        // About a fixed origin, the level and the tilts follow from the positions.
        let is_fixed = |shift| setup.fixed.iter().any(|fixed| fixed.0 == shift);
        if with_heights.len() == 3
            || [Parameter::Tx, Parameter::Ty, Parameter::Tz]
                .into_iter()
                .all(is_fixed)
            || setup.model.dimension() == 2
            || setup.model.is_general_affine()
        {
            return Vec::new();
        }
        let matrix = shape.at(&shape.start()).matrix;
        let Some(up) = setup
            .used(excluded)
            .filter_map(|pair| pair.free_direction(&matrix, 3))
            .sum::<Vector>()
            .try_normalize(0.5)
        else {
            return Vec::new();
        };
        let level = with_heights.is_empty().then_some(up);
        let tilts = match with_heights[..] {
            _ if !setup.model.has(Parameter::Rx) => Vec::new(),
            [first, second] => vector(second.target - first.target)
                .try_normalize(0.0)
                .into_iter()
                .collect(),
            _ => across(&up).into(),
        };
        let mut fallbacks = vec![
            Held {
                level,
                tilts: Vec::new(),
            },
            Held { level, tilts },
        ];
        fallbacks.retain(|held| held.directions().next().is_some());
        fallbacks
    }

    /// Whether an adjustment determines these directions well enough that they need not be held.
    pub(super) fn is_firm(
        &self,
        setup: &Setup<'_>,
        shape: &Shape,
        adjustment: &Adjustment,
    ) -> bool {
        let unstated = if setup.weighting == Weighting::Sigmas {
            1.0
        } else {
            USUAL_ERROR
        };
        let doubt = Probability::new(DOUBT_LEVEL).map_or(1.0, |level| {
            (level.critical_f(1, Some(adjustment.dof())) / level.critical_f(1, None)).sqrt()
        });
        let sigma0 = adjustment
            .sigma0()
            .map_or(unstated, |sigma0| sigma0 * doubt);
        self.directions().all(|(first, direction)| {
            let mut slopes = shape.start();
            slopes[first..first + 3].copy_from_slice(direction.as_slice());
            let limit = if first == 0 {
                LOOSE_LEVEL
            } else {
                LOOSE_TILT * shape.lever()
            };
            let cofactor = adjustment.cofactors().propagate(&[slopes]);
            cofactor.is_ok_and(|cofactor| sigma0 * cofactor.sigmas()[0] <= limit)
        })
    }

    /// Each direction, with the index of the three unknowns that it combines.
    pub(super) fn directions(&self) -> impl Iterator<Item = (usize, Vector)> + use<> {
        let tilts = self.tilts.clone().into_iter().map(|axis| (3, axis));
        self.level.map(|up| (0, up)).into_iter().chain(tilts)
    }
}
