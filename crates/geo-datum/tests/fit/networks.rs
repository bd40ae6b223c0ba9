//! Synthetic networks, and Rinner's.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use geo_datum::fit::{Fit, Pair, Role};
use geo_datum::{
    Affine, Cartesian, Convention, Ellipsoid, Geodetic, Helmert, HelmertParameters, Rotation,
};

pub(crate) const PV: Convention = Convention::PositionVector;

/// SK-42 to WGS 84 as EPSG:5044 has it, in the position-vector convention.
pub(crate) const DATUM_SHIFT: [f64; 7] = [23.57, -140.95, -79.8, 0.0, 0.35, 0.79, -0.22];

pub(crate) fn datum_shift() -> Affine {
    let [x, y, z, rx, ry, rz, s] = DATUM_SHIFT;
    Helmert::exact(HelmertParameters::from_published(
        PV,
        [x, y, z],
        [rx, ry, rz],
        s,
    ))
    .unwrap()
    .into()
}

/// Rinner 1965, as the 1981 article quotes it, with three misprints corrected.
pub(crate) fn rinner() -> Vec<Pair> {
    vec![
        Pair::new([1823.74, 3511.41, 2023.12], [3330.93, -1747.41, -924.98]),
        Pair::new([18645.34, 1833.50, 8073.14], [7079.02, -1253.94, 1495.20]),
        Pair::new([14402.33, 1492.30, 2249.09], [6415.06, -1649.86, -134.17]),
        Pair::new([6003.79, 2470.93, 9698.24], [3928.82, -1656.38, 1190.59]),
    ]
}

pub(crate) struct Random(pub(crate) fastrand::Rng);

impl Random {
    pub(crate) fn seeded(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    pub(crate) fn within(&mut self, limit: f64) -> f64 {
        (2.0 * self.0.f64() - 1.0) * limit
    }

    pub(crate) fn noise(&mut self, sigmas: [f64; 3]) -> Cartesian {
        sigmas
            .map(|sigma| {
                sigma * (-2.0 * (1.0 - self.0.f64()).ln()).sqrt() * (TAU * self.0.f64()).cos()
            })
            .into()
    }

    pub(crate) fn cloud(&mut self, count: usize, extents: [f64; 3]) -> Vec<Cartesian> {
        (0..count)
            .map(|_| extents.map(|extent| self.within(extent)).into())
            .collect()
    }

    /// Geocentric points around Moscow.
    pub(crate) fn site(&mut self, count: usize, degrees: f64) -> Vec<Cartesian> {
        let offsets = self.cloud(count, [degrees / 2.0, degrees, 150.0]);
        let position = |offset: Cartesian| {
            Geodetic::from_degrees(55.75 + offset.x, 37.6 + offset.y, 250.0 + offset.z).unwrap()
        };
        offsets
            .into_iter()
            .map(|offset| Ellipsoid::KRASOVSKY.to_cartesian(position(offset)))
            .collect()
    }

    pub(crate) fn pairs(&mut self, sources: &[Cartesian], truth: &Affine, sigma: f64) -> Vec<Pair> {
        sources
            .iter()
            .map(|&source| Pair::new(source, truth.forward(source) + self.noise([sigma; 3])))
            .collect()
    }

    /// Random rotations, and those at which some parametrisation breaks.
    pub(crate) fn rotations(&mut self) -> Vec<Rotation> {
        let mut vectors = vec![
            [0.0; 3],
            [0.0, 0.0, 1e-9],
            [0.0, 0.0, 1.0],
            [PI / 3.0, PI / 1.5, PI / 1.5],
        ];
        for angle in [PI, FRAC_PI_2, -FRAC_PI_2] {
            vectors.extend([[angle, 0.0, 0.0], [0.0, angle, 0.0], [0.0, 0.0, angle]]);
        }
        vectors.extend(self.cloud(4, [PI; 3]).into_iter().map(Cartesian::to_array));
        vectors
            .into_iter()
            .map(Rotation::from_rotation_vector)
            .collect()
    }
}

/// Scales along the source's axes, then a rotation and a shift.
pub(crate) fn stretched(rotation: Rotation, scales: [f64; 3]) -> Affine {
    let matrix = rotation
        .matrix()
        .map(|row| [0, 1, 2].map(|column| row[column] * scales[column]));
    Affine::new(matrix, Cartesian::new(3e5, -2e4, 1e3)).unwrap()
}

pub(crate) fn swap_xy() -> Affine {
    Affine::plane([[0.0, 1.0], [1.0, 0.0]], [0.0; 2]).unwrap()
}

/// The greatest distance between the fit's images and the true ones.
pub(crate) fn worst(fit: &Fit, truth: &Affine, sources: &[Cartesian]) -> f64 {
    sources
        .iter()
        .map(|&source| {
            (fit.transform().forward(source) - truth.forward(source))
                .length()
                .0
        })
        .fold(0.0, f64::max)
}

#[track_caller]
pub(crate) fn close(got: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(got.len(), expected.len());
    assert!(
        got.iter()
            .zip(expected)
            .all(|(a, b)| (a - b).abs() <= tolerance),
        "{got:?} is not {expected:?}"
    );
}

pub(crate) fn values(fit: &Fit) -> Vec<f64> {
    fit.parameters(PV)
        .iter()
        .map(|(_, estimate)| estimate.value)
        .collect()
}

pub(crate) fn sigmas(fit: &Fit) -> Vec<f64> {
    fit.covariance(PV).unwrap().sigmas()
}

pub(crate) fn displaced(pair: &Pair, error: Cartesian) -> Pair {
    Pair::new(pair.source(), pair.target() + error)
}

pub(crate) fn with_role(fit: &Fit, role: Role) -> Vec<usize> {
    (0..fit.points().len())
        .filter(|&index| fit.points()[index].role == role)
        .collect()
}

/// Holds a count to three standard deviations of the binomial distribution.
#[track_caller]
pub(crate) fn happens_at(rate: f64, count: usize, trials: usize) {
    let expected = rate * trials as f64;
    assert!(
        (count as f64 - expected).abs() <= 3.0 * (expected * (1.0 - rate)).sqrt(),
        "{count} of {trials} at a rate of {rate}"
    );
}
