//! Start values in closed form, and the choice of handedness.

use geo_adjust::FTest;

use super::moments::{Moments, Similarity, Weighted};
use super::shape::Shape;
use super::{Handedness, Model, Parameter};
use crate::matrix::{Matrix, Vector};

/// Evidence of a mirror below this share of the moments is their rounding.
const ROUNDING: f64 = 1e-14;

/// How rarely a flat network's noise may pass for a mirror.
const MIRROR_LEVEL: f64 = 1e-3;

/// A network shows its third scale if it is this thick for its length.
const SOLID: f64 = 0.02;

/// The closed-form start, which with equal weights is the solution of most models.
pub(super) fn start(
    model: Model,
    handedness: Handedness,
    moments: &Moments,
    points: impl Iterator<Item = Weighted> + Clone,
) -> Shape {
    let dimension = model.dimension();
    let shape = |turn, scales, mirrored| Shape::new(model, moments, turn, scales, mirrored);
    let ones = Vector::repeat(1.0);
    if model.is_general_affine() {
        let mut matrix = moments.affine(&moments.similarity(dimension, false).matrix());
        matrix.m33 = if dimension == 2 { 1.0 } else { matrix.m33 };
        return shape(matrix, ones, false);
    }
    if !model.turns() {
        return shape(Matrix::identity(), ones, false);
    }
    let mut scales = ones;
    if model == Model::Affine9 {
        // Unequal scales would hide a mirror and spoil the rotation, so they are taken out first.
        let [length, _, thickness] = moments.extents();
        if thickness > SOLID * length {
            let matrix = moments.affine(&Matrix::identity());
            scales = Vector::from_fn(|axis, _| matrix.column(axis).norm().max(1e-9));
        }
    }
    let stretch =
        move |(source, target, weight): Weighted| (source.component_mul(&scales), target, weight);
    let stretched = if scales == ones {
        *moments
    } else {
        Moments::of(points.clone().map(stretch))
    };
    let found = choose_handedness(&stretched, dimension, handedness, |matrix| {
        misfit(&stretched, matrix, points.map(stretch))
    });
    if model.has(Parameter::Scale) || model == Model::Affine9 {
        scales.as_mut_slice()[..dimension]
            .iter_mut()
            .for_each(|scale| *scale *= found.scale);
    }
    shape(found.rotation, scales, found.mirrored)
}

/// The weighted sum of the squared residuals of a matrix that maps centroid to centroid.
pub(super) fn misfit(
    moments: &Moments,
    matrix: &Matrix,
    points: impl Iterator<Item = Weighted>,
) -> f64 {
    let residual = |source: Vector, target: Vector| {
        matrix * (source - moments.source_centre) - (target - moments.target_centre)
    };
    points
        .map(|(source, target, weight)| weight * residual(source, target).norm_squared())
        .sum()
}

/// The best similarity, mirrored only if asked for or significantly better.
pub(super) fn choose_handedness(
    moments: &Moments,
    dimension: usize,
    handedness: Handedness,
    misfit: impl FnOnce(&Matrix) -> f64,
) -> Similarity {
    let given = moments.similarity(dimension, handedness == Handedness::Mirrored);
    if handedness != Handedness::Auto || moments.count <= dimension {
        return given;
    }
    let mirrored = moments.similarity(dimension, true);
    let spread = moments.scatter.trace();
    // The least singular value of the cross moments: all the evidence there is for a mirror.
    let evidence = (mirrored.scale - given.rotation.dot(&moments.cross) / spread) * spread / 2.0;
    if evidence <= ROUNDING * mirrored.scale * spread {
        return given;
    }
    // It must beat the proper fit, and the heights above the network's plane must really be
    // reversed. In a large flat network of mere noise the first alone happens half of the time.
    let gain = 2.0 * evidence * (mirrored.scale + given.scale);
    let reversal =
        evidence * evidence / (moments.extents()[dimension - 1].powi(2) * moments.weight);
    let dof = dimension * moments.count - if dimension == 2 { 4 } else { 7 };
    let rounding =
        (100.0 * moments.resolution(mirrored.scale)).powi(2) * moments.weight * dimension as f64;
    let test = FTest::new(
        gain.min(reversal),
        1,
        misfit(&mirrored.matrix()).max(rounding),
        dof,
    );
    if test.is_some_and(|test| test.p_value() < MIRROR_LEVEL) {
        mirrored
    } else {
        given
    }
}
