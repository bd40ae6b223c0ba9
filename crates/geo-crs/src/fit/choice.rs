//! What a sample of the points says of the units and of the model.

use geo_adjust::FTest;
use geo_datum::fit::{Estimator, Model, Parameter, Role};
use geo_diagnostic::Level;
use geo_ellipsoid::HeightKind;

use super::positions::plan_scale;
use super::system_fit::HIGHEST;
use super::units::{Expectation, is_near, ratio_of_feet};
use super::{
    ControlPoint, FitRecord, HeightModel, MarkAccuracy, PointRecord, Setup, SolutionError,
    SystemFit,
};
use crate::CrsKind;

/// One model fits much better if the other leaves so many times its sum of squares, and the excess
/// is so many of its variances.
const WORSE: f64 = 2.0;
const SIGNIFICANT: f64 = 15.0;
/// Residuals below this many metres fit, whatever another model leaves.
const NEGLIGIBLE: f64 = 5e-4;
/// No two datums differ in scale by so many ppm. A grid that does was scaled to the ground.
const GROUND_SCALE: f64 = 30.0;
/// Heights get a tilt if it improves on a constant at this level.
const TILT_LEVEL: f64 = 0.05;
/// A constant is enough for heights that it leaves within this many metres, or so many times the
/// scatter of the positions.
const CLOSE_HEIGHTS: f64 = 0.02;
const USUAL_RATIO: f64 = 3.0;

/// Some points call for a similarity in the plane, with heights apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct HeightsApart {
    /// The model for the heights.
    pub model: HeightModel,
    /// Whether it fits them much better than a similarity in space, and is not only the likelier.
    pub fits_better: bool,
}

impl SystemFit {
    /// Gives a side that has neither a system nor a unit the unit that some points show, if the
    /// other side's is known.
    pub fn infer_unit(&mut self, sample: &[ControlPoint]) {
        let is_in_own_numbers = |&(parameter, value): &(Parameter, f64)| match parameter {
            Parameter::Tx | Parameter::Ty | Parameter::Tz => true,
            Parameter::Scale => !is_near(1.0 + value / 1e6, 1.0),
            _ => false,
        };
        let expected = Expectation {
            usual: None,
            is_fixed: self.estimator.fixed().iter().any(is_in_own_numbers),
            in_space: !self.setup.sides.iter().all(|side| side.is_level()),
        };
        self.setup.infer_unit(sample, &expected);
    }

    /// Whether some points call for a similarity in the plane with heights apart.
    /// `None` if they call for one in space, which scales heights as it scales distances.
    ///
    /// The model that fits much better wins. If neither does, the plane is for two level systems
    /// whose heights are not ellipsoidal, and for a grid without a system beside a named one.
    ///
    /// # Errors
    /// If the points of two level systems raise a question, as of the unit of their heights.
    pub fn heights_apart(
        &self,
        sample: &[ControlPoint],
    ) -> Result<Option<HeightsApart>, SolutionError> {
        let sides = &self.setup.sides;
        let is_level = sides.iter().all(|side| side.is_level());
        let mut thirds = sample
            .iter()
            .flat_map(|point| point.marks)
            .filter_map(|mark| mark.height);
        if sides
            .iter()
            .any(|side| side.kind() == Some(CrsKind::Geocentric))
            || (!is_level && thirds.any(|third| third.abs() > HIGHEST))
        {
            return Ok(None);
        }
        let (plane, auto) = (
            Estimator::new(Model::Helmert2d).test_singly(),
            HeightModel::Auto,
        );
        // A blunder must not decide.
        let screened = match self.trial(
            Estimator::new(Model::Helmert2d).reject_blunders(),
            auto,
            sample,
        ) {
            Ok(screened) => screened,
            Err(error) if is_level && error.diagnostic().level() == Level::Question => {
                return Err(error);
            }
            Err(_) => return Ok(None),
        };
        let is_sound = |point: &PointRecord| point.tests().all(|test| test.role != Role::Rejected);
        let both = sample.iter().zip(&screened.points);
        let sound = Vec::from_iter(both.filter(|own| is_sound(own.1)).map(|own| own.0.clone()));
        // Nor must the points that a tilt moves most be taken for blunders.
        let in_space = Estimator::new(Model::Helmert).test_singly();
        if sound.len() < sample.len()
            && let Ok(space) = self.trial(in_space.clone(), HeightModel::Ellipsoidal, sample)
            && self
                .trial(plane.clone(), auto, sample)
                .is_ok_and(|plane| beats(&space, &plane))
        {
            return Ok(None);
        }
        let tilted = match sound.len() < sample.len() {
            true => self.trial(plane.clone(), auto, &sound),
            false => Ok(screened),
        };
        let Ok(tilted) = tilted else {
            return Ok(None);
        };
        let space = self.trial(in_space, HeightModel::Ellipsoidal, &sound).ok();
        let is_ellipsoidal = sides
            .each_ref()
            .map(|side| side.height_kind == HeightKind::Ellipsoidal);
        let is_expected = |space: &FitRecord| {
            let scale = plan_scale(&tilted.matrix);
            let is_on_ground = (space.parameters.get("s")).is_some_and(|scale| {
                scale.value.abs() > GROUND_SCALE + 3.0 * scale.sigma.unwrap_or(0.0)
            });
            (is_near(scale, 1.0) || ratio_of_feet(scale).is_some())
                && !beats(space, &tilted)
                && match sides.iter().filter(|side| side.crs.is_some()).count() {
                    // The scale of a grid is not that of any heights, and `h` is a loose heading.
                    0 => is_ellipsoidal != [true; 2] || is_on_ground,
                    1 => true,
                    // Two named systems are joined by a datum shift, which other programs can take.
                    _ => is_ellipsoidal != [true; 2] && is_on_ground,
                }
        };
        let is_expected = is_level && space.as_ref().is_none_or(is_expected);
        // A constant leaves more than a tilt, so it can win only where the tilt leaves far less.
        if !is_expected
            && space
                .as_ref()
                .is_none_or(|space| total(space).0 <= WORSE * total(&tilted).0)
        {
            return Ok(None);
        }
        let Ok(constant) = self.trial(plane, HeightModel::Constant, &sound) else {
            return Ok(None);
        };
        // Between ellipsoidal heights and others lies the geoid, which always slopes.
        let (model, chosen) =
            match is_ellipsoidal[0] != is_ellipsoidal[1] || needs_tilt(&tilted, &constant) {
                true => (auto, &tilted),
                false => (HeightModel::Constant, &constant),
            };
        let fits_better = space.is_some_and(|space| beats(chosen, &space));
        Ok((fits_better || is_expected).then_some(HeightsApart { model, fits_better }))
    }

    /// A fit of these points with equal weights.
    fn trial(
        &self,
        estimator: Estimator,
        heights: HeightModel,
        points: &[ControlPoint],
    ) -> Result<FitRecord, SolutionError> {
        let mut fit = Self::new(
            estimator.with_handedness(self.estimator.handedness()),
            self.convention,
        );
        fit.setup = Setup {
            sigmas: None,
            distortion: None,
            ..self.setup.clone()
        };
        let unweighted = points.iter().cloned().map(|mut point| {
            point
                .marks
                .iter_mut()
                .for_each(|mark| mark.accuracy = MarkAccuracy::Unstated);
            point
        });
        Ok(fit
            .with_height_model(heights)
            .solve(unweighted)?
            .record()
            .clone())
    }
}

/// The sum of the squared residuals of the positions and that of heights apart, each with its
/// degrees of freedom.
fn squares(record: &FitRecord) -> [(f64, usize); 2] {
    let heights = record
        .heights()
        .map_or((None, 0), |heights| (heights.sigma0, heights.dof));
    [(record.sigma0, record.dof), heights]
        .map(|(sigma0, dof)| (sigma0.unwrap_or(0.0).powi(2) * dof as f64, dof))
}

fn total(record: &FitRecord) -> (f64, usize) {
    let [plan, height] = squares(record);
    (plan.0 + height.0, plan.1 + height.1)
}

fn beats(one: &FitRecord, other: &FitRecord) -> bool {
    let [(own, dof), (others, other_dof)] = [one, other].map(total);
    dof > 0
        && others > NEGLIGIBLE.powi(2) * other_dof as f64
        && others > WORSE * own
        && others - own > SIGNIFICANT * own / dof as f64
}

fn needs_tilt(tilted: &FitRecord, constant: &FitRecord) -> bool {
    let ([_, (with, dof)], [_, (without, more_dof)]) = (squares(tilted), squares(constant));
    let close = CLOSE_HEIGHTS.max(USUAL_RATIO * constant.sigma0.unwrap_or(0.0));
    // With few heights the test is weak, so a tilt that takes up nearly all of a large misfit counts too.
    (without > close.powi(2) * more_dof as f64 && SIGNIFICANT * with < without)
        || (without > NEGLIGIBLE.powi(2) * more_dof as f64
            && FTest::new(without - with, more_dof.saturating_sub(dof), with, dof)
                .is_some_and(|test| test.p_value() < TILT_LEVEL))
}
