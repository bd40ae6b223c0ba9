//! Adjusting named models through their named points.

use std::collections::HashMap;

use geo_adjust::AdjustError;
use geo_datum::Convention;
use geo_datum::fit::{
    Block, BlockError, BlockFit, FitError, FitWarning, GroundPoint, Observed, Pair, Sighting,
};
use geo_diagnostic::{Code, Diagnostic, Opt, message};
use geo_ellipsoid::{Cartesian, Metres};

use super::assess::names;
use super::findings::Findings;
use super::heights::Heights;
use super::names::Names;
use super::parameters::Parameters;
use super::point_list::FittedPoints;
use super::positions::Positions;
use super::sequence::{Points, conclude};
use super::{Mark, MarkAccuracy, Setup, SideRecord, Solution, SolutionError, Spread};
use crate::text::excerpt;

/// Residuals of this share of a model's radius are no noise of any survey.
const MISMATCH: f64 = 0.02;
/// A model is upside down if the cosine of its tilt is below this.
const OVERTURNED: f64 = -0.9;

/// The points of one model of a block, or its control.
#[derive(Debug, Clone, Default)]
pub struct BlockList {
    /// What messages call it.
    pub name: String,
    /// Its unit and its axes. It has no system.
    pub side: SideRecord,
    /// Each with its name, in that unit. Only control may lack a position or a height.
    pub marks: Vec<(String, Mark)>,
}

/// The adjustment of many models through the points that they share by name.
///
/// ```
/// use geo_crs::fit::{BlockAdjustment, BlockList};
/// use geo_datum::fit::{Block, BlockModel};
///
/// let targets = [("A", [0.0, 0.0, 0.0]), ("B", [8.0, 1.0, 0.0]), ("C", [2.0, 7.0, 1.0]), ("D", [5.0, 5.0, 3.0])];
/// let scan = |name: &str, east: f64| BlockList {
///     name: name.into(),
///     marks: targets.map(|(id, [x, y, z])| (id.into(), [x - east, y, z].into())).into(),
///     ..BlockList::default()
/// };
/// let block = BlockAdjustment::new(Block::new(BlockModel::Rigid)).solve(&[scan("first", 0.0), scan("second", 10.0)], None)?;
/// assert!((block.models[1].forward([0.0; 3])?[0] - 10.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct BlockAdjustment {
    /// The model and the tests.
    pub block: Block,
    /// The convention in which the angles are recorded.
    pub convention: Convention,
    /// The standard deviations in plan and in height of the models' points that have none.
    pub sigmas: Option<[Metres; 2]>,
    /// The names of the control points that only check the result.
    pub checks: Vec<String>,
    /// What the solution is to keep of the reading of the points.
    pub remarks: Vec<Diagnostic>,
}

/// An adjusted block. Its frame is that of the control, or else of the first model.
#[derive(Debug, Clone)]
pub struct BlockSolution {
    /// The verdict, the warnings and the statistics. It moves nothing, and its points are the observations.
    pub whole: Solution,
    /// For each of those, the index of its model, or `None` for control, and the name of its point.
    pub observations: Vec<(Option<usize>, String)>,
    /// From each model into the frame, with its own observations and the verdict of the block.
    pub models: Vec<Solution>,
    /// In the order in which the models first name them. One whose only two observations were rejected is missing.
    pub points: Vec<AdjustedPoint>,
}

/// A point of a block.
#[derive(Debug, Clone, PartialEq)]
pub struct AdjustedPoint {
    /// Its name.
    pub id: String,
    /// In metres.
    pub position: Cartesian,
    /// Its accuracy, if anything tells the scatter.
    pub spread: Option<Spread>,
    /// How many models see it.
    pub models: usize,
}

/// The observations by number, with the names that the numbers stand for.
struct Numbered<'a> {
    lists: Vec<&'a BlockList>,
    names: Vec<&'a str>,
    sightings: Vec<Sighting>,
    ground: Vec<GroundPoint>,
}

impl Numbered<'_> {
    /// An observation's model, if it is no control, and its point.
    fn of(&self, index: usize) -> (Option<usize>, usize) {
        match self.sightings.get(index) {
            Some(own) => (Some(own.model), own.point),
            None => (None, self.ground[index - self.sightings.len()].point),
        }
    }

    fn label(&self, index: usize) -> String {
        let (model, point) = self.of(index);
        format!(
            "{} in {}",
            self.names[point],
            model.map_or("the control", |model| &self.lists[model].name)
        )
    }

    fn models(&self, models: &[usize]) -> String {
        names(models.iter().map(|&model| excerpt(&self.lists[model].name)))
    }

    fn refusal(&self, error: BlockError) -> SolutionError {
        match error {
            BlockError::Fit(FitError::Adjust(AdjustError::NoConvergence { .. })) => Diagnostic::error(Code::CannotFit, message![
                "the models do not fit together; check the names of their points, and their units, which ", Opt::Model.set("helmert"), " shows as their scales"
            ]).into(),
            BlockError::Fit(error) => {
                let label = error.point().map(|index| self.label(index)).unwrap_or_default();
                SolutionError::naming(error, |_| &label)
            }
            BlockError::MixedAccuracies => Diagnostic::question(Code::CannotFit, message![
                "some files give standard deviations, and some models have none to weigh against them; give those with ", Opt::Sigma
            ]).into(),
            _ if error.models().is_empty() => Diagnostic::error(Code::CannotFit, error.to_string()).into(),
            _ => Diagnostic::error(Code::BlockNotJoined, format!("{}: {error}", self.models(error.models()))).into(),
        }
    }
}

impl BlockAdjustment {
    /// An adjustment by this model, whose angles are recorded as those of position vectors.
    pub fn new(block: Block) -> Self {
        Self {
            block,
            convention: Convention::PositionVector,
            sigmas: None,
            checks: Vec::new(),
            remarks: Vec::new(),
        }
    }

    /// Adjusts the block.
    ///
    /// # Errors
    /// If a model hangs on too few points or on a line, parts are not joined, or the control does not
    /// hold the block. The message names the models.
    pub fn solve(
        &self,
        models: &[BlockList],
        control: Option<&BlockList>,
    ) -> Result<BlockSolution, SolutionError> {
        let all = self.numbered(models, control)?;
        let fit = self
            .block
            .solve(&all.sightings, &all.ground)
            .map_err(|error| all.refusal(error))?;
        let frame = &control.unwrap_or(&models[0]).side;
        let observed = Vec::from_iter(
            fit.observations
                .iter()
                .enumerate()
                .filter_map(|(index, own)| Some((index, (*own)?))),
        );
        let whole = self.whole(&all, &fit, &observed, frame)?;

        let mut by_model = vec![Vec::new(); models.len()];
        for (sighting, own) in observed
            .iter()
            .filter_map(|(index, own)| Some((all.sightings.get(*index)?, *own)))
        {
            by_model[sighting.model].push((
                all.names[sighting.point].to_owned(),
                sighting.position,
                own,
            ));
        }
        let solution = |((list, model), points): ((&BlockList, _), _)| {
            let positions = Positions::of(model, self.convention, self.block.alpha);
            let mut solution = self.conclude(
                [list.side.clone(), frame.clone()],
                positions,
                points,
                Vec::new(),
            )?;
            solution.edit(|record| record.verdict = whole.outline().verdict.clone());
            Ok(solution)
        };
        let models = models
            .iter()
            .zip(&fit.models)
            .zip(by_model)
            .map(solution)
            .collect::<Result<_, SolutionError>>()?;

        let mut counts = vec![0; all.names.len()];
        all.sightings.iter().for_each(|own| counts[own.point] += 1);
        let points =
            all.names
                .iter()
                .zip(&fit.points)
                .zip(counts)
                .filter_map(|((id, point), models)| {
                    let (position, spread) = (
                        point.as_ref()?.position,
                        point.as_ref()?.covariance.as_ref().map(Spread::of),
                    );
                    Some(AdjustedPoint {
                        id: (*id).to_owned(),
                        position,
                        spread,
                        models,
                    })
                });
        let of = |&(index, _): &(usize, Observed)| {
            (all.of(index).0, all.names[all.of(index).1].to_owned())
        };
        Ok(BlockSolution {
            observations: observed.iter().map(of).collect(),
            points: points.collect(),
            whole,
            models,
        })
    }

    fn numbered<'a>(
        &self,
        models: &'a [BlockList],
        control: Option<&'a BlockList>,
    ) -> Result<Numbered<'a>, SolutionError> {
        let mut all = Numbered {
            lists: models.iter().collect(),
            names: Vec::new(),
            sightings: Vec::new(),
            ground: Vec::new(),
        };
        let mut numbers = HashMap::new();
        for (model, list) in models.iter().chain(control).enumerate() {
            if list.marks.is_empty() {
                return Err(SolutionError::refused(format!(
                    "{} has no points; leave it out",
                    list.name
                )));
            }
            for (name, mut mark) in list.marks.iter().map(|(name, mark)| (name.as_str(), *mark)) {
                let point = *numbers.entry(name).or_insert(all.names.len());
                all.names.extend((point == all.names.len()).then_some(name));
                mark.scale(list.side.plain_unit());
                if let (Some([plan, height]), MarkAccuracy::Unstated, true) =
                    (self.sigmas, mark.accuracy, model < models.len())
                {
                    mark.accuracy = MarkAccuracy::Xyz([plan, plan, height]);
                }
                let accuracy = mark.accuracy.in_axes(|| None, || None);
                match (mark.plan, mark.height) {
                    (plan, height) if model == models.len() => {
                        let is_check = self.checks.iter().any(|own| own == name);
                        all.ground.push(GroundPoint {
                            point,
                            plan,
                            height,
                            accuracy,
                            is_check,
                        });
                    }
                    (Some([x, y]), Some(z)) => all.sightings.push(Sighting {
                        accuracy,
                        ..Sighting::new(model, point, [x, y, z])
                    }),
                    _ => {
                        let cause = "a model's point needs all three coordinates; add them, or remove the point";
                        return Err(SolutionError::at(
                            &format!("{name} in {}", list.name),
                            cause,
                        ));
                    }
                }
            }
        }
        Ok(all)
    }

    fn whole(
        &self,
        all: &Numbered<'_>,
        fit: &BlockFit,
        observed: &[(usize, Observed)],
        frame: &SideRecord,
    ) -> Result<Solution, SolutionError> {
        let first = &fit.models[0];
        let labels = Vec::from_iter((0..fit.observations.len()).map(|index| all.label(index)));
        let mut findings = Findings::of_suspects(
            first.sigma0(),
            fit.sigma0_without_suspects,
            first.has_sigmas(),
        );
        findings.add(
            "",
            fit.warnings.iter().chain(&mismatch(all, fit, observed)),
            |index| &labels[index],
        );
        if !fit.weak_models.is_empty() {
            findings.warn(Code::NearlyCollinear, format!(
                "the points that join {} to the rest lie near one line, so the turn about it is weak; add a shared point beside the line",
                all.models(&fit.weak_models)
            ));
        }
        if fit.is_assumed_upright {
            findings.of_model.push(Diagnostic::objection(Code::UprightAssumed, "the control fits as well with the block turned over, so it holds only if the models' z axes point up; add a third control position beside the line of the others"));
        }
        let is_overturned = |own: &geo_datum::fit::Fit| {
            let [x, y, z] = own.transform().matrix()[2];
            z < OVERTURNED * x.hypot(y).hypot(z)
        };
        if !all.ground.is_empty() && fit.models.iter().all(is_overturned) {
            findings.of_model.push(Diagnostic::objection(Code::UpsideDown, message![
                "every model is turned upside down, as it would be if the control's first two coordinates were exchanged; name its columns with ",
                Opt::ControlColumns
            ]));
        }
        let sum = observed
            .iter()
            .fold(Cartesian::default(), |sum, own| sum + own.1.place);
        let positions = Positions {
            parameters: Parameters::default(),
            matrix: geo_datum::Affine::IDENTITY.matrix().map(Vec::from).into(),
            translation: vec![0.0; 3],
            uncertainty: None,
            centroid: sum.to_array().map(|value| value / observed.len() as f64),
            centroid_shift: Vec::new(),
            findings,
            ..Positions::of(first, self.convention, self.block.alpha)
        };
        let points = observed
            .iter()
            .map(|&(index, own)| (labels[index].clone(), own.place, own));
        self.conclude(
            [frame.clone(), frame.clone()],
            positions,
            points.collect(),
            self.remarks.clone(),
        )
    }

    /// `points` have their names and their source coordinates.
    fn conclude(
        &self,
        sides: [SideRecord; 2],
        positions: Positions,
        points: Vec<(String, Cartesian, Observed)>,
        remarks: Vec<Diagnostic>,
    ) -> Result<Solution, SolutionError> {
        let mut names = Names::default();
        points.iter().for_each(|own| names.push(&own.0));
        let (pairs, fits) = points
            .iter()
            .map(|(_, source, own)| (Pair::new(*source, own.place), own.fit))
            .unzip();
        let points = Points::Lean(FittedPoints::new(names, pairs, fits, 3, false));
        let setup = Setup {
            sides,
            remarks,
            ..Setup::default()
        };
        conclude(
            setup,
            self.convention,
            positions,
            Heights::default(),
            None,
            points,
        )
    }
}

/// The warning for residuals that are large beside the models, however large the block is.
fn mismatch(
    all: &Numbered<'_>,
    fit: &BlockFit,
    observed: &[(usize, Observed)],
) -> Option<FitWarning> {
    let used = observed
        .iter()
        .filter(|own| own.1.fit.role == geo_datum::fit::Role::Used);
    let arms = used.filter_map(|(index, own)| {
        let model = &fit.models[all.sightings.get(*index)?.model];
        Some(
            [
                own.fit.residual,
                own.place - model.transform().forward(model.centroid()),
            ]
            .map(|arm| arm.length().0.powi(2)),
        )
    });
    let (count, [misses, arms]) = arms.fold((0.0, [0.0; 2]), |(count, sums), own| {
        (count + 1.0, [sums[0] + own[0], sums[1] + own[1]])
    });
    let [scatter, radius] = [misses / fit.models[0].dof().max(1) as f64, arms / count]
        .map(|square: f64| Metres(square.sqrt()));
    (scatter.0 > MISMATCH * radius.0).then_some(FitWarning::PoorFit { scatter, radius })
}
