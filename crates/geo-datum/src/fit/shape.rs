//! A model near its start values, in unknowns that are fit for solving.
//!
//! The unknowns are small changes about the centroid, each in metres at the edge of the network.
//! They are hardly correlated and have no singularity, whatever the rotation. The published
//! parameters, which have both, are derived from them.

use std::f64::consts::PI;

use geo_rotation::{Euler, Radians, Rotation, Sense, Sequence};

use super::moments::Moments;
use super::parameter::Effect;
use super::{Model, Parameter};
use crate::Convention;
use crate::matrix::{Matrix, SWAP_XY, Vector, from_rows, to_rows};
use crate::units::RADIANS_PER_ARCSECOND;

/// matrix = turn · (x and y exchanged, if mirrored) · diag(scales).
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) model: Model,
    /// The rotation, the small-angle matrix, or all of a general affine matrix.
    pub(super) turn: Matrix,
    pub(super) scales: Vector,
    pub(super) mirrored: bool,
    pub(super) source_centre: Vector,
    /// The image of the source's centre.
    pub(super) target_centre: Vector,
    /// The source network's radius.
    pub(super) radius: f64,
    /// The convention, if any, in which fixed angles call for a middle angle beyond ±90°.
    pub(super) overturned: Option<Convention>,
}

/// The transformation at some values of the unknowns.
#[derive(Clone, Debug)]
pub(super) struct State {
    pub(super) turn: Matrix,
    pub(super) scales: Vector,
    pub(super) matrix: Matrix,
    /// The move of the centre's image.
    pub(super) shift: Vector,
    /// One for each unknown.
    pub(super) slopes: Vec<Slope>,
}

/// The derivatives of a state's parts by one unknown.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slope {
    turn: Matrix,
    scales: Vector,
    pub(super) matrix: Matrix,
    pub(super) shift: Vector,
}

/// The axial vector of a matrix's skew part.
pub(super) fn axial(matrix: &Matrix) -> Vector {
    Vector::new(
        matrix.m32 - matrix.m23,
        matrix.m13 - matrix.m31,
        matrix.m21 - matrix.m12,
    ) / 2.0
}

fn euler_of(angles: &Vector, convention: Convention) -> Euler {
    let angles = [angles.x, angles.y, angles.z].map(Radians);
    Euler::new(Sequence::Xyz, convention.sense(), angles)
}

/// The second set of angles that every rotation has.
fn other_angles(angles: &Vector) -> Vector {
    Vector::new(angles.x, -angles.y, angles.z).map(|angle| angle - PI.copysign(angle))
}

impl Shape {
    pub(super) fn new(
        model: Model,
        moments: &Moments,
        turn: Matrix,
        scales: Vector,
        mirrored: bool,
    ) -> Self {
        let radius = Some(moments.radius())
            .filter(|&radius| radius > 0.0)
            .unwrap_or(1.0);
        Self {
            model,
            turn,
            scales,
            mirrored,
            source_centre: moments.source_centre,
            target_centre: moments.target_centre,
            radius,
            overturned: None,
        }
    }

    pub(super) fn start(&self) -> Vec<f64> {
        vec![0.0; self.model.parameters().len()]
    }

    /// The metres at the network's edge that a turn of one radian makes.
    pub(super) fn lever(&self) -> f64 {
        self.radius * self.scales.x.abs()
    }

    fn compose(&self, turn: &Matrix, scales: &Vector) -> Matrix {
        let unscaled = if self.mirrored { turn * SWAP_XY } else { *turn };
        unscaled * Matrix::from_diagonal(scales)
    }

    pub(super) fn at(&self, unknowns: &[f64]) -> State {
        let effects = self
            .model
            .parameters()
            .iter()
            .map(|parameter| parameter.effect());
        let mut angles = [Radians(0.0); 3];
        let mut slopes = vec![Slope::default(); unknowns.len()];
        let (mut turn, mut scales, mut shift) = (self.turn, self.scales, Vector::zeros());
        for ((effect, slope), &value) in effects.clone().zip(&mut slopes).zip(unknowns) {
            match effect {
                Effect::Shift(axis) => slope.shift[axis] = 1.0,
                Effect::Angle(axis) if self.model.is_small_angle() => {
                    slope.turn = Vector::ith(axis, 1.0 / self.lever()).cross_matrix()
                }
                Effect::Angle(axis) => angles[axis] = Radians(value / self.lever()),
                Effect::Stretch(Some(axis)) => slope.scales[axis] = 1.0 / self.radius,
                Effect::Stretch(None) => {
                    slope.scales.as_mut_slice()[..self.model.dimension()].fill(1.0 / self.radius)
                }
                Effect::Element(row, column) => slope.turn[(row, column)] = 1.0 / self.radius,
            }
            turn += slope.turn * value;
            scales += slope.scales * value;
            shift += slope.shift * value;
        }
        if self.model.turns() {
            let euler = Euler::new(Sequence::Xyz, Sense::Active, angles);
            let derivatives = euler.derivatives();
            turn = from_rows(Rotation::from_euler(euler).matrix()) * self.turn;
            for (effect, slope) in effects.zip(&mut slopes) {
                if let Effect::Angle(axis) = effect {
                    slope.turn = from_rows(derivatives[axis]) * self.turn / self.lever();
                }
            }
        }
        for slope in &mut slopes {
            slope.matrix = self.compose(&slope.turn, &scales) + self.compose(&turn, &slope.scales);
        }
        State {
            turn,
            scales,
            matrix: self.compose(&turn, &scales),
            shift,
            slopes,
        }
    }

    /// The image of the source's origin.
    pub(super) fn translation(&self, state: &State) -> Vector {
        (self.target_centre - state.matrix * self.source_centre) + state.shift
    }

    /// The three angles, and the matrix that takes a change of `turn` to their changes.
    fn angles(
        &self,
        turn: &Matrix,
        convention: Convention,
    ) -> (Vector, impl Fn(&Matrix) -> Vector + use<>) {
        let mut angles = axial(turn) * convention.sign();
        let (mut per_spin, mut back) = (
            Matrix::from_diagonal_element(convention.sign()),
            Matrix::identity(),
        );
        if self.model.turns() {
            let rotation = Rotation::from_matrix(to_rows(turn)).unwrap_or(Rotation::IDENTITY);
            let usual = rotation.euler(Sequence::Xyz, convention.sense());
            angles = usual.angles().map(|angle| angle.0).into();
            if self.overturned == Some(convention) {
                angles = other_angles(&angles);
            }
            let euler = euler_of(&angles, convention);
            back = turn.transpose();
            let spins = Matrix::from_columns(
                &euler
                    .derivatives()
                    .map(|derivative| axial(&(from_rows(derivative) * back))),
            );
            // At gimbal lock two axes coincide. The nudge gives their angles a huge but finite variance.
            let nudged =
                || (spins + Matrix::from_diagonal(&Vector::new(1e-15, 2e-15, 3e-15))).try_inverse();
            per_spin = spins
                .try_inverse()
                .filter(|inverse| inverse.norm() < 1e17)
                .or_else(nudged)
                .unwrap_or(per_spin);
        }
        (angles, move |change: &Matrix| {
            per_spin * axial(&(change * back))
        })
    }

    /// Each published parameter's value, and its derivatives by the unknowns.
    pub(super) fn published(&self, state: &State, convention: Convention) -> Vec<(f64, Vec<f64>)> {
        let (angles, angle_changes) = self.angles(&state.turn, convention);
        let (translation, pivot) = match self.model {
            Model::MolodenskyBadekas => (
                self.target_centre - self.source_centre + state.shift,
                Vector::zeros(),
            ),
            _ => (self.translation(state), self.source_centre),
        };
        let each = |value: f64, slope: &dyn Fn(&Slope) -> f64| {
            (value + 0.0, state.slopes.iter().map(slope).collect())
        };
        let publish = |parameter: &Parameter| match parameter.effect() {
            Effect::Shift(axis) => each(translation[axis], &|slope| {
                (slope.shift - slope.matrix * pivot)[axis]
            }),
            Effect::Angle(axis) => each(angles[axis] / RADIANS_PER_ARCSECOND, &|slope| {
                angle_changes(&slope.turn)[axis] / RADIANS_PER_ARCSECOND
            }),
            Effect::Stretch(axis) => {
                each((state.scales[axis.unwrap_or(0)] - 1.0) * 1e6, &|slope| {
                    slope.scales[axis.unwrap_or(0)] * 1e6
                })
            }
            Effect::Element(row, column) => each(state.matrix[(row, column)], &|slope| {
                slope.matrix[(row, column)]
            }),
        };
        self.model.parameters().iter().map(publish).collect()
    }

    /// Puts fixed angles, scales and elements into the start values, however far they were.
    pub(super) fn holding(mut self, convention: Convention, fixed: &[(Parameter, f64)]) -> Self {
        let (mut angles, mut turned) = (self.angles(&self.turn, convention).0, false);
        let distance = |angles: &Vector| -> f64 {
            let each = fixed
                .iter()
                .map(|&(parameter, value)| match parameter.effect() {
                    Effect::Angle(axis) => {
                        1.0 - (angles[axis] - value * RADIANS_PER_ARCSECOND).cos()
                    }
                    _ => 0.0,
                });
            each.sum()
        };
        let in_space = self.model.turns() && self.model.dimension() == 3;
        if in_space && distance(&other_angles(&angles)) < distance(&angles) {
            angles = other_angles(&angles);
        }
        for &(parameter, value) in fixed {
            match parameter.effect() {
                Effect::Shift(_) => {}
                Effect::Angle(axis) => {
                    (angles[axis], turned) = (value * RADIANS_PER_ARCSECOND, true)
                }
                Effect::Stretch(Some(axis)) => self.scales[axis] = 1.0 + value / 1e6,
                Effect::Stretch(None) => {
                    self.scales.as_mut_slice()[..self.model.dimension()].fill(1.0 + value / 1e6)
                }
                Effect::Element(row, column) => self.turn[(row, column)] = value,
            }
        }
        if turned && self.model.turns() {
            self.overturned = (angles.y.cos() < 0.0).then_some(convention);
            self.turn = from_rows(Rotation::from_euler(euler_of(&angles, convention)).matrix());
        } else if turned {
            self.turn = Matrix::identity() + (angles * convention.sign()).cross_matrix();
        }
        self
    }
}
