//! Turning a model onto control of which some points have only a position, and others only a height.
//!
//! No closed form does that at any rotation. But once it is known which way is up, the positions give
//! a plane similarity and the heights a shift. So that direction is sought from starts all round.

use std::ops::Range;

use geo_adjust::{Equations, Options, Problem, Weight};
use nalgebra::Rotation3;

use super::error::BlockError;
use super::input::BlockModel;
use crate::fit::equations::across;
use crate::fit::moments::Moments;
use crate::matrix::{Matrix, Vector};

/// target = matrix · source + shift
pub(super) type Placement = (Matrix, Vector);

/// A point of the model, its ground coordinates, and which of those are known.
type Known = (Vector, Vector, Range<usize>);

/// Another attitude fits as well unless it leaves so many times the sum of squares, and misses by
/// more than this share of the radius.
const AS_WELL: f64 = 25.0;
const LEAST_MISS: f64 = 1e-3;

/// Two directions are one, and a model's z axis is up, within angles of these cosines: 8° and 25°.
const SAME: f64 = 0.99;
const UPRIGHT: f64 = 0.9;

/// The heights hold the tilt unless a turn of one radian moves the points by less than this share of the radius.
const LOOSE: f64 = 1e-3;

/// The placement, and whether it is one of two that the model's z axis chose. `None` if the points do not hold the model.
pub(super) fn orient(
    known: &[Known],
    model: BlockModel,
) -> Result<Option<(Placement, bool)>, BlockError> {
    let plan = Moments::of(
        known
            .iter()
            .filter(|own| own.2.start == 0)
            .map(|own| (flat(own.1), flat(own.1), 1.0)),
    );
    let heights = known.iter().filter(|own| own.2.end == 3).count();
    if plan.count < 2 || plan.radius() == 0.0 || heights == 0 {
        return Ok(None);
    } else if model == BlockModel::Levelled {
        return Ok(Some((placed(known, model, Matrix::identity()).0, false)));
    } else if heights < 3 {
        return Ok(None);
    }
    let mut found = Vec::new();
    for start in (0..27).map(|k| {
        Vector::new(f64::from(k % 3), f64::from(k / 3 % 3), f64::from(k / 9)).add_scalar(-1.0)
    }) {
        let Some(up) = start.try_normalize(0.5) else {
            continue;
        };
        let [first, second] = across(&up);
        let level = Matrix::from_columns(&[first, second, up]).transpose();
        let at = |tilt: &[f64]| {
            placed(
                known,
                model,
                Rotation3::new(Vector::new(tilt[0], tilt[1], 0.0)) * level,
            )
        };
        let problem = Problem::new(
            ["rx", "ry"],
            |tilt: &[f64], equations: &mut Equations<'_>| {
                const STEP: f64 = 1e-7;
                let [here, first, second] = [[0.0, 0.0], [STEP, 0.0], [0.0, STEP]]
                    .map(|by| at(&[tilt[0] + by[0], tilt[1] + by[1]]).1);
                for (index, miss) in here.iter().enumerate() {
                    equations.push(
                        &[*miss],
                        &[first[index], second[index]].map(|moved| (moved - miss) / STEP),
                        Weight::Unit,
                    );
                }
            },
        );
        let solved = problem
            .with_resolution(1e-6 * plan.radius())
            .solve(&[0.0; 2], &Options::default().with_max_iterations(100));
        found.extend(solved.ok().map(|solved| {
            (
                solved.sum_of_squares(),
                at(solved.parameters()).0,
                solved.cofactors().sigmas(),
            )
        }));
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    let Some((least, ..)) = found.first().filter(|best| {
        best.2
            .iter()
            .all(|sigma| sigma * LOOSE * plan.radius() < 1.0)
    }) else {
        return Ok(None);
    };
    let bar = (AS_WELL * least).max((LEAST_MISS * plan.radius()).powi(2));
    let up = |placement: &Placement| placement.0.row(2).normalize();
    let mut rivals = Vec::<Placement>::new();
    for (_, placement, _) in found.iter().take_while(|own| own.0 <= bar) {
        if rivals
            .iter()
            .all(|other| up(other).dot(&up(placement)) < SAME)
        {
            rivals.push(*placement);
        }
    }
    let is_assumed = rivals.len() > 1;
    rivals.retain(|placement| !is_assumed || up(placement).z > UPRIGHT);
    match rivals[..] {
        [only] => Ok(Some((only, is_assumed))),
        _ => Err(BlockError::TwoAttitudes),
    }
}

fn flat(point: Vector) -> Vector {
    Vector::new(point.x, point.y, 0.0)
}

/// The best placement of a model that `level` sets level, and its misses.
fn placed(known: &[Known], model: BlockModel, level: Matrix) -> (Placement, Vec<f64>) {
    let plan = known.iter().filter(|own| own.2.start == 0);
    let moments = Moments::of(plan.map(|own| (flat(level * own.0), flat(own.1), 1.0)));
    let similarity = moments.similarity(2, false);
    let turn = if model == BlockModel::Helmert {
        similarity.matrix()
    } else {
        similarity.rotation
    };
    let (matrix, mut shift) = (turn * level, moments.translation(&turn));
    let rises = Vec::from_iter(
        known
            .iter()
            .filter(|own| own.2.end == 3)
            .map(|own| (own.1 - matrix * own.0).z),
    );
    shift.z = rises.iter().sum::<f64>() / rises.len() as f64;
    let misses = known.iter().flat_map(|own| {
        own.2
            .clone()
            .map(|axis| (matrix * own.0 + shift - own.1)[axis])
    });
    ((matrix, shift), misses.collect())
}
