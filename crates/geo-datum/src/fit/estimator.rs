//! The options of a fit, and the order of its steps.

use geo_adjust::{BlunderSearch, Probability, Screening};
use geo_ellipsoid::{Ellipsoid, Metres};

use super::adjust::{Setup, Solution};
use super::pair::{Weighting, check_pairs};
use super::{
    DistanceScale, Fit, FitError, FitWarning, Handedness, Method, Model, Pair, Parameter, Side,
    diagnose, masking, methods, robust, select,
};
use crate::{Convention, Helmert};

/// How a transformation is to be fitted. Every model and method goes through it.
///
/// ```
/// use geo_datum::fit::{Estimator, Model, Pair};
///
/// let pairs = [
///     Pair::new([0.0, 0.0, 0.0], [10.0, 20.0, 0.0]),
///     Pair::new([100.0, 0.0, 0.0], [10.0, 120.01, 0.0]),
///     Pair::new([0.0, 50.0, 0.0], [-40.0, 19.99, 0.0]),
/// ];
/// let fit = Estimator::new(Model::Helmert2d).solve(&pairs)?;
/// assert!(fit.sigma0().unwrap() < 0.01);
/// # Ok::<(), geo_datum::fit::FitError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Estimator {
    model: Model,
    simplest_adequate: bool,
    pub(super) method: Option<Method>,
    handedness: Handedness,
    alpha: f64,
    reject: bool,
    robust: bool,
    tolerance: Option<Metres>,
    fixed: (Convention, Vec<(Parameter, f64)>),
    pub(super) distance_scale: DistanceScale,
    pub(super) start: Option<Helmert>,
    pub(super) ellipsoids: Option<[Ellipsoid; 2]>,
    pub(super) solve_ellipsoid: bool,
}

impl Estimator {
    /// A least-squares fit of this model, which flags suspect points and keeps them.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            simplest_adequate: false,
            method: None,
            handedness: Handedness::Auto,
            alpha: 0.01,
            reject: false,
            robust: false,
            tolerance: None,
            fixed: (Convention::PositionVector, Vec::new()),
            distance_scale: DistanceScale::Weighted,
            start: None,
            ellipsoids: None,
            solve_ellipsoid: false,
        }
    }

    /// The model; with [`choose_model`](Self::choose_model), the one that sets the dimension.
    pub fn model(&self) -> Model {
        self.model
    }

    /// The share of clean data sets in which some point is flagged.
    pub fn alpha(&self) -> f64 {
        self.alpha
    }

    /// Takes the simplest model of the same dimension that no richer one beats significantly.
    /// [`Fit::model_trials`] shows the comparison.
    #[must_use]
    pub fn choose_model(self) -> Self {
        Self {
            simplest_adequate: true,
            ..self
        }
    }

    /// Sets the algorithm, which must be one of the [model's](Model::methods).
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self {
            method: Some(method),
            ..self
        }
    }

    /// Says whether the systems are mirrored, in place of testing it.
    #[must_use]
    pub fn with_handedness(self, handedness: Handedness) -> Self {
        Self { handedness, ..self }
    }

    /// Sets the share of clean data sets in which some point is flagged, however many points there
    /// are. It is also the level of the model tests. The default is 0.01.
    #[must_use]
    pub fn with_alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Leaves out the worst suspect point and repeats, until none is left. Among up to 20,000
    /// points, blunders that hide each other are found as a group.
    #[must_use]
    pub fn reject_blunders(self) -> Self {
        Self {
            reject: true,
            ..self
        }
    }

    /// Survives up to 45 % of gross errors, by the least median of squares over seeded samples.
    #[must_use]
    pub fn robust(self) -> Self {
        Self {
            robust: true,
            ..self
        }
    }

    /// Survives up to 90 % of gross errors: fits the largest set of points whose residuals are no
    /// longer than `tolerance`.
    #[must_use]
    pub fn robust_within(self, tolerance: Metres) -> Self {
        Self {
            robust: true,
            tolerance: Some(tolerance),
            ..self
        }
    }

    /// Holds parameters at these values, in [their units](Parameter::unit), with angles in this
    /// convention. It replaces an earlier list.
    #[must_use]
    pub fn fix(
        self,
        convention: Convention,
        values: impl IntoIterator<Item = (Parameter, f64)>,
    ) -> Self {
        Self {
            fixed: (convention, values.into_iter().collect()),
            ..self
        }
    }

    /// Sets how the quaternion, Schut and Rinner methods find the scale.
    #[must_use]
    pub fn with_distance_scale(self, distance_scale: DistanceScale) -> Self {
        Self {
            distance_scale,
            ..self
        }
    }

    /// Starts the Newton methods from these values in place of the quaternion method's.
    #[must_use]
    pub fn with_start(self, start: Helmert) -> Self {
        Self {
            start: Some(start),
            ..self
        }
    }

    /// Says that the pairs are geocentric, on these ellipsoids. The differential method works on
    /// their latitudes, longitudes and heights, and otherwise takes WGS 84 for both.
    #[must_use]
    pub fn with_ellipsoids(self, source: Ellipsoid, target: Ellipsoid) -> Self {
        Self {
            ellipsoids: Some([source, target]),
            ..self
        }
    }

    /// Lets the differential method estimate the target's a and e² too. The transformation then
    /// leads to geocentric coordinates on [`Fit::target_ellipsoid`].
    #[must_use]
    pub fn solve_target_ellipsoid(self) -> Self {
        Self {
            solve_ellipsoid: true,
            ..self
        }
    }

    /// Fits the transformation from the pairs' sources to their targets. Time and memory are
    /// linear in their number, and the same input gives the same result.
    ///
    /// # Errors
    /// If the points are too few, badly placed or not numbers; if the options contradict each
    /// other; or if the method does not converge or does not apply.
    pub fn solve(&self, pairs: &[Pair]) -> Result<Fit, FitError> {
        let alpha = Probability::new(self.alpha)?;
        self.check_options()?;
        let setup = Setup {
            pairs,
            model: self.model,
            handedness: self.handedness,
            weighting: check_pairs(pairs, self.model.dimension())?,
            convention: self.fixed.0,
            fixed: &self.fixed.1,
            last_digit: masking::last_digit(pairs),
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
        let setup = Setup { model, ..setup };
        let screening = self.screen(&setup, alpha)?;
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
                .check_span(model, Side::Source, 3.0 * noise)?;
        } else if screening.result.state().scales.min() <= 0.0 {
            return Err(FitError::Options(
                "the fixed values contradict the points, which would then need a negative scale; check the fixed angles and the order of the axes",
            ));
        }
        let mut fit = Fit::new(&setup, &screening)?;
        fit.model_trials = trials;
        if let Some(method) = self.method.filter(|&method| method != model.methods()[0]) {
            self.redo_by(method, &setup, &screening, &mut fit)?;
        }
        diagnose::add_warnings(&mut fit, &setup, &screening, alpha);
        Ok(fit)
    }

    fn check_options(&self) -> Result<(), FitError> {
        let (model, fixed) = (self.model, &self.fixed.1);
        let refuse = |wrong: bool, why| {
            if wrong {
                Err(FitError::Options(why))
            } else {
                Ok(())
            }
        };
        refuse(
            self.simplest_adequate && (self.method.is_some() || !fixed.is_empty()),
            "a method or a fixed parameter belongs to one model; name the model instead of having it chosen",
        )?;
        if let Some(method) = self
            .method
            .filter(|method| !model.methods().contains(method))
        {
            return Err(FitError::WrongMethod { method, model });
        }
        for (position, &(parameter, value)) in fixed.iter().enumerate() {
            if !model.has(parameter) {
                return Err(FitError::WrongParameter { parameter, model });
            }
            refuse(
                fixed[..position].iter().any(|other| other.0 == parameter),
                "a parameter is fixed twice; give each one value",
            )?;
            refuse(
                !value.is_finite(),
                "a fixed value is not a finite number; check it",
            )?;
            refuse(
                parameter.unit() == super::Unit::Ppm && value <= -1e6,
                "a fixed scale is not positive; give its difference from 1 in ppm",
            )?;
        }
        let value_of = |parameter| {
            fixed
                .iter()
                .find(|fixed| fixed.0 == parameter)
                .map(|fixed| fixed.1)
        };
        refuse(
            model.turns()
                && value_of(Parameter::Ry)
                    .is_some_and(|ry| (ry.rem_euclid(648_000.0) - 324_000.0).abs() < 1e-3)
                && value_of(Parameter::Rx)
                    .and(value_of(Parameter::Rz))
                    .is_none(),
            "ry is fixed at ±90°, where rx and rz turn about the same axis; fix all three angles, or leave ry free",
        )?;
        refuse(
            self.handedness != Handedness::Auto && model.is_general_affine(),
            "a general affine matrix takes whichever handedness fits; leave the handedness at auto",
        )?;
        refuse(
            self.handedness == Handedness::Mirrored && !model.turns(),
            "a translation or a small-angle matrix cannot mirror; fit a model with a full rotation",
        )?;
        refuse(
            self.tolerance
                .is_some_and(|limit| !(limit.0 > 0.0 && limit.0.is_finite())),
            "the tolerance is not a positive length; give it in metres",
        )?;
        refuse(
            self.solve_ellipsoid && self.method != Some(Method::Differential),
            "only the differential method estimates an ellipsoid; choose that method",
        )
    }

    /// Decides which points to use, and adjusts them.
    fn screen(
        &self,
        setup: &Setup<'_>,
        alpha: Probability,
    ) -> Result<Screening<Solution>, FitError> {
        let checks: Vec<_> = setup.pairs.iter().map(|pair| pair.check).collect();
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
            return masking::screen(setup, checks, alpha, self.reject);
        }
        let excluded = robust::outliers(setup, &checks, self.tolerance, alpha, 300)?;
        let search = BlunderSearch::new(alpha).rejecting(self.reject || self.tolerance.is_none());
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
            && setup.used(excluded).all(|pair| setup.has_height(pair));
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
                > 0.01
            && least_squares.scatter()
                > Some(1e3 * least_squares.moments.resolution(shape.scales.x));
        if plain && (iterations.is_none() || beside) {
            fit.warnings.push(FitWarning::NotLeastSquares { method });
        }
        fit.replace_solution(setup.pairs, &solution)?;
        (fit.method, fit.iterations) = (method, iterations);
        Ok(())
    }
}
