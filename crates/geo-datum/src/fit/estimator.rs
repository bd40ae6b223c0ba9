//! The options of a fit.

use geo_ellipsoid::{Ellipsoid, Metres};

use super::{
    Correlations, DistanceScale, FitError, Handedness, Method, Model, Parameter, Side, Vertical,
};
use crate::{Convention, Helmert};

/// The share of clean data sets in which some point is flagged, unless another is set.
pub const DEFAULT_ALPHA: f64 = 0.01;

/// In seconds of arc: a right angle, and how near to it a fixed ry is taken to be one.
const RIGHT_ANGLE: f64 = 324_000.0;
const SAME_ANGLE: f64 = 1e-3;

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
#[doc(
    alias = "Umeyama",
    alias = "Kabsch",
    alias = "Procrustes",
    alias = "absolute orientation"
)]
#[derive(Clone, Debug, PartialEq)]
pub struct Estimator {
    pub(super) model: Model,
    pub(super) simplest_adequate: bool,
    pub(super) method: Option<Method>,
    pub(super) handedness: Handedness,
    pub(super) alpha: f64,
    pub(super) reject: bool,
    pub(super) unmasks: bool,
    pub(super) robust: bool,
    pub(super) tolerance: Option<Metres>,
    pub(super) fixed: (Convention, Vec<(Parameter, f64)>),
    pub(super) distance_scale: DistanceScale,
    pub(super) start: Option<Helmert>,
    pub(super) ellipsoids: Option<[Ellipsoid; 2]>,
    pub(super) solve_ellipsoid: bool,
    pub(super) vertical: Option<Vertical>,
    pub(super) weights_heights: bool,
    pub(super) correlations: [Option<Correlations>; 2],
    pub(super) seeks_congruence: bool,
}

impl Estimator {
    /// A least-squares fit of this model, which flags suspect points and keeps them.
    pub fn new(model: Model) -> Self {
        Self {
            model,
            simplest_adequate: false,
            method: None,
            handedness: Handedness::Auto,
            alpha: DEFAULT_ALPHA,
            reject: false,
            unmasks: true,
            robust: false,
            tolerance: None,
            fixed: (Convention::PositionVector, Vec::new()),
            distance_scale: DistanceScale::Weighted,
            start: None,
            ellipsoids: None,
            solve_ellipsoid: false,
            vertical: None,
            weights_heights: false,
            correlations: [None, None],
            seeks_congruence: false,
        }
    }

    /// The model; with [`choose_model`](Self::choose_model), the one that sets the dimension.
    pub fn model(&self) -> Model {
        self.model
    }

    /// Whether the systems are said to be mirrored, or the points are to show it.
    pub fn handedness(&self) -> Handedness {
        self.handedness
    }

    /// The parameters that are held, with their values.
    pub fn fixed(&self) -> &[(Parameter, f64)] {
        &self.fixed.1
    }

    /// The same options for another model.
    #[must_use]
    pub fn with_model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// The share of clean data sets in which some point is flagged.
    pub fn alpha(&self) -> f64 {
        self.alpha
    }

    /// Whether suspect points are left out, and not only flagged.
    pub fn rejects_blunders(&self) -> bool {
        self.reject || (self.robust && self.tolerance.is_none())
    }

    /// The longest residual that a point may keep, if one was set.
    pub fn tolerance(&self) -> Option<Metres> {
        self.tolerance
    }

    /// Takes the simplest model of the same dimension that no richer one beats significantly.
    /// [`Fit::model_trials`](super::Fit::model_trials) shows the comparison.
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
    /// are. It is also the level of the model tests. The default is [`DEFAULT_ALPHA`].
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

    /// Tests the points one by one only, and does not look for blunders that hide each other. That
    /// halves the time of a small fit, whose points are known to be sound.
    #[must_use]
    pub fn test_singly(self) -> Self {
        Self {
            unmasks: false,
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

    /// Fits the largest group of points that has kept its shape, and rejects the others as moved. Up
    /// to just under half may have. It takes up to [`MOST_COMPARED_POINTS`](super::MOST_COMPARED_POINTS),
    /// and gives [`Fit::residual_covariances`](super::Fit::residual_covariances).
    #[must_use]
    pub fn congruent(self) -> Self {
        Self {
            seeks_congruence: true,
            ..self
        }
    }

    /// Gives the points of one side their whole covariance, for the estimate and for every test. Each
    /// pair still needs its own accuracy on that side, from which the fit starts.
    #[must_use]
    pub fn with_correlations(mut self, side: Side, correlations: Option<Correlations>) -> Self {
        self.correlations[side] = correlations;
        self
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

    /// Says which way is up. Where the points have no standard deviations, positions and heights
    /// are then tested each against its own scatter. If the heights prove worse, the parameters'
    /// standard deviations allow for that. The parameters themselves do not change.
    #[must_use]
    pub fn with_vertical(self, vertical: Vertical) -> Self {
        Self {
            vertical: Some(vertical),
            ..self
        }
    }

    /// Weights positions and heights by the scatter that each shows, where the points have no
    /// standard deviations. Up is the [vertical](Self::with_vertical), or else the third axis.
    #[must_use]
    pub fn weight_by_scatter(self) -> Self {
        Self {
            weights_heights: true,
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
    /// leads to geocentric coordinates on [`Fit::target_ellipsoid`](super::Fit::target_ellipsoid).
    #[must_use]
    pub fn solve_target_ellipsoid(self) -> Self {
        Self {
            solve_ellipsoid: true,
            ..self
        }
    }

    pub(super) fn check_options(&self) -> Result<(), FitError> {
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
                && value_of(Parameter::Ry).is_some_and(|ry| {
                    (ry.rem_euclid(2.0 * RIGHT_ANGLE) - RIGHT_ANGLE).abs() < SAME_ANGLE
                })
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
}
