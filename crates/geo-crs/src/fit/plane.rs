//! A plane model whose heights have their own shift or plane.

use geo_datum::fit::{Estimator, Fit, Model, Pair, Role};
use geo_ellipsoid::Cartesian;

use super::heights::{self, Level};
use super::pairing::End;
use super::record::Warning;
use super::screen::Testing;
use super::{ControlPoint, FitRecord, HeightModel, PointRecord, PointTest, SolutionError};

/// So many points are enough to compare two models.
const SAMPLE: usize = 500;

/// The plane model is pointed to if the model in space leaves so many times its sum of squares, and
/// the excess is so many of its variances.
const WORSE: f64 = 2.0;
const SIGNIFICANT: f64 = 15.0;

/// Residuals below this many metres fit, whatever another model leaves.
const NEGLIGIBLE: f64 = 5e-4;

/// Fits the heights beside a fit of the positions, and completes its record with all the points.
pub(super) fn add_heights(
    record: &mut FitRecord,
    fit: &Fit,
    points: Vec<ControlPoint>,
    ends: &[End<'_>; 2],
    model: HeightModel,
    testing: Testing,
) -> Result<(), SolutionError> {
    let mut fitted = fit.points().iter();
    let (mut parts, mut levels) = (Vec::new(), Vec::new());
    for point in &points {
        let marks = [point.source, point.target];
        let [source, target] = [0, 1].map(|side| {
            let placed = ends[side].place(
                marks[side].plan.unwrap_or_default(),
                marks[side].height.unwrap_or(0.0),
            );
            placed.map_err(|cause| SolutionError::at(&point.name, cause))
        });
        let (source, target) = (source?, target?);
        let place = match marks.map(|mark| mark.plan.is_some()) {
            [true, _] => Some(source),
            [false, true] => Some(fit.transform().inverted().forward(target)),
            [false, false] => None,
        };
        let is_paired = marks.iter().all(|mark| mark.plan.is_some()) && !point.position_off;
        let plan = is_paired.then(|| fitted.next()).flatten();
        let levelled =
            place.filter(|_| marks.iter().all(|mark| mark.height.is_some()) && !point.height_off);
        levels.extend(levelled.map(|place| {
            Level {
                name: &point.name,
                place: [place.x, place.y],
                heights: [source.z, target.z],
                variance: marks
                    .iter()
                    .filter_map(|mark| mark.accuracy.height_variance())
                    .reduce(|a, b| a + b)
                    .unwrap_or(1.0),
                check: point.check,
            }
        }));
        let place = place.unwrap_or_default();
        parts.push((
            Cartesian::new(place.x, place.y, 0.0),
            plan,
            levelled.is_some(),
        ));
    }
    let heights = heights::solve(model, &levels, testing, record)?;
    let size = if heights.model.is_some() { 3 } else { 2 };
    let mut height_points = heights.points.into_iter();
    let records = points
        .into_iter()
        .zip(parts)
        .map(|(point, (source, plan, is_level))| {
            let plan = plan.map(|fitted| {
                (
                    [fitted.residual.x, fitted.residual.y],
                    PointTest::of(fitted),
                )
            });
            let height = is_level.then(|| height_points.next()).flatten();
            PointRecord::of_parts(point.name, source, plan, height, size)
        });
    record.steps.heights = heights.model;
    record.set_points(records.collect());
    Ok(())
}

/// A similarity in space scales heights with distances, which a change from grid to ground does not.
pub(super) fn suggestion(fit: &Fit, pairs: &[Pair]) -> Option<Warning> {
    let complete = pairs.iter().zip(fit.points()).filter(|(_, point)| {
        point.role == Role::Used && !point.horizontal_only && !point.vertical_only
    });
    let sample: Vec<_> = complete.step_by(pairs.len().div_ceil(SAMPLE)).collect();
    let count = sample.len() as f64;
    let in_space: f64 = sample
        .iter()
        .map(|(_, point)| point.residual.length().0.powi(2))
        .sum();
    if in_space <= count * NEGLIGIBLE.powi(2) {
        return None;
    }
    let rises = sample
        .iter()
        .map(|(pair, _)| pair.target().z - pair.source().z);
    let mean = rises.clone().sum::<f64>() / count;
    let of_heights: f64 = rises.map(|rise| (rise - mean).powi(2)).sum();
    if WORSE * of_heights > in_space {
        return None;
    }
    let bare: Vec<_> = sample
        .iter()
        .map(|(pair, _)| Pair::new(pair.source(), pair.target()))
        .collect();
    let plane = Estimator::new(Model::Helmert2d).solve(&bare).ok()?;
    let in_plane = of_heights + plane.sigma0()?.powi(2) * plane.dof() as f64;
    let variance = in_plane / (plane.dof() as f64 + count - 1.0);
    (in_space > WORSE * in_plane && in_space - in_plane > SIGNIFICANT * variance).then(|| ("plane-fits-better", format!(
        "the points miss by {:.4} m, and by only {:.4} m if positions are fitted in the plane and heights are just shifted, as from grid to ground; \
         use option `model=helmert2d` with option `heights=constant`",
        (in_space / count).sqrt(),
        (in_plane / count).sqrt()
    )))
}
