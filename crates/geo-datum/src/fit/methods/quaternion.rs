//! Axis and angle from the paths of the points (Bezmenov 2008, section 4).

use geo_ellipsoid::Cartesian;
use geo_rotation::{Quaternion, Rotation};

use super::network::{Found, Network, frame};
use crate::fit::moments::{Moments, check_both_spans};
use crate::fit::{DistanceScale, FitError, Model};
use crate::matrix::{Matrix, Vector, from_rows, vector};

/// The rotation between two systems with a common origin, from two points known in both
/// (Bezmenov 2008, formulas 29 to 44). The first point's direction is matched exactly.
///
/// # Errors
/// If the two points lie on one line with the origin, or are not finite.
pub fn rotation_from_two_points(
    source: [Cartesian; 2],
    target: [Cartesian; 2],
) -> Result<Rotation, FitError> {
    let ([a, b], [c, d]) = (source.map(vector), target.map(vector));
    if let Some(point) = [a + c, b + d]
        .iter()
        .position(|sum| !sum.norm().is_finite())
    {
        return Err(FitError::NotFinite { point });
    }
    let triangle = [
        (Vector::zeros(), Vector::zeros(), 1.0),
        (a, c, 1.0),
        (b, d, 1.0),
    ]
    .into_iter();
    check_both_spans(Model::Rigid, &Moments::of(triangle))?;
    Ok(between(&frame(a, b), &frame(c, d)))
}

/// The difference form: the sides of a triangle stand for the points.
pub(super) fn from_three_points(network: &Network, rule: DistanceScale) -> Found {
    let corners @ [a, b, c] = network.triangle();
    let [source, target] = network.frames();
    let rotation = from_rows(between(&source, &target).matrix());
    let scale = network.scale_of_lines([(a, b), (b, c), (c, a)].into_iter(), rule);
    let shift = corners
        .iter()
        .map(|&i| network.target[i] - rotation * network.source[i] * scale)
        .sum::<Vector>()
        / 3.0;
    Found {
        rotation,
        scale,
        shift,
    }
}

/// Every point moves at right angles to the axis, so the cross product of two paths gives it. The
/// paper's two paths are parallel when the axis lies in the points' plane; of the paths of three
/// orthogonal directions, two never are.
fn between(source: &Matrix, target: &Matrix) -> Rotation {
    let paths = target - source;
    let products = [(0, 1), (1, 2), (2, 0)].map(|(i, j)| paths.column(i).cross(&paths.column(j)));
    let Some(axis) = products[super::network::farthest(&products, Vector::norm)].try_normalize(0.0)
    else {
        return Rotation::IDENTITY;
    };
    // The angle between the planes through the axis and the old and new direction farthest from it.
    let farthest = (source.transpose() * axis).iamin();
    let (old, new) = (
        axis.cross(&source.column(farthest)),
        axis.cross(&target.column(farthest)),
    );
    let (sin, cos) = (axis.dot(&old.cross(&new)).atan2(old.dot(&new)) / 2.0).sin_cos();
    Quaternion::new(cos, axis.x * sin, axis.y * sin, axis.z * sin)
        .map_or(Rotation::IDENTITY, Rotation::from_quaternion)
}
