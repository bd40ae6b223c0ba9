//! Warnings that follow from the residuals of all the points together.

use geo_adjust::Likeness;

use super::census::{Census, Lengths};
use super::point_list::PointList;
use super::{FitRecord, PointRecord};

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

impl FitRecord {
    /// Takes the points, and warns of what they show together.
    pub(super) fn set_points(&mut self, mut points: Vec<PointRecord>) {
        self.review(&mut points);
        self.points = points;
    }

    /// The same for points that are kept elsewhere, whose census it gives.
    pub(super) fn review(&mut self, points: &mut dyn PointList) -> Census {
        let mut census = Census::of(points, self);
        self.control_radius.0 = census.radius;
        if self.flag_gross_check_points(points, &census.untested) {
            census = Census::of(points, self);
        }
        let parts = match [
            self.is_systematic(points, PointRecord::plan_residual, &census.plan),
            self.is_systematic(
                points,
                |point| Some([point.height_residual()?]),
                &census.height,
            ),
        ] {
            [false, false] => return census,
            [true, false] => "in plan",
            [false, true] => "in height",
            [true, true] => "in plan and in height",
        };
        self.warn("systematic-residuals", format!(
            "the residuals {parts} are systematic: neighbouring points miss in the same way, so the standard deviations are too small; \
             use a richer model, or model the residuals with option `distortion=collocation`"
        ));
        census
    }

    /// Tells whether there were any.
    fn flag_gross_check_points(&mut self, points: &mut dyn PointList, untested: &[usize]) -> bool {
        let (mut worst, mut gross) = (None::<f64>, Vec::new());
        points.visit(untested.iter().copied(), |index, point| {
            let way = self.distance_to(point).max(self.control_radius.0) * self.plan_scale();
            let miss = point.residual[0].hypot(point.residual[1]);
            if miss > (GROSS_SHARE * way).max(GROSS_MISS) {
                gross.push(index);
                worst = Some(worst.map_or(miss, |worst| worst.max(miss)));
            }
        });
        gross.into_iter().for_each(|index| points.flag(index));
        if let Some(worst) = worst {
            self.warn("check-points-fail", format!(
                "check points miss by up to {worst:.3} m, so the fit or they are wrong; put them into the fit, which may show swapped axes"
            ));
        }
        worst.is_some()
    }

    fn is_systematic<const N: usize>(
        &self,
        points: &dyn PointList,
        part: impl Fn(&PointRecord) -> Option<[f64; N]>,
        &Lengths {
            squares,
            of_suspects,
            ..
        }: &Lengths,
    ) -> bool {
        let (count, mut sample) = (points.count(), Vec::new());
        points.visit(
            (0..count).step_by(count.div_ceil(SAMPLE).max(1)),
            |_, point| {
                sample.extend(part(point).map(|residual| (point.source, residual)));
            },
        );
        // A blunder bends the fit, which gives all the other points a pattern.
        let is_explained = of_suspects > squares / 2.0 || self.has_warning("poor-fit");
        !is_explained
            && squares > LEAST_RESIDUAL.powi(2) * count as f64
            && Likeness::of(&sample).is_some_and(|likeness| {
                likeness.correlation > LEAST_CORRELATION
                    && likeness.p_value < SHARE_OF_ALPHA * self.checks.alpha
            })
    }
}
