//! What a transformation does to directions. Whatever it is, a short step along each axis shows that.

use geo_ellipsoid::{Angle, Ellipsoid};

use crate::system::CoordinateKind;

pub(crate) type Vector = [f64; 3];

/// By rows: what a step of 1 along an axis of the input does to the output.
pub(crate) type Steps = [Vector; 3];

pub(crate) fn difference(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}

pub(crate) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(crate) fn cross(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

pub(crate) fn length([a, b, c]: Vector) -> f64 {
    a.hypot(b).hypot(c)
}

pub(crate) fn combined(weights: [f64; 3], vectors: Steps) -> Vector {
    [0, 1, 2].map(|axis| dot(weights, vectors.map(|vector| vector[axis])))
}

/// Negative for a mirror.
pub(crate) fn volume([a, b, c]: Steps) -> f64 {
    dot(a, cross(b, c))
}

/// The metres in a unit of each of a system's coordinates, at a latitude if they are angles.
pub(crate) fn metres(kind: CoordinateKind, [positions, heights]: [f64; 2], north: f64) -> Vector {
    if kind != CoordinateKind::Geodetic {
        return [positions, positions, heights];
    }
    // Other ellipsoids differ by less than a normal's precision.
    let (earth, latitude) = (Ellipsoid::WGS84, Angle::from_degrees(north));
    let parallel = earth.prime_vertical_radius(latitude).0 * latitude.radians().cos();
    [
        parallel.to_radians(),
        earth.meridian_radius(latitude).0.to_radians(),
        heights,
    ]
}

/// A normal stays square to its surface and on the same side of it, and keeps its length. `None` for one
/// of no length, which stands for none.
pub(crate) fn turned_normal(normal: Vector, steps: Steps) -> Option<Vector> {
    let faces = [0, 1, 2].map(|axis| cross(steps[(axis + 1) % 3], steps[(axis + 2) % 3]));
    let turned = combined(normal, faces);
    let scale = (length(normal) / length(turned)).copysign(volume(steps));
    scale.is_normal().then(|| turned.map(|part| part * scale))
}
