//! Everything that is known of a solution.

use geo_adjust::Covariance;
use geo_datum::field::ResidualField;
use geo_datum::fit::{
    ClosingCheck, EllipsoidEstimate, Estimate, GlobalTest, Method, ModelTrial, Scatter,
    Uncertainty, Unit,
};
use geo_datum::{Affine, Convention, Epoch};
use geo_diagnostic::{Code, Diagnostic};
use geo_ellipsoid::Metres;

use super::{
    DistortionRecord, FitModel, Frame, GeoidRecord, HeightRecord, ParameterTable, PointRecord,
    SideRecord, SolutionError, Summary, Verdict,
};
use crate::Crs;

/// A fit or a calibration.
#[derive(Debug, Clone, PartialEq)]
pub struct FitRecord {
    /// How good it is, in plan and in height together.
    pub verdict: Verdict,
    /// The size of the residuals.
    pub summary: Summary,
    /// What was fitted.
    pub model: FitModel,
    /// The algorithm.
    pub method: Method,
    /// Whether its values were typed, so that it has no points and no control area.
    pub is_typed: bool,
    /// The convention of the angles among the parameters.
    pub convention: Convention,
    /// Whether the matrix mirrors. Angles then apply after exchanging the source's x and y.
    pub mirrored: bool,
    /// The parameters, in the order of the covariance.
    pub parameters: ParameterTable,
    /// The same parameters with angles in the other convention, if there are angles.
    pub other_convention: Option<ParameterTable>,
    /// The parameters' covariance, in their units and scaled by sigma0.
    pub covariance: Option<Vec<Vec<f64>>>,
    /// target = matrix · source + translation, by rows: 3 × 3, or 2 × 2 in the plane.
    pub matrix: Vec<Vec<f64>>,
    /// In metres.
    pub translation: Vec<f64>,
    /// The standard deviation of unit weight, if there is redundancy.
    pub sigma0: Option<f64>,
    /// Metres, or a pure number if the points had standard deviations.
    pub sigma0_unit: Unit,
    /// The degrees of freedom.
    pub dof: usize,
    /// What a user should know before trusting the result, as warnings. What was assumed or is
    /// usual, as notes.
    pub warnings: Vec<Diagnostic>,
    /// What the matrix acts on.
    pub frame: Frame,
    /// The source and the target, which a [`Side`](geo_ellipsoid::Side) indexes.
    pub sides: [SideRecord; 2],
    /// The covariance about the centroid, from which a transformed point's accuracy follows.
    pub uncertainty: Option<Uncertainty>,
    /// The weighted centroid of the source points in use: the pivot of Molodensky–Badekas.
    pub centroid: [f64; 3],
    /// The centroid's image less the centroid.
    pub centroid_shift: Vec<Estimate>,
    /// The greatest distance from the centroid to a source point in use.
    pub control_radius: Metres,
    /// Tests and comparisons.
    pub checks: Checks,
    /// What only a calibration has.
    pub calibration: Option<CalibrationRecord>,
    pub(super) heights: Option<HeightRecord>,
    /// The geoids above which the source and the target have their heights.
    pub geoids: Vec<GeoidRecord>,
    /// What modelling the distortion gained, if that was asked for.
    pub distortion: Option<DistortionRecord>,
    /// The distortion field, which corrects what the matrix gives.
    pub field: Option<ResidualField>,
    /// When the parameters of a model with rates hold, or when the stations of a pole do.
    pub epoch: Option<Epoch>,
    /// Every control point.
    pub points: Vec<PointRecord>,
}

impl FitRecord {
    /// The shift or plane of the heights, where they have a model of their own.
    pub fn heights(&self) -> Option<&HeightRecord> {
        self.heights.as_ref()
    }

    /// Whether one of the [`warnings`](Self::warnings) has this code.
    pub fn has_warning(&self, code: Code) -> bool {
        self.warnings.iter().any(|warning| warning.code() == code)
    }

    /// The covariance of some parameters, with zeros for those that the record lacks.
    /// A `cautious` one that was saved for them comes first.
    pub(super) fn covariance_of(
        &self,
        names: &[&str],
        cautious: Option<&[Vec<f64>]>,
    ) -> Option<Covariance> {
        if let Some(rows) = cautious {
            return Covariance::from_rows(rows).ok();
        }
        let rows = self.covariance.as_ref()?;
        if names.iter().any(|name| {
            self.parameters
                .get(name)
                .is_some_and(|estimate| estimate.sigma.is_none())
        }) {
            return None;
        }
        let places: Vec<_> = names
            .iter()
            .map(|name| self.parameters.iter().position(|found| found.0 == *name))
            .collect();
        let entry =
            |row: Option<usize>, column: Option<usize>| rows.get(row?)?.get(column?).copied();
        let picked: Vec<Vec<f64>> = places
            .iter()
            .map(|&row| {
                places
                    .iter()
                    .map(|&column| entry(row, column).unwrap_or(0.0))
                    .collect()
            })
            .collect();
        Covariance::from_rows(&picked).ok()
    }

    /// Refuses a record whose tables of parameters differ from the values that it computes with.
    pub(super) fn check_values(&self, names: &[&str], values: &[f64]) -> Result<(), SolutionError> {
        /// Far above the rounding of a value in degrees or ppm, and far below any edit.
        const SAME: f64 = 1e-9;
        let tables = self.other_convention.iter().chain([&self.parameters]);
        let agrees = |(name, known): (&&str, &f64)| {
            tables
                .clone()
                .filter_map(|table| table.get(name))
                .all(|estimate| (estimate.value - known).abs() <= SAME)
        };
        names
            .iter()
            .zip(values)
            .all(agrees)
            .then_some(())
            .ok_or_else(|| {
                SolutionError::damaged(
                    "its parameters and its systems disagree, as if one had been edited",
                )
            })
    }
}

/// Tests of a fit as a whole, and comparisons.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
pub struct Checks {
    /// The share of clean data sets in which some point is flagged.
    pub alpha: f64,
    /// Whether the residuals agree with the given standard deviations.
    pub global_test: Option<GlobalTest>,
    /// The scatter of positions and that of heights, in a fit in space without standard deviations.
    pub scatter: Option<Scatter>,
    /// The iterations of an iterative method.
    pub iterations: Option<usize>,
    /// The volume test q.
    pub volume_ratio: Option<f64>,
    /// How far the worst control point would move if the parameters went into the small-angle matrix.
    pub small_angle_cost: Option<Metres>,
    /// The target's ellipsoid, recovered with the target's own heights.
    pub closing_check: Option<ClosingCheck>,
    /// The same as published, with computed heights, which cannot fail.
    pub closing_check_as_published: Option<ClosingCheck>,
    /// The target's ellipsoid, if it was estimated.
    pub target_ellipsoid: Option<EllipsoidEstimate>,
    /// The models compared, if the model was chosen.
    pub model_trials: Vec<ModelTrial>,
    /// The methods compared, if that was asked for.
    pub method_trials: Vec<MethodTrial>,
}

/// One method's result on the same points.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct MethodTrial {
    /// The method.
    pub method: Method,
    /// Its transformation, unless it refused.
    pub transform: Option<Affine>,
    /// The root mean square of the residuals' coordinates: δ of the 1981 article.
    pub rms: Option<Metres>,
    /// Its iterations, if it iterates.
    pub iterations: Option<usize>,
    /// Why it refused.
    pub refusal: Option<String>,
}

/// The parts of a calibration around its matrix.
#[derive(Debug, Clone, PartialEq)]
pub struct CalibrationRecord {
    /// The datum shift before the projection.
    pub datum_shift: Option<ShiftRecord>,
    /// The projection before the matrix: the site's, a known one, or the recovered grid.
    pub projection: Crs,
    /// For a recovered grid, round values that lie within their 95 % confidence intervals.
    pub round_values: Vec<RoundValue>,
    /// For a recovered grid with given standard deviations, the covariance to predict with.
    pub(super) cautious_covariance: Option<Vec<Vec<f64>>>,
}

/// A datum shift as it was applied.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ShiftRecord {
    /// Its name and accuracy.
    pub description: String,
    /// What it does between the geocentric frames.
    pub transform: Affine,
}

/// A value that a parameter may well have.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RoundValue {
    /// The parameter.
    pub name: String,
    /// The value.
    pub value: f64,
}
