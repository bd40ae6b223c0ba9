//! The seven parameters that a definition may carry, as `+towgs84` does.

use geo_datum::{Affine, Convention, DefinitionError, Helmert, HelmertParameters};
use geo_ellipsoid::Angle;

use crate::system::definition::{Seven, other_convention};

pub(crate) fn parameters([tx, ty, tz, rx, ry, rz, s]: Seven) -> HelmertParameters {
    HelmertParameters::from_published(Convention::PositionVector, [tx, ty, tz], [rx, ry, rz], s)
}

pub(crate) fn position_vector(parameters: HelmertParameters) -> Seven {
    match parameters.convention() {
        Convention::PositionVector => parameters.to_array(),
        Convention::CoordinateFrame => other_convention(parameters.to_array()),
    }
}

/// The same shift as one made about `pivot`, but made about the centre of the ellipsoid.
pub(crate) fn about_the_centre([tx, ty, tz, rx, ry, rz, s]: Seven, [x, y, z]: [f64; 3]) -> Seven {
    let scale = s * 1e-6;
    let [a, b, c] =
        [rx, ry, rz].map(|seconds| Angle::from_arcseconds(seconds).radians() * (1.0 + scale));
    let moved = [
        scale * x + b * z - c * y,
        scale * y + c * x - a * z,
        scale * z + a * y - b * x,
    ];
    [tx - moved[0], ty - moved[1], tz - moved[2], rx, ry, rz, s]
}

/// The shift as a matrix, if the parameters are valid.
pub(crate) fn matrix(seven: Seven) -> Result<Affine, DefinitionError> {
    Helmert::small_angle(parameters(seven)).map(Affine::from)
}
