//! The model of a fit, from the options and from what the points show.

use geo_crs::CrsKind;
use geo_crs::fit::{ControlPoint, HeightModel, SideRecord, SystemFit};
use geo_datum::fit::{DistanceScale, Estimator, Method, Model, Parameter};
use geo_datum::{Helmert, HelmertParameters};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::Side;

use super::common_points::CommonPoints;
use crate::error::Error;
use crate::journal::Journal;
use crate::options::{FitOptions, MethodChoice, ModelChoice, Sigmas};

type Fixed = Vec<(Parameter, f64)>;

fn is_plain_grid(side: &SideRecord) -> bool {
    side.crs.is_none() && side.is_level()
}

/// Whether the source has GNSS positions, and the target no system.
fn is_gnss_to_plain([source, target]: &[SideRecord; 2]) -> bool {
    source.kind().is_some_and(|kind| kind != CrsKind::Projected) && target.crs.is_none()
}

/// Whether `rx` and `ry` are held at 0 against a map grid, where geocentric angles cannot be meant.
fn holds_level(fixed: &Fixed, sides: &[SideRecord; 2]) -> bool {
    let is_held = |wanted| {
        fixed.iter().any(|&(parameter, value)| {
            parameter == wanted && (value == 0.0 || wanted == Parameter::Rz)
        })
    };
    let is_gnss_to_grid = is_gnss_to_plain(sides) && sides[Side::Target].is_level();
    let has_projection = sides
        .iter()
        .any(|side| side.kind() == Some(CrsKind::Projected));
    // With all three angles held, two named systems have a datum shift of four parameters.
    let is_on_map = sides.iter().any(is_plain_grid) || (has_projection && !is_held(Parameter::Rz));
    is_held(Parameter::Rx)
        && is_held(Parameter::Ry)
        && (is_gnss_to_grid || (is_on_map && sides.iter().all(SideRecord::is_level)))
}

impl FitOptions {
    /// Gives a fit its estimator and the model of its heights. Tells whether it is a calibration,
    /// for which the parameters that stay fixed are those of its estimator.
    pub(super) fn choose_model(
        &self,
        fit: &mut SystemFit,
        points: &CommonPoints,
        journal: &Journal<'_>,
    ) -> Result<bool, Error> {
        let (mut fixed, sides) = (self.fixed()?, fit.setup.sides.clone());
        let has_heights = points.have_heights() && !self.ignore_heights;
        let mut model = self.first_model(&sides, points);
        let is_open = self.method.is_none() && !self.solve_ellipsoid && model.dimension() == 3;
        let is_default = !matches!(self.model, Some(ModelChoice::One(_)));
        let is_named = sides.iter().any(|side| side.crs.is_some());

        let is_similarity = matches!(
            model,
            Model::Rigid | Model::Helmert | Model::BursaWolf | Model::MolodenskyBadekas
        );
        let is_held_level =
            is_open && is_similarity && (is_default || is_named) && holds_level(&fixed, &sides);
        if is_held_level {
            fixed.retain(|(parameter, _)| !matches!(parameter, Parameter::Rx | Parameter::Ry));
        }
        fit.estimator = self.estimator(model, fixed.clone())?;
        let sample = points.sample();
        let mut with_units = fit.clone();
        with_units.infer_unit(&sample);

        let may_be_plane = is_open
            && is_default
            && has_heights
            && fixed
                .iter()
                .all(|held| Model::Helmert2d.parameters().contains(&held.0));
        let apart = if is_held_level {
            Some(if has_heights {
                HeightModel::Constant
            } else {
                HeightModel::Ellipsoidal
            })
        } else if may_be_plane && is_gnss_to_plain(&sides) && sides[Side::Target].is_level() {
            Some(HeightModel::Auto)
        } else if may_be_plane {
            with_units.heights_apart(&sample)?.map(|apart| apart.model)
        } else {
            None
        };
        if let Some(heights) = apart {
            model = if model == Model::Rigid {
                Model::Rigid2d
            } else {
                Model::Helmert2d
            };
            fit.heights = heights;
            fit.estimator = self.estimator(model, fixed)?;
            if is_gnss_to_plain(&sides)
                && model == Model::Helmert2d
                && self.model != Some(ModelChoice::Auto)
                && !self.robust
            {
                return Ok(true);
            }
        }
        fit.setup = with_units.setup;
        self.tell_of_model(fit, points, &sample, journal);
        Ok(false)
    }

    fn one_method(&self) -> Option<Method> {
        match self.method? {
            MethodChoice::One(method) => Some(method),
            MethodChoice::All => None,
        }
    }

    pub(super) fn fixed(&self) -> Result<Fixed, Error> {
        let parsed = |(name, value): &(String, f64)| {
            let unknown = |_| {
                let known: Vec<_> = Parameter::ALL
                    .iter()
                    .map(|parameter| parameter.name())
                    .collect();
                Error::usage(format!(
                    "{name:?} is not known; choose from {}",
                    known.join(", ")
                ))
            };
            Ok((name.trim().parse().map_err(unknown)?, *value))
        };
        self.control.fix.iter().map(parsed).collect()
    }

    /// The model that was named, or the similarity that the coordinates allow.
    fn first_model(&self, sides: &[SideRecord; 2], points: &CommonPoints) -> Model {
        let heights = points.tables().map(|table| table.has_heights());
        let needs_space = self.one_method().is_some_and(|method| {
            method != Method::Svd && Model::Helmert.methods().contains(&method)
        });
        // Two systems are joined in space even without heights, as a datum shift is.
        let is_flat = match sides.each_ref().map(SideRecord::kind) {
            [None, None] => true,
            [Some(kind), None] => kind != CrsKind::Geocentric && !heights[Side::Target],
            [None, Some(kind)] => kind != CrsKind::Geocentric && !heights[Side::Source],
            [Some(_), Some(_)] => false,
        };
        let in_plane = self.heights.is_some()
            || (is_flat && !needs_space && (self.ignore_heights || heights != [true; 2]));
        match self.model {
            Some(ModelChoice::Helmert14 | ModelChoice::EulerPole) => Model::BursaWolf,
            None | Some(ModelChoice::Auto) if in_plane => Model::Helmert2d,
            None | Some(ModelChoice::Auto) => Model::Helmert,
            Some(ModelChoice::One(Model::Translation)) if in_plane => Model::Translation2d,
            Some(ModelChoice::One(model)) => model,
        }
    }

    fn tell_of_model(
        &self,
        fit: &mut SystemFit,
        points: &CommonPoints,
        sample: &[ControlPoint],
        journal: &Journal<'_>,
    ) {
        let (model, sides) = (fit.estimator.model(), &fit.setup.sides);
        let has_any_heights = points.tables().iter().any(|table| table.has_heights());
        if model.dimension() == 2
            && has_any_heights
            && !self.ignore_heights
            && fit.heights == HeightModel::Ellipsoidal
        {
            let message = "the fit is made in the plane; heights are not used, and will pass through it unchanged";
            journal.note(Code::HeightsUnchanged, message);
        }
        if self.one_method() == Some(Method::Svd) && !model.methods().contains(&Method::Svd) {
            journal.note(Code::MethodOnlyStarts, format!(
                "the svd method solves only the helmert model, so the {model} model is solved by least squares"
            ));
        }

        // A grid follows the Earth's curve, and a frame that is fitted to geocentric coordinates does not.
        let is_curved = |&side: &Side| {
            sides[side].names_east()
                && sides[side].crs.is_none()
                && sides[side.other()].crs.is_some()
        };
        let doubt = if let Some(side) = Side::BOTH
            .into_iter()
            .find(is_curved)
            .filter(|_| model.dimension() == 3)
        {
            Diagnostic::warning(
                Code::GridWithoutSystem,
                format!(
                    "{} has no system, so its e, n and h are taken as straight axes, from which a level surface falls by 8 cm in 1 km; if it is a grid, name its system or use calibrate",
                    points.files()[side]
                ),
            )
        } else if self.model == Some(ModelChoice::One(model))
            && model == Model::Helmert
            && points.have_heights()
            && let Ok(Some(apart)) = fit.heights_apart(sample)
            && apart.fits_better
        {
            Diagnostic::warning(
                Code::PlaneFitsBetter,
                message![
                    "the points fit much better if positions are fitted in the plane and heights apart, as from grid to ground; use ",
                    Opt::Model.set(Model::Helmert2d),
                    " with ",
                    Opt::Heights.set(apart.model)
                ],
            )
        } else {
            return;
        };
        fit.setup.remarks.push(doubt);
    }

    pub(super) fn estimator(&self, model: Model, fixed: Fixed) -> Result<Estimator, Error> {
        let (control, compares) = (&self.control, self.method == Some(MethodChoice::All));
        let mut estimator = (control.estimator(model, self.tolerance))
            .with_distance_scale(self.distance_scale.unwrap_or(DistanceScale::Weighted))
            .fix(control.convention, fixed);
        if compares && self.model == Some(ModelChoice::Auto) {
            return Err(Error::usage(message![
                Opt::Method.set("all"),
                " compares the methods of one model; name it in place of auto"
            ]));
        }
        match self.one_method() {
            // Every model starts from the closed form, so `svd` goes with any of them.
            None | Some(Method::Svd) => {}
            Some(Method::LeastSquares) if model == Model::Helmert => {}
            Some(method) => estimator = estimator.with_method(method),
        }
        if let Some([tx, ty, tz, rx, ry, rz, s]) = self.start {
            if !compares
                && !matches!(
                    self.one_method(),
                    Some(Method::Newton | Method::NewtonFixed)
                )
            {
                return Err(Error::usage(message![
                    Opt::Start,
                    " is for the newton methods; add ",
                    Opt::Method.set(Method::Newton),
                    ", or leave it out"
                ]));
            }
            let start = HelmertParameters::from_published(
                control.convention,
                [tx, ty, tz],
                [rx, ry, rz],
                s,
            );
            estimator = estimator.with_start(
                Helmert::exact(start).map_err(|cause| Error::usage(cause.to_string()))?,
            );
        }
        if self.model == Some(ModelChoice::Auto) {
            estimator = estimator.choose_model();
        }
        if control.sigma == Some(Sigmas::Estimated) {
            estimator = estimator.weight_by_scatter();
        }
        if self.solve_ellipsoid {
            estimator = estimator.solve_target_ellipsoid();
        }
        Ok(if self.robust {
            estimator.robust()
        } else {
            estimator
        })
    }
}

impl crate::options::ControlOptions {
    /// An estimator that tests points as these options say.
    pub(super) fn estimator(
        &self,
        model: Model,
        tolerance: Option<geo_ellipsoid::Metres>,
    ) -> Estimator {
        let estimator = Estimator::new(model)
            .with_alpha(self.alpha.0)
            .with_handedness(self.handedness);
        let estimator = if self.reject {
            estimator.reject_blunders()
        } else {
            estimator
        };
        tolerance
            .into_iter()
            .fold(estimator, Estimator::robust_within)
    }
}
