//! The field that samples and their covariance function give.

use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use fearless_simd::{Level, dispatch};

use super::cover::Cover;
use super::error::CollocationError;
use super::function::{CovarianceFunction, Kernel};
use super::patch::{self, Patch, PatchErrors, SampleTest};
use super::sample::{Sample, Samples, quantile};
use crate::distribution::Probability;

/// The errors of so many patches are kept, in about 200 MB. Others are worked out each time.
const KEPT_ERRORS: usize = 12_000;

/// A field, predicted from samples. It is continuous, and so are its slopes between the samples.
///
/// Up to 128 samples the prediction is the exact one. Beyond that it is a smooth blend of
/// predictions from some 60 neighbours each, which are solved when first needed.
///
/// ```
/// use geo_adjust::collocation::{Collocation, CovarianceFunction, Sample, Samples};
///
/// let hill = |[x, y]: [f64; 2]| (x / 3.0).sin() * (y / 4.0).cos();
/// let sites = (0..64).map(|i| [f64::from(i % 8), f64::from(i / 8)]);
/// let samples = Samples::new(sites.map(|site| Sample::scalar(site, hill(site))).collect())?;
///
/// let function = CovarianceFunction::estimate(&samples).expect("a hill is not noise");
/// let field = Collocation::new(samples, function)?;
/// assert!((field.value([2.5, 3.5])[0] - hill([2.5, 3.5])).abs() < 0.002);
/// assert!(field.variance([12.0, 3.5]) > field.variance([2.5, 3.5]));
/// # Ok::<(), geo_adjust::collocation::CollocationError>(())
/// ```
pub struct Collocation {
    samples: Samples,
    function: CovarianceFunction,
    pub(super) kernel: Kernel,
    cover: Cover,
    patches: Vec<OnceLock<Patch>>,
    errors: Vec<OnceLock<Box<PatchErrors>>>,
    errors_kept: AtomicUsize,
}

impl Collocation {
    /// The field of these samples under this function.
    ///
    /// # Errors
    /// If the function is not valid.
    pub fn new(samples: Samples, function: CovarianceFunction) -> Result<Self, CollocationError> {
        let (kernel, cover) = (Kernel::new(&function, &samples)?, Cover::new(&samples));
        Ok(Self {
            patches: (0..cover.len()).map(|_| OnceLock::new()).collect(),
            errors: (0..cover.len()).map(|_| OnceLock::new()).collect(),
            errors_kept: AtomicUsize::new(0),
            samples,
            function,
            kernel,
            cover,
        })
    }

    /// The samples.
    pub fn samples(&self) -> &Samples {
        &self.samples
    }

    /// The covariance function.
    pub fn function(&self) -> &CovarianceFunction {
        &self.function
    }

    /// The field at a site, without the noise. A scalar's second component is 0.
    pub fn value(&self, site: [f64; 2]) -> [f64; 2] {
        self.values(&[site])[0]
    }

    /// The same at several sites, which is quicker for a few dozen at a time.
    pub fn values(&self, sites: &[[f64; 2]]) -> Vec<[f64; 2]> {
        dispatch!(Level::new(), simd => self.cover.blend(simd, sites, #[inline(always)] |square, site| {
            let solve = || Patch::new(&self.kernel, &self.gather(&self.cover.members(square)));
            self.patches[square].get_or_init(solve).value(simd, &self.kernel, site)
        }))
    }

    /// The variance of each component of [`value`](Self::value), scaled by how well the samples
    /// nearby fit the function. It includes the estimated noise, which may as well be a ripple too
    /// fine for the samples to show, but not their known variances.
    pub fn variance(&self, site: [f64; 2]) -> f64 {
        let of_square = |square: usize, site| {
            let solve = || {
                let samples = self.gather(&self.cover.members(square));
                Box::new(PatchErrors::new(
                    &self.kernel,
                    &samples,
                    self.samples.components(),
                ))
            };
            let kept = &self.errors[square];
            let has_room = || self.errors_kept.fetch_add(1, Ordering::Relaxed) < KEPT_ERRORS;
            let variance = if kept.get().is_some() || has_room() {
                kept.get_or_init(solve).variance(&self.kernel, site)
            } else {
                solve().variance(&self.kernel, site)
            };
            [variance, 0.0]
        };
        dispatch!(Level::baseline(), simd => self.cover.blend(simd, &[site], of_square))[0][0]
    }

    /// Predicts each sample from the others, and tests it at the level `alpha`. A sample has no
    /// test if dozens of others share its very site.
    pub fn leave_one_out(&self, alpha: Probability) -> Vec<Option<SampleTest>> {
        let homes = self
            .samples
            .all
            .iter()
            .map(|sample| self.cover.home(sample.site));
        let mut homes: Vec<(usize, usize)> = homes.zip(0..).collect();
        homes.sort_unstable();
        let mut tests = vec![None; homes.len()];
        for residents in homes.chunk_by(|a, b| a.0 == b.0) {
            let members = self.cover.members(residents[0].0);
            let places = residents
                .iter()
                .filter_map(|resident| members.binary_search(&resident.1).ok());
            let places: Vec<_> = places.collect();
            let (samples, components) = (self.gather(&members), self.samples.components());
            let found = patch::test(&self.kernel, &samples, components, &places, alpha);
            for (place, test) in places.into_iter().zip(found) {
                tests[members[place]] = Some(test);
            }
        }
        tests
    }

    /// The factor, above 1, that the standard deviations need for 95 % of new errors to lie within
    /// 1.96 of them. Real errors have longer tails than normal ones, and the function's four
    /// parameters were fitted to these very samples.
    pub fn widening(&self, tests: &[Option<SampleTest>]) -> f64 {
        let ratios = tests
            .iter()
            .flatten()
            .filter(|test| !test.suspect)
            .flat_map(|test| {
                let errors = &test.error[..self.samples.components()];
                errors.iter().map(|error| error.abs() / test.sigma)
            });
        let values = (self.samples.components() * self.samples.all.len()) as f64;
        (quantile(ratios.chain([0.0]).collect(), 0.95) / 1.96).max(1.0) * (1.0 + 4.0 / values)
    }

    fn gather(&self, members: &[usize]) -> Vec<Sample> {
        members
            .iter()
            .map(|&index| self.samples.all[index])
            .collect()
    }
}

impl fmt::Debug for Collocation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Collocation")
            .field("samples", &self.samples.all.len())
            .field("function", &self.function)
            .finish_non_exhaustive()
    }
}
