//! How a transformation turns and scales short vectors at each point.

use nalgebra::{Matrix3, Vector3};

use super::axes::{Along, Axes};

/// In metres. Rounding costs a billionth of it, and the Earth's curvature a ten-millionth.
const STEP: f64 = 1.0;

/// Moves points in place. One that cannot be moved becomes NaN.
pub(crate) type Transform<'a> = &'a dyn Fn(&mut [[f64; 3]]);

/// The derivatives at one point, in metres along the coordinates of both sides.
pub(super) struct Jacobian<'a> {
    axes: &'a [Axes; 2],
    points: [[f64; 3]; 2],
    matrix: Matrix3<f64>,
}

impl<'a> Jacobian<'a> {
    /// One for each point.
    pub(super) fn at(
        points: &[[f64; 3]],
        axes: &'a [Axes; 2],
        transform: Transform<'_>,
    ) -> Vec<Self> {
        let [from, to] = axes;
        let moved = |axis: usize, metres: f64| {
            let step = |&(mut point): &[f64; 3]| {
                point[axis] += metres / from.metres_per_unit(point)[axis].max(f64::EPSILON);
                point
            };
            let mut points: Vec<_> = points.iter().map(step).collect();
            transform(&mut points);
            points
        };
        let images = moved(0, 0.0);
        let steps = [0, 1, 2].map(|axis| [STEP, -STEP].map(|step| (step, moved(axis, step))));
        let one = |(index, &point): (usize, &[f64; 3])| {
            let (image, metres) = (images[index], to.metres_per_unit(images[index]));
            let slope = |(step, moved): &(f64, Vec<[f64; 3]>)| {
                Vector3::from_fn(|axis, _| (moved[index][axis] - image[axis]) * metres[axis] / step)
            };
            // One of the two steps may cross the edge of a zone, a grid or the map, and then leaps or fails.
            let column = |both: &[_; 2]| match both.each_ref().map(slope) {
                [ahead, back] if ahead.norm().is_nan() || back.norm() < ahead.norm() => back,
                [ahead, _] => ahead,
            };
            Self {
                axes,
                points: [point, image],
                matrix: Matrix3::from_columns(&steps.each_ref().map(column)),
            }
        };
        points.iter().enumerate().map(one).collect()
    }

    pub(super) fn has_image(&self) -> bool {
        !self.points[1][0].is_nan()
    }

    /// From components along some directions of the source to those along some of the target.
    pub(super) fn between(&self, along: [Along; 2]) -> Option<Matrix3<f64>> {
        let turn = |side: usize| self.axes[side].turn_from(along[side], self.points[side]);
        let matrix = turn(1)?.transpose() * self.matrix * turn(0)?;
        matrix
            .iter()
            .all(|value| value.is_finite())
            .then_some(matrix)
    }
}
