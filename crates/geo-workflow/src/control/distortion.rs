//! Solving with a distortion field.

use geo_crs::fit::{ControlPoint, Distortion, Solution, SolutionError};
use geo_datum::field::{FieldMethod, MIN_SAMPLES, Part};
use geo_diagnostic::Code;

use crate::journal::Journal;

/// The plain solution with its field. It says where the residuals are only noise.
pub(super) fn solve(
    method: FieldMethod,
    reject: bool,
    points: Vec<ControlPoint>,
    journal: &Journal<'_>,
    plain: impl FnOnce(&mut dyn Iterator<Item = ControlPoint>) -> Result<Solution, SolutionError>,
) -> Result<Solution, SolutionError> {
    let distortion = Distortion::new(method);
    let distortion = if reject {
        distortion.reject_blunders()
    } else {
        distortion
    };
    let solution = distortion.add_to(plain(&mut points.iter().cloned())?, &points)?;
    for (part, gain) in solution
        .record()
        .distortion
        .iter()
        .flat_map(|account| account.parts())
    {
        if method == FieldMethod::Collocation
            && gain.with_field.is_none()
            && gain.points >= MIN_SAMPLES
        {
            let what = if part == Part::Plan {
                "positions"
            } else {
                "heights"
            };
            journal.note(
                Code::DistortionIsNoise,
                format!(
                    "the residuals of the {what} look like noise, so no field is added to them"
                ),
            );
        }
    }
    Ok(solution)
}
