//! The covariance that the samples show, beside the one that their function gives.

use super::predictor::Collocation;
use super::sample::{Sample, squared_gap};

/// So many samples give half a million pairs, which is plenty.
const MAX_SAMPLES: usize = 1_000;
/// The classes of distance. They widen with it, since the near ones decide a prediction.
const CLASSES: usize = 16;
/// A class of fewer pairs says nothing.
const MIN_PAIRS: usize = 5;

/// Pairs of samples that are about equally far apart. Figures are of one component.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CovarianceClass {
    /// Their mean distance.
    pub distance: f64,
    /// Their number.
    pub pairs: usize,
    /// The mean product of their values, after the best plane is taken out of all values.
    pub empirical: f64,
    /// What the function expects that to be. Taking out a plane lowers it, and bends it below 0.
    pub fitted: f64,
    /// The root mean square of the difference within a pair.
    pub empirical_difference: f64,
    /// What the function expects that to be.
    pub fitted_difference: f64,
}

impl Collocation {
    /// The empirical and the fitted covariance by distance, up to the radius of the sites and a half.
    pub fn covariance_classes(&self) -> Vec<CovarianceClass> {
        let all = &self.samples().all;
        let samples: Vec<&Sample> = all
            .iter()
            .step_by(all.len().div_ceil(MAX_SAMPLES))
            .collect();
        let count = samples.len();
        let planes = orthonormal([0, 1, 2].map(|term| {
            samples
                .iter()
                .map(|sample| self.kernel.plane(sample.site)[term])
                .collect()
        }));
        let flattened = |mut column: Vec<f64>| {
            take_out(&planes, &mut column);
            column
        };
        let values =
            [0, 1].map(|axis| flattened(samples.iter().map(|sample| sample.value[axis]).collect()));
        let column = |j: usize| {
            let noise = |i| {
                if i == j {
                    self.kernel.noise_of(samples[j])
                } else {
                    0.0
                }
            };
            let entry = |i: usize| self.kernel.signal(samples[i].site, samples[j].site) + noise(i);
            flattened((0..count).map(entry).collect())
        };
        let columns: Vec<_> = (0..count).map(column).collect();
        let row = |i: usize| flattened(columns.iter().map(|column| column[i]).collect());
        let expected: Vec<_> = (0..count).map(row).collect();

        let components = self.samples().components() as f64;
        let mut classes = [CovarianceClass::default(); CLASSES];
        for (i, j) in (0..count).flat_map(|i| (0..i).map(move |j| (i, j))) {
            let distance = squared_gap(samples[i].site, samples[j].site).sqrt();
            let share = (distance / (1.5 * self.samples().radius())).sqrt();
            if let Some(class) = classes.get_mut((share * CLASSES as f64) as usize) {
                let [a, b] = [i, j].map(|index| [values[0][index], values[1][index]]);
                class.pairs += 1;
                class.distance += distance;
                class.empirical += (a[0] * b[0] + a[1] * b[1]) / components;
                class.fitted += expected[i][j];
                class.empirical_difference += squared_gap(a, b) / components;
                class.fitted_difference += expected[i][i] + expected[j][j] - 2.0 * expected[i][j];
            }
        }
        let mean = |sums: CovarianceClass| {
            let pairs = sums.pairs as f64;
            CovarianceClass {
                pairs: sums.pairs,
                distance: sums.distance / pairs,
                empirical: sums.empirical / pairs,
                fitted: sums.fitted / pairs,
                empirical_difference: (sums.empirical_difference / pairs).sqrt(),
                fitted_difference: (sums.fitted_difference / pairs).max(0.0).sqrt(),
            }
        };
        classes
            .into_iter()
            .filter(|class| class.pairs >= MIN_PAIRS)
            .map(mean)
            .collect()
    }
}

/// Gram and Schmidt's basis. Sites on a line have a vector fewer.
fn orthonormal(vectors: [Vec<f64>; 3]) -> Vec<Vec<f64>> {
    let mut basis = Vec::new();
    for mut vector in vectors {
        take_out(&basis, &mut vector);
        let length = vector.iter().map(|part| part * part).sum::<f64>().sqrt();
        if length > 1e-6 {
            basis.push(vector.iter().map(|part| part / length).collect());
        }
    }
    basis
}

fn take_out(basis: &[Vec<f64>], vector: &mut [f64]) {
    for unit in basis {
        let share: f64 = unit.iter().zip(&*vector).map(|(a, b)| a * b).sum();
        vector
            .iter_mut()
            .zip(unit)
            .for_each(|(part, unit)| *part -= share * unit);
    }
}
