//! The covariance function, and the covariance matrix that it gives to samples.

use faer::linalg::solvers::Llt;
use faer::{Mat, Side};

use super::error::CollocationError;
use super::matern::Matern;
use super::sample::{LARGEST, Sample, Samples, squared_gap};

/// This share of the variance is added as noise, to outweigh the error of the Matérn table.
const JITTER: f64 = 1e-8;

/// How a field's values go together with distance. Sizes are standard deviations of one
/// component, in the unit of the values.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct CovarianceFunction {
    /// Matérn's ν, from 0.5 to 2.5 in steps of 0.25. At 0.5 the field is rough, and near 1 it bends
    /// like a thin plate.
    pub smoothness: f64,
    /// The distance at which the signal's correlation has fallen to 0.37 (ν = 0.5) or 0.52 (ν = 2.5).
    pub range: f64,
    /// The size of the signal.
    pub signal: f64,
    /// The size of the noise that each sample has beyond its known variance.
    pub noise: f64,
    /// The size of an unknown offset, and of an unknown tilt at the edge of the sites. It stands
    /// for a trend that was taken out of the samples with errors of its own.
    pub trend: f64,
}

impl CovarianceFunction {
    /// A function with no trend.
    pub const fn new(smoothness: f64, range: f64, signal: f64, noise: f64) -> Self {
        Self {
            smoothness,
            range,
            signal,
            noise,
            trend: 0.0,
        }
    }
}

/// A covariance function, ready for the samples of one field.
#[derive(Clone, Copy)]
pub(super) struct Kernel {
    pub(super) matern: Matern,
    /// Turns a squared distance into Matérn's x².
    pub(super) stretch: f64,
    pub(super) signal_variance: f64,
    pub(super) noise_variance: f64,
    trend_variance: f64,
    centre: [f64; 2],
    per_radius: f64,
}

impl Kernel {
    pub(super) fn new(
        function: &CovarianceFunction,
        samples: &Samples,
    ) -> Result<Self, CollocationError> {
        let within =
            |least: f64, sizes: [f64; 2]| sizes.iter().all(|size| (least..=LARGEST).contains(size));
        let is_valid = within(LARGEST.powi(-2), [function.range, function.signal])
            && within(0.0, [function.noise, function.trend]);
        let matern = Matern::new(function.smoothness)
            .filter(|_| is_valid)
            .ok_or(CollocationError::Function)?;
        Ok(Self {
            matern,
            stretch: 2.0 * function.smoothness / function.range.powi(2),
            signal_variance: function.signal.powi(2),
            noise_variance: function.noise.powi(2),
            trend_variance: function.trend.powi(2),
            centre: samples.centre,
            per_radius: samples.radius().recip(),
        })
    }

    /// The covariance of the signal.
    #[inline]
    pub(super) fn signal(&self, a: [f64; 2], b: [f64; 2]) -> f64 {
        self.signal_variance * self.matern.at(squared_gap(a, b) * self.stretch)
    }

    /// The offset and the two tilts at a site.
    #[inline]
    pub(super) fn plane(&self, site: [f64; 2]) -> [f64; 3] {
        let [x, y] = [0, 1].map(|axis| (site[axis] - self.centre[axis]) * self.per_radius);
        [1.0, x, y]
    }

    /// The covariances of the trend at a site with the terms of [`plane`](Self::plane).
    #[inline]
    pub(super) fn trend(&self, site: [f64; 2]) -> [f64; 3] {
        self.plane(site).map(|term| term * self.trend_variance)
    }

    /// The covariance of signal and trend together.
    #[inline]
    pub(super) fn between(&self, a: [f64; 2], b: [f64; 2]) -> f64 {
        let (trend, plane) = (self.trend(a), self.plane(b));
        self.signal(a, b) + trend[0] + trend[1] * plane[1] + trend[2] * plane[2]
    }

    pub(super) fn noise_of(&self, sample: &Sample) -> f64 {
        sample.variance + self.noise_variance / sample.weight
    }

    /// The Cholesky factors of the samples' covariance matrix.
    pub(super) fn factor(&self, samples: &[Sample]) -> Llt<f64> {
        let mut jitter = JITTER * (self.signal_variance + self.trend_variance);
        let mut matrix = Mat::zeros(samples.len(), samples.len());
        for (j, sample) in samples.iter().enumerate() {
            let column = &mut matrix.col_as_slice_mut(j)[j..];
            for (entry, other) in column.iter_mut().zip(&samples[j..]) {
                *entry = self.between(sample.site, other.site);
            }
            column[0] += self.noise_of(sample);
        }
        // All entries are finite, so a heavy enough diagonal ends this; the first nearly always does.
        loop {
            (0..samples.len()).for_each(|j| matrix[(j, j)] += jitter);
            match matrix.llt(Side::Lower) {
                Ok(factors) => return factors,
                Err(_) => jitter *= 10.0,
            }
        }
    }
}

/// The samples' values, a column for each of two components.
pub(super) fn values(samples: &[Sample]) -> Mat<f64> {
    Mat::from_fn(samples.len(), 2, |i, axis| samples[i].value[axis])
}
