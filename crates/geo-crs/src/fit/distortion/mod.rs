//! Adding the field of its residuals to a fit or a calibration.

mod residuals;
mod review;

use geo_datum::field::{FieldEstimator, FieldFit, FieldMethod, Part, Residual};
use geo_datum::fit::Role;

use super::{ControlPoint, PointRecord, Solution, SolutionError};
use residuals::{Roles, has_function};

/// Each round takes out every point that fails, so a second seldom finds more.
const MAX_ROUNDS: usize = 4;

/// Models what a solution's parameters leave of the differences, in plan and in height.
///
/// The parameters and the residuals stay as they are. Where a field is found, each point is tested
/// against its neighbours, since the distortion would hide a blunder from the parameters.
///
/// ```
/// use geo_crs::fit::{ControlPoint, Distortion, SystemFit};
/// use geo_datum::field::FieldMethod;
/// use geo_datum::fit::{Estimator, Model};
///
/// // A synthetic network of 49 points, whose eastings are bent by up to 0.2 m.
/// let bent = |[e, n]: [f64; 2]| [e + 0.2 * (n / 2e3).sin(), n, 0.0];
/// let point = |i: u32| {
///     let place = [i % 7, i / 7].map(|step| 1e3 * f64::from(step));
///     ControlPoint::new(format!("P{i}"), [place[0], place[1], 0.0], bent(place))
/// };
/// let points: Vec<_> = (0..49).map(point).collect();
///
/// let fit = SystemFit::new(Estimator::new(Model::Helmert2d), geo_datum::Convention::PositionVector);
/// let solution = Distortion::new(FieldMethod::Collocation).add_to(fit.solve(points.clone())?, &points)?;
/// let [east, ..] = solution.forward([2500.0, 3500.0, 0.0])?;
/// assert!((east - bent([2500.0, 3500.0])[0]).abs() < 0.002);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Distortion {
    method: FieldMethod,
    reject: bool,
}

impl Distortion {
    /// A field by this method, which flags suspect points and keeps them.
    pub const fn new(method: FieldMethod) -> Self {
        Self {
            method,
            reject: false,
        }
    }

    /// Leaves the points that disagree with their neighbours out of the field. A point that the
    /// solution has rejected comes back if it agrees with them.
    #[must_use]
    pub const fn reject_blunders(self) -> Self {
        Self {
            reject: true,
            ..self
        }
    }

    /// The solution with its field. `points` are those that it was fitted to, in the same order.
    /// Where collocation finds only noise, the transformation stays as it is, and the
    /// [record](super::FitRecord::distortion) says so.
    ///
    /// # Errors
    /// If the points are not the solution's, it has had a field fitted already, or the points
    /// cannot carry this kind of field.
    pub fn add_to(
        &self,
        solution: Solution,
        points: &[ControlPoint],
    ) -> Result<Solution, SolutionError> {
        if solution.record().distortion.is_some() {
            return Err(SolutionError::refused(
                "this fit's distortion is modelled already; start from the plain fit",
            ));
        }
        let residuals = residuals::of(&solution, points)?;
        let affine = *solution.linear_part();
        let mut record = solution.into_record();
        let up = |point: &PointRecord| residuals::up(point, affine.forward(point.source.into()));
        let ups: Vec<_> = record.points.iter().map(up).collect();
        let mut estimator = FieldEstimator::new(self.method).with_alpha(record.checks.alpha);
        if record
            .points
            .iter()
            .any(|point| point.residual_enu.is_some())
        {
            estimator = estimator.geocentric();
        }
        let given = record.points.iter().map(residuals::roles).collect();
        let (fit, roles) = self.screen(&estimator, &residuals, given)?;
        review::enter(&mut record, self.method, &fit, &roles, &ups);
        record.steps.distortion = fit.field().cloned();
        review::warn_of_lean(&mut record, &affine);
        Solution::new(record)
    }

    /// The field, and what each point does in it.
    fn screen(
        &self,
        estimator: &FieldEstimator,
        residuals: &[Residual],
        given: Vec<Roles>,
    ) -> Result<(FieldFit, Vec<Roles>), SolutionError> {
        let solve = |roles: &[Roles]| {
            let cast = |(residual, [plan, height]): (&Residual, &Roles)| {
                residual
                    .with_role(Part::Plan, *plan)
                    .with_role(Part::Height, *height)
            };
            let residuals: Vec<_> = residuals.iter().zip(roles).map(cast).collect();
            estimator
                .solve(&residuals)
                .map_err(|error| SolutionError::refused(error.to_string()))
        };
        if !self.reject {
            return Ok((solve(&given)?, given));
        }
        let readmitted = |role: Option<Role>| {
            role.map(|role| {
                if role == Role::Rejected {
                    Role::Used
                } else {
                    role
                }
            })
        };
        let mut roles: Vec<Roles> = given.iter().map(|roles| roles.map(readmitted)).collect();
        let mut fit = solve(&roles)?;
        for _ in 0..MAX_ROUNDS {
            let judged = |index: usize| {
                Part::ALL.map(|part| {
                    match (roles[index][part as usize], fit.part(part).tests.get(index)) {
                        // With no field to judge by, the tests of the parameters stand.
                        _ if !has_function(&fit, part)
                            && given[index][part as usize] == Some(Role::Rejected) =>
                        {
                            Some(Role::Rejected)
                        }
                        (Some(Role::Used), Some(Some(test))) if test.suspect => {
                            Some(Role::Rejected)
                        }
                        (role, _) => role,
                    }
                })
            };
            let next: Vec<Roles> = (0..roles.len()).map(judged).collect();
            if next == roles {
                break;
            }
            (fit, roles) = (solve(&next)?, next);
        }
        Ok((fit, roles))
    }
}
