//! From a fit to its record.

use geo_adjust::Covariance;
use geo_datum::Convention;
use geo_datum::fit::{Estimate, Fit, Model, PointFit, Role, Unit};
use geo_ellipsoid::{Cartesian, Metres};

use super::record::{FORMAT, opposite};
use super::{
    AxisNames, Checks, FitRecord, Frame, ParameterTable, PointRecord, PointTest, SolutionError,
    Steps, Summary, Verdict,
};

impl FitRecord {
    /// The record of a fit between plain coordinates, without its points and warnings.
    pub(super) fn of(fit: &Fit, convention: Convention, alpha: f64) -> Self {
        let (model, transform, uncertainty) = (fit.model(), fit.transform(), fit.uncertainty());
        let dimension = model.dimension();
        let table = |convention| {
            ParameterTable(
                fit.parameters(convention)
                    .into_iter()
                    .map(|(name, estimate)| (name.to_string(), estimate))
                    .collect(),
            )
        };
        let at_centroid = uncertainty
            .as_ref()
            .map(|uncertainty| uncertainty.at(fit.centroid()));
        let shift = |axis: usize| {
            Estimate::new(
                fit.centroid_shift().to_array()[axis],
                at_centroid.map(|covariance| covariance[axis][axis].sqrt()),
                Unit::Metre,
            )
        };
        Self {
            format: FORMAT.into(),
            version: 1,
            verdict: Verdict::default(),
            summary: Summary::default(),
            // The size of the matrix tells the two translations apart.
            model: if model == Model::Translation2d {
                Model::Translation
            } else {
                model
            }
            .to_string(),
            method: fit.method(),
            convention,
            mirrored: fit.mirrored(),
            parameters: table(convention),
            matrix: transform.matrix()[..dimension]
                .iter()
                .map(|row| row[..dimension].to_vec())
                .collect(),
            translation: transform.translation().to_array()[..dimension].to_vec(),
            sigma0: fit.sigma0(),
            sigma0_unit: if fit.has_sigmas() {
                Unit::One
            } else {
                Unit::Metre
            },
            dof: fit.dof(),
            warnings: Vec::new(),
            warning_codes: Vec::new(),
            frame: Frame::Plain,
            source_crs: None,
            target_crs: None,
            axis_names: [AxisNames::default(); 2],
            other_convention: Some(table(opposite(convention)))
                .filter(|table| table.get("rz").is_some()),
            covariance: fit
                .covariance(convention)
                .map(|covariance| covariance.to_rows()),
            uncertainty: fit.cautious_uncertainty(),
            centroid: fit.centroid().into(),
            centroid_shift: (0..dimension).map(shift).collect(),
            control_radius: Metres(0.0),
            checks: Checks {
                alpha,
                global_test: fit.global_test(),
                scatter: fit.scatter(),
                iterations: fit.iterations(),
                target_ellipsoid: fit.target_ellipsoid(),
                model_trials: fit.model_trials().to_vec(),
                ..Checks::default()
            },
            calibration: None,
            distortion: None,
            steps: Steps::default(),
            example: None,
            points: Vec::new(),
        }
    }

    /// The length of the target that one metre along the source's first axis becomes.
    pub(super) fn plan_scale(&self) -> f64 {
        let row = self.matrix.iter().take(1).flatten();
        row.fold(0.0, |length, &part| part.hypot(length))
    }

    /// Adds parameters that are independent of those so far. Without a covariance their rows are zero.
    pub(super) fn append(
        &mut self,
        parameters: Vec<(&str, Estimate)>,
        covariance: Option<Vec<Vec<f64>>>,
    ) {
        let (known, total) = (
            self.parameters.0.len(),
            self.parameters.0.len() + parameters.len(),
        );
        let is_estimated = covariance.is_some();
        let mut rows = self
            .covariance
            .take()
            .or_else(|| is_estimated.then(|| vec![Vec::new(); known]));
        if let Some(rows) = &mut rows {
            rows.extend(
                covariance
                    .into_iter()
                    .flatten()
                    .map(|row| [vec![0.0; known], row].concat()),
            );
            rows.resize(total, Vec::new());
            rows.iter_mut().for_each(|row| row.resize(total, 0.0));
        }
        self.covariance = rows;
        for table in [Some(&mut self.parameters), self.other_convention.as_mut()]
            .into_iter()
            .flatten()
        {
            table.0.extend(
                parameters
                    .iter()
                    .map(|&(name, estimate)| (name.to_owned(), estimate)),
            );
        }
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
                SolutionError::Damaged(
                    "its parameters and its systems disagree, as if one had been edited".into(),
                )
            })
    }
}

impl PointRecord {
    pub(super) fn position_is_used(&self) -> bool {
        self.position_test
            .as_ref()
            .is_some_and(|test| test.role == Role::Used)
    }

    pub(super) fn tests(&self) -> impl Iterator<Item = &PointTest> + Clone {
        self.position_test.iter().chain(self.height_test.as_deref())
    }

    fn local_residual(&self) -> &[f64] {
        self.residual_enu
            .as_ref()
            .map_or(&self.residual, |local| local)
    }

    /// Its residual east and north, if its position is in use.
    pub(super) fn plan_residual(&self) -> Option<[f64; 2]> {
        self.local_residual()
            .first_chunk()
            .copied()
            .filter(|_| self.position_is_used())
    }

    /// Its residual up, if its height is in use.
    pub(super) fn height_residual(&self) -> Option<f64> {
        let test = self
            .height_test
            .as_deref()
            .or(self.position_test.as_ref())?;
        self.local_residual()
            .get(2)
            .copied()
            .filter(|_| self.has_height && test.role == Role::Used)
    }

    /// A point whose position and height were fitted apart. `size` is that of every residual.
    pub(super) fn of_parts(
        id: String,
        source: Cartesian,
        plan: Option<([f64; 2], PointTest)>,
        height: Option<(f64, PointTest)>,
        size: usize,
    ) -> Self {
        let [east, north] = plan.as_ref().map_or([0.0; 2], |plan| plan.0);
        let mut point = Self {
            id,
            residual: [east, north, height.as_ref().map_or(0.0, |height| height.0)][..size]
                .to_vec(),
            used: false,
            suspect: false,
            residual_enu: None,
            source: source.into(),
            has_height: height.is_some(),
            position_test: plan.map(|plan| plan.1),
            height_test: height.map(|height| Box::new(height.1)),
        };
        point.used = point.tests().count() > 0 && point.tests().all(|test| test.role == Role::Used);
        let suspect = point.tests().any(|test| test.suspect);
        Self { suspect, ..point }
    }

    pub(super) fn blank() -> Self {
        Self::of_parts(String::new(), Cartesian::default(), None, None, 0)
    }
}

impl PointTest {
    pub(super) fn of(fitted: &PointFit) -> Self {
        Self::with_p_value(fitted, fitted.p_value())
    }

    #[inline]
    pub(super) fn with_p_value(fitted: &PointFit, p_value: Option<f64>) -> Self {
        Self {
            role: fitted.role,
            suspect: fitted.suspect,
            leave_one_out: fitted.leave_one_out.map(Into::into),
            redundancy: fitted.redundancy,
            p_value,
            detectable_error: fitted.detectable_error,
        }
    }
}
