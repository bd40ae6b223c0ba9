//! Iterating on three angles, a scale and three shifts at once.

use geo_adjust::{Algorithm, Equations, Options, Problem, Weight};
use geo_rotation::{Euler, Radians, Rotation, Sense, Sequence};

use super::network::{Found, Network};
use crate::fit::{DistanceScale, FitError};
use crate::matrix::{Matrix, Vector, from_rows};

const MAX_ITERATIONS: usize = 100;

/// The angles of a paper, between two fixed frames: the rotation is `after` · A(angles) · `before`.
struct Angles {
    sequence: Sequence,
    sense: Sense,
    before: Matrix,
    after: Matrix,
}

/// Bezmenov 2008, section 2, with P = Ωy Ωx Ωz. The angles count from the start rotation, so that
/// they never come near their singularity at ωx = ±90°.
pub(super) fn newton(
    network: &Network,
    start: Found,
    keep_derivatives: bool,
) -> Result<(Found, usize), FitError> {
    let angles = Angles {
        sequence: Sequence::Zxy,
        sense: Sense::Passive,
        before: start.rotation,
        after: Matrix::identity(),
    };
    let Found { scale, shift, .. } = start;
    angles.iterate(
        network,
        [0.0, 0.0, 0.0, scale, shift.x, shift.y, shift.z],
        keep_derivatives,
    )
}

/// Method 3 of the 1981 article, from its start angles, with A = Ry(−α) Rx(ω) Rz(κ). Beyond 30° it
/// goes through transition frames, whose z is the normal of the network and whose x is the azimuth
/// of its longest line: for geocentric points, the article's topocentric frame.
pub(super) fn photogrammetric(network: &Network) -> Result<(Found, usize), FitError> {
    let [source, target] = network.frames();
    let small = (target * source.transpose()).trace() > 1.0 + 2.0 * 30f64.to_radians().cos();
    let (before, after) = if small {
        (Matrix::identity(), Matrix::identity())
    } else {
        (source.transpose(), target)
    };
    let [a, b, _] = network.triangle();
    let scale = network.scale_of_lines([(a, b)].into_iter(), DistanceScale::Weighted);
    Angles {
        sequence: Sequence::Yxz,
        sense: Sense::Active,
        before,
        after,
    }
    .iterate(network, [0.01, 0.01, 0.01, scale, 0.0, 0.0, 0.0], false)
}

impl Angles {
    /// The rotation, and its derivatives by the angles.
    fn at(&self, unknowns: &[f64]) -> (Matrix, [Matrix; 3]) {
        let euler = Euler::new(
            self.sequence,
            self.sense,
            [0, 1, 2].map(|i| Radians(unknowns[i])),
        );
        let framed = |rows| self.after * from_rows(rows) * self.before;
        (
            framed(Rotation::from_euler(euler).matrix()),
            euler.derivatives().map(framed),
        )
    }

    fn iterate(
        &self,
        network: &Network,
        start: [f64; 7],
        keep_derivatives: bool,
    ) -> Result<(Found, usize), FitError> {
        let model = |unknowns: &[f64], equations: &mut Equations<'_>| {
            let (matrix, shift) = (
                self.at(unknowns).0 * unknowns[3],
                Vector::from_column_slice(&unknowns[4..]),
            );
            let linearised_at = if keep_derivatives { &start } else { unknowns };
            let (rotation, by_angles) = self.at(linearised_at);
            for (source, target) in network.pairs() {
                let ([u, v, w], turned) = (
                    by_angles.map(|slope| slope * source * linearised_at[3]),
                    rotation * source,
                );
                let unit = Matrix::identity();
                let rows = [0, 1, 2].map(|i| {
                    [
                        u[i],
                        v[i],
                        w[i],
                        turned[i],
                        unit[(i, 0)],
                        unit[(i, 1)],
                        unit[(i, 2)],
                    ]
                });
                equations.push(
                    (matrix * source + shift - target).as_slice(),
                    rows.as_flattened(),
                    Weight::Unit,
                );
            }
        };
        let options = Options::default()
            .with_algorithm(Algorithm::GaussNewton)
            .with_max_iterations(MAX_ITERATIONS);
        let names = [
            "first angle",
            "second angle",
            "third angle",
            "s",
            "tx",
            "ty",
            "tz",
        ];
        let adjustment = Problem::new(names, model)
            .with_resolution(network.resolution)
            .solve(&start, &options)?;
        let unknowns = adjustment.parameters();
        let found = Found {
            rotation: self.at(unknowns).0,
            scale: unknowns[3],
            shift: Vector::from_column_slice(&unknowns[4..]),
        };
        check_minimum(network, &found, adjustment.iterations())?;
        Ok((found, adjustment.iterations()))
    }
}

/// From a poor start Newton's method also settles on a saddle, or on a negative scale.
pub(super) fn check_minimum(
    network: &Network,
    found: &Found,
    iterations: usize,
) -> Result<(), FitError> {
    let turned: Matrix = network
        .pairs()
        .map(|(source, target)| target * (found.rotation * source).transpose())
        .sum();
    let curvature = Matrix::from_diagonal_element(turned.trace()) - turned.symmetric_part();
    if found.scale > 0.0 && curvature.cholesky().is_some() {
        Ok(())
    } else {
        Err(FitError::FalseMinimum { iterations })
    }
}
