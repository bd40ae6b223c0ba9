//! The papers' estimators. Each works on centred points of equal weight and the same handedness.

mod cayley;
mod complex;
mod differences;
mod differential;
mod iteration;
mod network;
mod quaternion;

pub(super) use differential::solve_with_ellipsoid;
pub use quaternion::rotation_from_two_points;

use geo_rotation::Rotation;

use network::{Found, Network, farthest};

use super::adjust::Solution;
use super::moments::Moments;
use super::setup::Setup;
use super::shape::Shape;
use super::{DistanceScale, Estimator, FitError, Method, Pair};
use crate::matrix::{Matrix, SWAP_XY, Vector, from_rows, to_rows};

/// A tetrahedron is flat if its volume is below this share of its longest edge's cube.
const FLAT: f64 = 1e-9;

/// A method's estimate, and its iterations if it minimises the squared residuals.
pub(super) fn run(
    method: Method,
    options: &Estimator,
    setup: &Setup<'_>,
    least_squares: &Solution,
    excluded: &[bool],
) -> Result<(Shape, Option<usize>), FitError> {
    let (like, dimension) = (least_squares.shape, setup.model.dimension());
    let points = setup.used(excluded).map(|pair| pair.vectors(dimension));
    let centres = Moments::of(points.clone().map(|(source, target)| (source, target, 1.0)));
    let unmirror = if like.mirrored {
        SWAP_XY
    } else {
        Matrix::identity()
    };
    let (source, target) = points
        .map(|(source, target)| {
            (
                unmirror * (source - centres.source_centre),
                target - centres.target_centre,
            )
        })
        .unzip();
    let network = Network {
        source,
        target,
        resolution: centres.resolution(like.scales.x),
    };

    let scale = || network.scale_from_distances(options.distance_scale);
    let direct = |found| (found, None);
    let iterated = |(found, iterations)| (found, Some(iterations));
    let newton_start = || match options.start {
        None => Ok(quaternion::from_three_points(
            &network,
            DistanceScale::Weighted,
        )),
        Some(start) => {
            let matrix = from_rows(start.affine().matrix()) * unmirror;
            let rotation = Rotation::nearest(to_rows(&matrix)).map_err(|_| {
                FitError::Options(
                    "the start values have the other handedness; set the handedness to theirs",
                )
            })?;
            let image =
                crate::matrix::vector(start.forward(crate::matrix::point(centres.source_centre)));
            Ok::<_, FitError>(Found {
                rotation: from_rows(rotation.matrix()),
                scale: start.parameters().scale().factor(),
                shift: image - centres.target_centre,
            })
        }
    };
    let (found, iterations) = match method {
        Method::Newton => iterated(iteration::newton(&network, newton_start()?, false)?),
        Method::NewtonFixed => iterated(iteration::newton(&network, newton_start()?, true)?),
        Method::Photogrammetric => iterated(iteration::photogrammetric(&network)?),
        Method::Complex => iterated(complex::solve(&network)?),
        Method::Differential => iterated(differential::solve(
            options,
            setup,
            excluded,
            least_squares,
            &centres,
        )?),
        Method::Quaternion => direct(quaternion::from_three_points(
            &network,
            options.distance_scale,
        )),
        Method::Schut => direct(cayley::schut(&network, scale())?),
        Method::Rinner => direct(cayley::rinner(&network, scale(), None)?),
        Method::RinnerOriginal => {
            let from_first = network.scale_of_lines(
                (1..network.source.len()).map(|other| (0, other)),
                options.distance_scale,
            );
            direct(cayley::rinner(&network, from_first, Some(0))?)
        }
        Method::Differences => direct(Found {
            rotation: differences::matrix(&network, dimension)?,
            scale: 1.0,
            shift: Vector::zeros(),
        }),
        Method::Svd | Method::LeastSquares => return Ok((like, None)),
    };
    let moved =
        found.rotation * unmirror * (like.source_centre - centres.source_centre) * found.scale;
    let target_centre = centres.target_centre + found.shift + moved;
    Ok((
        Shape {
            turn: found.rotation,
            scales: Vector::repeat(found.scale),
            target_centre,
            ..like
        },
        iterations,
    ))
}

/// The volume test q of the 1981 article (formula 29): the signed volume of a large tetrahedron of
/// the points in the target, over that in the source. It is the scale cubed, and negative between
/// mirrored systems. `None` if the source has no volume.
///
/// In a flat network noise decides its sign, so [`Handedness::Auto`](super::Handedness::Auto)
/// tests the same evidence, from all the points, for significance.
pub fn volume_ratio<'a>(pairs: impl IntoIterator<Item = &'a Pair>) -> Option<f64> {
    let mut pairs = pairs.into_iter().map(|pair| pair.vectors(3)).peekable();
    let origin = *pairs.peek()?;
    let (source, target) = pairs
        .map(|(source, target)| (source - origin.0, target - origin.1))
        .unzip();
    let network = Network {
        source,
        target,
        resolution: 0.0,
    };
    let [a, b, c] = network.triangle();
    let volume = |points: &[Vector], apex: &Vector| {
        (points[b] - points[a])
            .cross(&(points[c] - points[a]))
            .dot(&(apex - points[a]))
    };
    let apex = farthest(&network.source, |point| {
        volume(&network.source, point).abs()
    });
    let [source, target] =
        [&network.source, &network.target].map(|points| volume(points, &points[apex]));
    (source.abs() > FLAT * (network.source[b] - network.source[a]).norm().powi(3))
        .then(|| target / source)
}
