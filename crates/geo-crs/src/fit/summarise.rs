//! From a fit to its record.

use geo_datum::Convention;
use geo_datum::fit::{Estimate, Fit, Model, PointFit, Role, Unit};
use geo_ellipsoid::{Cartesian, Metres};

use super::record::{FORMAT, opposite};
use super::{AxisNames, Checks, FitRecord, Frame, ParameterTable, PointRecord, PointTest, Steps};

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
            uncertainty,
            centroid: fit.centroid().into(),
            centroid_shift: (0..dimension).map(shift).collect(),
            control_radius: Metres(0.0),
            checks: Checks {
                alpha,
                global_test: fit.global_test(),
                iterations: fit.iterations(),
                target_ellipsoid: fit.target_ellipsoid(),
                model_trials: fit.model_trials().to_vec(),
                ..Checks::default()
            },
            calibration: None,
            steps: Steps::default(),
            example: None,
            points: Vec::new(),
        }
    }

    pub(super) fn set_points(&mut self, mut points: Vec<PointRecord>) {
        let dimension = self.translation.len();
        let distance = |point: &PointRecord| {
            (0..dimension)
                .map(|axis| (point.source[axis] - self.centroid[axis]).powi(2))
                .sum::<f64>()
                .sqrt()
        };
        let placed = points.iter().filter(|point| point.position_is_used());
        self.control_radius = Metres(placed.map(distance).fold(0.0, f64::max));

        // With no redundancy there is no test, but a miss of a thousandth of the way needs none.
        let scale = self.matrix[0]
            .iter()
            .fold(0.0, |length, &part| part.hypot(length));
        let mut failed = Vec::new();
        for point in &mut points {
            let way = distance(point).max(self.control_radius.0) * scale;
            let miss = point.residual[0].hypot(point.residual[1]);
            if let Some(test) = &mut point.position_test
                && test.role == Role::Check
                && test.p_value.is_none()
                && miss > (1e-3 * way).max(0.1)
            {
                (test.suspect, point.suspect) = (true, true);
                failed.push(miss);
            }
        }
        if let Some(worst) = failed.into_iter().reduce(f64::max) {
            self.warn("check-points-fail", format!(
                "check points miss by up to {worst:.3} m, so the fit or they are wrong; put them into the fit, which may show swapped axes"
            ));
        }
        self.points = points;
    }

    /// How far a control point's coordinate typically misses, in metres, whatever the weights: the
    /// root of the squared residuals over the degrees of freedom. A calibration's heights do not count.
    pub fn scatter(&self) -> Option<Metres> {
        let squares = |point: &PointRecord| {
            point
                .residual
                .iter()
                .take(self.translation.len())
                .map(|value| value * value)
                .sum::<f64>()
        };
        let sum: f64 = self
            .points
            .iter()
            .filter(|point| point.position_is_used())
            .map(squares)
            .sum();
        (self.dof > 0).then(|| Metres((sum / self.dof as f64).sqrt()))
    }
}

impl PointRecord {
    pub(super) fn position_is_used(&self) -> bool {
        self.position_test
            .as_ref()
            .is_some_and(|test| test.role == Role::Used)
    }

    pub(super) fn of(id: String, source: Cartesian, fitted: &PointFit, dimension: usize) -> Self {
        Self {
            id,
            residual: fitted.residual.to_array()[..dimension].to_vec(),
            used: fitted.role == Role::Used,
            suspect: fitted.suspect,
            residual_enu: None,
            source: source.into(),
            has_height: dimension == 3 && !fitted.horizontal_only,
            position_test: Some(PointTest::of(fitted)),
            height_test: None,
        }
    }
}

impl PointTest {
    pub(super) fn of(fitted: &PointFit) -> Self {
        Self {
            role: fitted.role,
            suspect: fitted.suspect,
            leave_one_out: fitted.leave_one_out.map(Into::into),
            redundancy: fitted.redundancy,
            p_value: fitted.test.map(|test| test.p_value()),
            detectable_error: fitted.detectable_error,
        }
    }
}
