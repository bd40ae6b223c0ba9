//! Which points of a network have moved between two surveys.

use geo_datum::fit::{Fit, Model, Pair, Parameter, Role};
use geo_diagnostic::{Code, Opt, message};
use geo_ellipsoid::{Cartesian, Metres, Side};

use super::control::{Axes, axes_on_earth, propagated, times};
use super::heights::Heights;
use super::names::Names;
use super::point_list::FittedPoints;
use super::positions::Positions;
use super::sequence::{Points, conclude};
use super::{
    ControlPoint, Frame, MarkAccuracy, Solution, SolutionError, Spread, SystemFit, Verdict,
    VerdictLevel, plane,
};
use crate::CrsKind;

/// Residuals of so many times the given standard deviations leave no group that is congruent.
const INCONGRUENT: f64 = 2.0;

/// Two surveys of one network, compared.
#[derive(Debug, Clone)]
pub struct Comparison {
    /// The transformation from the first to the second through the points that have kept their
    /// places, with its statistics and the verdict. The others are its rejected points.
    pub datum: Solution,
    /// In the order in which the points were given.
    pub points: Vec<Displacement>,
    /// The same towards east, north and up, if the comparison is made in geocentric coordinates. Where
    /// the first survey has a geographic system or a grid, [`points`](Self::points) are so too.
    pub local: Option<Vec<Displacement>>,
}

/// How one point has moved. Lengths are in metres, and in the frame of the first survey.
#[derive(Debug, Clone, PartialEq)]
pub struct Displacement {
    /// Its name.
    pub id: String,
    /// Whether it has moved significantly.
    pub moved: bool,
    /// Whether it is one of the points that define the datum.
    pub is_in_datum: bool,
    /// Its second position less its first, with 0 for what is not known.
    pub vector: [f64; 3],
    /// Whether its position is compared, and whether its height is.
    pub has: [bool; 2],
    /// The accuracy of that vector, if anything tells the scatter.
    pub spread: Option<Spread>,
    /// The probability of so large a displacement by chance, if it can be tested.
    pub p_value: Option<f64>,
    /// About the smallest movement, in its weakest direction, that would show four times in five.
    pub detectable: Option<Metres>,
}

impl SystemFit {
    /// Finds the largest group of points that has kept its shape from the source to the target, and
    /// every point's displacement from it. With [`heights_alone`](Self::heights_alone) only heights are
    /// compared. The standard deviations of the setup stand for each side that has none.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve), and if there are too many points.
    pub fn compare(
        &self,
        points: impl IntoIterator<Item = ControlPoint>,
    ) -> Result<Comparison, SolutionError> {
        let mut setup = self.setup.clone();
        let sigmas = setup
            .sigmas
            .take()
            .map(|(_, [plan, height])| MarkAccuracy::EastNorthUp([plan, plan, height]));
        let mut points = Vec::from_iter(points.into_iter().map(|point| setup.in_metres(point)));
        let unstated = points
            .iter_mut()
            .flat_map(|point| &mut point.marks)
            .filter(|mark| mark.accuracy == MarkAccuracy::Unstated);
        unstated.for_each(|mark| mark.accuracy = sigmas.unwrap_or_default());

        let (positions, fit, names, pairs, is_geocentric) = if self.heights_alone {
            let (fit, names, pairs) = self.compare_heights(&points)?;
            let mut positions = Positions::of(&fit, self.convention, self.estimator.alpha());
            let is_of_heights = |warning: &&geo_datum::fit::FitWarning| {
                !matches!(warning, geo_datum::fit::FitWarning::PoorFit { .. })
            };
            positions
                .findings
                .add("", fit.warnings().iter().filter(is_of_heights), |index| {
                    &names[index]
                });
            setup.sides.iter_mut().for_each(|side| side.crs = None);
            (positions, fit, names, pairs, false)
        } else {
            if self.estimator.model().dimension() == 2 {
                plane::project_sides(&mut setup.sides, &points)?;
            }
            let estimator = self.estimator.clone().congruent();
            let (mut positions, fit, control) =
                self.solve_pairs(&mut points.into_iter(), &setup.sides, estimator)?;
            positions.findings.of_model.extend(control.left_out());
            let is_geocentric = self.is_geocentric(&control.pairs);
            (positions, fit, control.names, control.pairs, is_geocentric)
        };
        let is_local = positions.frame == Frame::Geocentric
            && setup.sides[Side::Source]
                .kind()
                .is_some_and(|kind| kind != CrsKind::Geocentric);
        let all = |is_local: bool| {
            let axes = |index: usize| {
                is_local
                    .then(|| axes_on_earth(pairs[index].source()))
                    .flatten()
            };
            Vec::from_iter(
                (0..pairs.len()).map(|index| displacement(&fit, index, &names[index], axes(index))),
            )
        };
        let is_on_earth = is_local || (is_geocentric && axes_on_earth(fit.centroid()).is_some());
        let (displacements, local) = (all(is_local), is_on_earth.then(|| all(true)));
        let dimension = fit.model().dimension();
        let fitted = Points::Lean(FittedPoints::new(
            names,
            pairs,
            fit.into_points(),
            dimension,
            is_geocentric,
        ));
        let mut datum = conclude(
            setup,
            self.convention,
            positions,
            Heights::default(),
            None,
            fitted,
        )?;
        let verdict = judged(&datum, &displacements);
        datum.edit(|record| {
            record.verdict = verdict.clone();
            record.warnings.retain(|told| {
                !matches!(
                    told.code(),
                    Code::RejectedPoints | Code::CheckPointsFail | Code::CorrelatedParameters
                )
            });
        });
        Ok(Comparison {
            datum,
            points: displacements,
            local,
        })
    }

    fn compare_heights(
        &self,
        points: &[ControlPoint],
    ) -> Result<(Fit, Names, Vec<Pair>), SolutionError> {
        let (mut names, mut pairs, sides) = (Names::default(), Vec::new(), &self.setup.sides);
        if sides
            .iter()
            .any(|side| side.kind() == Some(CrsKind::Geocentric))
        {
            return Err(SolutionError::options(
                "geocentric coordinates have no heights to compare; convert them first",
            ));
        }
        for point in points.iter().filter(|point| !point.height_off) {
            let [Some(first), Some(second)] = point.marks.map(|mark| mark.height) else {
                continue;
            };
            // The place is only for the map.
            let plan = point.marks[Side::Source]
                .plan
                .filter(|_| sides[Side::Source].kind() != Some(CrsKind::Geographic));
            let [x, y] = plan.unwrap_or_default().map(|value| {
                value
                    * sides[Side::Source]
                        .crs
                        .as_ref()
                        .map_or(1.0, |crs| crs.unit().0)
            });
            let at = |side: Side, height: f64| {
                [
                    x,
                    y,
                    height
                        * sides[side]
                            .crs
                            .as_ref()
                            .map_or(1.0, |crs| crs.height_unit().0),
                ]
            };
            let mut pair = Pair::new(at(Side::Source, first), at(Side::Target, second))
                .with_unknown_position(Side::Target, Cartesian::new(0.0, 0.0, 1.0));
            for side in Side::BOTH {
                pair =
                    pair.with_accuracy(side, point.marks[side].accuracy.in_axes(|| None, || None));
            }
            pairs.push(if point.check {
                pair.as_check_point()
            } else {
                pair
            });
            names.push(&point.name);
        }
        let estimator = self
            .estimator
            .clone()
            .with_model(Model::Translation)
            .congruent();
        let fit = estimator
            .fix(
                self.convention,
                [(Parameter::Tx, 0.0), (Parameter::Ty, 0.0)],
            )
            .solve(&pairs);
        Ok((
            fit.map_err(|error| SolutionError::naming(error, |index| &names[index]))?,
            names,
            pairs,
        ))
    }
}

/// `axes` are east, north and up, if it is to be along those.
fn displacement(fit: &Fit, index: usize, id: &str, axes: Option<Axes>) -> Displacement {
    let (point, back) = (&fit.points()[index], fit.transform().inverted().matrix());
    let turns = || [back].into_iter().chain(axes);
    let covariance = fit
        .residual_covariances()
        .get(index)
        .map(|own| turns().fold(*own, |own, turn| propagated(&turn, &own)));
    let scale = Cartesian::from(back[0]).length().0;
    Displacement {
        id: id.to_owned(),
        moved: point.suspect && point.role != Role::Used,
        is_in_datum: point.role == Role::Used,
        vector: turns()
            .fold(point.residual.to_array(), |own, turn| times(&turn, own))
            .map(|part| 0.0 - part),
        has: [
            !point.vertical_only,
            fit.model().dimension() == 3 && !point.horizontal_only,
        ],
        spread: covariance.as_ref().map(Spread::of),
        p_value: point.p_value(),
        detectable: point.detectable_error.map(|error| Metres(error.0 * scale)),
    }
}

/// The fit's verdict, in the words of a comparison.
fn judged(datum: &Solution, points: &[Displacement]) -> Verdict {
    let record = datum.outline();
    let (count, moved) = (
        points.len(),
        points.iter().filter(|point| point.moved).count(),
    );
    let excess = record
        .sigma0
        .filter(|&sigma0| sigma0 > INCONGRUENT && record.has_warning(Code::ResidualsExceedSigmas));
    let is_of_moved = record.has_warning(Code::CheckPointsFail)
        && record.verdict.level == VerdictLevel::Doubtful
        && {
            let mut warnings = record
                .warnings
                .iter()
                .filter(|told| told.level() > geo_diagnostic::Level::Note);
            warnings.all(|told| told.code() == Code::CheckPointsFail)
        };
    let (level, text, advice) = match (record.verdict.level, excess) {
        (_, Some(sigma0)) => (
            VerdictLevel::Bad,
            format!(
                "No group of more than half the points has kept its shape: the best misses by {sigma0:.1} times the given standard deviations."
            ),
            message![
                "Check the standard deviations. If half or more of the points may have moved, name those with ",
                Opt::Exclude,
                "."
            ],
        ),
        (level, _) if level == VerdictLevel::Good || is_of_moved => {
            let shown = points
                .iter()
                .filter_map(|point| Some(point.detectable?.0))
                .fold(0.0, f64::max);
            let found = match moved {
                0 => format!("None of the {count} points has moved significantly."),
                1 => format!("One of the {count} points has moved."),
                _ => format!("{moved} of the {count} points have moved."),
            };
            let advice = format!(
                "A movement of under {} may not show.",
                record.report_unit().roughly(shown)
            );
            (VerdictLevel::Good, found, advice.into())
        }
        _ => return record.verdict.clone(),
    };
    Verdict {
        level,
        text,
        advice,
        accepted: false,
    }
}
