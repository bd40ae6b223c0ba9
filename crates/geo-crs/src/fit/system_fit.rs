//! Fitting a transformation to named points, in plain coordinates or in named systems.

use geo_adjust::Probability;
use geo_datum::Convention;
use geo_datum::fit::{Estimator, Fit, FitWarning, Handedness, Pair, Vertical};
use geo_diagnostic::{Opt, message};
use geo_ellipsoid::{Cartesian, Ellipsoid, Side};

use super::control::{axes_on_earth, times};
use super::findings::Mirror;
use super::pairing::{Control, End};
use super::point_list::FittedPoints;
use super::positions::Positions;
use super::screen::Testing;
use super::sequence::{self, Estimated, Estimation};
use super::{
    AxisNames, ControlPoint, FitModel, Frame, HeightModel, MarkAccuracy, Setup, SideRecord,
    Solution, SolutionError, comparisons, plane,
};
use crate::system::definition::Datum;
use crate::{Crs, CrsKind};

/// Where a large network lies is seen from so many of its points.
const SAMPLE: usize = 2_000;
/// A third coordinate beyond this, in metres, is no height.
pub(super) const HIGHEST: f64 = 1e4;
/// The verticals of two surveys part by less than this, in radians. A scan or a model is tilted more.
const PLUMB: f64 = 3e-3;
/// A network that is tilted by more than this is upside down, and does not only lie on its side.
const OVERTURNED: f64 = 0.75 * std::f64::consts::PI;
/// A mirror fits as well as a half turn unless it leaves so many times its sigma0.
const AS_WELL: f64 = 3.0;
/// A sigma0 below this is the rounding of exact data.
const EXACT: f64 = 1e-6;

/// A fit between two sets of coordinates, each plain Cartesian or in a named system.
///
/// In space the fit is made between the systems' geocentric frames. A plane model is fitted
/// between east and north, which for latitudes and longitudes are those of a local projection.
///
/// ```
/// use geo_crs::fit::{ControlPoint, HeightModel, SystemFit};
/// use geo_datum::Convention;
/// use geo_datum::fit::{Estimator, Model};
///
/// // From grid to ground: distances grow by 400 ppm, and heights by 3 m.
/// let points = [("A", 0.0, 0.0), ("B", 900.0, 0.0), ("C", 0.0, 700.0)]
///     .map(|(name, e, n)| ControlPoint::new(name, [e, n, 50.0], [e * 1.0004, n * 1.0004, 53.0]));
/// let solution = SystemFit::new(Estimator::new(Model::Helmert2d), Convention::PositionVector)
///     .with_height_model(HeightModel::Constant)
///     .solve(points)?;
/// let [east, _, height] = solution.forward([500.0, 0.0, 400.0]).unwrap();
/// assert!((east - 500.2).abs() < 1e-9 && (height - 403.0).abs() < 1e-9);
/// # Ok::<(), geo_crs::fit::SolutionError>(())
/// ```
#[derive(Debug, Clone)]
pub struct SystemFit {
    /// The sides, the geoids and the distortion.
    pub setup: Setup,
    /// The model, the method and the tests.
    pub estimator: Estimator,
    /// The convention in which the angles are recorded.
    pub convention: Convention,
    /// The heights' own shift or plane, beside a plane model. By default they pass through such a
    /// model unchanged.
    pub heights: HeightModel,
    /// Only the heights are fitted, and points keep the source's positions. The estimator then
    /// only says how they are tested.
    pub heights_alone: bool,
    /// Every point enters with its horizontal equations only. The heights of the side whose
    /// ellipsoid is nearer to GRS 80 still say at what level the points lie.
    pub ignore_heights: bool,
    /// Every other method of the model is run too, for [`Checks::method_trials`](super::Checks::method_trials).
    pub compare_methods: bool,
}

impl SystemFit {
    /// A fit by this estimator, whose angles are recorded in this convention.
    pub fn new(estimator: Estimator, convention: Convention) -> Self {
        Self {
            setup: Setup::default(),
            estimator,
            convention,
            heights: HeightModel::Ellipsoidal,
            heights_alone: false,
            ignore_heights: false,
            compare_methods: false,
        }
    }

    /// Names the system of one side.
    #[must_use]
    pub fn with_crs(mut self, side: Side, crs: &Crs) -> Self {
        self.setup.sides[side].crs = Some(crs.clone());
        self
    }

    /// Gives the heights their own shift or plane, beside a plane model.
    #[must_use]
    pub fn with_height_model(self, heights: HeightModel) -> Self {
        Self { heights, ..self }
    }

    /// Fits the transformation. A point without a height enters with its horizontal equations, and
    /// one with only a height with its vertical one, if heights are fitted.
    ///
    /// # Errors
    /// If a point is not valid in its system, a plane model is given a geocentric system, or
    /// the estimator fails. Also if the points leave a question, as of the order of two axes.
    pub fn solve(
        &self,
        points: impl IntoIterator<Item = ControlPoint>,
    ) -> Result<Solution, SolutionError> {
        let is_in_plane = self.heights_alone || self.estimator.model().dimension() == 2;
        if self.heights != HeightModel::Ellipsoidal && (!is_in_plane || self.ignore_heights) {
            return Err(SolutionError::options(message![
                Opt::Heights,
                " is for a plane model whose heights are used; choose ",
                Opt::Model.set("helmert2d"),
                ", and do not ignore the heights"
            ]));
        }
        sequence::solve(self, self.setup.clone(), &mut points.into_iter())
    }

    fn testing(&self, alpha: Probability, has_sigmas: bool) -> Testing {
        Testing {
            alpha,
            reject: self.rejects(),
            tolerance: self.estimator.tolerance(),
            has_sigmas,
        }
    }

    /// Positions and heights together, or positions alone.
    fn estimate_whole(
        &self,
        sides: &mut [SideRecord; 2],
        points: &mut dyn Iterator<Item = ControlPoint>,
    ) -> Result<(Positions, Estimated), SolutionError> {
        let (mut positions, fit, control) =
            self.solve_pairs(points, sides, self.estimator.clone())?;
        positions.findings.of_model.extend(control.left_out());
        let is_geocentric = self.is_geocentric(&control.pairs);
        if let Some(estimate) = fit.target_ellipsoid() {
            let target = &mut sides[Side::Target].crs;
            *target = Some(on_ellipsoid(target.as_ref(), estimate.ellipsoid)?);
        }
        let dimension = fit.model().dimension();
        let points = FittedPoints::new(
            control.names,
            control.pairs,
            fit.into_points(),
            dimension,
            is_geocentric,
        );
        Ok((positions, Estimated::Whole(points)))
    }

    fn estimate_in_plan(
        &self,
        sides: &[SideRecord; 2],
        points: Vec<ControlPoint>,
    ) -> Result<(Positions, Estimated), SolutionError> {
        // Positions and heights are tested apart, and share the rate of false alarms.
        let alpha = Probability::new(self.estimator.alpha())?.shared_among(2);
        let estimator = self.estimator.clone().with_alpha(alpha.value());
        let (positions, fit, _) =
            self.solve_pairs(&mut points.iter().cloned(), sides, estimator)?;
        let located = plane::locate(points, &End::both(sides, Frame::Plain)?, Some(&fit))?;
        Ok((
            positions,
            Estimated::InPlan(located, self.heights, self.testing(alpha, fit.has_sigmas())),
        ))
    }

    fn keep_positions(
        &self,
        sides: &mut [SideRecord; 2],
        points: Vec<ControlPoint>,
    ) -> Result<(Positions, Estimated), SolutionError> {
        let mut accuracies = points
            .iter()
            .flat_map(|point| point.marks)
            .map(|mark| mark.accuracy);
        let has_sigmas = accuracies.any(MarkAccuracy::has_sigmas);
        let located = plane::locate(points, &End::both(sides, Frame::Plain)?, None)?;
        let [source, target] = sides;
        let height_unit = target
            .height_unit
            .or(target.crs.as_ref().map(Crs::height_unit))
            .or(target.unit);
        *target = SideRecord {
            vertical: target.vertical.take(),
            height_kind: target.height_kind,
            height_unit: height_unit.or(source.height_unit),
            reading: Default::default(),
            ..source.clone()
        };

        let used = located
            .iter()
            .filter(|point| point.heights.is_some() && !point.check);
        let mean = |axis: usize| {
            used.clone().map(|point| point.place[axis]).sum::<f64>()
                / used.clone().count().max(1) as f64
        };
        let alpha = Probability::new(self.estimator.alpha())?;
        let positions = Positions {
            has_sigmas,
            ..Positions::unchanged(FitModel::Heights, [mean(0), mean(1), 0.0], alpha.value())
        };
        let model = match self.heights {
            HeightModel::Ellipsoidal => HeightModel::Auto,
            model => model,
        };
        Ok((
            positions,
            Estimated::InPlan(located, model, self.testing(alpha, has_sigmas)),
        ))
    }

    /// The fit, what it says of the positions, and the pairs that it was made of.
    pub(super) fn solve_pairs(
        &self,
        points: &mut dyn Iterator<Item = ControlPoint>,
        sides: &[SideRecord; 2],
        mut estimator: Estimator,
    ) -> Result<(Positions, Fit, Control), SolutionError> {
        let dimension = estimator.model().dimension();
        let is_named = sides.iter().any(|side| side.crs.is_some());
        let frame = if dimension == 3 && is_named {
            Frame::Geocentric
        } else {
            Frame::Plain
        };
        let ends = End::both(sides, frame)?;
        let mut control = Control::of(points, &ends, dimension, self.ignored_heights())?;
        if let [Some(source), Some(target)] = sides.each_ref().map(|side| side.crs.as_ref()) {
            estimator = estimator.with_ellipsoids(source.ellipsoid(), target.ellipsoid());
        }
        if self.is_geocentric(&control.pairs) {
            estimator = estimator.with_vertical(Vertical::Geocentric);
        } else if sides[Side::Target].axis_names == AxisNames::EastNorthHeight {
            estimator = estimator.with_vertical(Vertical::Z);
        }
        let fit = control.solve(
            &estimator,
            &ends,
            frame,
            dimension == 3 && !self.ignore_heights,
        )?;
        let fit = self
            .upright(&fit, &estimator, &control.pairs, &ends)
            .unwrap_or(fit);

        let mut positions = Positions {
            frame,
            ..Positions::of(&fit, self.convention, self.estimator.alpha())
        };
        positions
            .findings
            .add("", fit.warnings(), |index| &control.names[index]);
        positions
            .findings
            .add_mirror(Mirror::of(&fit), estimator.handedness(), &self.setup)?;
        let target = sides[Side::Target].crs.as_ref();
        comparisons::add_checks(
            &mut positions.checks,
            &fit,
            &control.pairs,
            self.convention,
            target,
        );
        if self.compare_methods {
            comparisons::add_methods(&mut positions, &fit, &control.pairs, &estimator);
        }
        Ok((positions, fit, control))
    }

    /// The mirror, where a fit has turned a level network over. Flat points cannot tell the two apart.
    fn upright(
        &self,
        fit: &Fit,
        estimator: &Estimator,
        pairs: &[Pair],
        ends: &[End<'_>; 2],
    ) -> Option<Fit> {
        // The cosine of the angle between the source's vertical and the target's.
        let lean = |fit: &Fit| {
            let (centre, transform) = (fit.centroid(), fit.transform());
            let image = Cartesian::from(times(
                &transform.matrix(),
                ends[Side::Source].up_at(centre).into(),
            ));
            let up = ends[Side::Target].up_at(transform.forward(centre));
            (image.x * up.x + image.y * up.y + image.z * up.z) / image.length().0
        };
        let is_level = self.setup.sides.iter().all(SideRecord::is_level);
        let is_overturned = if is_level {
            lean(fit) < OVERTURNED.cos()
        } else {
            fit.warnings().contains(&FitWarning::UpsideDown)
        };
        if !is_overturned || estimator.handedness() != Handedness::Auto {
            return None;
        }
        let other = if fit.mirrored() {
            Handedness::Same
        } else {
            Handedness::Mirrored
        };
        let other = estimator.clone().with_handedness(other).solve(pairs).ok()?;
        let fits_as_well = other.sigma0() <= fit.sigma0().map(|sigma0| AS_WELL * sigma0 + EXACT);
        (fits_as_well && (is_level || lean(&other) > PLUMB.cos())).then_some(other)
    }

    /// Whether the target of a fit in space is geocentric, by its system or by where the points lie.
    pub(super) fn is_geocentric(&self, pairs: &[Pair]) -> bool {
        let on_earth = |point: Cartesian| axes_on_earth(point).is_some();
        let mut sample = pairs.iter().step_by(pairs.len().div_ceil(SAMPLE).max(1));
        // A grid's northings pass for the Earth's radius at 57° north, but its heights are no z.
        self.estimator.model().dimension() == 3
            && (self.setup.sides[Side::Target].crs.is_some()
                || sample
                    .clone()
                    .all(|pair| on_earth(pair.source()) && on_earth(pair.target()))
                    && sample.any(|pair| pair.target().z.abs() > HIGHEST))
    }

    /// The side whose heights are ignored. Old datums have none, and ellipsoids of their own.
    fn ignored_heights(&self) -> Option<Side> {
        let [source, target] = self.setup.sides.each_ref().map(|side| {
            let oddness = |crs: &Crs| {
                (crs.ellipsoid().semi_major_axis().0 - Ellipsoid::GRS80.semi_major_axis().0).abs()
            };
            side.crs.as_ref().map_or(f64::INFINITY, oddness)
        });
        self.ignore_heights.then_some(if target >= source {
            Side::Target
        } else {
            Side::Source
        })
    }
}

impl Estimation for SystemFit {
    fn convention(&self) -> Convention {
        self.convention
    }

    fn rejects(&self) -> bool {
        self.estimator.rejects_blunders()
    }

    fn estimate(
        &self,
        sides: &mut [SideRecord; 2],
        points: &mut dyn Iterator<Item = ControlPoint>,
    ) -> Result<(Positions, Estimated), SolutionError> {
        let is_in_plane = self.heights_alone || self.estimator.model().dimension() == 2;
        let is_whole = self.heights == HeightModel::Ellipsoidal && !self.heights_alone;
        let has_degrees = sides
            .iter()
            .any(|side| side.kind() == Some(CrsKind::Geographic));
        if is_whole && !(is_in_plane && has_degrees) {
            return self.estimate_whole(sides, points);
        }
        let points: Vec<_> = points.collect();
        plane::project_sides(sides, &points)?;
        if self.heights_alone {
            self.keep_positions(sides, points)
        } else if is_whole {
            self.estimate_whole(sides, &mut points.into_iter())
        } else {
            self.estimate_in_plan(sides, points)
        }
    }
}

/// The target's latitudes, longitudes and heights belong on the ellipsoid that was estimated.
fn on_ellipsoid(target: Option<&Crs>, ellipsoid: Ellipsoid) -> Result<Crs, SolutionError> {
    let target = target.filter(|crs| crs.kind() == CrsKind::Geographic).ok_or_else(|| {
        SolutionError::refused("an ellipsoid can be estimated only for a target in latitude, longitude and height; name a geographic system for it")
    })?;
    let mut definition = target.definition().clone();
    definition.datum = Datum {
        prime_meridian: definition.datum.prime_meridian,
        ..Datum::anonymous(ellipsoid.into())
    };
    (definition.name, definition.epsg) = (String::new(), None);
    Ok(Crs::build(definition, None)?)
}
