//! What a fit found.

use geo_adjust::{Covariance, GlobalTest, Screening};
use geo_ellipsoid::{Cartesian, Ellipsoid, Metres};
use geo_rotation::Conformality;

use super::adjust::Solution;
use super::equations::Axes;
use super::pair::Weighting;
use super::parameter::Effect;
use super::setup::Setup;
use super::shape::{Shape, State};
use super::{
    Estimate, FitError, FitWarning, Method, Model, ModelTrial, Pair, Parameter, PointFit, Scatter,
    Uncertainty,
};
use crate::matrix::{from_rows, point, vector};
use crate::{Affine, Convention, Helmert, HelmertParameters, MatrixForm};

/// An ellipsoid that was estimated with the transformation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct EllipsoidEstimate {
    /// The target's ellipsoid.
    pub ellipsoid: Ellipsoid,
    /// Its a less the source's.
    pub delta_a: Estimate,
    /// Its e² less the source's.
    pub delta_e2: Estimate,
}

/// A fitted transformation from the source to the target, with its accuracy.
///
/// ```
/// use geo_datum::Convention;
/// use geo_datum::fit::{Estimator, Model, Pair, Parameter};
///
/// let pairs = [Pair::new([0.0; 3], [5.0, 0.0, 0.0]), Pair::new([9.0; 3], [14.02, 9.0, 9.0])];
/// let fit = Estimator::new(Model::Translation).solve(&pairs)?;
/// let tx = fit.parameter(Parameter::Tx, Convention::PositionVector).unwrap();
/// assert!((tx.value - 5.01).abs() < 1e-9 && tx.sigma.unwrap() < 0.01);
/// assert!((fit.points()[0].residual.x - 0.01).abs() < 1e-9);
/// # Ok::<(), geo_datum::fit::FitError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Fit {
    pub(super) method: Method,
    pub(super) iterations: Option<usize>,
    pub(super) shape: Shape,
    pub(super) state: State,
    pub(super) transform: Affine,
    /// Of the shape's unknowns.
    pub(super) cofactors: Covariance,
    pub(super) sum_of_squares: f64,
    pub(super) dof: usize,
    /// The standard deviation of unit weight to predict with, where that is not sigma0.
    cautious_sigma0: Option<f64>,
    pub(super) sigma0_without_suspects: Option<f64>,
    pub(super) scatter: Option<Scatter>,
    pub(super) global_test: Option<GlobalTest>,
    pub(super) weighting: Weighting,
    pub(super) fixed: (Convention, Vec<(Parameter, f64)>),
    pub(super) points: Vec<PointFit>,
    pub(super) residual_covariances: Vec<[[f64; 3]; 3]>,
    pub(super) warnings: Vec<FitWarning>,
    pub(super) model_trials: Vec<ModelTrial>,
    pub(super) target_ellipsoid: Option<EllipsoidEstimate>,
}

impl Fit {
    pub(super) fn without_points(setup: &Setup<'_>, solution: &Solution) -> Result<Self, FitError> {
        let (state, adjustment) = (solution.state(), &solution.adjustment);
        Ok(Self {
            method: setup.model.methods()[0],
            iterations: None,
            shape: solution.shape,
            transform: transform(&solution.shape, &state)?,
            state,
            cofactors: adjustment.cofactors().clone(),
            sum_of_squares: adjustment.sum_of_squares(),
            dof: adjustment.dof(),
            cautious_sigma0: adjustment.cautious_sigma0().filter(|_| setup.trusts_sigmas),
            sigma0_without_suspects: None,
            scatter: None,
            global_test: adjustment
                .global_test()
                .filter(|_| setup.weighting == Weighting::Sigmas),
            weighting: setup.weighting,
            fixed: (setup.convention, setup.fixed.to_vec()),
            points: Vec::new(),
            residual_covariances: Vec::new(),
            warnings: Vec::new(),
            model_trials: Vec::new(),
            target_ellipsoid: None,
        })
    }

    pub(super) fn new(
        setup: &Setup<'_>,
        screening: &Screening<Solution>,
    ) -> Result<Self, FitError> {
        let solution = &screening.result;
        let mut fit = Self::without_points(setup, solution)?;
        let pairs = setup.pairs.iter().zip(&screening.excluded);
        let checks = Vec::from_iter(pairs.map(|(pair, &is_out)| is_out && pair.is_check()));
        let problem = setup.problem_of(solution, &screening.excluded);
        fit.points = PointFit::of_groups(&problem, &solution.adjustment, screening, &checks)?;
        fit.sigma0_without_suspects = screening
            .without_suspects()
            .and_then(|excluded| setup.solve(&excluded).ok()?.adjustment.sigma0());
        // The others' equations lie along the target's own axes.
        let is_turned = |pair: &Pair| {
            setup.vertical.is_some() || pair.unknown_height().or(pair.unknown_position()).is_some()
        };
        let points = fit.points.iter_mut().zip(setup.pairs);
        for (fitted, pair) in points.filter(|(_, pair)| is_turned(pair)) {
            let axes = Axes::of(pair, setup, &fit.state.matrix);
            let in_space = |reduced: Cartesian| point(axes.restore(vector(reduced)));
            fitted.leave_one_out = fitted.leave_one_out.map(in_space);
            fitted.residual = in_space(fitted.residual);
            fitted.horizontal_only = !setup.has_height(pair);
            fitted.vertical_only = pair.unknown_position().is_some();
        }
        Ok(fit)
    }

    /// Takes another estimate for the same points.
    pub(super) fn replace_solution(
        &mut self,
        setup: &Setup<'_>,
        solution: &Solution,
    ) -> Result<(), FitError> {
        (self.shape, self.state) = (solution.shape, solution.state());
        self.transform = transform(&self.shape, &self.state)?;
        self.cofactors = solution.adjustment.cofactors().clone();
        self.sum_of_squares = solution.adjustment.sum_of_squares();
        let dimension = self.model().dimension();
        for (fitted, pair) in self.points.iter_mut().zip(setup.pairs) {
            let (source, target) = pair.vectors(dimension);
            let residual = self.state.matrix * (source - self.shape.source_centre)
                + self.state.shift
                - (target - self.shape.target_centre);
            let axes = Axes::of(pair, setup, &self.state.matrix);
            fitted.residual = point(axes.restore(axes.reduce(residual)));
        }
        Ok(())
    }

    /// The model that was fitted, or chosen.
    pub fn model(&self) -> Model {
        self.shape.model
    }

    /// The algorithm.
    pub fn method(&self) -> Method {
        self.method
    }

    /// The iterations that an iterative [`Method`] of the papers took.
    pub fn iterations(&self) -> Option<usize> {
        self.iterations
    }

    /// The transformation.
    pub fn transform(&self) -> &Affine {
        &self.transform
    }

    /// Whether the transformation mirrors. The angles then apply after exchanging the source's x and y.
    pub fn mirrored(&self) -> bool {
        self.state.matrix.determinant() < 0.0
    }

    /// The transformation as a [`Helmert`], unless the model is an affine or a plane one.
    pub fn helmert(&self, convention: Convention) -> Option<Helmert> {
        let form = match self.model() {
            Model::Translation | Model::BursaWolf | Model::MolodenskyBadekas => {
                MatrixForm::SmallAngle
            }
            Model::Rigid | Model::Helmert => MatrixForm::Exact,
            _ => return None,
        };
        let mut values = [0.0; 7];
        values
            .iter_mut()
            .zip(self.parameters(convention))
            .for_each(|(value, (_, estimate))| *value = estimate.value);
        let pivot = if self.model() == Model::MolodenskyBadekas {
            self.centroid()
        } else {
            Cartesian::default()
        };
        Helmert::build(
            HelmertParameters::from_array(convention, values),
            form,
            pivot,
            self.mirrored(),
        )
        .ok()
    }

    /// The model's parameters, with angles in this convention.
    pub fn parameters(&self, convention: Convention) -> Vec<(Parameter, Estimate)> {
        let sigmas = self
            .covariance(convention)
            .map(|covariance| covariance.sigmas());
        let published = self.shape.published(&self.state, convention);
        let estimate = |(index, &parameter): (usize, &Parameter)| {
            let fixed = self.fixed_value(parameter, convention);
            let sigma = fixed
                .map(|_| 0.0)
                .or(sigmas.as_ref().map(|sigmas| sigmas[index]));
            (
                parameter,
                Estimate::new(fixed.unwrap_or(published[index].0), sigma, parameter.unit()),
            )
        };
        self.model()
            .parameters()
            .iter()
            .enumerate()
            .map(estimate)
            .collect()
    }

    /// One of the [`parameters`](Self::parameters), if the model has it.
    pub fn parameter(&self, parameter: Parameter, convention: Convention) -> Option<Estimate> {
        self.parameters(convention)
            .into_iter()
            .find(|found| found.0 == parameter)
            .map(|found| found.1)
    }

    fn fixed_value(&self, parameter: Parameter, convention: Convention) -> Option<f64> {
        let value = self.fixed.1.iter().find(|fixed| fixed.0 == parameter)?.1;
        match parameter.effect() {
            // One angle of an exact rotation in space is no single angle of the other convention.
            Effect::Angle(_) if convention != self.fixed.0 => (self.model().is_small_angle()
                || self.model().dimension() == 2)
                .then_some(0.0 - value),
            _ => Some(value),
        }
    }

    /// The covariance of the [`parameters`](Self::parameters), in their units and scaled by sigma0.
    /// Without redundancy it is the a priori one, or `None` if no standard deviations were given.
    pub fn covariance(&self, convention: Convention) -> Option<Covariance> {
        let mut rows: Vec<_> = self
            .shape
            .published(&self.state, convention)
            .into_iter()
            .map(|(_, slopes)| slopes)
            .collect();
        for (row, &parameter) in rows.iter_mut().zip(self.model().parameters()) {
            if self.fixed_value(parameter, convention).is_some() {
                row.fill(0.0);
            }
        }
        self.cofactors
            .scaled(self.unit_sigma()?)
            .propagate(&rows)
            .ok()
    }

    fn unit_sigma(&self) -> Option<f64> {
        self.sigma0().or(self.has_sigmas().then_some(1.0))
    }

    /// The uncertainty that the parameters give a transformed point, if there is a
    /// [`covariance`](Self::covariance).
    pub fn uncertainty(&self) -> Option<Uncertainty> {
        self.uncertainty_at(self.unit_sigma()?)
    }

    /// The [`uncertainty`](Self::uncertainty) to state for new points. With fewer than 30 degrees of
    /// freedom it is never less than the given standard deviations make it, so that ±1.96 standard
    /// deviations hold the truth 95 times in 100.
    pub fn cautious_uncertainty(&self) -> Option<Uncertainty> {
        self.uncertainty_at(self.cautious_sigma0.or(self.unit_sigma())?)
    }

    /// The scatter of positions and that of heights, if the estimator had a
    /// [vertical](super::Estimator::with_vertical) and both have redundancy.
    pub fn scatter(&self) -> Option<Scatter> {
        self.scatter
    }

    fn uncertainty_at(&self, sigma0: f64) -> Option<Uncertainty> {
        let element = |index: usize| {
            let of_slope = |slope: &super::shape::Slope| {
                if index < 3 {
                    slope.shift[index]
                } else {
                    slope.matrix[(index / 3 - 1, index % 3)]
                }
            };
            self.state.slopes.iter().map(of_slope).collect()
        };
        Some(Uncertainty::new(
            self.centroid(),
            &self
                .cofactors
                .scaled(sigma0)
                .propagate(&(0..12).map(element).collect::<Vec<Vec<_>>>())
                .ok()?,
        ))
    }

    /// The weighted centroid of the source points in use: the pivot of Molodensky–Badekas.
    pub fn centroid(&self) -> Cartesian {
        point(self.shape.source_centre)
    }

    /// The centroid's image less the centroid. On a small site this is known to millimetres where
    /// the shift at the origin is uncertain by tens of metres.
    pub fn centroid_shift(&self) -> Cartesian {
        point(self.shape.target_centre - self.shape.source_centre + self.state.shift)
    }

    /// The standard deviation of unit weight: in metres, or a pure number if the points
    /// [have sigmas](Self::has_sigmas). `None` without redundancy.
    pub fn sigma0(&self) -> Option<f64> {
        (self.dof > 0).then(|| (self.sum_of_squares / self.dof as f64).sqrt())
    }

    /// What [`sigma0`](Self::sigma0) would be without the suspect points that are in use. `None` if
    /// there are none, or the other points have no redundancy.
    pub fn sigma0_without_suspects(&self) -> Option<f64> {
        self.sigma0_without_suspects
    }

    /// Whether the points came with standard deviations or covariances.
    pub fn has_sigmas(&self) -> bool {
        self.weighting == Weighting::Sigmas
    }

    /// The degrees of freedom.
    pub fn dof(&self) -> usize {
        self.dof
    }

    /// Whether the residuals agree with the given standard deviations, if there are any.
    pub fn global_test(&self) -> Option<GlobalTest> {
        self.global_test
    }

    /// How each pair fits, in the order of the pairs.
    pub fn points(&self) -> &[PointFit] {
        &self.points
    }

    /// The covariance of each pair's residual, in square metres, for a
    /// [congruent](super::Estimator::congruent) fit whose scatter is known. Otherwise it is empty.
    pub fn residual_covariances(&self) -> &[[[f64; 3]; 3]] {
        &self.residual_covariances
    }

    /// The [`points`](Self::points) as a list of their own, without a copy.
    pub fn into_points(self) -> Vec<PointFit> {
        self.points
    }

    /// What a user should know before trusting the result.
    pub fn warnings(&self) -> &[FitWarning] {
        &self.warnings
    }

    /// The models that were compared, simplest first, if the model was chosen.
    pub fn model_trials(&self) -> &[ModelTrial] {
        &self.model_trials
    }

    /// The target's ellipsoid, if it was estimated.
    pub fn target_ellipsoid(&self) -> Option<EllipsoidEstimate> {
        self.target_ellipsoid
    }

    /// How far the matrix is from a similarity, with its principal scales.
    pub fn conformality(&self) -> Option<Conformality> {
        let matrix @ [[a, b, _], [c, d, _], _] = self.transform.matrix();
        if self.model().dimension() == 2 {
            Conformality::of_plane([[a, b], [c, d]])
        } else {
            Conformality::of(matrix)
        }
        .ok()
    }

    /// How far the worst of these source points would move if the parameters were put into the
    /// small-angle matrix. `None` unless the model is rigid or Helmert in space, and no mirror.
    pub fn small_angle_cost(
        &self,
        convention: Convention,
        sources: impl IntoIterator<Item = Cartesian>,
    ) -> Option<Metres> {
        let exact = self
            .helmert(convention)
            .filter(|helmert| helmert.form() == MatrixForm::Exact && !helmert.mirrored())?;
        let small = Helmert::small_angle(exact.parameters()).ok()?;
        let gap = from_rows(Affine::from(small).matrix()) - from_rows(self.transform.matrix());
        let squares = sources
            .into_iter()
            .map(|source| (gap * vector(source)).norm_squared());
        Some(Metres(squares.fold(0.0, f64::max).sqrt()))
    }
}

fn transform(shape: &Shape, state: &State) -> Result<Affine, FitError> {
    if state.scales.min() <= 0.0 {
        return Err(
            crate::DefinitionError::Scale(crate::Ppm::from_factor(state.scales.min())).into(),
        );
    }
    Ok(Affine::from_parts(&state.matrix, shape.translation(state))?)
}
