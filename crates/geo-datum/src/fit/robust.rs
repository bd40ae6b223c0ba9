//! Finding the points that agree, when many do not.
//!
//! Transformations from seeded minimal samples are scored by their median residual (Rousseeuw
//! 1984), or by the residuals within a tolerance (Fischler and Bolles 1981).

use geo_adjust::Probability;
use geo_ellipsoid::Metres;

use super::adjust::Solution;
use super::moments::{Moments, Similarity};
use super::setup::Setup;
use super::{FitError, Handedness, Model, Pair, Parameter};
use crate::matrix::{Matrix, Vector};

/// Among more points it takes thousands of blunders to hide each other: work for a robust fit.
pub(super) const MOST_POINTS_UNMASKED: usize = 20_000;

/// Candidates are scored on at most this many points.
const JURY: usize = 2_000;
const MAX_SAMPLES: usize = 200_000;

/// The chance allowed of drawing no clean sample.
const MISS: f64 = 1e-6;

/// Without a tolerance, points within this many median residuals start as sound.
const MEDIANS: f64 = 3.0;

/// A minimal sample magnifies the rounding of its coordinates by up to this factor.
const ROUNDING_MARGIN: f64 = 1e3;

/// Limits on loops that settle in two or three turns, but might cycle.
const MOST_ROUNDS: usize = 30;
const MOST_REFITS: usize = 5;

/// So many points are tried for a missing height, each at the cost of an adjustment.
const MOST_ADMISSIONS: usize = 12;

#[derive(Clone, Copy)]
struct Candidate {
    matrix: Matrix,
    translation: Vector,
}

struct Search<'a> {
    setup: &'a Setup<'a>,
    tolerance: Option<f64>,
    min_samples: usize,
}

/// Marks the check points, and the points that disagree with the best transformation. Samples
/// beyond the first clean one help with errors that are only a few times the noise.
pub(super) fn outliers(
    setup: &Setup<'_>,
    checks: &[bool],
    tolerance: Option<Metres>,
    alpha: Probability,
    min_samples: usize,
) -> Result<Vec<bool>, FitError> {
    // The best half of any points agree with optimistic standard deviations, and would keep the rest out.
    let setup = &Setup {
        trusts_sigmas: false,
        ..*setup
    };
    let (_, moments) = setup.start(checks)?;
    let size = sample_size(setup.model);
    if moments.count <= size {
        return Ok(checks.to_vec());
    }
    let search = Search {
        setup,
        tolerance: tolerance.map(|tolerance| tolerance.0),
        min_samples,
    };
    let (best, score) = search.best_candidate(setup.used(checks).collect(), size);
    // With exact data the median is rounding, which says nothing of the other points.
    let rounding = ROUNDING_MARGIN * moments.resolution(best.matrix.column(0).norm());
    let beyond = |candidate: &Candidate| -> Vec<bool> {
        let limit = |pair: &Pair| match search.tolerance {
            Some(tolerance) => tolerance * tolerance,
            None => (MEDIANS * MEDIANS * score / search.weight(pair)).max(rounding * rounding),
        };
        setup
            .pairs
            .iter()
            .zip(checks)
            .map(|(pair, &check)| check || search.squared_miss(candidate, pair) > limit(pair))
            .collect()
    };

    let mut excluded = beyond(&best);
    // Without a tolerance the rounds only take points back in.
    if tolerance.is_none() && excluded == checks {
        return Ok(excluded);
    }
    for _ in 0..MOST_ROUNDS {
        let agreeing = excluded.iter().filter(|&&excluded| !excluded).count();
        // Any sample agrees with itself, so it takes one point more to show anything.
        if agreeing <= size {
            return Err(FitError::NoConsensus {
                agreeing,
                count: moments.count,
            });
        }
        let (solution, tests) = setup.solve_and_test(&excluded)?;
        let mut next = if tolerance.is_some() {
            let state = solution.state();
            beyond(&Candidate {
                matrix: state.matrix,
                translation: solution.shape.translation(&state),
            })
        } else {
            // Only those stay out that the others' fit cannot have predicted.
            let mut next = checks.to_vec();
            tests
                .failing(alpha.shared_among(moments.count))
                .into_iter()
                .for_each(|index| next[index] |= excluded[index]);
            next
        };
        if next == excluded
            && let Some(index) = height_to_admit(setup, &solution, checks, &excluded, alpha)
        {
            next[index] = false;
        }
        if next == excluded {
            break;
        }
        excluded = next;
    }
    Ok(excluded)
}

/// With fewer than three heights the level or a tilt is arbitrary, which makes sound points with
/// heights look wrong. Such a point is judged by a fit that includes it.
fn height_to_admit(
    setup: &Setup<'_>,
    solution: &Solution,
    checks: &[bool],
    excluded: &[bool],
    alpha: Probability,
) -> Option<usize> {
    let with_heights = setup.used(excluded).filter(|pair| setup.has_height(pair));
    if with_heights.count() >= solution.moments.count.min(3) {
        return None;
    }
    let level = alpha.shared_among(excluded.len()).value();
    let is_waiting = |&index: &usize| {
        let pair = &setup.pairs[index];
        excluded[index] && !checks[index] && setup.has_height(pair)
    };
    let agrees = |&index: &usize| {
        let mut excluded = excluded.to_vec();
        excluded[index] = false;
        let tests = setup.solve_and_test(&excluded);
        tests.is_ok_and(|(_, tests)| tests.p_value(index).is_none_or(|p_value| p_value > level))
    };
    (0..excluded.len())
        .filter(is_waiting)
        .take(MOST_ADMISSIONS)
        .find(agrees)
}

pub(super) fn sample_size(model: Model) -> usize {
    if model == Model::Affine9 {
        4
    } else {
        model.span() + 1
    }
}

impl Search<'_> {
    fn best_candidate(&self, mut pairs: Vec<&Pair>, size: usize) -> (Candidate, f64) {
        let mut rng = fastrand::Rng::with_seed(0x6765_6f64);
        if self.tolerance.is_some() {
            // Several sets may agree equally well, and the order of the pairs must not choose one.
            let bits =
                |pair: &&Pair| [pair.source, pair.target].map(|at| at.to_array().map(f64::to_bits));
            pairs.sort_unstable_by_key(bits);
        }
        rng.shuffle(&mut pairs);
        let jury = pairs[..pairs.len().min(JURY)].to_vec();
        let mut best = (
            Candidate {
                matrix: Matrix::identity(),
                translation: Vector::zeros(),
            },
            f64::INFINITY,
        );
        let (mut misses, mut samples, mut drawn) = (Vec::new(), MAX_SAMPLES, 0);
        while drawn < samples {
            drawn += 1;
            for position in 0..size {
                let other = rng.usize(position..pairs.len());
                pairs.swap(position, other);
            }
            for mut candidate in self.candidates(&pairs[..size]) {
                // A minimal sample extrapolates badly, so each new leader is refitted to its support.
                for _ in 0..MOST_REFITS {
                    let (score, limit) = self.score(&candidate, &jury, size, &mut misses);
                    if score.is_nan() || score >= best.1 {
                        break;
                    }
                    best = (candidate, score);
                    let support: Vec<_> = jury
                        .iter()
                        .copied()
                        .filter(|pair| self.score_of(&candidate, pair) <= limit)
                        .collect();
                    let clean = (0..size)
                        .map(|k| support.len().saturating_sub(k) as f64 / (jury.len() - k) as f64)
                        .product::<f64>();
                    samples = ((MISS.ln() / (-clean).ln_1p()).abs() as usize)
                        .clamp(self.min_samples, MAX_SAMPLES);
                    let mirrored = candidate.matrix.determinant() < 0.0;
                    candidate = self.fit(
                        &Moments::of(self.setup.weighted(support.iter().copied())),
                        mirrored,
                    );
                }
            }
        }
        best
    }

    /// A sample of three cannot tell a mirror, so both handednesses are tried.
    fn candidates(&self, sample: &[&Pair]) -> impl Iterator<Item = Candidate> {
        let moments = Moments::of(self.setup.weighted(sample.iter().copied()));
        let mirrors: &[bool] = match self.setup.handedness {
            Handedness::Mirrored => &[true],
            Handedness::Auto if self.setup.model.turns() => &[false, true],
            _ => &[false],
        };
        let corners = <&[&Pair; 3]>::try_from(sample)
            .ok()
            .filter(|_| self.setup.model.dimension() == 3);
        let of_triangle =
            corners.and_then(|corners| moments.of_triangle(corners.map(|pair| pair.vectors(3))));
        mirrors.iter().map(move |&mirrored| match of_triangle {
            Some(both) => self.candidate(&moments, both[usize::from(mirrored)]),
            None => self.fit(&moments, mirrored),
        })
    }

    fn fit(&self, moments: &Moments, mirrored: bool) -> Candidate {
        self.candidate(
            moments,
            moments.similarity(self.setup.model.dimension(), mirrored),
        )
    }

    fn candidate(&self, moments: &Moments, mut similarity: Similarity) -> Candidate {
        let model = self.setup.model;
        let matrix = match model {
            Model::Translation | Model::Translation2d => Matrix::identity(),
            Model::Affine9 | Model::Affine12 | Model::Affine2d => {
                moments.affine(&similarity.matrix())
            }
            _ => {
                similarity.scale = if model.has(Parameter::Scale) {
                    similarity.scale
                } else {
                    1.0
                };
                similarity.matrix()
            }
        };
        Candidate {
            matrix,
            translation: moments.translation(&matrix),
        }
    }

    /// The score, lower for better, and the greatest [`score_of`](Self::score_of) a supporter has.
    fn score(
        &self,
        candidate: &Candidate,
        jury: &[&Pair],
        size: usize,
        misses: &mut Vec<f64>,
    ) -> (f64, f64) {
        let each = jury.iter().map(|pair| self.score_of(candidate, pair));
        if let Some(limit) = self.tolerance.map(|tolerance| tolerance * tolerance) {
            return (each.map(|miss| miss.min(limit)).sum(), limit);
        }
        misses.clear();
        misses.extend(each);
        let median = *misses
            .select_nth_unstable_by((jury.len() / 2).max(size), f64::total_cmp)
            .1;
        (median, median)
    }

    fn score_of(&self, candidate: &Candidate, pair: &Pair) -> f64 {
        self.squared_miss(candidate, pair) * self.weight(pair)
    }

    /// A tolerance is in metres, whatever the weights.
    fn weight(&self, pair: &Pair) -> f64 {
        if self.tolerance.is_some() {
            1.0
        } else {
            pair.rough_weight(self.setup.model.dimension())
        }
    }

    fn squared_miss(&self, candidate: &Candidate, pair: &Pair) -> f64 {
        let dimension = self.setup.model.dimension();
        let (source, target) = pair.vectors(dimension);
        let residual = candidate.matrix * source + candidate.translation - target;
        if let Some(up) = pair.only_direction(&candidate.matrix, dimension) {
            return residual.dot(&up).powi(2);
        }
        pair.free_direction(&candidate.matrix, dimension)
            .map_or(residual, |up| residual.cross(&up))
            .norm_squared()
    }
}
