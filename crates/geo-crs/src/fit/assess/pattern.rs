//! What the residuals of all the points show together.

use geo_adjust::Likeness;
use geo_diagnostic::{Code, Diagnostic, Opt, message};

use super::census::{Census, Lengths};
use crate::fit::point_list::PointList;
use crate::fit::positions::plan_scale;
use crate::fit::{FitModel, FitRecord, PointRecord};

/// With no redundancy there is no test, but a check point needs none if it misses by this share of
/// its distance, and by at least this many metres.
const GROSS_SHARE: f64 = 1e-3;
const GROSS_MISS: f64 = 0.1;
/// So many points are enough to show a pattern.
const SAMPLE: usize = 1_000;
/// A pattern matters if neighbours share this much of their residuals' variance, and the residuals
/// are above this many metres, which rounding to millimetres stays under.
const LEAST_CORRELATION: f64 = 0.3;
const LEAST_RESIDUAL: f64 = 1e-3;
/// The share of the false-alarm rate that a pattern in plan gets, and one in height.
const SHARE_OF_ALPHA: f64 = 0.1;

/// Flags those of the `untested` check points that miss by far too much. Tells whether there were any.
pub(super) fn flag_gross_check_points(
    record: &FitRecord,
    points: &mut dyn PointList,
    untested: &[usize],
) -> bool {
    let mut gross = Vec::new();
    points.visit(untested.iter().copied(), |index, point| {
        let way = record
            .distance_to(point.source)
            .max(record.control_radius.0)
            * plan_scale(&record.matrix);
        if point.residual[0].hypot(point.residual[1]) > (GROSS_SHARE * way).max(GROSS_MISS) {
            gross.push(index);
        }
    });
    gross.iter().for_each(|&index| points.flag(index));
    !gross.is_empty()
}

/// The warning that neighbours miss in the same way, unless a field follows them.
pub(super) fn systematic(
    record: &FitRecord,
    points: &dyn PointList,
    census: &Census,
) -> Option<Diagnostic> {
    let alpha = record.checks.alpha;
    let parts = match [
        is_systematic(points, PointRecord::plan_residual, &census.plan, alpha),
        is_systematic(
            points,
            |point| Some([point.height_residual()?]),
            &census.height,
            alpha,
        ),
    ] {
        _ if record.field.is_some() => return None,
        [false, false] => return None,
        [true, false] => "in plan",
        [false, true] => "in height",
        [true, true] => "in plan and in height",
    };
    let message = match record.distortion {
        _ if matches!(record.model, FitModel::Rates(_)) => message![
            "neighbouring stations miss in the same way {parts}, so the standard deviations are too small; leave out the areas that deform"
        ],
        Some(_) => message![
            "neighbouring points seem to miss in the same way {parts}, but too weakly for collocation to model it; add points, or use a richer model"
        ],
        None => message![
            "the residuals {parts} are systematic: neighbouring points miss in the same way, so the standard deviations are too small; \
             use a richer model, or model the residuals with ",
            Opt::Distortion.set("collocation")
        ],
    };
    Some(Diagnostic::warning(Code::SystematicResiduals, message))
}

fn is_systematic<const N: usize>(
    points: &dyn PointList,
    part: impl Fn(&PointRecord) -> Option<[f64; N]>,
    &Lengths {
        squares,
        of_suspects,
        ..
    }: &Lengths,
    alpha: f64,
) -> bool {
    let (count, mut sample) = (points.count(), Vec::new());
    points.visit(
        (0..count).step_by(count.div_ceil(SAMPLE).max(1)),
        |_, point| {
            sample.extend(part(point).map(|residual| (point.source, residual)));
        },
    );
    // A blunder bends the fit, which gives all the other points a pattern.
    of_suspects <= squares / 2.0
        && squares > LEAST_RESIDUAL.powi(2) * count as f64
        && Likeness::of(&sample).is_some_and(|likeness| {
            likeness.correlation > LEAST_CORRELATION && likeness.p_value < SHARE_OF_ALPHA * alpha
        })
}
