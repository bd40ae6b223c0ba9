//! The fields of FIT.json. Saved files hold them by name, so a change needs a new version and a
//! migration.

use std::collections::BTreeMap;
use std::path::Path;

use geo_datum::Convention;
use geo_datum::fit::{Estimate, Method, Model, Parameter, Uncertainty, Unit};
use geo_diagnostic::{Code, Diagnostic, Level};
use geo_ellipsoid::Metres;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::line::one_line;
use super::steps::Steps;
use super::text;
use crate::fit::parameters::RATES;
use crate::fit::solution::Example;
use crate::fit::{
    AxisNames, CalibrationRecord, Checks, DistortionRecord, FitModel, FitRecord, Frame,
    HeightRecord, ParameterTable, PointRecord, RoundValue, ShiftRecord, Solution, SolutionError,
    Summary, Verdict, VerdictLevel,
};

pub(super) const FORMAT: &str = "geodatum-fit";
/// The format version that is written. Every earlier one is migrated on reading.
pub(super) const VERSION: u64 = 3;
use crate::text::excerpt;
use crate::{Crs, GridFolders};

/// The parameters that no [`Parameter`] names, in the order in which they follow those.
const OF_GRIDS: [&str; 10] = [
    "lat_0", "lon_0", "lat_1", "lat_2", "k_0", "x_0", "y_0", "dh", "slope_e", "slope_n",
];

/// The versions differ only in their steps, `S`. The points, `P`, are written one by one.
#[derive(Serialize, Deserialize)]
pub(super) struct File<S, P> {
    format: String,
    version: u64,
    #[serde(default)]
    verdict: StoredVerdict,
    #[serde(default, serialize_with = "one_line")]
    summary: Summary,
    model: String,
    method: Method,
    convention: Convention,
    mirrored: bool,
    pub(super) parameters: Table,
    #[serde(serialize_with = "one_line")]
    matrix: Vec<Vec<f64>>,
    #[serde(serialize_with = "one_line")]
    translation: Vec<f64>,
    sigma0: Option<f64>,
    sigma0_unit: Unit,
    dof: usize,
    warnings: Vec<String>,
    #[serde(default, serialize_with = "one_line")]
    warning_codes: Vec<String>,
    #[serde(default, serialize_with = "one_line")]
    warning_levels: Vec<StoredLevel>,
    frame: Frame,
    #[serde(serialize_with = "one_line")]
    source_crs: Option<Crs>,
    #[serde(serialize_with = "one_line")]
    target_crs: Option<Crs>,
    #[serde(serialize_with = "one_line")]
    axis_names: [AxisNames; 2],
    other_convention: Option<Table>,
    #[serde(serialize_with = "one_line")]
    covariance: Option<Vec<Vec<f64>>>,
    #[serde(serialize_with = "one_line")]
    uncertainty: Option<Uncertainty>,
    #[serde(serialize_with = "one_line")]
    centroid: [f64; 3],
    #[serde(serialize_with = "one_line")]
    centroid_shift: Vec<Estimate>,
    control_radius: Metres,
    #[serde(serialize_with = "one_line")]
    checks: Checks,
    #[serde(serialize_with = "one_line")]
    pub(super) calibration: Option<StoredCalibration>,
    #[serde(skip_serializing_if = "Option::is_none")]
    distortion: Option<DistortionRecord>,
    pub(super) steps: S,
    #[serde(serialize_with = "one_line", deserialize_with = "Option::deserialize")]
    pub(super) example: Option<Example>,
    points: P,
    /// The fit of the velocities, whose parameters are the rates among this one's.
    #[serde(default = "Option::default", skip_serializing_if = "Option::is_none")]
    pub(super) rates: Option<Box<Self>>,
}

#[derive(Default, Serialize, Deserialize)]
struct StoredVerdict {
    level: VerdictLevel,
    text: String,
    advice: String,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    accepted: bool,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredLevel {
    Note,
    Warning,
}

#[derive(Serialize, Deserialize)]
pub(super) struct StoredCalibration {
    datum_shift: Option<ShiftRecord>,
    projection: Crs,
    pub(super) heights: Option<HeightRecord>,
    round_values: Vec<RoundValue>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cautious_covariance: Option<Vec<Vec<f64>>>,
}

#[derive(Serialize)]
#[serde(transparent)]
struct Line<T: Serialize>(#[serde(serialize_with = "one_line")] T);

/// A map, which JSON tools may sort. Its order, and so that of the covariance, is always the same.
pub(super) struct Table(pub(super) ParameterTable);

impl Serialize for Table {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, estimate)| (name, Line(estimate))))
    }
}

impl<'de> Deserialize<'de> for Table {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut estimates =
            Vec::from_iter(BTreeMap::<String, Estimate>::deserialize(deserializer)?);
        let names = Parameter::ALL
            .iter()
            .map(|parameter| parameter.name())
            .chain(OF_GRIDS)
            .chain(RATES);
        estimates.sort_by_key(|(name, _)| names.clone().position(|known| known == name));
        Ok(Self(ParameterTable(estimates)))
    }
}

pub(super) struct PointsOf<'a>(&'a Solution);

impl Serialize for PointsOf<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.points().iter().map(Line))
    }
}

impl<'a> File<Steps, PointsOf<'a>> {
    /// Paths are written relative to `folder`.
    pub(super) fn of(solution: &'a Solution, folder: &Path) -> Self {
        let steps = Steps::of(solution.outline(), folder);
        let record = solution.outline().clone();
        let level = |told: &Diagnostic| {
            if told.level() == Level::Note {
                StoredLevel::Note
            } else {
                StoredLevel::Warning
            }
        };
        let axis_names = record.sides.each_ref().map(|side| side.axis_names);
        let [source_crs, target_crs] = record.sides.map(|side| side.crs);
        let Verdict {
            level: grade,
            text,
            advice,
            accepted,
        } = record.verdict;
        Self {
            format: FORMAT.into(),
            version: VERSION,
            verdict: StoredVerdict {
                level: grade,
                text,
                advice: advice.to_string(),
                accepted,
            },
            summary: record.summary,
            model: record.model.to_string(),
            method: record.method,
            convention: record.convention,
            mirrored: record.mirrored,
            parameters: Table(record.parameters),
            matrix: record.matrix,
            translation: record.translation,
            sigma0: record.sigma0,
            sigma0_unit: record.sigma0_unit,
            dof: record.dof,
            warnings: record.warnings.iter().map(ToString::to_string).collect(),
            warning_codes: record
                .warnings
                .iter()
                .map(|told| told.code().to_string())
                .collect(),
            warning_levels: record.warnings.iter().map(level).collect(),
            frame: record.frame,
            source_crs,
            target_crs,
            axis_names,
            other_convention: record.other_convention.map(Table),
            covariance: record.covariance,
            uncertainty: record.uncertainty,
            centroid: record.centroid,
            centroid_shift: record.centroid_shift,
            control_radius: record.control_radius,
            checks: record.checks,
            calibration: record.calibration.map(|grid| StoredCalibration {
                datum_shift: grid.datum_shift,
                projection: grid.projection,
                heights: record.heights,
                round_values: grid.round_values,
                cautious_covariance: grid.cautious_covariance,
            }),
            distortion: record.distortion,
            steps,
            example: solution.example(),
            points: PointsOf(solution),
            rates: solution
                .rates()
                .map(|rates| Box::new(Self::of(rates, folder))),
        }
    }
}

impl<S> File<S, Vec<PointRecord>> {
    /// The record, with its geoids open. Their paths count from `folder`.
    pub(super) fn into_record(
        self,
        steps: Steps,
        folder: &Path,
        grids: &GridFolders,
    ) -> Result<FitRecord, SolutionError> {
        let (model, warnings) = (self.checked_model(&steps)?, self.warnings());
        let StoredVerdict {
            level,
            text,
            advice,
            accepted,
        } = self.verdict;
        let ([source, target], [source_names, target_names]) = (steps.sides, self.axis_names);
        let geoids = steps
            .geoids
            .into_iter()
            .map(|geoid| geoid.open(folder, grids));
        Ok(FitRecord {
            verdict: Verdict {
                level,
                text,
                advice: text::message(&advice),
                accepted,
            },
            summary: self.summary,
            is_typed: steps.is_typed,
            model,
            method: self.method,
            convention: self.convention,
            mirrored: self.mirrored,
            parameters: self.parameters.0,
            other_convention: self.other_convention.map(|table| table.0),
            covariance: self.covariance,
            matrix: self.matrix,
            translation: self.translation,
            sigma0: self.sigma0,
            sigma0_unit: self.sigma0_unit,
            dof: self.dof,
            warnings,
            frame: self.frame,
            sides: [
                source.into_record(self.source_crs, source_names)?,
                target.into_record(self.target_crs, target_names)?,
            ],
            uncertainty: self.uncertainty,
            centroid: self.centroid,
            centroid_shift: self.centroid_shift,
            control_radius: self.control_radius,
            checks: self.checks,
            heights: steps.heights.or(self
                .calibration
                .as_ref()
                .and_then(|grid| grid.heights.clone())),
            calibration: self.calibration.map(|grid| CalibrationRecord {
                datum_shift: grid.datum_shift,
                projection: grid.projection,
                round_values: grid.round_values,
                cautious_covariance: grid.cautious_covariance,
            }),
            geoids: geoids.collect::<Result<_, _>>()?,
            distortion: self.distortion,
            field: steps.distortion,
            epoch: steps.epoch,
            points: self.points,
        })
    }

    /// The model, if the other fields are those that it has.
    fn checked_model(&self, steps: &Steps) -> Result<FitModel, SolutionError> {
        let size = self.translation.len();
        let model = match self.model.parse() {
            Ok(FitModel::Transformation(Model::Translation)) if size == 2 => {
                FitModel::Transformation(Model::Translation2d)
            }
            Ok(model) => model,
            Err(_) => {
                return Err(Diagnostic::error(Code::BadSavedFit, format!(
                    "this fit has the model {:?}, which this program does not know; upgrade geodatum, or save the fit again",
                    excerpt(&self.model)
                )).into());
            }
        };
        let is_calibration = matches!(model, FitModel::Calibration(_));
        let named = [&self.source_crs, &self.target_crs].map(Option::is_some);
        let frame = match (is_calibration, size) {
            (true, _) => Frame::Projected,
            (false, 3) if named.contains(&true) => Frame::Geocentric,
            _ => Frame::Plain,
        };
        let fault = if size != model.dimension()
            || self.matrix.len() != size
            || self.matrix.iter().any(|row| row.len() != size)
        {
            "its matrix and translation are not of the size that its model has"
        } else if is_calibration != self.calibration.is_some()
            || (steps.heights.is_some() && (is_calibration || size == 3))
        {
            "its model does not match its other fields"
        } else if self.frame != frame || (is_calibration && named != [true, false]) {
            "its frame and its systems do not go together"
        } else {
            return Ok(model);
        };
        Err(SolutionError::damaged(fault))
    }

    /// The first release stored no codes, and a later one may have more.
    fn warnings(&self) -> Vec<Diagnostic> {
        let has_codes = self.warning_codes.len() == self.warnings.len();
        let told = |(index, sentence): (usize, &String)| {
            let code = has_codes
                .then(|| self.warning_codes[index].parse().ok())
                .flatten();
            let level = match self.warning_levels.get(index) {
                Some(StoredLevel::Note) => Level::Note,
                _ => Level::Warning,
            };
            Diagnostic::new(
                level,
                code.unwrap_or(Code::FitWarning),
                text::message(sentence),
            )
        };
        self.warnings.iter().enumerate().map(told).collect()
    }
}
