//! The points as the papers' methods take them, and what the methods share.

use crate::fit::DistanceScale;
use crate::matrix::{Matrix, Vector};

/// The scale comes from at most so many lines from each point, which keeps the time linear.
const LINES: usize = 100;

/// The points in use, about their plain centroids, with the source unmirrored.
pub(super) struct Network {
    pub(super) source: Vec<Vector>,
    pub(super) target: Vec<Vector>,
    /// The rounding error of a residual.
    pub(super) resolution: f64,
}

/// target = scale · rotation · source + shift, for a [`Network`].
#[derive(Clone, Copy)]
pub(super) struct Found {
    pub(super) rotation: Matrix,
    pub(super) scale: f64,
    pub(super) shift: Vector,
}

impl Network {
    pub(super) fn pairs(&self) -> impl Iterator<Item = (Vector, Vector)> + Clone {
        self.source.iter().copied().zip(self.target.iter().copied())
    }

    /// Formulas (3) and (4) of the 1981 article, over all lines, or over some from each point.
    pub(super) fn scale_from_distances(&self, rule: DistanceScale) -> f64 {
        let count = self.source.len();
        if rule == DistanceScale::Successive {
            return self.scale_of_lines((1..count).map(|next| (next - 1, next)), rule);
        }
        let lines = (0..count).flat_map(|i| {
            (i + 1..count)
                .step_by(count.div_ceil(LINES))
                .map(move |j| (i, j))
        });
        self.scale_of_lines(lines, rule)
    }

    pub(super) fn scale_of_lines(
        &self,
        lines: impl Iterator<Item = (usize, usize)>,
        rule: DistanceScale,
    ) -> f64 {
        let lengths = lines.map(|(i, j)| {
            (
                (self.source[i] - self.source[j]).norm(),
                (self.target[i] - self.target[j]).norm(),
            )
        });
        let (sum, weights) = lengths.filter(|(source, _)| *source > 0.0).fold(
            (0.0, 0.0),
            |(sum, weights), (source, target)| match rule {
                DistanceScale::Mean | DistanceScale::Successive => {
                    (sum + target / source, weights + 1.0)
                }
                _ => (sum + target, weights + source),
            },
        );
        if rule == DistanceScale::Unit {
            1.0
        } else {
            sum / weights
        }
    }

    /// Three points that span a large triangle, with the longest side first.
    pub(super) fn triangle(&self) -> [usize; 3] {
        let first = farthest(&self.source, |point| point.norm());
        let second = farthest(&self.source, |point| (point - self.source[first]).norm());
        let side = self.source[second] - self.source[first];
        [
            first,
            second,
            farthest(&self.source, |point| {
                (point - self.source[first]).cross(&side).norm()
            }),
        ]
    }

    /// The triangle's own axes in the source and in the target, as columns.
    pub(super) fn frames(&self) -> [Matrix; 2] {
        let [a, b, c] = self.triangle();
        [&self.source, &self.target]
            .map(|points| frame(points[b] - points[a], points[c] - points[a]))
    }
}

pub(super) fn farthest(points: &[Vector], distance: impl Fn(&Vector) -> f64) -> usize {
    (0..points.len())
        .max_by(|&a, &b| distance(&points[a]).total_cmp(&distance(&points[b])))
        .unwrap_or(0)
}

/// Right-handed unit axes, as columns: along `first`, across it, and normal to both vectors.
pub(super) fn frame(first: Vector, second: Vector) -> Matrix {
    let along = first.normalize();
    let normal = along.cross(&second).normalize();
    let across = normal.cross(&along).normalize();
    Matrix::from_columns(&[along, across, along.cross(&across)])
}
