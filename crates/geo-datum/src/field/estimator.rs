//! From the residuals of a transformation to their field, and each point against its neighbours.

use strum::{Display, EnumString, IntoStaticStr, VariantArray};

use std::sync::Arc;

use geo_adjust::collocation::{Collocation, CovarianceFunction, Sample, SampleTest, Samples};
use geo_adjust::{FTest, Probability};
use geo_ellipsoid::{Cartesian, Metres};

use super::delaunay::Delaunay;
use super::error::FieldError;
use super::layer::{Layer, Part};
use super::outline::turn;
use super::residual_field::ResidualField;
use super::surface::Surface;
use super::triangles::Triangles;
use crate::fit::{DEFAULT_ALPHA, Role};
use crate::matrix::{Vector, point, vector};

/// Residuals that are all below this, in metres, are the rounding of computed coordinates.
const NEGLIGIBLE: f64 = 1e-6;
/// A point outside the fit is tested with the degrees of freedom of a neighbourhood, at most.
const NEIGHBOURHOOD: usize = 60;

/// How the residuals are carried to other points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, IntoStaticStr, VariantArray)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum FieldMethod {
    /// Least-squares collocation: the most accurate. It smooths the noise away, and gives no field
    /// where there is only noise.
    Collocation,
    /// Delaunay's triangles, which keep the control points exactly.
    Tin,
}

/// Where a transformation brings a control point, and where it should be.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Residual {
    transformed: Vector,
    target: Vector,
    roles: [Option<Role>; 2],
    variances: [f64; 2],
    weight: f64,
}

impl Residual {
    /// A point that is used in plan, and has no height. Coordinates are in metres.
    pub fn new(transformed: impl Into<Cartesian>, target: impl Into<Cartesian>) -> Self {
        Self {
            transformed: vector(transformed.into()),
            target: vector(target.into()),
            roles: [Some(Role::Used), None],
            variances: [0.0; 2],
            weight: 1.0,
        }
    }

    /// Sets what it does in one part: nothing if `None`. Unless it is used, it is only tested.
    #[must_use]
    pub fn with_role(mut self, part: Part, role: Option<Role>) -> Self {
        self.roles[part as usize] = role;
        self
    }

    /// Sets the known standard deviation of a component of the residual.
    #[must_use]
    pub fn with_sigma(mut self, part: Part, sigma: Metres) -> Self {
        self.variances[part as usize] = sigma.0 * sigma.0;
        self
    }

    /// Sets a relative weight.
    #[must_use]
    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }
}

/// How a point agrees with the field of the other points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NeighbourTest {
    /// Where that field brings it, less where it should be.
    pub error: Cartesian,
    /// The standard deviation of a component of the error. Without a covariance function there is
    /// none, and no test.
    pub sigma: Option<Metres>,
    /// The probability of so large an error by chance.
    pub p_value: Option<f64>,
    /// Whether it fails the test.
    pub suspect: bool,
}

/// What was found in one part.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LayerFit {
    /// The number of points that are used in this part.
    pub used: usize,
    /// A test for each residual. There are none if the part has no layer.
    pub tests: Vec<Option<NeighbourTest>>,
    /// Each residual that triangles cannot keep, since an earlier one lies there, and that one.
    pub repeats: Vec<[usize; 2]>,
    /// The residuals at the corners of each triangle that the field turns over.
    pub folds: Vec<[usize; 3]>,
}

/// A field, and its tests.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldFit {
    field: Option<ResidualField>,
    parts: [LayerFit; 2],
}

impl FieldFit {
    /// The field, unless collocation found only noise in plan and in height.
    pub fn field(&self) -> Option<&ResidualField> {
        self.field.as_ref()
    }

    /// The tests of one part.
    pub fn part(&self, part: Part) -> &LayerFit {
        &self.parts[part as usize]
    }
}

/// Fits a [`ResidualField`], which has an example. There is nothing to tune.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FieldEstimator {
    method: FieldMethod,
    geocentric: bool,
    alpha: f64,
}

/// The residuals that have a role in one part.
struct Members<'a> {
    part: Part,
    surface: Surface,
    residuals: &'a [Residual],
    /// The indices of those that are used.
    used: Vec<usize>,
    /// The median weight of those.
    usual_weight: f64,
}

impl FieldEstimator {
    /// An estimator for coordinates whose x and y are the plan, and whose z is the height.
    pub const fn new(method: FieldMethod) -> Self {
        Self {
            method,
            geocentric: false,
            alpha: DEFAULT_ALPHA,
        }
    }

    /// Says that the coordinates are geocentric.
    #[must_use]
    pub const fn geocentric(self) -> Self {
        Self {
            geocentric: true,
            ..self
        }
    }

    /// Sets the share of clean data sets in which some point is flagged, in place of [`DEFAULT_ALPHA`].
    #[must_use]
    pub const fn with_alpha(self, alpha: f64) -> Self {
        Self { alpha, ..self }
    }

    /// Fits the field.
    ///
    /// # Errors
    /// If a number is not valid, the points cover more than half the Earth, or triangles are asked
    /// for and the points span none.
    pub fn solve(&self, residuals: &[Residual]) -> Result<FieldFit, FieldError> {
        let is_used = |residual: &&Residual| residual.roles.contains(&Some(Role::Used));
        let places: Vec<_> = residuals
            .iter()
            .filter(is_used)
            .map(|residual| residual.transformed)
            .collect();
        let surface = if self.geocentric {
            Surface::around(&places)?
        } else {
            Surface::Plane
        };
        let tests = residuals
            .iter()
            .flat_map(|residual| residual.roles.iter().flatten());
        let alpha = Probability::new(self.alpha)?.shared_among(tests.count());
        let [plan, height] =
            Part::ALL.map(|part| self.layer(&Members::new(part, surface, residuals), alpha));
        let (plan, height) = (plan?, height?);
        let field = (plan.0.is_some() || height.0.is_some()).then(|| ResidualField {
            surface,
            layers: Arc::new([plan.0, height.0]),
        });
        if field.is_none() && self.method == FieldMethod::Tin {
            return Err(FieldError::NoTriangle);
        }
        Ok(FieldFit {
            field,
            parts: [plan.1, height.1],
        })
    }

    fn layer(
        &self,
        members: &Members<'_>,
        alpha: Probability,
    ) -> Result<(Option<Layer>, LayerFit), FieldError> {
        let mut fit = LayerFit {
            used: members.used.len(),
            ..LayerFit::default()
        };
        if members.used.is_empty() {
            return Ok((None, fit));
        }
        let samples = Samples::new(
            members
                .used
                .iter()
                .map(|&index| members.sample(index))
                .collect(),
        )?;
        let all = samples.as_slice();
        let matters = all
            .iter()
            .flat_map(Sample::value)
            .any(|part| part.abs() > NEGLIGIBLE);
        let function = matters
            .then(|| CovarianceFunction::estimate(&samples))
            .flatten();
        let mesh = match self.method {
            FieldMethod::Tin => Delaunay::new(&samples)?,
            FieldMethod::Collocation => None,
        };
        if mesh.is_none() && (function.is_none() || self.method == FieldMethod::Tin) {
            return Ok((None, fit));
        }

        let collocation = function
            .map(|function| Collocation::new(samples.clone(), function))
            .transpose()?;
        let tests = collocation
            .as_ref()
            .map_or_else(Vec::new, |collocation| collocation.leave_one_out(alpha));
        let widening = collocation
            .as_ref()
            .map_or(1.0, |collocation| collocation.widening(&tests));
        fit.tests = vec![None; members.residuals.len()];
        let mut record = |own: usize, error: [f64; 2]| {
            let (index, test) = (members.used[own], tests.get(own).copied().flatten());
            fit.tests[index] = Some(NeighbourTest {
                error: members.in_space(index, error),
                sigma: test.map(|test| Metres(widening * test.sigma)),
                p_value: test.map(|test| test.p_value),
                suspect: test.is_some_and(|test| test.suspect),
            });
        };
        let mut triangles = None;
        if let Some(mesh) = mesh {
            for (own, value) in mesh.leave_one_out() {
                record(own, less(value, all[own].value()));
            }
            let corners = mesh.corners();
            let differ = |pair: &&[usize; 2]| {
                less(all[pair[0]].value(), all[pair[1]].value())
                    .iter()
                    .any(|part| part.abs() > NEGLIGIBLE)
            };
            fit.repeats = mesh
                .repeats
                .iter()
                .filter(differ)
                .map(|pair| pair.map(|own| members.used[own]))
                .collect();
            let folds = corners
                .iter()
                .filter(|corners| members.part == Part::Plan && is_folded(all, corners));
            fit.folds = folds
                .map(|corners| corners.map(|own| members.used[own as usize]))
                .collect();
            triangles = Some(Triangles::new(all, corners)?);
        } else {
            for (own, test) in tests.iter().enumerate() {
                test.iter()
                    .for_each(|SampleTest { error, .. }| record(own, *error));
            }
        }

        let layer = Layer::new(samples, collocation, widening, triangles);
        for (index, residual) in members.residuals.iter().enumerate() {
            if residual.roles[members.part as usize].is_some_and(|role| role != Role::Used) {
                fit.tests[index] = Some(members.check(&layer, index, alpha));
            }
        }
        Ok((Some(layer), fit))
    }
}

impl<'a> Members<'a> {
    fn new(part: Part, surface: Surface, residuals: &'a [Residual]) -> Self {
        let is_used = |index: &usize| residuals[*index].roles[part as usize] == Some(Role::Used);
        let used: Vec<_> = (0..residuals.len()).filter(is_used).collect();
        let mut weights: Vec<_> = used.iter().map(|&index| residuals[index].weight).collect();
        weights.sort_unstable_by(f64::total_cmp);
        Self {
            usual_weight: weights.get(weights.len() / 2).copied().unwrap_or(1.0),
            part,
            surface,
            residuals,
            used,
        }
    }

    fn sample(&self, index: usize) -> Sample {
        let residual = &self.residuals[index];
        let place = self.surface.place(&residual.transformed);
        let shift = place.axes.tr_mul(&(residual.target - residual.transformed));
        let sample = match self.part {
            Part::Plan => Sample::vector(place.site, [shift.x, shift.y]),
            Part::Height => Sample::scalar(place.site, shift.z),
        };
        sample
            .with_variance(residual.variances[self.part as usize])
            .with_weight(residual.weight / self.usual_weight)
    }

    fn in_space(&self, index: usize, [a, b]: [f64; 2]) -> Cartesian {
        let local = match self.part {
            Part::Plan => Vector::new(a, b, 0.0),
            Part::Height => Vector::new(0.0, 0.0, a),
        };
        point(self.surface.place(&self.residuals[index].transformed).axes * local)
    }

    /// The test of a point that is not in the field.
    fn check(&self, layer: &Layer, index: usize, alpha: Probability) -> NeighbourTest {
        let (sample, components) = (self.sample(index), layer.samples.components());
        let error = less(layer.value(sample.site()), sample.value());
        let variance = layer.function().map(|function| {
            let own = sample.variance()
                + function.noise.powi(2) * (sample.weight().recip() - 1.0).max(0.0);
            own + layer.variances(sample.site())[..components]
                .iter()
                .sum::<f64>()
                / components as f64
        });
        let dof = components * self.used.len().min(NEIGHBOURHOOD);
        let p_value = variance.and_then(|variance| {
            let squares = (error[0] * error[0] + error[1] * error[1]) / variance;
            Some(FTest::new(squares, components, dof as f64, dof)?.p_value())
        });
        NeighbourTest {
            error: self.in_space(index, error),
            sigma: variance.map(|variance| Metres(variance.sqrt())),
            p_value,
            suspect: p_value.is_some_and(|p_value| p_value < alpha.value()),
        }
    }
}

fn less(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    [a[0] - b[0], a[1] - b[1]]
}

fn is_folded(samples: &[Sample], corners: &[u32; 3]) -> bool {
    let [a, b, c] = corners.map(|corner| {
        let sample = &samples[corner as usize];
        [0, 1].map(|axis| sample.site()[axis] + sample.value()[axis])
    });
    turn(a, b, c) < 0.0
}
