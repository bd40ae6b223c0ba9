//! The order of a fit's steps.

use geo_adjust::{BlunderSearch, Probability, Screening};
use geo_ellipsoid::Metres;

use super::adjust::Solution;
use super::pair::{Weighting, check_pairs};
use super::setup::{Setup, last_digit};
use super::vertical::WORSE_HEIGHTS_LEVEL;
use super::{
    Estimator, Fit, FitError, FitWarning, Method, Model, Pair, Scatter, Side, Vertical, congruence,
    correlations, diagnose, doubts, methods, robust, select,
};

/// The fewest samples of the robust search: where it only names suspects, and where it decides.
const NAMING_SAMPLES: usize = 50;
const DECIDING_SAMPLES: usize = 300;

/// Points span a direction only if they spread along it by so many times their noise.
const SPAN_IN_SIGMAS: f64 = 3.0;

/// Geocentric coordinates of no named system may be anything, and need strong evidence.
const WORSE_HEIGHTS_LEVEL_UNNAMED: f64 = 1e-3;

/// Two stations so far apart have verticals that differ by 60°.
const WORLDWIDE: Metres = Metres(6.4e6);

/// A method has settled beside the minimum if its sum of squares is larger by this many variances,
/// and the scatter is this many times the rounding noise.
const BESIDE: f64 = 0.01;
const ABOVE_ROUNDING: f64 = 1e3;

impl Estimator {
    /// Fits the transformation from the pairs' sources to their targets. Time and memory are
    /// linear in their number, and the same input gives the same result.
    ///
    /// # Errors
    /// If the points are too few, badly placed or not numbers; if the options contradict each
    /// other; or if the method does not converge or does not apply.
    pub fn solve(&self, pairs: &[Pair]) -> Result<Fit, FitError> {
        let alpha = Probability::new(self.alpha)?;
        self.check_options()?;
        let weighting = check_pairs(pairs, self.model.dimension())?;
        let has_two_scatters = weighting != Weighting::Sigmas
            && self.model.dimension() == 3
            && !self.compares_frames(pairs);
        let vertical = self
            .vertical
            .or(self.weights_heights.then_some(Vertical::Z));
        let setup = Setup {
            handedness: self.handedness,
            convention: self.fixed.0,
            fixed: &self.fixed.1,
            last_digit: last_digit(pairs),
            vertical: vertical.filter(|_| has_two_scatters),
            ..Setup::plain(pairs, self.model, weighting)
        };
        let covariance = correlations::of_misclosures(&self.correlations, &setup)?;
        let setup = Setup {
            covariance: covariance.as_ref(),
            ..setup
        };
        if self.solve_ellipsoid {
            return methods::solve_with_ellipsoid(self, &setup);
        }
        let (model, trials) = match self.simplest_adequate {
            true => select::simplest_adequate(setup, alpha, |setup| {
                Ok(self.screen(setup, alpha)?.excluded)
            })?,
            false => (self.model, Vec::new()),
        };
        let mut setup = Setup { model, ..setup };
        let screening = match self.seeks_congruence {
            true => congruence::screen(&mut setup, alpha)?,
            false => self.screen(&setup, alpha)?,
        };
        let is_small_angle = matches!(model, Model::BursaWolf | Model::MolodenskyBadekas);
        if is_small_angle && screening.result.state().scales.min() <= 0.0 {
            return Err(FitError::TurnedTooFar);
        }
        if setup.fixed.is_empty() {
            let noise = screening.result.scatter().unwrap_or(0.0)
                / screening.result.state().matrix.column(0).norm();
            screening
                .result
                .moments
                .check_span(model, Side::Source, SPAN_IN_SIGMAS * noise)?;
        } else if screening.result.state().scales.min() <= 0.0 {
            return Err(FitError::Options(
                "the fixed values contradict the points, which would then need a negative scale; check the fixed angles and the order of the axes",
            ));
        }
        let mut fit = Fit::new(&setup, &screening)?;
        fit.model_trials = trials;
        if self.seeks_congruence {
            fit.residual_covariances = congruence::covariances(&setup, &screening)?;
        }
        let method = self.method.filter(|&method| method != model.methods()[0]);
        if let Some(method) = method {
            self.redo_by(method, &setup, &screening, &mut fit)?;
        }
        self.allow_for_heights(&setup, &screening, &mut fit)?;
        if let Some(method) =
            method.filter(|_| fit.scatter.is_some_and(|scatter| scatter.in_weights))
        {
            fit.warnings = vec![FitWarning::Refined { method }];
        }
        let doubts = doubts::of(self, &setup, &screening, &fit);
        diagnose::add_warnings(&mut fit, &setup, &screening, alpha);
        fit.warnings.splice(0..0, doubts);
        Ok(fit)
    }

    fn is_unnamed_geocentric(&self) -> bool {
        self.vertical == Some(Vertical::Geocentric) && self.ellipsoids.is_none()
    }

    /// Whether this is a comparison of two worldwide frames in bare x, y and z. There a shift is
    /// up for one station and sideways for another, so the two scatters do not come apart.
    fn compares_frames(&self, pairs: &[Pair]) -> bool {
        let is_far = |pair: &Pair| (pair.target - pairs[0].target).length() > WORLDWIDE;
        self.is_unnamed_geocentric() && !self.weights_heights && pairs.iter().any(is_far)
    }

    /// Brings the heights' own scatter into the weights, or at least into the covariance.
    fn allow_for_heights(
        &self,
        setup: &Setup<'_>,
        screening: &Screening<Solution>,
        fit: &mut Fit,
    ) -> Result<(), FitError> {
        let adjustment = &screening.result.adjustment;
        let Some(mut components) = adjustment.components() else {
            return Ok(());
        };
        let level = if self.is_unnamed_geocentric() {
            WORSE_HEIGHTS_LEVEL_UNNAMED
        } else {
            WORSE_HEIGHTS_LEVEL
        };
        let in_weights = self.weights_heights || setup.height_ratio != 1.0;
        let mut in_covariance = in_weights;
        if self.weights_heights {
            let (solution, ratio) = setup.solve_weighting_heights(&screening.excluded)?;
            fit.replace_solution(setup, &solution)?;
            components = solution.adjustment.components().unwrap_or(components);
            components[1].sigma0 *= ratio;
        } else if in_weights {
            components[1].sigma0 *= setup.height_ratio;
        } else if adjustment
            .test_components()
            .is_some_and(|test| test.p_value() < level)
            && let Some((covariance, sigma0)) = adjustment
                .covariance_by_components()
                .zip(adjustment.sigma0())
        {
            (fit.cofactors, in_covariance) = (covariance.scaled(1.0 / sigma0), true);
        }
        fit.scatter = Some(Scatter {
            plan: Metres(components[0].sigma0),
            height: Metres(components[1].sigma0),
            in_covariance,
            in_weights,
        });
        Ok(())
    }

    /// Decides which points to use, and adjusts them.
    fn screen(
        &self,
        setup: &Setup<'_>,
        alpha: Probability,
    ) -> Result<Screening<Solution>, FitError> {
        let checks: Vec<_> = setup.pairs.iter().map(|pair| pair.is_check()).collect();
        let repeats = setup.repeats();
        if repeats.is_empty() {
            return self.screen_all_but(checks, setup, alpha);
        }
        // A repeated pair agrees with itself, which is no evidence; it shares the first one's verdict.
        let mut aside = checks.clone();
        repeats.iter().for_each(|&[repeat, _]| aside[repeat] = true);
        let mut screening = match self.screen_all_but(aside, setup, alpha) {
            Err(FitError::TooFewPoints { .. }) => return self.screen_all_but(checks, setup, alpha),
            other => other?,
        };
        for [repeat, first] in repeats {
            screening.excluded[repeat] = screening.excluded[first];
            for list in [&mut screening.suspects, &mut screening.untested] {
                list.extend(list.contains(&first).then_some(repeat));
                list.sort_unstable();
            }
        }
        screening.result = setup.solve(&screening.excluded)?;
        Ok(screening)
    }

    fn screen_all_but(
        &self,
        checks: Vec<bool>,
        setup: &Setup<'_>,
        alpha: Probability,
    ) -> Result<Screening<Solution>, FitError> {
        if !self.robust {
            let count = setup.used(&checks).count();
            let (mut named, mut rounding) = (None, 0.0);
            if self.unmasks && count <= robust::MOST_POINTS_UNMASKED {
                named = robust::outliers(setup, &checks, None, alpha, NAMING_SAMPLES).ok();
                let weights = setup
                    .weighted(setup.used(&checks))
                    .map(|(_, _, weight)| weight);
                rounding =
                    setup.last_digit.powi(2) / 12.0 * weights.sum::<f64>() / count.max(1) as f64;
            }
            let search = BlunderSearch::new(alpha)
                .rejecting(self.reject)
                .with_rounding(rounding);
            let named = named.unwrap_or_else(|| checks.clone());
            return search.run_unmasking(&checks, Some(named), |excluded| {
                setup.solve_and_test(excluded)
            });
        }
        let excluded = robust::outliers(setup, &checks, self.tolerance, alpha, DECIDING_SAMPLES)?;
        let search = BlunderSearch::new(alpha).rejecting(self.rejects_blunders());
        search.run(excluded, |excluded| setup.solve_and_test(excluded))
    }

    /// Replaces the least-squares estimate by a method's own. The tests stay those of least
    /// squares, for which alone their distributions hold.
    fn redo_by(
        &self,
        method: Method,
        setup: &Setup<'_>,
        screening: &Screening<Solution>,
        fit: &mut Fit,
    ) -> Result<(), FitError> {
        let (least_squares, excluded) = (&screening.result, &screening.excluded[..]);
        let (shape, iterations) = methods::run(method, self, setup, least_squares, excluded)?;
        let plain = setup.weighting == Weighting::Equal
            && setup.fixed.is_empty()
            && setup
                .used(excluded)
                .all(|pair| setup.has_height(pair) && pair.unknown_position().is_none());
        let solution = if plain {
            setup.assess(shape, least_squares.moments, excluded)?
        } else {
            fit.warnings.push(FitWarning::Refined { method });
            setup.solve_from(
                shape.holding(setup.convention, setup.fixed),
                least_squares.moments,
                excluded,
            )?
        };
        // With its derivatives kept from the start, Newton's method settles beside the minimum.
        let best = &least_squares.adjustment;
        let beside = method == Method::NewtonFixed
            && (solution.adjustment.sum_of_squares() / best.sum_of_squares() - 1.0)
                * best.dof() as f64
                > BESIDE
            && least_squares.scatter()
                > Some(ABOVE_ROUNDING * least_squares.moments.resolution(shape.scales.x));
        if plain && (iterations.is_none() || beside) {
            fit.warnings.push(FitWarning::NotLeastSquares { method });
        }
        fit.replace_solution(setup, &solution)?;
        (fit.method, fit.iterations) = (method, iterations);
        Ok(())
    }
}
