//! The field of the residuals that a fit or a calibration leaves.

mod residuals;
mod review;

use geo_datum::Affine;
use geo_datum::field::{FieldEstimator, FieldFit, FieldMethod, Part, Residual, ResidualField};
use geo_datum::fit::Role;

use super::findings::Findings;
use super::{ControlPoint, DistortionRecord, PointRecord, SolutionError};
use residuals::{Roles, has_function};

/// Each round takes out every point that fails, so a second seldom finds more.
const MAX_ROUNDS: usize = 4;

pub(super) struct Field {
    pub(super) record: DistortionRecord,
    /// `None` where collocation finds only noise.
    pub(super) field: Option<ResidualField>,
    pub(super) findings: Findings,
}

/// Fits the field, and tests the `points` against their neighbours. `given` are the same points as
/// the fit took them. With `reject`, those that disagree are left out of the field, and one that
/// the parameters rejected comes back if it agrees.
pub(super) fn solve(
    method: FieldMethod,
    (alpha, reject): (f64, bool),
    affine: &Affine,
    points: &mut [PointRecord],
    given: &[ControlPoint],
) -> Result<Field, SolutionError> {
    let residuals = residuals::of(affine, points, given);
    let ups = Vec::from_iter(
        points
            .iter()
            .map(|point| residuals::up(point, affine.forward(point.source.into()))),
    );
    let mut estimator = FieldEstimator::new(method).with_alpha(alpha);
    if points.iter().any(|point| point.residual_enu.is_some()) {
        estimator = estimator.geocentric();
    }
    let (fit, roles) = screen(
        &estimator,
        reject,
        &residuals,
        points.iter().map(residuals::roles).collect(),
    )?;

    let [plan, height] = Part::ALL.map(|part| review::gain(points, &fit, part, &roles, &ups));
    let record = DistortionRecord {
        method,
        plan,
        height,
    };
    review::retest(points, &record, alpha, &fit, &roles, &ups);
    let mut findings = Findings::default();
    for (part, gain) in record.parts() {
        review::tell_of_layer(&mut findings, points, method, &fit, part, gain);
    }
    findings
        .of_model
        .extend(review::lean(points, affine).filter(|_| fit.field().is_some()));
    Ok(Field {
        record,
        field: fit.field().cloned(),
        findings,
    })
}

/// The field, and what each point does in it.
fn screen(
    estimator: &FieldEstimator,
    reject: bool,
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
    if !reject {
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
                    (Some(Role::Used), Some(Some(test))) if test.suspect => Some(Role::Rejected),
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
