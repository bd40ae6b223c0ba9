//! The seven parameters that a definition may carry, as `+towgs84` does.

use geo_datum::{Affine, Convention, DefinitionError, Helmert, HelmertParameters};
use geo_ellipsoid::Angle;

use crate::system::definition::{Seven, other_convention};

pub fn parameters([tx, ty, tz, rx, ry, rz, s]: Seven) -> HelmertParameters {
    HelmertParameters::from_published(Convention::PositionVector, [tx, ty, tz], [rx, ry, rz], s)
}

pub fn position_vector(parameters: HelmertParameters) -> Seven {
    match parameters.convention() {
        Convention::PositionVector => parameters.to_array(),
        Convention::CoordinateFrame => other_convention(parameters.to_array()),
    }
}

/// The same shift as one made about `pivot`, but made about the centre of the ellipsoid.
pub fn about_the_centre([tx, ty, tz, rx, ry, rz, s]: Seven, [x, y, z]: [f64; 3]) -> Seven {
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
pub fn matrix(seven: Seven) -> Result<Affine, DefinitionError> {
    Helmert::small_angle(parameters(seven)).map(Affine::from)
}

/// The parameters of a product or an inverse of such matrices, which is one itself to a millimetre.
pub fn nearest(affine: &Affine) -> Seven {
    let (m, [tx, ty, tz]) = (affine.matrix(), affine.translation().to_array());
    let scale = (m[0][0] + m[1][1] + m[2][2]) / 3.0;
    let [rx, ry, rz] = [m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]]
        .map(|twice| Angle::from_radians(twice / 2.0 / scale).degrees() * 3600.0);
    [tx, ty, tz, rx, ry, rz, (scale - 1.0) * 1e6].map(|value| (value * 1e6).round() / 1e6)
}
