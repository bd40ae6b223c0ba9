//! How a problem is solved.

/// How the steps of the iteration are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub enum Algorithm {
    /// Always the full step of the linearised problem. It may diverge from a poor start.
    GaussNewton,
    /// The full step where it helps, and a shorter one within a trust region where it does not.
    #[default]
    LevenbergMarquardt,
}

/// What a group's residual costs. Thresholds are in standard deviations of the group's whole
/// residual, so they presume that the weights are true to scale.
///
/// With a robust loss, the accuracy estimate is that of the last reweighted problem.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
pub enum Loss {
    /// Its square: least squares.
    #[default]
    Squared,
    /// Its square up to the threshold, and linear beyond. It has one minimum.
    Huber(f64),
    /// The logarithm of 1 + (residual / threshold)².
    Cauchy(f64),
    /// Tukey's biweight, which ignores all beyond the threshold. It needs a good start.
    Tukey(f64),
}

impl Loss {
    pub(crate) fn threshold(self) -> Option<f64> {
        match self {
            Self::Squared => None,
            Self::Huber(threshold) | Self::Cauchy(threshold) | Self::Tukey(threshold) => {
                Some(threshold)
            }
        }
    }

    /// The cost of a squared residual, and its derivative, which is the weight.
    pub(crate) fn cost_and_weight(self, square: f64) -> (f64, f64) {
        let limit = self
            .threshold()
            .map_or(f64::INFINITY, |threshold| threshold * threshold);
        match self {
            Self::Huber(_) if square > limit => (
                2.0 * (limit * square).sqrt() - limit,
                (limit / square).sqrt(),
            ),
            Self::Squared | Self::Huber(_) => (square, 1.0),
            Self::Cauchy(_) => (
                limit * (square / limit).ln_1p(),
                1.0 / (1.0 + square / limit),
            ),
            Self::Tukey(_) => {
                let share = (square / limit).min(1.0);
                (
                    limit * share * (1.0 - share + share * share / 3.0),
                    (1.0 - share).powi(2),
                )
            }
        }
    }
}

/// The settings of the iteration.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(default)
)]
pub struct Options {
    pub(crate) algorithm: Algorithm,
    pub(crate) max_iterations: usize,
}

impl Default for Options {
    /// Levenberg–Marquardt, for at most 2,000 iterations.
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            max_iterations: 2_000,
        }
    }
}

impl Options {
    /// Sets how steps are chosen.
    #[must_use]
    pub const fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets how many steps may be tried before the adjustment fails.
    #[must_use]
    pub const fn with_max_iterations(self, max_iterations: usize) -> Self {
        Self {
            max_iterations,
            ..self
        }
    }
}
