//! The covariance function of greatest likelihood.
//!
//! The likelihood is a product of each sample's density given earlier ones: all of them for the
//! first few, and then the nearest (Vecchia 1988). The densities are Student's, so that a blunder
//! or a break in the field does not decide the function for all the rest.

use std::collections::HashSet;

use super::function::{CovarianceFunction, Kernel, values};
use super::matern::{Matern, SMOOTHNESSES};
use super::neighbours::Neighbours;
use super::sample::{Sample, Samples, quantile, squared, squared_gap};
use super::simplex::minimise;

/// Fewer samples than this cannot tell a field from noise.
pub const MIN_SAMPLES: usize = 8;

/// So many samples have their exact joint density.
const EXACT: usize = 64;
/// Each later one is given so many neighbours. More change the estimates by less than their errors.
const GIVEN: usize = 16;
/// At most so many densities are taken, spread evenly: plenty for four parameters.
const MAX_TERMS: usize = 1_500;
/// The degrees of freedom of Student's density: the usual choice for robustness (Lange et al. 1989).
const TAILS: f64 = 4.0;
/// Its squared scale on normal scalars and vectors of variance 1, so that sizes mean what they say.
const CONSISTENCY: [f64; 2] = [0.690_567, 0.726_748];
/// The gain in log-likelihood that shows a field. Pure noise gains it in under 1 % of data sets.
const SIGNIFICANT_GAIN: f64 = 4.5;
/// Log-likelihoods that differ by less are as good as equal.
const TOLERANCE: f64 = 0.05;
/// The longest range, in radii of the sites. The data cannot tell longer ones apart.
const LONGEST_RANGE: f64 = 4.0;
/// Variances are sought within this many powers of e of the values' own.
const SPAN: f64 = 25.0;

/// Samples, of which those from `first` on have their density given all before them.
struct Term {
    samples: Vec<Sample>,
    first: usize,
}

struct Likelihood<'a> {
    samples: &'a Samples,
    terms: Vec<Term>,
    /// The usual distance between neighbours.
    spacing: f64,
    /// The variance of a component, from the median.
    variance: f64,
    /// Half the usual squared difference of a component between neighbours.
    roughness: f64,
}

/// The logarithms of the signal's semivariance between neighbours, the range and the noise's
/// variance. The data fix the first well, whereas signal and range can grow together.
type Unknowns = [f64; 3];

impl CovarianceFunction {
    /// The function of greatest likelihood, or `None` if the samples cannot be told from noise
    /// about 0, or are fewer than [`MIN_SAMPLES`].
    pub fn estimate(samples: &Samples) -> Option<Self> {
        let likelihood = Likelihood::new(samples)?;
        let search = |rung: usize, trend: f64, start: Unknowns, step: f64| {
            let cost = |unknowns| likelihood.cost(SMOOTHNESSES[rung], trend, unknowns);
            minimise(cost, start, step, TOLERANCE)
        };

        // Noise has no trend, so the test gives the field none either.
        let mut rung = SMOOTHNESSES.len() / 2;
        let half = (likelihood.roughness / 2.0).ln();
        let start = [half, (samples.radius() / 2.0).ln(), half];
        let (start, cost) = search(rung, 0.0, start, -1.0);
        if likelihood.cost_of_noise() - cost < SIGNIFICANT_GAIN {
            return None;
        }

        let trend = likelihood.variance.sqrt();
        let mut best = search(rung, trend, start, -0.5);
        let mut tried = vec![rung];
        for stride in [-2, -2, 2, 2, -1, 1] {
            let next = rung.wrapping_add_signed(stride);
            if next < SMOOTHNESSES.len() && !tried.contains(&next) {
                tried.push(next);
                let found = search(next, trend, best.0, -0.5);
                if found.1 < best.1 - TOLERANCE {
                    (rung, best) = (next, found);
                }
            }
        }
        likelihood.function(SMOOTHNESSES[rung], trend, likelihood.bounded(best.0))
    }
}

impl<'a> Likelihood<'a> {
    fn new(samples: &'a Samples) -> Option<Self> {
        let order = scattered(samples);
        if order.len() < MIN_SAMPLES {
            return None;
        }
        let stride = order.len().div_ceil(MAX_TERMS);
        let neighbours = Neighbours::new(&order);
        // The third neighbour, since marks often come in close pairs.
        let pairs = order.iter().step_by(stride).filter_map(|sample| {
            let other = order[neighbours.around(sample.site).nth(3)?];
            Some((
                squared_gap(sample.site, other.site),
                squared_gap(sample.value, other.value),
            ))
        });
        let (gaps, differences): (Vec<_>, Vec<_>) = pairs.unzip();
        let squares: Vec<_> = order.iter().map(|sample| squared(sample.value)).collect();
        // The medians of χ² with one and two degrees of freedom.
        let median = [0.455, 1.386][samples.components() - 1];
        let mean = squares.iter().sum::<f64>() / squares.len() as f64;
        let variance = Some(quantile(squares, 0.5) / median)
            .filter(|&variance| variance > 0.0)
            .unwrap_or(mean);
        (variance > 0.0).then(|| Self {
            samples,
            terms: terms(&order, stride),
            spacing: quantile(gaps, 0.5).sqrt().max(1e-6 * samples.radius()),
            variance,
            roughness: (quantile(differences, 0.5) / median / 2.0).max(1e-6 * variance),
        })
    }

    /// A range below the spacing would only be noise by another name.
    fn bounded(&self, [semivariance, range, noise]: Unknowns) -> Unknowns {
        let size = |log: f64| log.clamp(self.variance.ln() - SPAN, self.variance.ln() + SPAN);
        let longest = LONGEST_RANGE * self.samples.radius();
        let range = range.clamp((self.spacing / 2.0).ln(), longest.ln());
        [size(semivariance), range, size(noise)]
    }

    fn function(
        &self,
        smoothness: f64,
        trend: f64,
        unknowns: Unknowns,
    ) -> Option<CovarianceFunction> {
        let [semivariance, range, noise] = unknowns.map(f64::exp);
        let near = Matern::new(smoothness)?.at(2.0 * smoothness * (self.spacing / range).powi(2));
        let signal = (semivariance / (1.0 - near).max(1e-9)).sqrt();
        Some(CovarianceFunction {
            trend,
            ..CovarianceFunction::new(smoothness, range, signal, noise.sqrt())
        })
    }

    /// The negative log-likelihood, but for a constant. It rises beyond the bounds.
    fn cost(&self, smoothness: f64, trend: f64, unknowns: Unknowns) -> f64 {
        let bounded = self.bounded(unknowns);
        let function = self.function(smoothness, trend, bounded);
        let Some(kernel) = function.and_then(|function| Kernel::new(&function, self.samples).ok())
        else {
            return f64::MAX;
        };
        let mut cost: f64 = (0..3).map(|i| (unknowns[i] - bounded[i]).powi(2)).sum();
        for Term { samples, first } in &self.terms {
            let (factors, mut whitened) = (kernel.factor(samples), values(samples));
            factors.L().solve_lower_triangular_in_place(&mut whitened);
            for i in *first..samples.len() {
                let squares = squared([whitened[(i, 0)], whitened[(i, 1)]]);
                cost += self.surprise(squares, factors.L()[(i, i)]);
            }
        }
        cost
    }

    /// The least cost of a function that has noise alone.
    fn cost_of_noise(&self) -> f64 {
        let cost = |[noise]: [f64; 1]| {
            let noise = self.bounded([noise; 3])[2].exp();
            let one = |sample: &Sample| {
                let variance = sample.variance + noise / sample.weight;
                self.surprise(squared(sample.value) / variance, variance.sqrt())
            };
            let own = self
                .terms
                .iter()
                .flat_map(|term| &term.samples[term.first..]);
            own.map(one).sum()
        };
        minimise(cost, [self.variance.ln()], -1.0, TOLERANCE / 100.0).1
    }

    /// The negative log-density of an error of `squares` variances, at this standard deviation.
    fn surprise(&self, squares: f64, sigma: f64) -> f64 {
        let components = self.samples.components();
        let spread = TAILS * CONSISTENCY[components - 1];
        components as f64 * sigma.ln()
            + (TAILS + components as f64) / 2.0 * (squares / spread).ln_1p()
    }
}

/// The samples in a mixed order, so that the early ones span the area and show the long waves.
/// Repeats are dropped: their agreement would prove that there is no noise.
fn scattered(samples: &Samples) -> Vec<Sample> {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let mut seen = HashSet::new();
    let is_new = |sample: &&Sample| {
        seen.insert([sample.site, sample.value].map(|pair| pair.map(f64::to_bits)))
    };
    let mut keyed: Vec<_> = (0u64..).zip(samples.all.iter().filter(is_new)).collect();
    keyed.sort_by_key(|(index, _)| index.wrapping_mul(GOLDEN_RATIO));
    keyed.into_iter().map(|(_, sample)| *sample).collect()
}

fn terms(order: &[Sample], stride: usize) -> Vec<Term> {
    let mut start = order.len().min(EXACT);
    let mut terms = vec![Term {
        samples: order[..start].to_vec(),
        first: 0,
    }];
    // In a tree of twice as many, every other neighbour at least is an earlier one.
    while start < order.len() {
        let end = order.len().min(2 * start);
        let neighbours = Neighbours::new(&order[..end]);
        for own in (start..end).filter(|own| own % stride == 0) {
            let earlier = neighbours
                .around(order[own].site)
                .filter(|&other| other < own);
            terms.push(Term {
                samples: earlier
                    .take(GIVEN)
                    .chain([own])
                    .map(|index| order[index])
                    .collect(),
                first: GIVEN,
            });
        }
        start = end;
    }
    terms
}
