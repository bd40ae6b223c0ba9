//! Everything that is known of a solution, as FIT.json holds it.
//!
//! Saved files hold these fields by name, so none may be renamed or change its meaning.

use geo_datum::fit::{
    ClosingCheck, EllipsoidEstimate, Estimate, GlobalTest, Method, ModelTrial, Role, Scatter,
    Uncertainty, Unit,
};
use geo_datum::{Affine, Convention, HelmertParameters};
use geo_ellipsoid::Metres;

use super::{AxisNames, DistortionRecord, HeightRecord, Steps, Summary, Verdict};
use crate::Crs;

pub(super) const FORMAT: &str = "geodatum-fit";

/// The `model` of a site calibration, and those of the two recovered grids.
pub(super) const CALIBRATION_MODELS: [&str; 3] = ["site", "tmerc", "lcc"];

/// The code of a warning that was added or saved without one.
pub(super) const UNCODED: &str = "fit-warning";

/// A warning's code and its sentence.
pub(super) type Warning = (&'static str, String);

/// The coordinates between which the matrix acts, always in metres.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Frame {
    /// Cartesian coordinates as they were given, or a grid's east and north.
    #[default]
    Plain,
    /// Geocentric coordinates, at least on the side of a named system.
    Geocentric,
    /// Those of a calibration's projection, and of the grid.
    Projected,
}

/// A fit or a calibration.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct FitRecord {
    pub(super) format: String,
    pub(super) version: u64,
    /// How good it is, in plan and in height together.
    #[cfg_attr(feature = "serde", serde(default))]
    pub verdict: Verdict,
    /// The size of the residuals.
    #[cfg_attr(feature = "serde", serde(default))]
    pub summary: Summary,
    /// The model's name: a [`Model`](geo_datum::fit::Model)'s, or `site`, `tmerc` or `lcc`.
    pub model: String,
    /// The algorithm.
    pub method: Method,
    /// The convention of the angles among the parameters.
    pub convention: Convention,
    /// Whether the matrix mirrors. Angles then apply after exchanging the source's x and y.
    pub mirrored: bool,
    /// The parameters, in the order of the covariance.
    pub parameters: ParameterTable,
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
    /// What a user should know before trusting the result, and what was assumed.
    pub warnings: Vec<String>,
    /// The code of each warning.
    #[cfg_attr(feature = "serde", serde(default))]
    pub(super) warning_codes: Vec<String>,
    /// What the matrix acts on.
    pub frame: Frame,
    /// The source's system, if it was named.
    pub source_crs: Option<Crs>,
    /// The target's system, if it was named. A calibration's grid has no name.
    pub target_crs: Option<Crs>,
    /// What the source and the target call their coordinates, where they have no system.
    pub axis_names: [AxisNames; 2],
    /// The same parameters with angles in the other convention, if there are angles.
    pub other_convention: Option<ParameterTable>,
    /// The parameters' covariance, in their units and scaled by sigma0.
    pub covariance: Option<Vec<Vec<f64>>>,
    /// The same about the centroid, from which a transformed point's accuracy follows.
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
    /// What modelling the distortion gained, if that was asked for.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub distortion: Option<DistortionRecord>,
    /// What the transformation does beyond its systems and its matrix.
    #[cfg_attr(
        feature = "serde",
        serde(default, skip_serializing_if = "Steps::is_empty")
    )]
    pub steps: Steps,
    /// One point and its image, by which a reader proves that it has understood the file.
    #[cfg_attr(feature = "serde", serde(deserialize_with = "Option::deserialize"))]
    pub example: Option<Example>,
    /// Every control point.
    pub points: Vec<PointRecord>,
}

impl FitRecord {
    /// Each of the [`warnings`](Self::warnings) as its stable kebab-case code and its sentence.
    pub fn coded_warnings(&self) -> impl Iterator<Item = (&str, &str)> + Clone {
        // Where the two lists differ in length, nothing says which code is whose.
        let codes = Some(&self.warning_codes).filter(|codes| codes.len() == self.warnings.len());
        let sentences = self.warnings.iter().enumerate();
        sentences.map(move |(index, text)| (codes.map_or(UNCODED, |codes| &codes[index]), &**text))
    }

    /// The shift or plane of the heights, in a calibration or beside a plane model.
    pub fn heights(&self) -> Option<&HeightRecord> {
        let calibrated = self
            .calibration
            .as_ref()
            .and_then(|grid| grid.heights.as_ref());
        calibrated.or(self.steps.heights.as_ref())
    }

    pub(super) fn has_warning(&self, code: &str) -> bool {
        self.coded_warnings().any(|warning| warning.0 == code)
    }

    pub(super) fn warn(&mut self, code: &str, text: impl Into<String>) {
        if self.warning_codes.len() != self.warnings.len() {
            self.warning_codes = vec![UNCODED.into(); self.warnings.len()];
        }
        self.warning_codes.push(code.into());
        self.warnings.push(text.into());
    }

    pub(super) fn drop_warnings(&mut self, is_outdated: impl Fn(&str) -> bool) {
        let kept = self
            .coded_warnings()
            .filter(|warning| !is_outdated(warning.0));
        (self.warning_codes, self.warnings) =
            kept.map(|(code, text)| (code.into(), text.into())).unzip();
    }

    pub(super) fn warn_all(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        for (code, text) in warnings {
            self.warn(code, text);
        }
    }
}

/// A point near the control points, in each side's own coordinates.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Example {
    /// The point.
    pub source: [f64; 3],
    /// What the solution makes of it.
    pub target: [f64; 3],
}

pub(super) fn opposite(convention: Convention) -> Convention {
    match convention {
        Convention::PositionVector => Convention::CoordinateFrame,
        Convention::CoordinateFrame => Convention::PositionVector,
    }
}

/// Named estimates, in order. It is stored as a map.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ParameterTable(pub(super) Vec<(String, Estimate)>);

impl ParameterTable {
    /// The seven parameters, with 0 for those that the model lacks.
    pub(super) fn helmert(&self, convention: Convention) -> HelmertParameters {
        let [tx, ty, tz, rx, ry, rz, s] = ["tx", "ty", "tz", "rx", "ry", "rz", "s"]
            .map(|name| self.get(name).map_or(0.0, |estimate| estimate.value));
        HelmertParameters::from_published(convention, [tx, ty, tz], [rx, ry, rz], s)
    }

    /// The estimate of this name.
    pub fn get(&self, name: &str) -> Option<Estimate> {
        self.iter()
            .find(|found| found.0 == name)
            .map(|found| found.1)
    }

    /// The names and estimates.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, Estimate)> + Clone {
        self.0
            .iter()
            .map(|(name, estimate)| (name.as_str(), *estimate))
    }
}

/// One control point.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct PointRecord {
    /// Its name.
    pub id: String,
    /// The transformed source minus the target, in metres, before any distortion field. What is unknown counts as 0.
    pub residual: Vec<f64>,
    /// Whether all that is known of it helped to determine the parameters.
    pub used: bool,
    /// Whether it fails a test, or was rejected.
    pub suspect: bool,
    /// The residual east, north and up, if the target is geocentric.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub residual_enu: Option<[f64; 3]>,
    /// Its source coordinates, in the frame of the matrix.
    pub source: [f64; 3],
    /// Whether its height is known in both systems, and counts.
    pub has_height: bool,
    /// The test of its position, or of all of it in a fit in space. A benchmark has none.
    pub position_test: Option<PointTest>,
    /// The separate test of its height, where heights have their own model, or it is a benchmark.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub height_test: Option<Box<PointTest>>,
}

/// How a point's position, or its height, fits.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct PointTest {
    /// What it did in the fit.
    pub role: Role,
    /// Whether it fails its test, or was rejected.
    pub suspect: bool,
    /// Its residual in a fit made without it: a suspect's estimated error.
    pub leave_one_out: Option<[f64; 3]>,
    /// The share of an error in it that shows in its residual.
    pub redundancy: f64,
    /// The probability of so large a residual by chance, if it can be tested.
    pub p_value: Option<f64>,
    /// About the smallest error that the test finds four times in five.
    pub detectable_error: Option<Metres>,
}

/// Tests of a fit as a whole, and comparisons.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
#[non_exhaustive]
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
#[non_exhaustive]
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
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CalibrationRecord {
    /// The datum shift before the projection.
    pub datum_shift: Option<ShiftRecord>,
    /// The projection before the matrix: the site's, a known one, or the recovered grid.
    pub projection: Crs,
    /// The change of heights, if there is one.
    pub heights: Option<HeightRecord>,
    /// For a recovered grid, round values that lie within their 95 % confidence intervals.
    pub round_values: Vec<RoundValue>,
    /// For a recovered grid with given standard deviations, the covariance to predict with.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub(super) cautious_covariance: Option<Vec<Vec<f64>>>,
}

/// A datum shift as it was applied.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ShiftRecord {
    /// Its name and accuracy.
    pub description: String,
    /// What it does between the geocentric frames.
    pub transform: Affine,
}

/// A value that a parameter may well have.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct RoundValue {
    /// The parameter.
    pub name: String,
    /// The value.
    pub value: f64,
}
