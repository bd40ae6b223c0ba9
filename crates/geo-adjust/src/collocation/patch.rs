//! Collocation from a few dozen samples: the value, its variance, and each sample against the rest.

use faer::Mat;
use faer::linalg::solvers::{DenseSolveCore, Solve};
use fearless_simd::{Simd, SimdBase, SimdFloat, f64x8};

use super::function::{Kernel, values};
use super::matern::Places;
use super::sample::{Sample, squared};
use crate::distribution::{FTest, Probability};
use crate::sums::sum_of_eight;

/// Real fields are rougher in some places than in others, so each patch scales the variances by its
/// own misfit. The scale of the whole field counts in that as so many observations.
const PRIOR_DOF: usize = 10;

/// How a sample agrees with its neighbours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SampleTest {
    /// What the other samples predict at its site, less its value.
    pub error: [f64; 2],
    /// The standard deviation of each component of that.
    pub sigma: f64,
    /// The probability of so large an error by chance, with suspect neighbours left out.
    pub p_value: f64,
    /// Whether it fails the test.
    pub suspect: bool,
}

/// Eight samples' sites, and their multipliers of the signal's correlation. Unused ones are 0.
#[derive(Default)]
#[repr(align(64))]
struct Terms {
    sites: [[f64; 8]; 2],
    multipliers: [[f64; 8]; 2],
}

/// What gives the values.
pub(super) struct Patch {
    terms: Vec<Terms>,
    /// For each component, the multipliers of [`Kernel::plane`].
    plane: [[f64; 3]; 2],
}

impl Patch {
    pub(super) fn new(kernel: &Kernel, samples: &[Sample]) -> Self {
        let solved = kernel.factor(samples).solve(values(samples));
        let mut terms = Vec::from_iter(samples.chunks(8).map(|_| Terms::default()));
        let mut plane = [[0.0; 3]; 2];
        for (i, sample) in samples.iter().enumerate() {
            for (axis, plane) in plane.iter_mut().enumerate() {
                terms[i / 8].sites[axis][i % 8] = sample.site[axis];
                terms[i / 8].multipliers[axis][i % 8] = kernel.signal_variance * solved[(i, axis)];
                for (sum, trend) in plane.iter_mut().zip(kernel.trend(sample.site)) {
                    *sum += trend * solved[(i, axis)];
                }
            }
        }
        Self { terms, plane }
    }

    #[inline(always)]
    pub(super) fn value<S: Simd>(&self, simd: S, kernel: &Kernel, site: [f64; 2]) -> [f64; 2] {
        let mut sums = [f64x8::splat(simd, 0.0); 2];
        // The places go through memory, since taking the lanes out of a register is slower.
        let mut places = [Places::default(); 8];
        for some in self.terms.chunks(places.len()) {
            for (
                place,
                Terms {
                    sites: [east, north],
                    ..
                },
            ) in places.iter_mut().zip(some)
            {
                let (x, y) = (
                    f64x8::from_slice(simd, east) - site[0],
                    f64x8::from_slice(simd, north) - site[1],
                );
                *place = Places::of(x.mul_add(x, y * y) * kernel.stretch);
            }
            for (place, terms) in places.iter().zip(some) {
                let correlations = kernel.matern.at_eight(simd, place);
                for (sum, multipliers) in sums.iter_mut().zip(&terms.multipliers) {
                    *sum = correlations.mul_add(f64x8::from_slice(simd, multipliers), *sum);
                }
            }
        }
        let [_, x, y] = kernel.plane(site);
        let mut value = [0.0; 2];
        for ((value, sum), [offset, east, north]) in value.iter_mut().zip(sums).zip(self.plane) {
            *value = offset + east * x + north * y + sum_of_eight(sum.into());
        }
        value
    }
}

/// What gives the variances. It is ten times as large as a [`Patch`].
pub(super) struct PatchErrors {
    sites: Vec<[f64; 2]>,
    /// The columns of the Cholesky factor, each from its diagonal down.
    lower: Vec<f64>,
    scale: f64,
}

impl PatchErrors {
    pub(super) fn new(kernel: &Kernel, samples: &[Sample], components: usize) -> Self {
        let (factors, mut whitened) = (kernel.factor(samples), values(samples));
        let (lower, count) = (factors.L(), samples.len());
        lower.solve_lower_triangular_in_place(&mut whitened);
        let squares: f64 = (0..count)
            .map(|i| squared([whitened[(i, 0)], whitened[(i, 1)]]))
            .sum();
        let mut packed = Vec::with_capacity(count * (count + 1) / 2);
        (0..count).for_each(|j| packed.extend((j..count).map(|i| lower[(i, j)])));
        Self {
            sites: samples.iter().map(|sample| sample.site).collect(),
            lower: packed,
            scale: (PRIOR_DOF as f64 + squares) / (PRIOR_DOF + components * count) as f64,
        }
    }

    /// The variance of a component of the value, with the estimated noise.
    pub(super) fn variance(&self, kernel: &Kernel, site: [f64; 2]) -> f64 {
        let mut rest: Vec<_> = self
            .sites
            .iter()
            .map(|&other| kernel.between(site, other))
            .collect();
        let (mut variance, mut lower) = (kernel.between(site, site), &self.lower[..]);
        for j in 0..rest.len() {
            let column;
            (column, lower) = lower.split_at(rest.len() - j);
            let share = rest[j] / column[0];
            variance -= share * share;
            rest[j..]
                .iter_mut()
                .zip(column)
                .for_each(|(value, entry)| *value -= share * entry);
        }
        self.scale * (variance.max(0.0) + kernel.noise_variance)
    }
}

/// Samples from which one after another can be taken out.
struct Remaining {
    /// The inverse of the covariance matrix, and its product with the values.
    inverse: Mat<f64>,
    solved: Vec<[f64; 2]>,
    /// The weighted sum of squares.
    squares: f64,
    members: Vec<usize>,
    components: usize,
}

impl Remaining {
    /// How much the sum of squares would fall without a sample.
    fn fall(&self, i: usize) -> f64 {
        squared(self.solved[i]) / self.inverse[(i, i)]
    }

    /// The sum of squares without a sample, and its degrees of freedom.
    fn rest(&self, i: usize) -> (f64, usize) {
        (
            PRIOR_DOF as f64 + (self.squares - self.fall(i)).max(0.0),
            PRIOR_DOF + self.components * (self.members.len() - 1),
        )
    }

    fn p_value(&self, i: usize) -> f64 {
        let (rest, dof) = self.rest(i);
        FTest::new(self.fall(i), self.components, rest, dof).map_or(1.0, |test| test.p_value())
    }

    fn worst(&self) -> Option<usize> {
        let members = self.members.iter().copied();
        members.max_by(|&a, &b| self.fall(a).total_cmp(&self.fall(b)))
    }

    fn take_out(&mut self, out: usize) {
        self.squares -= self.fall(out);
        self.members.retain(|&member| member != out);
        for &j in &self.members {
            let share = self.inverse[(out, j)] / self.inverse[(out, out)];
            self.solved[j] =
                [0, 1].map(|axis| self.solved[j][axis] - share * self.solved[out][axis]);
            for &i in &self.members {
                self.inverse[(i, j)] -= share * self.inverse[(i, out)];
            }
        }
    }
}

/// Tests the samples of the indices `wanted`, each at the level `alpha`. A blunder also spoils the
/// predictions around it, so the worst is taken out before the next is judged.
pub(super) fn test(
    kernel: &Kernel,
    samples: &[Sample],
    components: usize,
    wanted: &[usize],
    alpha: Probability,
) -> Vec<SampleTest> {
    let factors = kernel.factor(samples);
    let product = factors.solve(values(samples));
    let solved: Vec<_> = (0..samples.len())
        .map(|i| [product[(i, 0)], product[(i, 1)]])
        .collect();
    let square =
        |(a, sample): (&[f64; 2], &Sample)| a[0] * sample.value[0] + a[1] * sample.value[1];
    let mut remaining = Remaining {
        inverse: factors.inverse(),
        squares: solved.iter().zip(samples).map(square).sum(),
        solved,
        members: (0..samples.len()).collect(),
        components,
    };
    let left_out = |&i: &usize| {
        let (precision, (rest, dof)) = (remaining.inverse[(i, i)], remaining.rest(i));
        SampleTest {
            error: remaining.solved[i].map(|part| -part / precision),
            sigma: (rest / dof as f64 / precision).sqrt(),
            p_value: 1.0,
            suspect: false,
        }
    };
    let mut tests: Vec<_> = wanted.iter().map(left_out).collect();

    let mut failed = vec![None; samples.len()];
    // Blunders are the minority, or else there is nothing to judge them by.
    while let Some(worst) = remaining
        .worst()
        .filter(|_| 2 * remaining.members.len() > samples.len() + 2)
    {
        let p_value = remaining.p_value(worst);
        if p_value >= alpha.value() {
            break;
        }
        failed[worst] = Some(p_value);
        remaining.take_out(worst);
    }
    for (test, &i) in tests.iter_mut().zip(wanted) {
        test.suspect = failed[i].is_some();
        test.p_value = failed[i].unwrap_or_else(|| remaining.p_value(i));
    }
    tests
}
